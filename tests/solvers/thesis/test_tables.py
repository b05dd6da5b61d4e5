import random
import threading

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, methods, solve
from critnode.model.control import Control
from critnode.model.generators import generate, random_subset, random_weights
from critnode.solvers.registry import METHODS
from critnode.solvers.thesis import distance, recurrence
from critnode.solvers.thesis.tables import traversal
from tests import oracle

FOREST = oracle.OPTIONS - {"cycles"}
ACCEPTS = {
    "recurrence": oracle.PRODUCT_FOREST | {"max"},
    "subdivision": oracle.PRODUCT_FOREST,
    "leaves": FOREST,
    "distance": FOREST - {"pair_costs", "lengths"},
}


@pytest.mark.parametrize("method", ACCEPTS)
def test_equals_exhaustive_search(method):
    for seed in range(500):
        problem = oracle.random_problem(seed, ACCEPTS[method], sizes=(1, 8))
        if method != "subdivision" or problem.remove != "nodes":
            oracle.assert_exact(problem, method)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("remove", ["nodes", "edges", "both"])
def test_distance_windows_on_deeper_trees(sense, remove):
    for seed in range(25):
        rng = random.Random(seed)
        low, high = sorted(rng.choices(range(1, 8), k=2))
        window = rng.choice([(low, None), (high, None), (None, low), (low, high)])
        tree = generate("leaves", 11, seed, rng.randint(2, 5))
        problem = Problem(tree, remove, 2, sense=sense, min_distance=window[0], max_distance=window[1])
        oracle.assert_exact(problem, "distance")


def mid_sized():
    tree, thin = generate("random", 45, 1), generate("leaves", 40, 2, 4)
    weights = {"node_weight": random_weights(tree, seed=1), "edge_weight": random_weights(tree.edges, seed=2)}
    pairs = random_weights(random_subset(nx.complete_graph(40).edges, 0.1))
    return [
        (Problem(tree, budget=5), {"recurrence", "distance"}),
        (Problem(tree, "edges", 14, **weights), {"recurrence", "subdivision"}),
        (Problem(tree, "both", 12, important=random_subset(tree), **weights), {"recurrence", "subdivision"}),
        (Problem(tree, "both", node_budget=2, edge_budget=3), {"recurrence", "subdivision"}),
        (Problem(thin, "edges", 3), {"recurrence", "subdivision", "leaves"}),
        (Problem(thin, budget=3, max_distance=3), {"distance", "leaves"}),
        (Problem(thin, budget=3, min_distance=5), {"distance", "leaves"}),
        (Problem(thin, budget=4, min_distance=6, sense="max"), {"distance", "leaves"}),
        (Problem(thin, budget=3, max_distance=2, sense="max"), {"distance", "leaves"}),
        (Problem(thin, "both", 3, pair_costs=pairs), {"leaves"}),
    ]


@pytest.mark.parametrize(("problem", "names"), mid_sized())
def test_methods_agree_on_mid_sized_trees(problem, names):
    # The table methods share one traversal, so a method of another kind has its say too.
    others = ["frontier"] if problem.instance.product_costs else ["mip"] * (problem.sense == "min")
    solutions = [solve(problem, name) for name in (*names, *others)]
    assert {solution.status for solution in solutions} == {"optimal"}
    assert len({solution.objective for solution in solutions}) == 1


@pytest.mark.parametrize("method", ACCEPTS)
def test_huge_numbers_stay_exact(method):
    tree = generate("random", 7, 3)
    problem = Problem(
        tree,
        "both",
        2 * 10**20,
        node_weight={v: 10**20 + v for v in tree},
        edge_weight={e: 10**20 - e[0] for e in tree.edges},
        population={v: 10**12 + v for v in tree},
    )
    oracle.assert_exact(problem, method)


def test_deep_trees_need_no_recursion():
    problem = Problem(nx.path_graph(4000), budget=2, max_distance=2)
    assert solve(problem, "distance").objective == solve(problem, "path").objective


@pytest.mark.parametrize(
    ("method", "n", "fields"),
    [
        ("recurrence", 5000, {"budget": 200}),
        ("subdivision", 5000, {"budget": 200, "remove": "edges"}),
        ("leaves", 200, {"budget": 10}),
        ("distance", 500, {"budget": 30, "max_distance": 12}),
    ],
)
def test_says_beforehand_what_would_blow_up(method, n, fields):
    problem = Problem(generate("random", n), **fields)
    assert method not in methods(problem)
    with pytest.raises(UnsupportedProblem, match="too large"):
        solve(problem, method)


def growing(family, remove="nodes", weighted=0, shape=None, limits=("budget",), **fields):
    def make(n):
        tree, caps = generate(family, n, 1, shape), dict.fromkeys(limits, 1 + n // 10 * max(1, weighted // 3))
        if weighted:
            caps["node_weight"] = random_weights(tree, 1, weighted, 1)
            caps["edge_weight"] = random_weights(tree.edges, 1, weighted, 2)
        return Problem(tree, remove, **caps, **fields)

    return make


@pytest.mark.parametrize(
    ("method", "make"),
    [
        ("recurrence", growing("random")),
        ("recurrence", growing("random", "edges")),
        ("recurrence", growing("random", "both", 10)),
        ("recurrence", growing("random", "both", 10**5)),
        ("recurrence", growing("random", "both", limits=("node_budget", "edge_budget"))),
        ("recurrence", growing("random", "both", 10**5, limits=("node_budget", "edge_budget"))),
        ("subdivision", growing("caterpillar", "edges")),
        ("leaves", growing("path")),
        ("leaves", growing("leaves", shape=4)),
        ("distance", growing("random", max_distance=3, sense="max")),
        ("distance", growing("random", max_distance=5)),
        ("distance", growing("random", min_distance=5)),
    ],
)
def test_the_largest_problem_accepted_is_finished(monkeypatch, method, make):
    for limit, share in (("WORK_LIMIT", 100), ("CELL_LIMIT", 100), ("TABLE_LIMIT", 20)):
        monkeypatch.setattr(traversal, limit, getattr(traversal, limit) // share)
    sizes = sorted({int(8 * 1.1**step) for step in range(60)})
    refused = next(i for i, n in enumerate(sizes) if METHODS[method].obstacle(make(n).instance))
    assert refused > 0
    assert solve(make(sizes[refused - 1]), method).status == "optimal"


def test_peeling_leaves_loses_nothing():
    for seed in range(30):
        rng = random.Random(seed)
        tree = generate("leaves", rng.randint(13, 18), seed, rng.randint(3, 6))
        problem = Problem(tree, budget=rng.randint(3, 9), min_distance=rng.randint(2, 7), sense="max")
        assert distance.peels_leaves(problem.instance)
        assert solve(problem, "distance").objective == solve(problem, "leaves").objective


@pytest.mark.parametrize("limit", ["WORK_LIMIT", "TABLE_LIMIT"])
def test_stops_midway_when_the_estimate_was_wrong(monkeypatch, limit):
    monkeypatch.setattr(traversal, limit, 20)
    with pytest.raises(UnsupportedProblem, match="too large"):
        recurrence.run(Problem(generate("random", 40), budget=4).instance, Control())


def test_cancelling_gives_an_unproven_answer():
    flag = threading.Event()
    flag.set()
    assert solve(Problem(generate("random", 60), budget=4), "recurrence", cancel=flag).status == "feasible"


@pytest.mark.parametrize("method", ACCEPTS)
def test_refuses_cycles(method):
    with pytest.raises(UnsupportedProblem, match="cycles"):
        solve(Problem(nx.cycle_graph(5), "both", budget=1), method)
