"""A graph as people work on it: named nodes with places, weights and marks. Never changed in place."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx

from critnode.model.network import Label
from critnode.model.numbers import Number, exact, unscale
from critnode.model.problem import Problem
from critnode.workspace.layout import layout, rescaled

Ends = tuple[str, str]


class Node(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    weight: Number = 1
    population: Number = 1
    important: bool = False
    protected: bool = False
    forced: bool = False
    #: Attributes from the file that it came from.
    data: Mapping[str, Any] | None = None


class Link(NamedTuple):
    weight: Number = 1
    length: Number = 1
    protected: bool = False
    forced: bool = False
    data: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Drawing:
    """Each edge and each listed pair is stored once, with its ends in either order."""

    nodes: Mapping[str, Node] = field(default_factory=dict)
    edges: Mapping[Ends, Link] = field(default_factory=dict)
    pairs: Mapping[Ends, Number] = field(default_factory=dict)

    @classmethod
    def from_graph(
        cls,
        graph: nx.Graph,
        *,
        node_weight: str | None = None,
        edge_weight: str | None = None,
        edge_length: str | None = None,
        population: str | None = None,
        important: Iterable[Label] = (),
        pair_costs: Mapping[Any, Number] | None = None,
        root: Label | None = None,
    ) -> "Drawing":
        """The weights are attribute names. Places come from the attributes x and y, or else a layout."""
        names, marked = node_names(graph), set(important)
        places = _coordinates(graph) or layout(graph, root=root)
        nodes = {
            names[v]: Node(
                *places[v],
                weight=_attribute(data, node_weight, "node", v),
                population=_attribute(data, population, "node", v),
                important=v in marked,
                data=dict(data) or None,
            )
            for v, data in graph.nodes(data=True)
        }
        edges = {
            (names[u], names[v]): Link(
                weight=_attribute(data, edge_weight, "edge", (u, v)),
                length=_attribute(data, edge_length, "edge", (u, v)),
                data=dict(data) or None,
            )
            for u, v, data in graph.edges(data=True)
            if u != v
        }
        pairs: dict[Ends, Number] = {}
        for (u, v), cost in (pair_costs or {}).items():
            if u != v:
                pairs[stored(pairs, names[u], names[v])] = amount(cost, f"The cost of the pair {(u, v)!r}")
        return cls(nodes, edges, pairs)

    def to_graph(self) -> nx.Graph:
        """A graph with every field as an attribute, and y pointing up as on a map."""
        graph = nx.Graph()
        graph.add_nodes_from((v, _attributes(node) | {"y": -node.y}) for v, node in self.nodes.items())
        graph.add_edges_from((u, v, _attributes(link)) for (u, v), link in self.edges.items())
        return graph

    @cached_property
    def graph(self) -> nx.Graph:
        """The bare structure; do not change it."""
        graph = nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(self.edges)
        return graph

    def edge(self, u: str, v: str) -> Ends:
        """The key of the edge between `u` and `v`."""
        return stored(self.edges, u, v)

    @cached_property
    def columns(self) -> dict[str, dict[Any, Number]]:
        """The `Problem` arguments that are not 1 everywhere."""
        columns: dict[str, dict[Any, Number]] = {
            "node_weight": {v: node.weight for v, node in self.nodes.items()},
            "population": {v: node.population for v, node in self.nodes.items()},
            "edge_weight": {e: link.weight for e, link in self.edges.items()},
            "edge_length": {e: link.length for e, link in self.edges.items()},
        }
        return {name: values for name, values in columns.items() if set(values.values()) - {1}}

    @cached_property
    def marks(self) -> dict[str, list[Any]]:
        """The `Problem` arguments that list nodes or edges."""
        return {
            "important": [v for v, node in self.nodes.items() if node.important],
            "protected_nodes": [v for v, node in self.nodes.items() if node.protected],
            "forced_nodes": [v for v, node in self.nodes.items() if node.forced],
            "protected_edges": [e for e, link in self.edges.items() if link.protected],
            "forced_edges": [e for e, link in self.edges.items() if link.forced],
        }

    @cached_property
    def template(self) -> Problem:
        """Numbered once, so that a change of settings does not read the whole graph again."""
        columns: dict[str, Any] = self.columns
        return Problem(self.graph, remove="both", budget=0, **columns)

    @cached_property
    def digest(self) -> str:
        """The same for drawings that differ only in where their nodes are."""
        content = (list(self.nodes), list(self.edges), self.columns, self.marks, self.pairs)
        return hashlib.blake2b(repr(content).encode(), digest_size=16).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return {"nodes": self.nodes, "edges": self.edges, "pairs": self.pairs}


def stored(keys: Mapping[Ends, Any], u: str, v: str) -> Ends:
    """The unordered pair in the order that `keys` has it, or else as given."""
    return (v, u) if (v, u) in keys else (u, v)


def amount(value: Any, what: str) -> Number:
    """A checked weight as a plain int or float."""
    number = exact(value, what)
    return unscale(number.numerator, number.denominator)


def node_names(graph: nx.Graph) -> dict[Label, str]:
    """A distinct name for each node: its `label` attribute or else its id, with the id added to repeats."""
    wanted = {v: str(v if label in (None, "") else label) for v, label in graph.nodes(data="label")}
    uses = Counter(wanted.values())
    names: dict[Label, str] = {}
    for v, name in wanted.items():
        if uses[name] > 1 or not name:
            while uses[name] or not name:
                name = f"{name} ({v})"
            uses[name] = 1
        names[v] = name
    return names


def _attribute(data: Mapping[str, Any], name: str | None, kind: str, key: Any) -> Number:
    if name is None:
        return 1
    value = data.get(name)
    if type(value) is int and value >= 0:
        return value
    return amount(value, f"The {name!r} of {kind} {key!r}")


def _attributes(item: Node | Link) -> dict[str, Any]:
    fields = item._asdict()
    data = dict(fields.pop("data") or {})
    # A file's own attribute keeps its name unless the field of that name has been set.
    return data | {
        name: value
        for name, value in fields.items()
        if name not in data or name in ("x", "y") or value != item._field_defaults[name]
    }


def _coordinates(graph: nx.Graph) -> dict[Label, tuple[float, float]] | None:
    points = {v: (data.get("x"), data.get("y")) for v, data in graph.nodes(data=True)}
    usable = all(isinstance(c, int | float) and math.isfinite(c) for point in points.values() for c in point)
    return rescaled(points) if usable and len(set(points.values())) > 1 else None
