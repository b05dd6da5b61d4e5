"""Small problems to step through, one for each family of recurrences in the thesis."""

from functools import cache
from typing import Any

import networkx as nx

from critnode.workspace.state import Settings, Workspace

# Capitals from P on, so that no node is mistaken for a table, an index or a value.
_BUSHY = "PQ PR QS QT RU UV UW"
_SMALL = "PQ PR QS QT RU"
_FORKED = "PQ QR RS RT SU TV"


def _example(title: str, links: str, settings: Settings, weights: str = "", **marks: Any) -> Workspace:
    """`weights` has one digit for each node, and then one for each edge."""
    graph = nx.Graph(list(map(tuple, links.split())))
    if weights:
        for data, digit in zip([*graph.nodes.values(), *graph.edges.values()], weights, strict=True):
            data["weight"] = int(digit)
        marks |= {"node_weight": "weight", "edge_weight": "weight"}
    return Workspace.from_graph(graph, title, settings, root="P", **marks)


@cache
def examples() -> dict[str, Workspace]:
    """By title; the setting `method` names the recurrence that each is meant to show."""
    pairs = dict.fromkeys(map(tuple, ["PQ", "PU", "SU", "QT", "UV"]), 1)
    found = [
        _example("Remove nodes", _BUSHY, Settings(budget=2, method="recurrence")),
        _example("Remove edges (3.1.1)", _BUSHY, Settings("edges", 2, method="recurrence")),
        _example(
            "Weighted nodes and edges (3.4)", _SMALL, Settings("both", 4, method="recurrence"), "33421223221"
        ),
        _example("Two budgets (3.5.1)", _BUSHY, Settings("both", separate_budgets=True, method="recurrence")),
        _example("A node on each edge (4.1)", _SMALL, Settings("edges", 2, method="subdivision")),
        _example(
            "An important set (5.3.1)",
            _BUSHY,
            Settings(count="important", method="recurrence"),
            important="PSTVW",
        ),
        _example(
            "Listed pairs, few leaves (6.3)",
            _FORKED,
            Settings(budget=2, count="listed", method="leaves"),
            pair_costs=pairs,
        ),
        _example("Pairs within 2 hops (8.1)", _BUSHY, Settings(budget=2, max_distance=2, method="distance")),
        _example(
            "Keep the distant pairs (8.2)",
            _BUSHY,
            Settings(budget=2, min_distance=3, sense="max", method="distance"),
        ),
    ]
    return {workspace.title: workspace for workspace in found}
