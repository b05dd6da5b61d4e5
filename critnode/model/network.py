"""A snapshot of a graph's structure, with everything numbered."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from critnode.model.errors import InvalidProblem

Label = Hashable
Edge = tuple[Label, Label]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Network:
    """Nodes are 0..n-1 in the graph's order; edge e joins `tail[e] < head[e]`.

    Nodes and edges together are the *elements*: node v is element v, edge e is element n + e.
    """

    def __init__(self, labels: list[Label], tail: Indices, head: Indices) -> None:
        self.labels, self.tail, self.head = labels, tail, head
        self.n, self.m = len(labels), len(tail)

    @classmethod
    def of(cls, graph: nx.Graph) -> "Network":
        """Number `graph`; loops connect nothing and are left out."""
        if not isinstance(graph, nx.Graph):
            raise InvalidProblem(f"The graph is a {type(graph).__name__}; give a networkx.Graph.")
        if graph.is_directed() or graph.is_multigraph():
            kind = "directed" if graph.is_directed() else "a multigraph"
            raise InvalidProblem(f"The graph is {kind}; convert it with networkx.Graph(graph).")
        labels, rows = list(graph), list(map(itemgetter(1), graph.adjacency()))
        n = len(labels)
        degree = np.fromiter(map(len, rows), np.int64, n)
        ends: Iterable[Any] = chain.from_iterable(rows)
        if set(map(type, labels)) != {int} or labels != list(range(n)):
            ends = map(dict(zip(labels, range(n), strict=True)).__getitem__, ends)
        head = np.fromiter(ends, np.int64, int(degree.sum()))
        tail = np.repeat(np.arange(n), degree)
        once = tail < head
        return cls(labels, tail[once], head[once])

    @cached_property
    def index(self) -> dict[Label, int]:
        return dict(zip(self.labels, range(self.n), strict=True))

    @cached_property
    def edges(self) -> list[Edge]:
        label = self.labels.__getitem__
        return list(zip(map(label, self.tail.tolist()), map(label, self.head.tolist()), strict=True))

    @cached_property
    def edge_index(self) -> dict[tuple[int, int], int]:
        return {ends: e for e, ends in enumerate(zip(self.tail.tolist(), self.head.tolist(), strict=True))}

    @cached_property
    def neighbours(self) -> list[list[tuple[int, int]]]:
        """For each node, its (neighbour, edge) pairs."""
        rows: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for e, (u, v) in enumerate(zip(self.tail.tolist(), self.head.tolist(), strict=True)):
            rows[u].append((v, e))
            rows[v].append((u, e))
        return rows

    @cached_property
    def degree(self) -> Indices:
        return np.bincount(self.tail, minlength=self.n) + np.bincount(self.head, minlength=self.n)

    @cached_property
    def cycle_count(self) -> int:
        """The number of independent cycles."""
        return self.m - self.n + self.pieces(np.ones(self.m, bool))[0]

    @cached_property
    def is_forest(self) -> bool:
        return self.m <= self.n and not self.cycle_count

    def pieces(self, kept_edges: Mask) -> tuple[int, Indices]:
        """The number of components over `kept_edges`, and each node's, numbered by their first nodes."""
        return _components(self.n, self.tail[kept_edges], self.head[kept_edges])

    def node(self, label: Any, where: str) -> int:
        """The number of the node `label`; `where` names the argument in the error."""
        try:
            return self.index[label]
        except (KeyError, TypeError):
            twin = next((known for known in self.labels if str(known) == str(label)), None)
            remedy = "check its spelling" if twin is None else f"write it as {twin!r}"
            raise InvalidProblem(f"{label!r} in {where} is not a node of the graph; {remedy}.") from None

    def pair(self, ends: Any, where: str) -> tuple[int, int]:
        """The numbers of two nodes, the smaller first."""
        if isinstance(ends, str) or not isinstance(ends, Iterable) or len(ends := tuple(ends)) != 2:
            raise InvalidProblem(f"{ends!r} in {where} is not a pair of nodes; write it as (u, v).")
        u, v = self.node(ends[0], where), self.node(ends[1], where)
        return (u, v) if u <= v else (v, u)

    def edge(self, ends: Any, where: str) -> int:
        """The number of the edge between two labels, in either order."""
        edge = self.edge_index.get(self.pair(ends, where))
        if edge is None:
            raise InvalidProblem(f"{ends!r} in {where} is not an edge of the graph; check its two ends.")
        return edge

    def ends(self, edge: int) -> Edge:
        return self.labels[self.tail[edge]], self.labels[self.head[edge]]

    def describe(self, element: int) -> str:
        if element < self.n:
            return f"node {self.labels[element]!r}"
        return f"edge {self.ends(element - self.n)!r}"

    def split(self, elements: Iterable[int]) -> tuple[tuple[Label, ...], tuple[Edge, ...]]:
        """Elements as labelled nodes and edges, in the graph's order."""
        ordered = sorted(elements)
        nodes = tuple(self.labels[x] for x in ordered if x < self.n)
        return nodes, tuple(self.ends(x - self.n) for x in ordered[len(nodes) :])

    def elements(self, nodes: Any, edges: Any, prefix: str = "") -> list[int]:
        """Labelled nodes and edges as sorted, distinct elements."""
        found = {self.node(label, f"{prefix}nodes") for label in collection(nodes, f"{prefix}nodes")}
        found.update(self.n + self.edge(e, f"{prefix}edges") for e in collection(edges, f"{prefix}edges"))
        return sorted(found)


def _components(n: int, low: Indices, high: Indices) -> tuple[int, Indices]:
    """Each node joins its least neighbour and the groups become nodes, which halves them every two rounds.

    Whole arrays at a time hide the wait for memory: on a million nodes this takes half of SciPy's time.
    """
    piece = np.arange(n)
    while len(low):
        leader = np.arange(n)
        np.minimum.at(leader, high, low)
        number = np.cumsum(leader == np.arange(n)) - 1
        while not np.array_equal(leader, above := leader[leader]):
            leader = above
        n, group = int(number[-1]) + 1, number[leader]
        piece, one, other = group[piece], group[low], group[high]
        apart = np.flatnonzero(one != other)
        low, high = np.minimum(one, other)[apart], np.maximum(one, other)[apart]
    return n, piece


def collection(items: Any, where: str) -> tuple[Any, ...]:
    """`items` as a tuple; a lone string is refused, since it would be read letter by letter."""
    if items is None:
        return ()
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InvalidProblem(f"{where} is {items!r}; give a collection, such as [{items!r}].")
    return tuple(items)
