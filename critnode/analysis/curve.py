"""The optimum at every budget, and the least budget that reaches a target."""

from dataclasses import replace
from itertools import count

from critnode.analysis.budget_range import BudgetRange, main_limit
from critnode.analysis.proofs import cancellable, prove, prove_with
from critnode.model.control import CancelHook, Control, ProgressHook
from critnode.model.numbers import exact, show
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers import frontier
from critnode.solvers.solve import finish


def budget_curve(
    problem: Problem, limit: str = "budget", *, progress: ProgressHook = None, cancel: CancelHook = None
) -> list[Solution]:
    """Proven optima by rising `.spent`: the first spends least, and each next one is strictly better.

    Each spends the least that reaches its value, so the optimum at any budget is the last one that fits,
    and its `.problem` has exactly that budget. The problem's other limits hold throughout; `limit` names
    one of them to vary instead. When maximising there is one answer for each number of removals.

    One pass on a forest with product costs and one limit, else about one solve for each answer.
    `progress` and `cancel` are as in `solve`, but cancelling raises `Cancelled`, a `CritnodeError`.

    >>> import networkx
    >>> curve = budget_curve(Problem(networkx.path_graph(7), budget=5))
    >>> [(each.spent, each.objective) for each in curve]
    [(0, 21), (1, 6), (2, 2), (3, 0)]
    """
    with cancellable(problem, progress, cancel) as control:
        budget_range = BudgetRange.of(problem, limit)
        if problem.instance.maximise:
            return _at_each_level(budget_range, control)
        return _in_one_pass(budget_range, control) or _from_the_top(budget_range, control)


def _in_one_pass(budget_range: BudgetRange, control: Control) -> list[Solution] | None:
    control.check()
    instance = budget_range.alone()
    if instance is None or frontier.obstacle(instance) is not None:
        return None
    answers = frontier.curve(instance, control)
    if answers is None:
        return None
    solutions: list[Solution] = []
    for answer in answers:
        control.check()
        control.report("Checking each answer on the curve", len(solutions) / len(answers))
        level = budget_range.low + int(
            budget_range.usage[[x for x in answer.elements if instance.free[x]]].sum()
        )
        reason = "One pass of the frontier method gives the optimum at every budget."
        solutions.append(finish(budget_range.at(level), answer, "frontier", control, reason))
    return solutions


def _from_the_top(budget_range: BudgetRange, control: Control) -> list[Solution]:
    """An answer is optimal down to what it uses, so the next solve starts just below that."""
    found: list[Solution] = []
    level, step, span = budget_range.high, budget_range.step, 0
    while level >= budget_range.low:
        control.report("Solving at each budget", 1 - (level - budget_range.low) / span if span else 0)
        solution = prove(budget_range.at(level), control)
        if found and found[-1].objective == solution.objective:
            found.pop()
        level = budget_range.used(solution)
        found.append(replace(solution, problem=budget_range.at(level)))
        span = span or level - budget_range.low
        level -= step
    return found[::-1]


def _at_each_level(budget_range: BudgetRange, control: Control) -> list[Solution]:
    levels = range(budget_range.low, budget_range.high + 1, budget_range.scale)
    found = []
    for done, level in enumerate(levels):
        control.report("Solving at each budget", done / len(levels))
        found.append(prove_with(budget_range.problem, control, **budget_range.setting(level)))
    return [solution for solution in found if solution is not None]


def least_budget(
    problem: Problem,
    target: float,
    limit: str | None = None,
    *,
    progress: ProgressHook = None,
    cancel: CancelHook = None,
) -> Solution | None:
    """The optimum at the least budget that brings it down to `target`, or None when no budget does.

    The search goes past the problem's own budget, while its other limits hold. `limit` names the one to
    vary: by default the problem's only limit, or else the total weight. A logarithmic number of solves,
    but one for each number of removals when maximising.

    >>> import networkx
    >>> least_budget(Problem(networkx.path_graph(7), budget=1), target=3).spent
    2
    """
    with cancellable(problem, progress, cancel) as control:
        exact(target, "The target")
        budget_range = BudgetRange.of(problem, limit or main_limit(problem))
        if problem.instance.maximise:
            return _first_below(BudgetRange.of(problem, "budget"), target, control)
        return _bisect(budget_range, target, control)


def _bisect(budget_range: BudgetRange, target: float, control: Control) -> Solution | None:
    step, top = budget_range.step, budget_range.top
    failed, best, enough = budget_range.low - step, None, top + step
    # Large budgets can be far harder than small ones, so the search doubles upward before it halves.
    level = (
        budget_range.levels(2)[-1]
        if getattr(budget_range.problem, budget_range.name) is not None
        else budget_range.low
    )
    while enough - failed > step:
        level = min(level, top)
        control.report(f"Trying a budget of {show(budget_range.amount(level))}")
        solution = prove(budget_range.at(level), control)
        if solution.objective <= target:
            best, enough = solution, budget_range.used(solution)
        else:
            failed = level
        level = (
            2 * level - budget_range.low + step
            if best is None
            else failed + (enough - failed) // step // 2 * step
        )
    return best and replace(best, problem=budget_range.at(enough))


def _first_below(budget_range: BudgetRange, target: float, control: Control) -> Solution | None:
    levels = count(budget_range.low, budget_range.scale)
    while (
        solution := prove_with(budget_range.problem, control, **budget_range.setting(next(levels)))
    ) is not None:
        control.report(f"Trying more than {show(solution.spent)} removals")
        if solution.objective <= target:
            break
    return solution
