"""What every reader fills in, and the one place where that becomes a graph."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

import networkx as nx

from critnode.formats.readers import limits
from critnode.formats.readers.limits import check, fault, on_line, quoted
from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

Attributes = dict[str, Any]
#: Two ids, the attributes and the line.
Edge = tuple[str, str, Attributes, int | None]
#: A node that has no id: its name, its parent's position, its attributes and those of the edge above it.
Branch = tuple[str, int | None, Attributes, Attributes]
_USUAL = ("weight", "length", "label", "x", "y")
_PLAIN = re.compile(r"0|-?[1-9][0-9]{0,99}")
_WHOLE = re.compile(r"([-+]?[0-9]{1,100})(?:[.,]0{1,2}|\.0{4,})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[.,'’\s][0-9]{3}){1,30}")
_AXES = (
    ("x", "y"),
    ("longitude", "latitude"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("easting", "northing"),
)


@dataclass(frozen=True)
class Table:
    """How a table was understood. `source` and `target` are a child and its parent in the layout parents."""

    layout: str
    columns: list[str]
    header: bool
    source: str | None
    target: str | None
    first_rows: list[list[str]]
    #: The sheet that was read comes first.
    sheets: list[str]


class Draft:
    """Nodes and edges under the ids that the file gives them."""

    def __init__(self, source: Source) -> None:
        self.source, self.notes = source, source.notes
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self.root: str | None = None
        self.directed = False
        self.table: Table | None = None
        self._copied = 0

    def node(self, name: str, attributes: Attributes, line: int | None = None) -> None:
        if name in self.nodes:
            raise fault(line, f"the node id {quoted(name)} is used twice; give each node its own id")
        self.nodes[name] = attributes
        check(len(self.nodes), limits.MAX_NODES, "nodes")

    def edge(self, u: str, v: str, attributes: Attributes, line: int | None = None) -> None:
        self.edges.append((u, v, attributes, line))
        check(len(self.edges), limits.MAX_EDGES, "edges")

    def number_nodes(self, count: int, first: int) -> None:
        check(count, limits.MAX_NODES, "nodes")
        self.nodes.update((str(i), {}) for i in range(first, first + count))

    def add_tree(self, nodes: list[Branch]) -> None:
        """A name becomes the id if no other node has it; else the node's position is added."""
        uses = Counter(name for name, *_ in nodes)
        ids: list[str] = []
        for position, (name, parent, attributes, link) in enumerate(nodes, 1):
            key = name
            if not name or uses[name] > 1:
                key = f"{name}#{position}"
                while key in uses:
                    key += "'"
            ids.append(key)
            self.node(key, {"label": name, **attributes})
            if parent is not None:
                self.edge(ids[parent], key, link)
        self.root = ids[0]

    def with_defaults(self, defaults: Attributes, own: Attributes) -> Attributes:
        """Defaults multiply, so they count towards the limit on cells."""
        self._copied += len(defaults) + len(own)
        check(self._copied, limits.MAX_CELLS, "values")
        return {name: value for name, value in (defaults | own).items() if value is not None}

    def require_declared_ends(self) -> None:
        for u, v, _, line in self.edges:
            for end in (u, v):
                if end not in self.nodes:
                    raise fault(line, f"an edge ends at {quoted(end)}, which is not among the file's nodes")

    def add_arcs(self, arcs: Iterable[Edge]) -> None:
        """Edges from a format that normally lists each of them from both ends."""
        waiting: dict[tuple[str, str], Attributes] = {}
        mirrored = False
        for u, v, attributes, line in arcs:
            if waiting.get((v, u)) == attributes:
                del waiting[v, u]
                mirrored = True
            else:
                if u != v:
                    waiting[u, v] = attributes
                self.edge(u, v, attributes, line)
        self.directed |= mirrored and bool(waiting)

    def graph(self) -> nx.Graph:
        check(len(self.edges), limits.MAX_EDGES, "edges")
        ends = chain.from_iterable(edge[:2] for edge in self.edges)
        names = list(dict.fromkeys(chain([] if self.root is None else [self.root], self.nodes, ends)))
        check(len(names), limits.MAX_NODES, "nodes")
        if not names:
            raise FormatError("The file holds no nodes.")
        ids = dict(zip(names, self._ids(names), strict=True))
        graph = nx.Graph()
        graph.add_nodes_from(ids.values())
        name_nodes_as_usual(self.nodes.values())
        _name_as_usual([edge[2] for edge in self.edges], {})
        graph.add_nodes_from((ids[name], attributes) for name, attributes in self.nodes.items())
        self._join(graph, ids)
        if self.directed and self.edges:
            self.notes.append("The edges have directions, which were ignored.")
        return graph

    def _join(self, graph: nx.Graph, ids: dict[str, Any]) -> None:
        joined: dict[tuple[Any, Any], dict[str, Any]] = {}
        loops, repeats, differing = [], [], set()
        for edge in self.edges:
            u, v, attributes = ids[edge[0]], ids[edge[1]], edge[2]
            if u == v:
                loops.append(edge)
            elif (kept := joined.get((u, v), joined.get((v, u)))) is None:
                joined[u, v] = attributes
            else:
                repeats.append(edge)
                differing |= {
                    key for key, value in attributes.items() if kept.setdefault(key, value) != value
                }
        graph.add_edges_from((u, v, attributes) for (u, v), attributes in joined.items())
        if loops:
            first = f"at {quoted(loops[0][0])}{on_line(loops[0][3])}"
            self.notes.append(f"Dropped {counted(len(loops), 'loop')} from a node to itself (first {first}).")
        if repeats:
            u, v, _, line = repeats[0]
            lost = f"; the first value of {', '.join(map(quoted, sorted(differing)[:5]))} was kept"
            self.notes.append(
                f"Merged {counted(len(repeats), 'parallel edge')} "
                f"(first {quoted(u)} to {quoted(v)}{on_line(line)}){lost if differing else ''}."
            )

    def _ids(self, names: list[str]) -> list[Any]:
        """Ints if every id is a plain integer, or one that a spreadsheet turned into 1.0; else the text."""
        wanted = self.source.options.ids
        if wanted == "text":
            return names
        if all(map(_PLAIN.fullmatch, names)):
            return list(map(int, names))
        if wanted == "number":
            if odd := [name for name in names if not _PLAIN.fullmatch(likeness(name))]:
                raise FormatError(f"The id {quoted(odd[0])} is not a whole number (option ids).")
            return [int(likeness(name)) for name in names]
        digits = [match[1] if (match := _WHOLE.fullmatch(name)) else "" for name in names]
        if all(map(_PLAIN.fullmatch, digits)) and not _twins(list(self.nodes)):
            if twins := _twins(names):
                self.notes.append(f"Ids such as {twins} were read as the same node (option ids).")
            return list(map(int, digits))
        if twins := _twins([name for name in names if name not in self.nodes], self.nodes):
            remedy = " (option ids)" if all(_PLAIN.fullmatch(likeness(name)) for name in names) else ""
            self.notes.append(f"The ids {twins} look alike, but were kept as different nodes{remedy}.")
        return names


def likeness(name: str) -> str:
    """The same for ids that a person would take for one: 7, 007 and 7.0; 1,000 and 1000; Rome and ROME."""
    name = unicodedata.normalize("NFKC", name)
    if _GROUPED.fullmatch(name):
        return re.sub(r"\D", "", name)
    match = _WHOLE.fullmatch(name)
    return str(int(match[1])) if match else " ".join(name.casefold().removesuffix(".").split())


def _twins(names: list[str], others: Iterable[str] = ()) -> str | None:
    seen = {likeness(name): name for name in others} if names else {}
    for name in names:
        if (twin := seen.setdefault(likeness(name), name)) != name:
            return f"{quoted(twin)} and {quoted(name)}"
    return None


def name_nodes_as_usual(nodes: Iterable[Attributes]) -> None:
    """Copy Name into label, and coordinates such as Longitude or utm_easting into x and y."""
    nodes = list(nodes)
    names: dict[str, str] = {}
    for key in dict.fromkeys(chain.from_iterable(nodes)):
        short = re.sub(r"^(utm|pos|geo|coord)[ _.]?|[ _.]?(coord|coordinate|pos)$", "", key.lower())
        names.setdefault(short, key)
    others = next(({"x": names[x], "y": names[y]} for x, y in _AXES if x in names and y in names), {})
    _name_as_usual(nodes, others | ({"label": names["name"]} if "name" in names else {}))


def _name_as_usual(records: list[Attributes], others: dict[str, str]) -> None:
    """Weight is also weight, and so on; the file's own spelling stays, for those who ask by it."""
    keys = dict.fromkeys(chain.from_iterable(records))
    spelt = others | {key.lower(): key for key in keys if key.lower() in _USUAL}
    for usual, key in spelt.items():
        if usual not in keys:
            for record in records:
                if key in record:
                    record[usual] = record[key]
