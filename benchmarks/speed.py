"""The frontier method against a heuristic, a graph traversal, awkward shapes and the textbook programme."""

import random
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import networkx as nx
import psutil

from benchmarks.common import best_time, print_table, proven, published_folder, ratio, seconds
from critnode import read_graph
from critnode.model.generators import generate
from critnode.solvers import frontier

#: Nodes, budget and optimum of the published trees.
PUBLISHED = ((500, 50, 195), (2500, 100, 3704), (5000, 150, 10196))
PEER_SEEDS, PEER_PATIENCE = range(5), 60
SHAPES = ("star", "path", "broom", "caterpillar", "balanced")
Row = tuple[object, ...]


def weighted(graph: nx.Graph, low: int, high: int) -> dict[str, str]:
    """Give the graph seeded weights; returns the arguments that use them."""
    rng = random.Random(1)
    for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)):
        data["weight"] = rng.randint(low, high)
    return {"node_weight": "weight", "edge_weight": "weight"}


def peer_time(
    graph: nx.Graph, budget: int, optimum: int, seed: int, patience: float = PEER_PATIENCE, **mode: Any
) -> float:
    """When cndetector first holds the optimum; its whole time if it never does."""
    import cndetector

    model = cndetector.Model()
    for u, v in graph.edges:
        model.add_edge(u, v)
    started = time.perf_counter()

    def done(value: float) -> bool:
        return value <= optimum or time.perf_counter() - started > patience

    result = model.solve(budget, done, seed, thread_count=1, display=False, collect_stats=False, **mode)
    return result.best_found_at_time if result.best_obj_value <= optimum else patience


def against_the_peer() -> None:
    if not (folder := published_folder()):
        return
    if not find_spec("cndetector"):
        print("Skipped the comparison with cndetector, which is not installed.\n")
        return
    rows, ratios = [], []
    for n, budget, optimum in PUBLISHED:
        graph = read_graph(folder / f"BarabasiAlbert_n{n}m1.txt")
        ours, solution = proven(graph, 30, budget=budget)
        if solution.objective != optimum:
            raise SystemExit(f"The tree of {n} nodes gave {solution.objective}, not {optimum}.")
        theirs = statistics.median(peer_time(graph, budget, optimum, seed) for seed in PEER_SEEDS)
        ratios.append(theirs / ours)
        rows.append((f"{n:,}", budget, f"{optimum:,}", seconds(ours), seconds(theirs), f"{ratios[-1]:,.0f}"))
    print_table(("nodes", "budget", "optimum", "critnode, proven", "cndetector, reached", "ratio"), rows)
    print(f"Geometric mean: {ratio(statistics.geometric_mean(ratios))}.\n")


def one_million(repeats: int = 3, **fields: Any) -> None:
    """Prints the time and the memory. It gets a process of its own, where no freed memory lies ready."""
    frontier.warm_up()
    graph, process, done = nx.random_labeled_tree(1_000_000, seed=1), psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    first = proven(graph, 1, budget=10_000, **fields)[0]
    done.set()
    print(proven(graph, repeats, budget=10_000, **fields)[0] if repeats else first, max(sizes) - sizes[0])


def million_apart(**arguments: int) -> tuple[float, float]:
    command = [sys.executable, "-c", f"from benchmarks.speed import one_million; one_million(**{arguments})"]
    taken, memory = map(float, subprocess.check_output(command).split())
    return taken, memory


def large_trees() -> Iterator[Row]:
    graph = nx.random_labeled_tree(100_000, seed=1)
    weights = weighted(graph, 1, 100)
    search = best_time(lambda: list(nx.bfs_edges(graph, 0)), 5)[0]
    plain = proven(graph, 5, budget=1000)[0]
    traversal = f"`bfs_edges`, {seconds(search)}"
    yield "100,000 nodes, 1,000 removed", seconds(plain), traversal, ratio(plain / search)
    taken = proven(graph, 5, remove="both", budget=20_000, **weights)[0]
    name = "the same, nodes and edges of weight 1 to 100, budget 20,000"
    yield name, seconds(taken), traversal, ratio(taken / search)
    taken, memory = million_apart()
    name = f"1,000,000 nodes, 10,000 removed; {memory / 1e9:.2f} GB beyond the graph"
    yield name, seconds(taken), "100,000 nodes", ratio(taken / plain)


def textbook() -> Iterator[Row]:
    graph = nx.random_labeled_tree(100, seed=1)
    ours, solution = proven(graph, 100, budget=10)
    theirs, other = proven(graph, 1, "mip-textbook", budget=10)
    if solution.objective != other.objective:
        raise SystemExit("frontier and mip-textbook disagree.")
    faster = f"{ratio(theirs / ours)} times faster"
    yield "100 nodes, 10 removed", seconds(ours), f"`mip-textbook`, {seconds(theirs)}", faster


def several_limits() -> Iterator[Row]:
    graph = nx.random_labeled_tree(2000, seed=1)
    fields: dict[str, Any] = {"remove": "both", **weighted(graph, 1, 100)}
    single = proven(graph, 5, budget=180, **fields)[0]
    for name, limits in (
        ("two budgets", {"node_budget": 90, "edge_budget": 90}),
        ("a budget and a count", {"budget": 180, "max_removals": 36}),
    ):
        taken, solution = proven(graph, 3, **fields, **limits)
        removed = f"{len(solution.removed_nodes)} nodes and {len(solution.removed_edges)} edges removed"
        one = f"one budget, {seconds(single)}"
        yield f"2,000 weighted nodes, {name}; {removed}", seconds(taken), one, ratio(taken / single)


def shapes() -> Iterator[Row]:
    graphs = [generate(family, 10_000, seed=1) for family in ("random", *SHAPES)]
    for graph in graphs:
        weights = weighted(graph, 100, 10_000)
    for name, fields in (("unit", {"budget": 100}), ("100 to 10,000", {"budget": 200_000, **weights})):
        for remove in ("nodes", "edges", "both"):
            usual, *times = (proven(graph, 3, remove=remove, **fields)[0] for graph in graphs)
            ratios = [taken / usual for taken in times]
            yield name, remove, seconds(usual), *(f"{x:.1f}" for x in ratios), ratio(max(ratios))


def main() -> None:
    frontier.warm_up()
    against_the_peer()
    rows = (row for part in (large_trees, textbook, several_limits) for row in part())
    print_table(("random tree", "time", "against", "ratio"), rows)
    print_table(("weights", "removing", "random tree", *SHAPES, "worst"), shapes())
