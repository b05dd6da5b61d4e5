"""The verdict on someone's answer, and all methods side by side."""

import math
from dataclasses import dataclass
from typing import Any

from critnode.analysis.checking.claims import Claim
from critnode.analysis.proofs import cancellable
from critnode.model.control import CancelHook, ProgressHook
from critnode.model.errors import CritnodeError, UnsupportedProblem
from critnode.model.evaluation import Evaluation, Residual, judge
from critnode.model.numbers import Number, show
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers.registry import METHODS
from critnode.solvers.solve import methods, solve


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    #: Of the removals that were recognised.
    evaluation: Evaluation
    #: The proven optimum, where one is known.
    optimum: Number | None
    #: How much worse than the optimum a feasible answer is.
    gap: Number | None
    #: None while that is neither proven nor disproven.
    optimal: bool | None
    #: One sentence for each claim that is false or cannot be confirmed.
    false_claims: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return self.evaluation.feasible and not self.claim.unknown

    @property
    def passed(self) -> bool:
        """Whether the answer is feasible and all of its claims hold."""
        return self.feasible and not self.false_claims

    @property
    def faults(self) -> list[str]:
        return [*map(str, self.claim.unknown), *self.evaluation.violations, *self.false_claims]

    def summary(self) -> str:
        """The verdict in one sentence."""
        value = show(self.evaluation.objective)
        if self.claim.unknown:
            return f"Not a valid answer: {_clause(self.faults[0])}"
        if not self.feasible:
            return f"Not feasible: {_clause(self.faults[0])}"
        if self.optimal:
            return f"Feasible and optimal, with value {value}."
        if self.optimum is not None and self.gap is not None:
            share = f" ({percent(self.gap, self.optimum)})" if self.optimum else ""
            return (
                f"Feasible but not optimal: value {value}, optimum {show(self.optimum)}, "
                f"gap {show(self.gap)}{share}."
            )
        known = "a better answer is known" if self.optimal is False else "the optimum is not known"
        return f"Feasible, with value {value}; {known}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "feasible": self.feasible,
            "objective": None if self.claim.unknown else self.evaluation.objective,
            "spent": None if self.claim.unknown else self.evaluation.spent,
            "optimum": self.optimum,
            "gap": self.gap,
            "optimal": self.optimal,
            "violations": list(self.evaluation.violations),
            "false_claims": list(self.false_claims),
            "unknown": [{"text": each.text, "near": list(each.near)} for each in self.claim.unknown],
            "notes": list(self.notes),
        }


def _clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def percent(part: Number, whole: Number) -> str:
    """A share for people, never rounded down to nothing.

    >>> percent(1, 3), percent(1, 10**6), percent(50, 2)
    ('33.3%', '0.0001%', '2,500%')
    """
    share = 100 * part / whole
    return f"{share:,.0f}%" if share >= 100 else f"{share:.3g}%"


def difference(a: Number, b: Number) -> Number:
    """`a - b` without the noise of binary fractions.

    >>> difference(0.3, 0.1)
    0.2
    """
    gap = a - b
    if isinstance(gap, int) or not gap or math.isnan(gap):
        return gap
    return round(gap, 14 - math.floor(math.log10(max(a, b))))


def check(problem: Problem, claim: Claim, best: Solution | None) -> Verdict:
    """Judge `claim` beside `best`, the result of `solve`. A tie with a different set is optimal.

    >>> import networkx
    >>> problem = Problem(networkx.path_graph(7), budget=1)
    >>> check(problem, Claim(nodes=(2,)), solve(problem)).summary()
    'Feasible but not optimal: value 7, optimum 6, gap 1 (16.7%).'
    """
    network, sign = problem.instance.network, -1 if problem.instance.maximise else 1
    listed = network.elements(claim.nodes, claim.edges)
    residual = Residual(problem.instance, listed)
    result = judge(problem, residual)
    optimum = best.objective if best is not None and best.status == "optimal" else None
    gap, optimal = None, None
    if claim.unknown or not result.feasible:
        optimal = False
    elif optimum is not None:
        gap = sign * difference(result.objective, optimum) + 0
        optimal = result.objective == optimum
    elif result.objective == (best and best.bound) or (sign > 0 and result.objective == 0):
        optimum, gap, optimal = result.objective, 0, True
    elif best is not None and sign * best.objective < sign * result.objective:
        optimal = False
    notes = [
        f"The {network.describe(x)} goes with its removed end, so it is not paid for."
        for x in listed
        if not residual.gone[x]
    ]
    false = [] if claim.unknown else _false_claims(claim, result, optimal)
    return Verdict(claim, result, optimum, gap, optimal, tuple(false), tuple(notes))


def _false_claims(claim: Claim, result: Evaluation, optimal: bool | None) -> list[str]:
    false = [
        f"The claimed {what} is {show(said)}, but the true one is {show(true)}."
        for what, said, true in (
            ("value", claim.objective, result.objective),
            ("spending", claim.spent, result.spent),
        )
        if said is not None and not _same(said, true)
    ]
    if claim.optimal and not optimal:
        reason = "it is not" if optimal is False else "that could not be confirmed"
        false.append(f"It is claimed to be optimal, but {reason}.")
    return false


def _same(said: Number, true: Number) -> bool:
    """Whole numbers must match exactly; others may carry the rounding of someone's own program."""
    whole = isinstance(said, int) and isinstance(true, int)
    return said == true if whole else math.isclose(said, true, rel_tol=1e-9, abs_tol=1e-12)


@dataclass(frozen=True)
class MethodRun:
    """One method's run in a cross-check."""

    method: str
    objective: Number | None
    #: "optimal", "feasible", or why there is no answer.
    status: str
    runtime: float


def cross_check(
    problem: Problem,
    time_limit: float | None = 10,
    *,
    progress: ProgressHook = None,
    cancel: CancelHook = None,
) -> list[MethodRun]:
    """Run every method that applies, each for at most `time_limit` seconds."""
    with cancellable(problem, progress, cancel) as control:
        names, runs = methods(problem), []
        for done, name in enumerate(names):
            control.report(f"Running {name}", done / len(names))
            started = control.elapsed
            try:
                solution = solve(problem, name, time_limit, cancel=control.should_stop)
            except CritnodeError as error:
                objective, status = None, "too large" if isinstance(error, UnsupportedProblem) else str(error)
            else:
                # Another method stands in for one that is stopped before it has an answer.
                own = solution.method == name
                objective, status = (solution.objective, solution.status) if own else (None, "out of time")
            control.check()
            runs.append(MethodRun(name, objective, status, control.elapsed - started))
        return runs


def agreement(problem: Problem, runs: list[MethodRun]) -> tuple[bool, str]:
    """Whether no method contradicts another's proof, and that in a sentence."""
    proofs = [run for run in runs if run.status == "optimal" and METHODS[run.method].exact]
    values = [run.objective for run in runs if run.objective is not None]
    if not proofs:
        return True, "No exact method proved an optimum in the time allowed."
    best = max(values) if problem.instance.maximise else min(values)
    if wrong := [run.method for run in proofs if run.objective != best]:
        return (
            False,
            f"The methods disagree, which is a bug in critnode: {show(best)} beats {wrong[0]}'s proof.",
        )
    if len(proofs) == 1:
        return True, f"Only {proofs[0].method} proved the optimum, {show(best)}; no other method beat it."
    return True, f"{len(proofs)} exact methods prove the same optimum, {show(best)}."
