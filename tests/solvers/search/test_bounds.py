import networkx as nx
import pytest

from critnode import Problem, read_graph, solve
from critnode.model.control import Control
from critnode.model.numbers import unscale
from critnode.solvers.search import lower_bound
from tests import oracle


def bound_of(problem, control=None):
    return unscale(lower_bound(problem.instance, control or Control()), problem.instance.cost_scale)


@pytest.mark.parametrize("measure", oracle.MEASURES)
def test_no_answer_beats_the_bound(measure):
    met = 0
    for seed in range(count := 150 if measure == "pairs" else 50):
        graph = nx.gnm_random_graph(6, 6 + seed % 4, seed=seed) if seed % 3 else None
        problem = oracle.random_problem(seed, oracle.OPTIONS - {"max"}, graph=graph, measure=measure)
        bound, best = bound_of(problem), solve(problem, "exhaustive").objective
        assert not problem.instance.better(best, bound), seed
        met += problem.instance.same(best, bound)
    assert met > count / 4


def test_a_ring_is_bounded_by_its_path():
    ring, path = (Problem(graph(60), budget=5) for graph in (nx.cycle_graph, nx.path_graph))
    assert solve(path).objective <= bound_of(ring) <= 5 * (11 * 10 // 2)


def test_within_a_distance_the_bound_is_close_where_few_go():
    problem = Problem(nx.grid_2d_graph(10, 10), budget=1, max_distance=2)
    best = solve(problem, "exhaustive").objective
    assert 0.9 * best < bound_of(problem) <= best


def test_when_stopped_it_is_still_a_bound():
    problem = Problem(nx.karate_club_graph(), budget=1, measure="components")
    assert bound_of(problem, Control(0)) >= solve(problem).objective


@pytest.mark.parametrize(
    ("name", "budget", "distance", "optimum"),
    [
        ("ForestFire_n500.txt", 110, None, 257),
        ("ForestFire_n2000.txt", 200, None, 4545),
        ("dolphins.graph", 5, 3, 662),
        ("power.graph", 10, 3, 48602),
        ("email.graph", 5, 3, 263409),
    ],
)
def test_published_optima_are_not_below_it(data, name, budget, distance, optimum):
    problem = Problem(read_graph(data / "benchmarks" / name), budget=budget, max_distance=distance)
    assert 0 < bound_of(problem) <= optimum
