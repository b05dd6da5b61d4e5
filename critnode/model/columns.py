"""One number per node or per edge, read from an attribute or a mapping."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import networkx as nx

from critnode.model.errors import InvalidProblem
from critnode.model.network import Network
from critnode.model.numbers import Ints, scale


@dataclass(frozen=True, eq=False)
class Column:
    attribute: str | None
    on_edges: bool
    values: list[Any]
    scaled: Ints
    denominator: int

    def as_argument(self, network: Network) -> str | Mapping[Any, Any]:
        """The attribute name that it was read from, or else a read-only mapping."""
        keys = network.edges if self.on_edges else network.labels
        return self.attribute or MappingProxyType(dict(zip(keys, self.values, strict=True)))


def read_column(graph: nx.Graph, network: Network, source: Any, field: str, on_edges: bool) -> Column:
    """Copy the values of the `Problem` argument `field` out of `source`."""
    if isinstance(source, str):
        if on_edges:
            rows = dict(graph.adjacency())
            values = [rows[u][v].get(source) for u, v in network.edges]
        else:
            values = [value for _, value in graph.nodes(data=source)]
    elif not hasattr(source, "items"):
        raise InvalidProblem(f"{field} is a {type(source).__name__}; give an attribute name or a mapping.")
    elif on_edges:
        given = read_pairs(network, source, field)
        for u, v in given.keys() - network.edge_index.keys():
            network.edge((network.labels[u], network.labels[v]), field)
        values = [given.get(ends) for ends in network.edge_index]
    else:
        values = [None] * network.n
        for label, value in source.items():
            values[network.node(label, field)] = value

    name = f"{field} {source!r}" if isinstance(source, str) else field
    first = network.n if on_edges else 0
    scaled, denominator = scale(values, lambda i: f"The {name} of {network.describe(first + i)}")
    return Column(source if isinstance(source, str) else None, on_edges, values, scaled, denominator)


def read_pairs(network: Network, source: Any, field: str) -> dict[tuple[int, int], Any]:
    """A mapping on unordered pairs of labels, keyed by node numbers; a node with itself is no pair."""
    if not hasattr(source, "items"):
        raise InvalidProblem(f"{field} is a {type(source).__name__}; give a mapping {{(u, v): number}}.")
    found: dict[tuple[int, int], Any] = {}
    for ends, value in source.items():
        key = network.pair(ends, field)
        if key in found and found[key] != value:
            raise InvalidProblem(f"{field} gives {ends!r} both {found[key]} and {value}; keep one of them.")
        if key[0] != key[1]:
            found[key] = value
    return found
