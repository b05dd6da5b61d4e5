"""How the time to read a file grows with its size."""

import io
import json
import random
from collections.abc import Callable, Iterator

import openpyxl

from benchmarks.common import best_time, print_table, seconds
from critnode.formats.reading import read_bytes

#: A parent, its child and a length; the nodes are numbered from 1.
Edges = list[tuple[int, int, float]]


def random_tree(n: int) -> Edges:
    draw = random.Random(1)
    return [(draw.randrange(1, v), v, draw.randrange(1, 10_000) / 100) for v in range(2, n + 1)]


def each(pattern: str, edges: Edges) -> str:
    return "".join(pattern.format(u=u, v=v, w=w) + "\n" for u, v, w in edges)


def each_node(pattern: str, edges: Edges) -> str:
    return each(pattern, [(0, 1, 0), *edges])


def workbook(edges: Edges) -> bytes:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [("from", "to", "length"), *edges]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def metis(edges: Edges) -> str:
    neighbours: list[list[str]] = [[] for _ in range(len(edges) + 1)]
    for u, v, _ in edges:
        neighbours[u - 1].append(str(v))
        neighbours[v - 1].append(str(u))
    return f"{len(neighbours)} {len(edges)}\n" + "\n".join(map(" ".join, neighbours))


def graphml(edges: Edges) -> str:
    key = '<key id="w" for="edge" attr.name="length" attr.type="double"/>'
    nodes = each_node('<node id="{v}"/>', edges)
    links = each('<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>', edges)
    return f"<graphml>{key}<graph>{nodes}{links}</graph></graphml>"


def gexf(edges: Edges) -> str:
    nodes = each_node('<node id="{v}"/>', edges)
    links = each('<edge source="{u}" target="{v}" weight="{w}"/>', edges)
    return f"<gexf><graph><nodes>{nodes}</nodes><edges>{links}</edges></graph></gexf>"


def gml(edges: Edges) -> str:
    nodes, links = each_node("node [ id {v} ]", edges), each("edge [ source {u} target {v} len {w} ]", edges)
    return f"graph [\n{nodes}{links}]"


def node_link(edges: Edges) -> str:
    links = [{"source": u, "target": v, "length": w} for u, v, w in edges]
    return json.dumps({"nodes": [{"id": v + 1} for v in range(len(edges) + 1)], "links": links})


def matpower(edges: Edges) -> str:
    buses, branches = each_node("{v} 1 {w} 0;", edges), each("{u} {v} {w} 0 0 0 0 0 0 0 1;", edges)
    return f"mpc.bus = [\n{buses}];\nmpc.branch = [\n{branches}];"


def deep_newick(edges: Edges) -> str:
    """Each level has one leaf, so the depth is half the number of nodes."""
    levels = edges[::2]
    return "(" * len(levels) + "tip" + "".join(f":{w},t{v}:{w})" for _, v, w in levels) + ";"


def deep_json(edges: Edges) -> str:
    return each('{{"name": "n{v}", "children": [', edges) + '{"name": "tip"}' + "]}" * len(edges)


def paths(edges: Edges) -> list[tuple[int, ...]]:
    """From the root to each node, in the order of an outline."""
    found: dict[int, tuple[int, ...]] = {1: (1,)}
    for u, v, _ in edges:
        found[v] = (*found[u], v)
    return sorted(found.values())


def outline(edges: Edges) -> str:
    return "\n".join(f"{'  ' * len(path)}- Unit {path[-1]}" for path in paths(edges))


def joined(mark: str, edges: Edges) -> str:
    return "\n".join(mark.join(f"n{v}" for v in path) for path in paths(edges))


def geojson(edges: Edges) -> str:
    shapes = ({"type": "LineString", "coordinates": [[u, u % 97], [v, v % 97]]} for u, v, _ in edges)
    return json.dumps({"type": "FeatureCollection", "features": [{"geometry": shape} for shape in shapes]})


def epanet(edges: Edges) -> str:
    return f"[JUNCTIONS]\n{each_node('{v} 10 {w}', edges)}[PIPES]\n{each('P{v} {u} {v} {w} 150', edges)}"


#: The usual number of nodes, and the writer.
FILES: dict[str, tuple[int, Callable[[Edges], str | bytes]]] = {
    "Edge list": (100_000, lambda edges: each("{u} {v}", edges)),
    "CSV with lengths": (5_000, lambda edges: "from,to,length\n" + each("{u},{v},{w}", edges)),
    "Child and parent CSV": (5_000, lambda edges: "id,parent,name\n" + each_node("{v},{u},n{v}", edges)),
    "CSV with unnamed ends": (5_000, lambda edges: "Nr,Hier,Dort,R\n" + each("L{v},{u},{v},{w}", edges)),
    "Outline": (5_000, outline),
    "Paths": (2_000, lambda edges: joined("/", edges)),
    "A column for each level": (2_000, lambda edges: joined(",", edges)),
    "GeoJSON": (2_000, geojson),
    "Well-known text": (2_000, lambda edges: "WKT\n" + each('"LINESTRING ({u} 0, {v} 0)"', edges)),
    "EPANET": (5_000, epanet),
    "xlsx": (2_000, workbook),
    "Adjacency list": (5_000, lambda edges: each("{v}: {u}", edges)),
    "METIS": (5_000, metis),
    "DIMACS": (5_000, lambda edges: f"p edge {len(edges) + 1} {len(edges)}\n" + each("e {u} {v}", edges)),
    "GraphML": (5_000, graphml),
    "GEXF": (5_000, gexf),
    "GML": (5_000, gml),
    "Pajek": (5_000, lambda edges: f"*Vertices {len(edges) + 1}\n*Edges\n" + each("{u} {v} {w}", edges)),
    "DOT": (5_000, lambda edges: "graph {\n" + each("{u} -- {v} [len={w}];", edges) + "}"),
    "JSON, nodes and links": (5_000, node_link),
    "JSON, nested 5,000 and 50,000 deep": (5_001, deep_json),
    "Newick, 5,000 and 50,000 deep": (10_001, deep_newick),
    "SWC": (5_000, lambda edges: "1 1 0 0 0 1 -1\n" + each("{v} 3 {w} 0 0 1 {u}", edges)),
    "MATPOWER": (5_000, matpower),
}


def reading_time(content: str | bytes, n: int, repeats: int) -> tuple[float, int]:
    """The seconds and the bytes."""
    data = content.encode() if isinstance(content, str) else content
    taken, reading = best_time(lambda: read_bytes(data), repeats)
    if (len(reading.graph), reading.graph.number_of_edges()) != (n, n - 1):
        raise SystemExit(f"A tree of {n} nodes was misread as {reading.format}: {reading.graph}.")
    return taken, len(data)


def rows() -> Iterator[tuple[str, ...]]:
    for name, (usual, write) in FILES.items():
        # A root above 5,000 levels stays one root above 50,000.
        large = 10 * usual - 9 * (usual % 10)
        short, few = reading_time(write(random_tree(usual)), usual, 3)
        long, many = reading_time(write(random_tree(large)), large, 2)
        ratio = (long / many) / (short / few)
        yield name, f"{usual:,}", seconds(short), f"{large:,}", seconds(long), f"{ratio:.2f}"


def main() -> None:
    print("From a file's bytes to a graph, with the format found from the content.")
    print("The ratio compares the time for each byte, large to small; 1 is linear.\n")
    print_table(("file", "nodes", "time", "nodes", "time", "ratio"), rows())


if __name__ == "__main__":
    main()
