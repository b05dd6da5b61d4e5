from dataclasses import replace

import networkx as nx
import pytest

from critnode import Problem, solve
from critnode.analysis import anytime
from critnode.model.control import Progress

PATH = Problem(nx.path_graph(7), budget=2, forced_nodes=[0])


def answer(elements, bound=None, problem=PATH):
    return anytime.reported(problem, Progress("", bound=bound, elements=elements), "auto", 1.0)


def test_a_report_becomes_a_checked_answer_or_none():
    found = answer([2], bound=3)
    assert (found.removed_nodes, found.objective, found.status) == ((0, 2), 6, "feasible")
    assert anytime.gap(found) == pytest.approx(0.5) and anytime.gap(answer([2])) is None
    assert answer([2, 4]) is None and answer(None) is None


def test_the_better_answer_and_the_tighter_bound_are_kept():
    good, poor, best = answer([2], bound=1), answer([1], bound=3), solve(PATH)
    for pair in ((good, poor), (poor, good)):
        assert anytime.best_of(*pair) == replace(good, bound=3)
    assert anytime.best_of(good, best) is anytime.best_of(best, good) is best
    assert anytime.best_of(None, good) is anytime.best_of(good, None) is good


def test_where_greater_is_better_the_bound_comes_down():
    problem = Problem(nx.star_graph(4), budget=1, measure="components")
    kept = anytime.best_of(answer([0], 6, problem), answer([1], 5, problem))
    assert (kept.objective, kept.bound) == (4, 5)


def test_every_report_carries_the_best_removals_so_far(monkeypatch):
    def scripted(problem, method, time_limit, progress, cancel):
        progress(Progress("first", best=6, elements=[2]))
        progress(Progress("proving", bound=3))
        progress(Progress("worse", best=10, elements=[1]))

    monkeypatch.setattr(anytime, "solve", scripted)
    seen = []
    anytime.solve_in_view(PATH, "auto", None, progress=seen.append, cancel=None)
    assert [(x.best, x.bound, x.elements) for x in seen] == [(6, None, [2]), (6, 3, [2]), (6, 3, [2])]
