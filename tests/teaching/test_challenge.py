from itertools import combinations

import pytest

from critnode import solve
from critnode.teaching.challenge import LEVELS, answer, puzzle, question
from critnode.teaching.lessons.rules_of_thumb import greedy as luckiest_greedy
from tests import oracle


@pytest.mark.parametrize("level", LEVELS)
def test_a_seed_fixes_the_puzzle(level):
    assert puzzle.__wrapped__(level, 1) == puzzle(level, 1)
    assert len({puzzle(level, seed).drawing.digest for seed in range(1, 6)}) == 5


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_rules_of_thumb_fail_as_the_levels_rise(seed):
    def excess(level, method):
        problem = puzzle(level, seed).problem
        return solve(problem, method).objective - solve(problem, "exhaustive").objective

    for level in ("Easy", "Medium"):
        workspace = puzzle(level, seed)
        assert luckiest_greedy(workspace).pairs == solve(workspace.problem, "exhaustive").objective
    assert excess("Medium", "degree") > 0
    assert excess("Hard", "degree") > 0
    assert excess("Hard", "greedy") > 0


def test_the_question_gives_nothing_away():
    slide = question(puzzle("Hard", 1), ("a",))
    (picture,) = slide.pictures
    assert picture.removed_nodes == ("a",) and slide.workspace is None
    assert picture.caption == f"1 of 3 removed: {oracle.value(picture.workspace.problem, ['a'])} pairs"


def test_every_optimal_answer_wins_and_no_other():
    workspace = puzzle("Easy", 1)
    best = oracle.optimum(workspace.problem)
    for picks in [(), *combinations(workspace.drawing.nodes, 2)]:
        pairs, headline = oracle.value(workspace.problem, picks), answer(workspace, picks).headline
        assert headline.startswith(
            "Optimal!" if pairs == best else f"You left {pairs} pairs, {pairs - best} more"
        )


def test_the_optimum_of_a_hard_puzzle_beats_greedy():
    workspace = puzzle("Hard", 1)
    best, greedy = (solve(workspace.problem, method).removed_nodes for method in ("auto", "greedy"))
    assert "You beat greedy" in answer(workspace, best).text
    assert "You beat greedy" not in answer(workspace, greedy).text
