"""What protecting or forcing each single element does to the optimum."""

import math
from typing import Any

import numpy as np
import pandas as pd

from critnode.analysis.budget_range import BudgetRange
from critnode.analysis.checking.verdict import difference
from critnode.analysis.proofs import cancellable, elements_of, marks, prove, prove_with
from critnode.model.control import CancelHook, Control, ProgressHook
from critnode.model.evaluation import Residual, judge
from critnode.model.numbers import Number, unscale
from critnode.model.problem import Problem
from critnode.solvers import frontier

Values = list[Number | None]


def sensitivity(
    problem: Problem, *, progress: ProgressHook = None, cancel: CancelHook = None
) -> pd.DataFrame:
    """One row for each element of a kind that may be removed, in the graph's order.

    The columns are `kind` ("node" or "edge"), `element`, and `if_protected` and `if_forced`: the proven
    optimum with that one element protected or forced as well, or NaN when no answer is feasible then.

    Two passes on a forest with product costs and one limit, else about one solve for each element.
    `progress` and `cancel` are as in `solve`, but cancelling raises `Cancelled`, a `CritnodeError`.

    >>> import networkx
    >>> sensitivity(Problem(networkx.path_graph(3), budget=1))
       kind element  if_protected  if_forced
    0  node       0             0          1
    1  node       1             1          0
    2  node       2             0          1
    """
    with cancellable(problem, progress, cancel) as control:
        network = problem.instance.network
        first = network.n if problem.remove == "edges" else 0
        elements = range(first, network.n + (0 if problem.remove == "nodes" else network.m))
        protected, forced = _in_two_passes(problem, elements, control) or _by_solves(
            problem, elements, control
        )
    nodes, edges = network.split(elements)
    return pd.DataFrame(
        {
            "kind": ["node"] * len(nodes) + ["edge"] * len(edges),
            "element": pd.Series([*nodes, *edges], dtype=object),
            "if_protected": _column(protected),
            "if_forced": _column(forced),
        }
    )


def _column(values: Values) -> pd.Series:
    numbers = [math.nan if value is None else value for value in values]
    # A float column would round whole numbers past 2**53.
    huge = any(isinstance(value, int) and value > 2**53 for value in values)
    return pd.Series(numbers, dtype=object if huge else None if numbers else float)


def _in_two_passes(problem: Problem, elements: range, control: Control) -> tuple[Values, Values] | None:
    control.check()
    instance = problem.instance
    alone = (BudgetRange.of(problem, limit.name).alone() for limit in instance.limits)
    instance = next(filter(None, alone), instance)
    found = None if frontier.obstacle(instance) else frontier.sensitivity(instance, control)
    if found is None:
        return None
    protected, forced = (
        [None if (value := side[x]) is None else unscale(value, instance.cost_scale) for x in elements]
        for side in found
    )
    return protected, forced


def _by_solves(problem: Problem, elements: range, control: Control) -> tuple[Values, Values]:
    """No mark improves on the optimum, so an optimum that already obeys the mark saves its solve."""
    instance = problem.instance
    control.report("Solving the problem itself", 0)
    best = prove(problem, control)
    known: dict[tuple[str, int], Number | None] = {}
    # The exception: when maximising, a forced edge at a removed node uses up a removal and breaks nothing.
    last_plain = instance.network.n if instance.maximise and problem.remove == "both" else elements.stop

    def learn(chosen: list[int]) -> None:
        residual = Residual(instance, chosen)
        result = judge(problem, residual)
        if not result.feasible or result.objective != best.objective:
            return
        known.update({("protect", x): best.objective for x in elements if not residual.gone[x]})
        fits = _spare(residual) | residual.gone
        known.update({("force", x): best.objective for x in elements if fits[x] and x < last_plain})

    learn(elements_of(best))
    for done, element in enumerate(elements):
        control.report("Protecting and forcing each element", done / len(elements))
        for mark in ("protect", "force"):
            if (mark, element) not in known:
                solution = prove_with(problem, control, **marks(problem, **{mark: [element]}))
                known[mark, element] = None if solution is None else solution.objective
                if solution is not None and solution.objective == best.objective:
                    learn(elements_of(solution))
    return [known["protect", x] for x in elements], [known["force", x] for x in elements]


def _spare(residual: Residual) -> np.ndarray:
    """Per element: it fits into what the answer leaves unspent, and removing it as well cannot hurt."""
    instance = residual.instance
    if instance.maximise or (instance.min_distance and not instance.network.is_forest):
        return np.zeros_like(instance.free)
    fits = instance.free.copy()
    for limit in instance.limits:
        fits &= limit.usage <= limit.cap - int(limit.usage[residual.removed].sum())
    return fits


def with_roles(table: pd.DataFrame, problem: Problem, optimum: Number) -> pd.DataFrame:
    """A `sensitivity` table with `protect_loss`, `force_loss` and `role`.

    A loss is how much worse the optimum gets for whoever removes. The role is "every" when no optimum
    does without the element, "some" when forcing it loses nothing, and else "none".
    """
    sign = -1 if problem.instance.maximise else 1

    def losses(column: str) -> list[Any]:
        return [sign * difference(value, optimum) + 0 for value in table[column].tolist()]

    protect, force = losses("if_protected"), losses("if_forced")
    roles = ["every" if p != 0 else "some" if f <= 0 else "none" for p, f in zip(protect, force, strict=True)]
    return table.assign(protect_loss=protect, force_loss=force, role=roles)
