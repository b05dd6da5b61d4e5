from importlib import import_module

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, solve
from tests import oracle

TREE = nx.random_labeled_tree(60, seed=1)


def test_equals_exhaustive_search_on_every_variant():
    for seed in range(600):
        oracle.assert_exact(oracle.random_problem(seed, sizes=(1, 8)), "auto")


@pytest.mark.parametrize(
    ("graph", "fields", "method", "reason"),
    [
        (nx.path_graph(60), {"max_distance": 4}, "path", "evenly spaced"),
        (TREE, {}, "frontier", "On a forest"),
        (TREE, {"sense": "max"}, "recurrence", "When maximising"),
        (TREE, {"max_distance": 3}, "mip", "With a distance bound"),
        (TREE, {"pair_costs": {(v, v + 1): 1 for v in range(59)}}, "mip", "With listed pairs"),
        (nx.cycle_graph(6), {}, "exhaustive", "so few possible answers"),
        (nx.karate_club_graph(), {}, "mip", "with cycles"),
    ],
)
def test_says_why_it_chose_a_method(graph, fields, method, reason):
    solution = solve(Problem(graph, budget=4, **fields))
    assert (solution.method, solution.status) == (method, "optimal") and reason in solution.reason


def test_a_table_takes_over_from_a_stalled_programme(monkeypatch):
    monkeypatch.setattr(import_module("critnode.solvers.mip.branch_and_cut"), "_FEW_BRANCHES", 0)
    problem = Problem(TREE, budget=4, max_distance=3)
    solution = solve(problem)
    assert (solution.method, solution.status) == ("distance", "optimal") and "took over" in solution.reason
    assert solution.objective == solve(problem, "mip").objective


def test_what_no_method_can_do_names_what_would_work():
    problem = Problem(nx.grid_2d_graph(9, 9), budget=9, min_distance=3)
    with pytest.raises(UnsupportedProblem, match=r"No exact method.*smaller graph or budget, or use degree"):
        solve(problem)
