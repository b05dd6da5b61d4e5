"""`solve`: choose a method, run it, and have the answer judged."""

import numpy as np

from critnode.model.control import CancelHook, Control, ProgressHook, Stopped
from critnode.model.errors import CritnodeError, InvalidProblem, UnsupportedProblem
from critnode.model.evaluation import Residual, judge
from critnode.model.instance import Instance
from critnode.model.numbers import unscale
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers import auto
from critnode.solvers.answer import Answer
from critnode.solvers.redundant_removals import tidy
from critnode.solvers.registry import METHODS

#: The method whose answer stands in when another is stopped before it has one.
STAND_IN = "degree"


def methods(problem: Problem) -> list[str]:
    """The names of the methods that apply to `problem`, exact ones first."""
    return [name for name, method in METHODS.items() if method.obstacle(problem.instance) is None]


def solve(
    problem: Problem,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    progress: ProgressHook = None,
    cancel: CancelHook = None,
) -> Solution:
    """The best removals for `problem`; "auto" takes the fastest exact method that applies.

    If there is none, it searches: until `time_limit`, or else for a fixed amount of work.
    After `time_limit` seconds, or once `cancel` (a `threading.Event` or a function) says so, the best
    answer so far comes back with the status "feasible". `progress` is called with a `Progress`.

    >>> import networkx
    >>> solve(Problem(networkx.star_graph(4), budget=1)).summary()
    'Removing 1 node leaves 0 of 10 pairs connected.'
    """
    if not isinstance(problem, Problem):
        raise InvalidProblem(
            f"solve needs a Problem, not a {type(problem).__name__}; wrap it in Problem(...)."
        )
    control, instance = Control(time_limit, progress, cancel), problem.instance
    refusals: dict[str, str] = {}
    if method != "auto" and method not in METHODS:
        raise UnsupportedProblem(f"There is no method {method!r}; choose auto, {', '.join(METHODS)}.")
    try:
        found = auto.run(instance, control, refusals) if method == "auto" else _run(method, instance, control)
    except UnsupportedProblem as refusal:
        found, refusals[method] = None, str(refusal)
    except Stopped:
        reason = f"{method} was stopped before it had an answer, so a quick one stands in."
        found = METHODS[STAND_IN].run(instance, Control()), STAND_IN, reason
    if found is None:
        raise _unsupported(problem, method, refusals)
    answer, name, reason = found
    return finish(problem, answer, name, control, reason)


def _run(method: str, instance: Instance, control: Control) -> tuple[Answer, str, str]:
    if obstacle := METHODS[method].obstacle(instance):
        raise UnsupportedProblem(obstacle)
    return METHODS[method].run(instance, control), method, "It was asked for by name."


def finish(problem: Problem, answer: Answer, method: str, control: Control, reason: str = "") -> Solution:
    """Turn a method's answer into a `Solution`, refusing it if `evaluate` disagrees."""
    instance = problem.instance
    claimed = Residual(instance, [*answer.elements, *np.flatnonzero(instance.forced).tolist()])
    residual = tidy(claimed)
    result = judge(problem, residual)
    faults = list(result.violations)
    miscounted = answer.value is not None and not instance.same(answer.value, claimed.cost)
    if miscounted or (answer.proven and not instance.same(residual.cost, claimed.cost)):
        faults.append(f"Its value is {result.objective}, not what the method computed.")
    bound = residual.cost if answer.proven else answer.bound
    if bound is not None and instance.better(residual.cost, bound):
        faults.append("It is better than the method's own bound.")
    if faults:
        raise CritnodeError(
            f"The answer of {method} failed its check, which is a bug in critnode. {faults[0]}"
        )
    # No cost is negative, so an answer of 0 needs no further proof.
    nothing_left = instance.sign > 0 and residual.cost == 0
    if nothing_left or (bound is not None and instance.same(bound, residual.cost)):
        bound = residual.cost
    nodes, edges = instance.network.split(residual.removed.tolist())
    return Solution(
        objective=result.objective,
        removed_nodes=nodes,
        removed_edges=edges,
        spent=result.spent,
        status="optimal" if bound == residual.cost else "feasible",
        bound=None if bound is None else unscale(bound, instance.cost_scale),
        method=method,
        runtime=control.elapsed,
        reason=reason,
        problem=problem,
    )


def _unsupported(problem: Problem, method: str, refusals: dict[str, str]) -> UnsupportedProblem:
    others = [name for name in methods(problem) if name not in refusals]
    exact = [name for name in others if METHODS[name].exact]
    if exact:
        remedy = f"Use {' or '.join(exact)}."
    else:
        unproven = f", or use {' or '.join(others)} for an answer without proof" if others else ""
        remedy = f"Try a smaller graph or budget{unproven}."
    if method != "auto":
        return UnsupportedProblem(f"{method} cannot solve this problem: {refusals[method]}. {remedy}")
    if not refusals:
        refusals = {name: str(METHODS[name].obstacle(problem.instance)) for name in ("mip", "exhaustive")}
    why = "; ".join(f"for {name}, {clause}" for name, clause in refusals.items())
    return UnsupportedProblem(f"No exact method can solve this problem: {why}. {remedy}")
