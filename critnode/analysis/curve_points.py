"""Curves that look past the problem's own budget, as points that are light enough to keep and to plot."""

import math
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass

from critnode.analysis.budget_range import BudgetRange
from critnode.analysis.curve import budget_curve, least_budget
from critnode.model.control import CancelHook, ProgressHook
from critnode.model.errors import InvalidProblem
from critnode.model.numbers import Number, show
from critnode.model.problem import Problem
from critnode.model.removals import LIMIT_NAMES, Removals
from critnode.solvers import frontier

_SAMPLES = 26


@dataclass(frozen=True)
class Point:
    """The optimum when the setting that is varied has the value `level`."""

    level: Number
    objective: Number
    removals: Removals


def usual_reach(problem: Problem, limit: str) -> Number:
    """How far to look: some removals past the problem's own limit, and further where one pass gives all."""
    budget_range, free = BudgetRange.of(problem, limit), problem.instance.free
    typical = (budget_range.top - budget_range.low) / max(1, int((budget_range.usage[free] > 0).sum()))
    one_pass = budget_range.alone() is not None and frontier.obstacle(problem.instance) is None
    further = max(budget_range.high, 5 * typical) if one_pass else 3 * typical
    # Rounded to two digits, so that the axis ends on a number that people would choose.
    unit = max(budget_range.step, 10 ** max(0, len(str(int(further))) - 2))
    return budget_range.amount(min(budget_range.top, math.ceil((budget_range.high + further) / unit) * unit))


def widened(problem: Problem, limit: str, reach: float) -> Problem:
    """`problem` with `limit` at `reach`, or as near as its forced and available elements allow."""
    budget_range = BudgetRange.of(problem, limit)
    if problem.instance.maximise and limit == "budget":
        for count in range(
            min(int(reach), budget_range.top // budget_range.scale),
            budget_range.low // budget_range.scale,
            -1,
        ):
            with suppress(InvalidProblem):
                return problem.replace(budget=count)
        return budget_range.at(budget_range.low)
    return problem.replace(**{limit: max(reach, budget_range.amount(budget_range.low))})


def sample_budgets(problem: Problem, limit: str, reach: float) -> list[Number]:
    """Evenly spread budgets up to `reach`, and the problem's own."""
    wide = widened(problem, limit, reach)
    budget_range, own = BudgetRange.of(wide, limit), getattr(problem, limit)
    budgets = {budget_range.amount(level) for level in budget_range.levels(_SAMPLES)}
    return sorted(budgets | {own} if own <= getattr(wide, limit) else budgets)


def curve_points(
    problem: Problem, limit: str, reach: float, *, progress: ProgressHook = None, cancel: CancelHook = None
) -> list[Point]:
    """The optimum at each budget up to `reach` where it changes, and at each of `sample_budgets`.

    >>> import networkx
    >>> [each.objective for each in curve_points(Problem(networkx.path_graph(7), budget=1), "budget", 4)]
    [21, 6, 2, 0, 0]
    """
    curve = budget_curve(widened(problem, limit, reach), limit, progress=progress, cancel=cancel)
    steps = [getattr(each.problem, limit) for each in curve]
    # When maximising, an answer belongs to its own number of removals only.
    levels = steps if problem.instance.maximise else sorted({*steps, *sample_budgets(problem, limit, reach)})
    best = (curve[bisect_right(steps, level) - 1] for level in levels)
    return [Point(level, x.objective, Removals.of(x)) for level, x in zip(levels, best, strict=True)]


def first_point(
    problem: Problem, limit: str, target: float, *, progress: ProgressHook = None, cancel: CancelHook = None
) -> Point:
    """The first point of the curve that is down to `target`; raises `InvalidProblem` if there is none."""
    best = least_budget(problem, target, limit, progress=progress, cancel=cancel)
    if best is None:
        word = LIMIT_NAMES[limit].lower()
        raise InvalidProblem(f"No {word} gets down to {show(target)} while the other limits and marks hold.")
    return Point(getattr(best.problem, limit), best.objective, Removals.of(best))
