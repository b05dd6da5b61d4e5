"""Writers of a tree in each shape in which people keep one. Node 0 is the top, and parents come first."""

import io
import json
import random
import sqlite3
import struct
import zipfile
from contextlib import closing

import networkx as nx
import shapefile

SYLLABLES = [a + b for a in "bdfgklmprstvz" for b in ("ar", "el", "in", "os", "um")]


class Tree:
    """At least three levels deep, with a fork on the third; `names` hold spaces, `ids` are shuffled."""

    def __init__(self, seed, size):
        self.draw = draw = random.Random(seed)
        self.parents = [None, 0, 1, 1, 0, *(draw.randrange(v) for v in range(5, size))]
        self.graph = nx.DiGraph((u, v) for v, u in enumerate(self.parents) if v)
        self.words = [
            a.title() + b for a, b in draw.sample([(a, b) for a in SYLLABLES for b in SYLLABLES], size)
        ]
        self.names = [word + draw.choice(["", " works", " north yard"]) for word in self.words]
        self.ids = draw.sample(range(1, size + 1), size)
        self.places = [
            (500_000 + draw.random() * 9000, 4_000_000 + draw.random() * 9000) for _ in range(size)
        ]
        self.order = list(nx.dfs_preorder_nodes(self.graph, 0))
        self.paths = nx.shortest_path(self.graph, 0)
        self.edges = draw.sample(list(self.graph.edges), size - 1)
        self.leaves = [v for v in self.order if not self.graph[v]]

    def depth(self, v):
        return len(self.paths[v]) - 1

    def number(self, v):
        return ".".join(
            ["1", *(str(list(self.graph[self.parents[u]]).index(u) + 1) for u in self.paths[v][1:])]
        )

    def path(self, v, names):
        return [names[u] for u in self.paths[v]]

    def amount(self):
        return self.draw.randint(1, 9)

    def shape(self, u, v):
        return [self.places[u], (self.places[u][0] + 7.5, self.places[v][1] - 3), self.places[v]]


def table(header, rows, mark=","):
    return "\n".join([*filter(None, [header]), *(mark.join(map(str, row)) for row in rows)]) + "\n"


def outline(t, line):
    return "\n".join(line(t.depth(v), t.names[v]) for v in t.order)


def drawn(t, fork, last, bar):
    def is_last(v):
        return v == max(t.graph[t.parents[v]])

    def margin(v):
        above = "".join(" " * len(bar) if is_last(u) else bar for u in t.paths[v][1:-1])
        return above + (last if is_last(v) else fork) if v else ""

    return "\n".join(margin(v) + t.names[v] for v in t.order)


def levels(t, nodes, cells=lambda path: path):
    width = max(map(t.depth, t.order)) + 1
    return width, [[*(cells(t.path(v, t.names)) + [""] * width)[:width], t.amount()] for v in nodes]


def numbered_levels(t, nodes, *cells):
    width, rows = levels(t, nodes, *cells)
    return table(",".join([*(f"Level {k + 1}" for k in range(width)), "Staff"]), rows)


def nested(t, v, wrap, leaf):
    return (
        wrap(t.names[v], [nested(t, u, wrap, leaf) for u in t.graph[v]]) if t.graph[v] else leaf(t.names[v])
    )


def merged(name, children):
    return {name: {key: value for child in children for key, value in child.items()}}


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def zipped_shapefile(**layers):
    """Each layer is a list of a line's points, or one point, and a name."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for layer, features in layers.items():
            files = {end: io.BytesIO() for end in ("shp", "shx", "dbf")}
            with shapefile.Writer(**files) as writer:
                writer.field("NAME", "C")
                for points, name in features:
                    writer.line([points]) if points[1:] else writer.point(*points[0])
                    writer.record(name)
            for end, file in files.items():
                archive.writestr(f"map/{layer}.{end}", file.getvalue())
    return packed.getvalue()


def geopackage(**layers):
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE gpkg_spatial_ref_sys (srs_id, definition)")
        database.execute("CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id)")
        for layer, features in layers.items():
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', -1)", [layer])
            database.execute(f"CREATE TABLE {layer} (fid INTEGER PRIMARY KEY, geom, name)")
            for points, name in features:
                # A big-endian line with heights, inside a little-endian MultiLineString; or a point.
                kind = struct.pack("<BII", 1, 1005, 1) + struct.pack(">BII", 0, 1002, len(points))
                kind = kind if points[1:] else struct.pack(">BI", 0, 1001)
                blob = b"GP\0\3" + bytes(36) + kind + b"".join(struct.pack(">3d", *p, 9) for p in points)
                database.execute(f"INSERT INTO {layer} (geom, name) VALUES (?, ?)", [blob, name])
        database.commit()
        return database.serialize()


def layers(t):
    pipes = [(t.shape(u, v), f"P{v}") for u, v in t.edges]
    return {"pipes": pipes, "wells": [([t.places[v]], t.names[v]) for v in t.order]}


def pandapower(**tables):
    def frame(rows):
        columns = list(dict.fromkeys(key for row in rows for key in row))
        data = [[row.get(key) for key in columns] for row in rows]
        split = {"columns": columns, "index": list(range(len(rows))), "data": data}
        return {"_class": "DataFrame", "_object": json.dumps(split), "orient": "split"}

    return json.dumps({"_class": "pandapowerNet", "_object": {k: frame(rows) for k, rows in tables.items()}})


def model(t, links):
    nodes = table("[JUNCTIONS]", ((t.words[v], 10, t.amount()) for v in t.order), " ")
    return nodes + table(f"[{links}]", ((f"P{v}", t.words[u], t.words[v], 50) for u, v in t.edges), "\t")


#: Each writer returns the file; the names in it are those of the attribute before the writer.
SHAPES = {
    "indented": ("names", lambda t: outline(t, lambda d, name: "  " * d + name)),
    "tabs": ("words", lambda t: "\n".join("\t" * t.depth(v) + t.words[v] for v in t.order)),
    "bullets": (
        "names",
        lambda t: "# Notes\n\n" + outline(t, lambda d, name: f"{'    ' * d}{'-*+'[d % 3]} {name}"),
    ),
    "numbered list": (
        "names",
        lambda t: outline(t, lambda d, name: f"{'   ' * d}{('1.', 'a)')[d % 2]} {name}"),
    ),
    "org mode": ("names", lambda t: outline(t, lambda d, name: f"{'*' * (d + 1)} {name}")),
    "headings": (
        "names",
        lambda t: outline(t, lambda d, x: f"{'#' * (d + 1)} {x}" if d < 2 else f"{'  ' * d}- {x}"),
    ),
    "tree": ("names", lambda t: drawn(t, "├── ", "└── ", "│\xa0\xa0 ") + "\n\n3 directories, 9 files"),
    "ASCII tree": ("names", lambda t: drawn(t, "|-- ", "`-- ", "|   ")),
    "Windows tree": ("names", lambda t: drawn(t, "+---", "\\---", "|   ")),
    "Maven tree": ("names", lambda t: drawn(t, "+- ", "\\- ", "|  ")),
    "numbered text": ("names", lambda t: "\n".join(f"{t.number(v)} {t.names[v]}" for v in t.order)),
    "outline numbers": (
        "names",
        lambda t: table("WBS,Task,Days", ((t.number(v), t.names[v], t.amount()) for v in t.order)),
    ),
    "bare outline numbers": (
        "names",
        lambda t: table("", ((t.names[v], t.number(v)) for v in t.order), "\t"),
    ),
    "dotted paths": (
        "words",
        lambda t: table("id,value", ((".".join(t.path(v, t.words)), t.amount()) for v in t.order)),
    ),
    "paths of leaves": ("names", lambda t: "\n".join("/".join(t.path(v, t.names)) for v in t.leaves)),
    "sizes and paths": (
        "words",
        lambda t: table("", ((t.amount(), "/".join(t.path(v, t.words))) for v in t.order), "\t"),
    ),
    "breadcrumbs": ("names", lambda t: "\n".join(" > ".join(t.path(v, t.names)) for v in t.order)),
    "levels": ("names", lambda t: numbered_levels(t, t.leaves)),
    "staircase": (
        "names",
        lambda t: numbered_levels(t, t.order, lambda path: [""] * (len(path) - 1) + path[-1:]),
    ),
    "bare staircase": ("names", lambda t: outline(t, lambda d, name: "," * d + name)),
    "bare levels": ("names", lambda t: table("", (t.path(v, t.names) for v in t.leaves), ";")),
    "depths": (
        "names",
        lambda t: table(
            "Qty;Item;BOM level", ((t.amount(), t.names[v], t.depth(v) + 1) for v in t.order), ";"
        ),
    ),
    "bare depths": ("names", lambda t: table("", ((t.depth(v), t.names[v]) for v in t.order))),
    "indented cells": (
        "names",
        lambda t: table("Account,Total", (("  " * t.depth(v) + t.names[v], t.amount()) for v in t.order)),
    ),
    "children in a cell": (
        "names",
        lambda t: table(
            "unit,children", ((t.names[v], ";".join(t.names[u] for u in t.graph[v])) for v in t.order)
        ),
    ),
    "lists in a cell": (
        "ids",
        lambda t: table(
            "id;size;next", ((t.ids[v], t.amount(), [t.ids[u] for u in t.graph[v]]) for v in t.order), ";"
        ),
    ),
    "neighbour rows": (
        "names",
        lambda t: table("", ([t.names[u] for u in (v, *t.graph[v])] for v in t.order if t.graph[v]), ";"),
    ),
    "mirrored rows": (
        "ids",
        lambda t: table("", ([t.ids[u] for u in (v, *nx.all_neighbors(t.graph, v))] for v in t.order)),
    ),
    "row numbers": (
        "ids",
        lambda t: table(
            "Sr,NS,NR,R,X",
            ((k, t.ids[u], t.ids[v], t.amount() / 7, t.amount()) for k, (u, v) in enumerate(t.edges, 1)),
        ),
    ),
    "bare row numbers": (
        "ids",
        lambda t: table(
            "", ((k, t.ids[u], t.ids[v], t.amount() / 7) for k, (u, v) in enumerate(t.edges, 1)), " "
        ),
    ),
    "named edges": ("ids", lambda t: table("", ((f"L{v}", t.ids[u], t.ids[v]) for u, v in t.edges))),
    "numbered attributes": (
        "words",
        lambda t: table(
            "hier,dort,Tarif1,Tarif2", ((t.words[u], t.words[v], t.amount(), t.amount()) for u, v in t.edges)
        ),
    ),
    "relations": (
        "words",
        lambda t: table("", ((t.words[u], "feeds", t.words[v]) for u, v in t.edges), "\t"),
    ),
    "JSON columns": (
        "ids",
        lambda t: json.dumps({"u": [t.ids[u] for u, _ in t.edges], "v": [t.ids[v] for _, v in t.edges]}),
    ),
    "pandas columns": (
        "names",
        lambda t: json.dumps(
            {k: {i: t.names[e[k == "to"]] for i, e in enumerate(t.edges)} for k in ("from", "to")}
        ),
    ),
    "pandas split": (
        "ids",
        lambda t: json.dumps({"columns": ["a", "b"], "data": [[t.ids[u], t.ids[v]] for u, v in t.edges]}),
    ),
    "keyed records": (
        "names",
        lambda t: json.dumps(
            {t.names[v]: {"parent": t.names[u] if v else None} for v, u in enumerate(t.parents)}
        ),
    ),
    "treelib": (
        "names",
        lambda t: json.dumps(nested(t, 0, lambda name, below: {name: {"children": below}}, str)),
    ),
    "nested keys": ("names", lambda t: json.dumps(nested(t, 0, merged, lambda name: {name: {}}))),
    "nested sizes": ("names", lambda t: json.dumps(nested(t, 0, merged, lambda name: {name: t.amount()}))),
    "nested lists": ("names", lambda t: json.dumps(nested(t, 0, lambda name, below: {name: below}, str))),
    "GeoJSON": (None, lambda t: geojson(*(feature("LineString", t.shape(*edge)) for edge in t.edges))),
    "named GeoJSON": (
        "ids",
        lambda t: geojson(
            *(feature("LineString", t.shape(u, v), FNODE_=t.ids[u], TNODE_=t.ids[v]) for u, v in t.edges)
        ),
    ),
    "WKT": (
        None,
        lambda t: table(
            "id;geom",
            ((v, f"LINESTRING ({', '.join(f'{x} {y}' for x, y in t.shape(u, v))})") for u, v in t.edges),
            ";",
        ),
    ),
    "coordinates": (
        None,
        lambda t: table("StartX,StartY,EndX,EndY", ((*t.places[u], *t.places[v]) for u, v in t.edges)),
    ),
    "shapefile": ("names", lambda t: zipped_shapefile(**layers(t))),
    "GeoPackage": ("names", lambda t: geopackage(**layers(t))),
    "EPANET": ("words", lambda t: model(t, "PIPES")),
    "SWMM": ("words", lambda t: model(t, "CONDUITS")),
    "pandapower": (
        "names",
        lambda t: pandapower(
            bus=[{"name": name} for name in t.names], line=[{"from_bus": u, "to_bus": v} for u, v in t.edges]
        ),
    ),
}


def misread(tree, names, graph):
    """Whether `graph` is anything but `tree`; nodes without names are told by their places."""
    if names is None:
        wanted, found = tree.places, {v: (data["x"], data["y"]) for v, data in graph.nodes(data=True)}
    else:
        wanted, found = getattr(tree, names), {v: label or v for v, label in graph.nodes(data="label")}
    edges = {frozenset((found[u], found[v])) for u, v in graph.edges}
    return len(graph) != len(wanted) or edges != {frozenset((wanted[u], wanted[v])) for u, v in tree.edges}
