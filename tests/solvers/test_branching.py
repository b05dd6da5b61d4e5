"""Branch and bound against exhaustive search, and against the methods for forests."""

import random

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, evaluate, solve
from critnode.model.control import Control
from critnode.solvers import branching
from tests import oracle

each_measure = pytest.mark.parametrize("measure", oracle.MEASURES[1:])
NAME = "branch-and-bound"


@pytest.fixture(scope="module", autouse=True)
def compiled():
    branching.KERNELS.load(wait=True)


def club(measure, budget, **fields):
    sources = [0] if measure == "supplied" else None
    return Problem(nx.karate_club_graph(), budget=budget, measure=measure, sources=sources, **fields)


@each_measure
def test_equals_exhaustive_search(measure):
    for seed in range(80):
        n = 1 + seed % 8
        graph = nx.gnm_random_graph(n, n + seed % 3, seed=seed) if seed % 3 else None
        oracle.assert_exact(oracle.random_problem(seed, graph=graph, measure=measure), NAME)


@each_measure
def test_numbers_beyond_the_machine(measure):
    for seed in range(25):
        rng, graph = random.Random(seed), nx.gnm_random_graph(8, 11, seed=seed)
        weigh, populate = rng.choice(oracle.EXTREME), rng.choice(oracle.EXTREME[:-1])
        problem = Problem(
            graph,
            budget=weigh(rng) + weigh(rng),
            max_removals=3,
            node_weight={v: weigh(rng) for v in graph},
            population=None if measure == "components" else {v: populate(rng) for v in graph},
            measure=measure,
            sources=[0] if measure == "supplied" else None,
        )
        oracle.assert_exact(problem, NAME)


@each_measure
def test_agrees_with_the_methods_for_forests(measure):
    options = oracle.PRODUCT_FOREST
    for seed in range(25):
        problem = oracle.random_problem(seed, options, (15, 23), measure=measure)
        ours, theirs = solve(problem, NAME), solve(problem)
        assert theirs.method != NAME and ours.status == theirs.status == "optimal"
        assert ours.objective == oracle.about(problem, theirs.objective)


@each_measure
def test_auto_proves_the_karate_club(measure):
    oracle.assert_exact(club(measure, 2), NAME)
    solution = solve(club(measure, 6))
    assert (solution.method, solution.status) == (NAME, "optimal")


def test_work_that_runs_out_gives_the_best_so_far(monkeypatch):
    monkeypatch.setattr(branching, "_BRIEF_WORK", 10**6)
    problem = club("largest", 6)
    answer = branching.run(problem.instance, Control(), brief=True)
    result = evaluate(problem, *problem.instance.network.split(answer.elements))
    assert not answer.proven and result.feasible
    assert solve(problem, NAME).objective <= result.objective == answer.value < 34


def test_without_a_time_limit_a_long_proof_gives_way_to_the_search(monkeypatch):
    monkeypatch.setattr(branching, "_BRIEF_WORK", 10**5)
    problem = club("largest", 6)
    first, second = solve(problem), solve(problem)
    assert first == second and (first.method, first.status) == ("search", "feasible")
    assert "time limit" in first.reason
    assert solve(problem, time_limit=60).status == "optimal"


def test_what_floats_cannot_hold_is_refused():
    population = dict.fromkeys(range(34), 1) | {0: 10**400}
    with pytest.raises(UnsupportedProblem, match="too far apart"):
        solve(club("largest", 2, population=population), NAME)
