import threading

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, solve
from critnode.solvers import mip
from critnode.solvers.answer import Answer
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
        (TREE, {"max_distance": 3}, "frontier", "On a forest"),
        (TREE, {"measure": "largest"}, "knapsack", "On a forest"),
        (TREE, {"pair_costs": {(v, v + 1): 1 for v in range(59)}}, "mip", "With listed pairs"),
        (nx.cycle_graph(6), {}, "exhaustive", "so few possible answers"),
        (nx.cycle_graph(60), {}, "near-tree", "With few cycles"),
        (nx.ladder_graph(80), {}, "near-tree", "With few cycles"),
        (nx.karate_club_graph(), {}, "mip", "with cycles"),
        (nx.karate_club_graph(), {"remove": "edges", "max_removals": 2}, "exhaustive", "took over"),
    ],
)
def test_says_why_it_chose_a_method(graph, fields, method, reason):
    solution = solve(Problem(graph, budget=4, **fields))
    assert (solution.method, solution.status) == (method, "optimal") and reason in solution.reason


def test_a_table_takes_over_from_a_stalled_programme(monkeypatch):
    monkeypatch.setattr("critnode.solvers.auto._FEW_BRANCHES", 0)
    monkeypatch.setattr("critnode.solvers.frontier.obstacle", lambda _: "it is left out here")
    problem = Problem(TREE, budget=4, max_distance=3)
    solution = solve(problem)
    assert (solution.method, solution.status) == ("distance", "optimal") and "took over" in solution.reason
    assert solution.objective == solve(problem, "mip").objective


@pytest.mark.parametrize("measure", oracle.MEASURES[1:])
def test_equals_exhaustive_search_for_every_measure(measure):
    for seed in range(60):
        oracle.assert_exact(oracle.random_problem(seed, sizes=(1, 8), measure=measure), "auto")


@pytest.mark.parametrize("method", ["mip", "search"])
def test_an_unfinished_proof_is_followed_by_the_next_method(monkeypatch, method):
    problem = Problem(nx.cycle_graph(40), budget=4)
    monkeypatch.setattr("critnode.solvers.near_tree.run", lambda *_, brief: Answer([], bound=140))
    if method == "search":
        monkeypatch.setattr(mip, "obstacle", lambda _: "it is left out here")
        monkeypatch.setattr("critnode.solvers.exhaustive.obstacle", lambda _: "it is left out here")
    solution = solve(problem)
    assert (solution.objective, solution.method) == (4 * 36, method) and solution.bound >= 140


def test_what_no_method_can_maximise_names_what_would_work():
    problem = Problem(nx.grid_2d_graph(9, 9), budget=9, sense="max")
    with pytest.raises(UnsupportedProblem, match=r"No exact method.*smaller graph or budget, or use degree"):
        solve(problem)


def test_what_no_exact_method_takes_is_searched_the_same_way_each_time():
    problem = Problem(nx.grid_2d_graph(7, 7), budget=6, min_distance=3)
    first, second = solve(problem), solve(problem)
    assert first == second and (first.method, first.status) == ("search", "feasible")
    assert first.bound <= first.objective < solve(problem, "degree").objective
    assert "give it a time limit" in first.reason


def test_the_search_answers_for_a_proof_that_is_stopped(monkeypatch):
    def stalled(instance, control, give_way):
        while not control.should_stop():
            threading.Event().wait(0.01)
        return Answer([], bound=260)

    problem, reports = Problem(nx.barbell_graph(20, 1), budget=3), []
    monkeypatch.setattr(mip, "run", stalled)
    caller = threading.current_thread()

    def note(report):
        assert threading.current_thread() is caller
        reports.append(report)

    solution = solve(problem, progress=note, cancel=lambda: any(each.elements for each in reports))
    assert (solution.method, solution.status) == ("search", "feasible")
    assert 260 <= solution.bound < solution.objective <= reports[-1].best
