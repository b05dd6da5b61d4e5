import threading

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, evaluate, methods, read_graph, solve
from tests import oracle

FOREST = oracle.OPTIONS - {"cycles"}


@pytest.mark.parametrize(
    ("method", "options", "sizes", "count"),
    [
        ("mip", FOREST, (1, 9), 400),
        ("mip", oracle.OPTIONS - {"max", "min_distance"}, (4, 9), 300),
        ("mip-textbook", oracle.OPTIONS - {"max", "min_distance", "lengths"}, (1, 6), 200),
    ],
    ids=["forests", "cycles", "textbook"],
)
def test_equals_exhaustive_search(method, options, sizes, count):
    for seed in range(count):
        oracle.assert_exact(oracle.random_problem(seed, options, sizes), method)


def test_dense_graphs_equal_exhaustive_search():
    for seed in range(40):
        graph = nx.gnm_random_graph(11, 22, seed=seed)
        options = oracle.OPTIONS - {"max", "min_distance", "edges", "both"}
        oracle.assert_exact(oracle.random_problem(seed, options, graph=graph), "mip")


def test_agrees_with_frontier_on_mid_sized_trees():
    for seed in range(25):
        problem = oracle.random_problem(seed, oracle.PRODUCT_FOREST, (25, 45))
        found = solve(problem, "mip")
        assert (found.status, found.objective) == ("optimal", solve(problem, "frontier").objective), seed


@pytest.mark.parametrize("method", ["mip", "mip-textbook"])
def test_costs_and_weights_beyond_floating_point_stay_exact(method):
    huge = 10**20
    costs = {(0, 1): huge, (2, 3): huge + 1, (4, 5): huge + 2, (6, 7): huge - 1}
    solution = oracle.assert_exact(Problem(nx.cycle_graph(8), budget=2, pair_costs=costs), method)
    assert solution.objective == 2 * huge - 1
    weights = {v: huge + v % 2 for v in range(8)}
    oracle.assert_exact(Problem(nx.cycle_graph(8), budget=2 * huge + 1, node_weight=weights), method)


@pytest.mark.parametrize(
    ("name", "budget", "distance", "optimum"),
    [
        ("karate.graph", 5, 3, 41),
        ("karate.graph", 10, 3, 6),
        ("dolphins.graph", 5, 3, 662),
        ("dolphins.graph", 10, 3, 335),
        ("Bovine.txt", 3, None, 268),
    ],
)
def test_published_optima(data, name, budget, distance, optimum):
    solution = solve(Problem(read_graph(data / "benchmarks" / name), budget=budget, max_distance=distance))
    assert (solution.objective, solution.status, solution.method) == (optimum, "optimal", "mip")


@pytest.mark.parametrize(("method", "side"), [("mip", 12), ("mip-textbook", 6)])
def test_cancelling_keeps_the_best_answer_and_its_bound(method, side):
    problem, stop = Problem(nx.grid_2d_graph(side, side), budget=side + 2), threading.Event()

    def stop_at_the_first_bound(progress):
        if progress.bound:
            stop.set()

    solution = solve(problem, method, progress=stop_at_the_first_bound, cancel=stop)
    assert (solution.status, solution.method) == ("feasible", method)
    assert 0 < solution.bound < solution.objective == evaluate(problem, solution.removed_nodes).objective


@pytest.mark.parametrize("fields", [{"sense": "max"}, {"min_distance": 2}])
def test_what_it_cannot_do_with_cycles_is_refused_with_a_remedy(fields):
    problem = Problem(nx.cycle_graph(6), budget=1, **fields)
    assert "mip" not in methods(problem)
    with pytest.raises(UnsupportedProblem, match=r"with cycles it only minimises.*Use exhaustive"):
        solve(problem, "mip")
