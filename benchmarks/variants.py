"""Distance bounds and listed pairs: `auto` against the plain path model on HiGHS."""

import random
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import highspy
import networkx as nx
import numpy as np

from benchmarks.common import best_time, print_table, proven, ratio, seconds


def plain_model(graph: nx.Graph, budget: int, max_distance: int | None = None, pair_costs: Any = None) -> int:
    """One binary per node, and for each pair a continuous u >= 1 - (removals on its path)."""
    n = len(graph)
    paths = [
        path
        for start in graph
        for end, path in nx.single_source_shortest_path(graph, start, max_distance).items()
        if start < end and (pair_costs is None or (start, end) in pair_costs)
    ]
    rows = [[*path, n + i] for i, path in enumerate(paths)] + [list(range(n))]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    width, nodes = n + len(paths), np.arange(n)
    highs.addVars(width, np.zeros(width), np.ones(width))
    highs.changeColsCost(len(paths), np.arange(n, width), np.ones(len(paths)))
    highs.changeColsIntegrality(n, nodes, np.ones(n, np.uint8))
    starts, columns = np.cumsum([0, *map(len, rows)])[:-1], np.concatenate(rows)
    low, high = np.append(np.ones(len(paths)), 0), np.append(np.full(len(paths), np.inf), budget)
    highs.addRows(len(rows), low, high, len(columns), starts, columns, np.ones(len(columns)))
    highs.run()
    return round(highs.getObjectiveValue())


def rows() -> Iterator[tuple[object, ...]]:
    pairs = list(combinations(range(200), 2))
    tenth = dict.fromkeys(random.Random(1).sample(pairs, len(pairs) // 10), 1)
    for n, name, fields in (
        (5000, "within 3 hops", {"budget": 250, "max_distance": 3}),
        (1000, "within 5 hops", {"budget": 50, "max_distance": 5}),
        (200, "a tenth, listed", {"budget": 10, "pair_costs": tenth}),
    ):
        graph = nx.random_labeled_tree(n, seed=1)
        ours, solution = proven(graph, 3, **fields)
        theirs, value = best_time(lambda graph=graph, fields=fields: plain_model(graph, **fields))
        if value != solution.objective:
            raise SystemExit(f"The plain model gave {value} on {n} nodes, and auto {solution.objective}.")
        times = seconds(ours), seconds(theirs), ratio(theirs / ours)
        yield f"{n:,}", fields["budget"], name, f"{value:,}", f"`{solution.method}`", *times


def main() -> None:
    print_table(("nodes", "budget", "pairs", "optimum", "method", "`auto`", "plain model", "ratio"), rows())
