"""Proofs on random trees with a few more edges, against the same tree without them."""

import random
import statistics
from collections.abc import Iterator

import networkx as nx

from benchmarks.common import print_table, proven, published_folder, ratio, seconds
from benchmarks.speed import weighted
from critnode import read_graph
from critnode.solvers import frontier, near_tree

#: Nodes, loops and the number of removals.
SIZES = ((1000, 1, 20), (1000, 10, 20), (10_000, 3, 100))
SEEDS = range(1, 4)
Row = tuple[object, ...]


def with_loops(n: int, loops: int, seed: int) -> nx.Graph:
    graph, rng = nx.random_labeled_tree(n, seed=seed), random.Random(seed)
    while graph.number_of_edges() < n - 1 + loops:
        graph.add_edge(*rng.sample(range(n), 2))
    return graph


def timed(graph: nx.Graph, remove: str, removals: int) -> float:
    """When both kinds are removed, they have weights from 1 to 10, which buy about as many removals."""
    if remove == "both":
        return proven(graph, 1, remove=remove, budget=2 * removals, **weighted(graph, 1, 10))[0]
    return proven(graph, 1, remove=remove, budget=removals)[0]


def random_rows() -> Iterator[Row]:
    for n, loops, removals in SIZES:
        for remove in ("nodes", "edges", "both"):
            tree = statistics.median(timed(with_loops(n, 0, seed), remove, removals) for seed in SEEDS)
            times = [timed(with_loops(n, loops, seed), remove, removals) for seed in SEEDS]
            usual = statistics.median(times)
            yield f"{n:,} nodes", loops, remove, seconds(usual), seconds(max(times)), ratio(usual / tree)


def feeder_rows() -> Iterator[Row]:
    if folder := published_folder():
        graph = read_graph(folder.parent / "files" / "power_european_lv_Lines.csv")
        tree = proven(graph, 3, remove="edges", budget=5)[0]
        graph.add_edge(*(v for v in graph if str(v) in ("1", "906")))
        times = [proven(graph, 1, remove="edges", budget=5)[0] for _ in SEEDS]
        usual = statistics.median(times)
        yield "the 906-node feeder", 1, "edges", seconds(usual), seconds(max(times)), ratio(usual / tree)


def main() -> None:
    frontier.warm_up()
    near_tree.KERNELS.load(wait=True)
    rows = (row for part in (feeder_rows, random_rows) for row in part())
    print_table(("graph", "loops", "removing", "median", "slowest", "against the tree"), rows)
