"""Solves that must end in a proof, and what happens when a run of them is cancelled."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from critnode.model.control import CancelHook, Control, ProgressHook, Stopped
from critnode.model.errors import CritnodeError, InvalidProblem, UnsupportedProblem
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers.solve import solve


class Cancelled(CritnodeError, Stopped):
    """An analysis was cancelled. It returns nothing, because a part would pass for the whole."""


@contextmanager
def cancellable(problem: Problem, progress: ProgressHook, cancel: CancelHook) -> Iterator[Control]:
    """The control for one analysis of `problem`."""
    if not isinstance(problem, Problem):
        raise InvalidProblem(
            f"This needs a Problem, not a {type(problem).__name__}; wrap it in Problem(...)."
        )
    try:
        yield Control(None, progress, cancel)
    except Stopped:
        raise Cancelled("The analysis was cancelled before it had finished.") from None


def prove(problem: Problem, control: Control) -> Solution:
    """A proven optimum."""
    control.check()
    solution = solve(problem, cancel=control.should_stop)
    if solution.status != "optimal":
        control.check()
        raise UnsupportedProblem(
            f"{solution.method} could not prove an optimum that this analysis needs; "
            "try a smaller graph or budget."
        )
    return solution


def prove_with(problem: Problem, control: Control, **changes: Any) -> Solution | None:
    """The proven optimum after `changes`, or None when they leave no feasible answer."""
    try:
        return prove(problem.replace(**changes), control)
    except InvalidProblem:
        return None


def marks(problem: Problem, protect: Iterable[int] = (), force: Iterable[int] = ()) -> dict[str, Any]:
    """The arguments of `replace` that protect and force more elements."""
    changes = {}
    for mark, elements in (("protected", protect), ("forced", force)):
        for kind, added in zip(("nodes", "edges"), problem.instance.network.split(elements), strict=True):
            if added:
                changes[f"{mark}_{kind}"] = (*getattr(problem, f"{mark}_{kind}"), *added)
    return changes


def elements_of(solution: Solution) -> list[int]:
    """The removed elements, by number."""
    return solution.problem.instance.network.elements(solution.removed_nodes, solution.removed_edges)
