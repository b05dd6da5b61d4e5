"""The answer to a problem."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.network import Edge, Label
from critnode.model.numbers import Number, counted, show, unscale
from critnode.model.problem import Problem


@dataclass(frozen=True)
class Solution:
    """A feasible set of removals and its value, both checked by `evaluate`.

    `status` is "optimal" only when that is proven. `bound` is a proven bound on the optimum, or None.
    `reason` says why this method ran, and `runtime` is in seconds.
    """

    objective: Number
    removed_nodes: tuple[Label, ...]
    removed_edges: tuple[Edge, ...]
    spent: Number
    status: Literal["optimal", "feasible"]
    bound: Number | None
    method: str
    runtime: float = field(compare=False)
    reason: str = field(repr=False, compare=False)
    problem: Problem = field(repr=False, compare=False)

    @cached_property
    def components(self) -> tuple[frozenset[Label], ...]:
        """The surviving components, largest first."""
        instance = self.problem.instance
        return components(
            Residual(instance, instance.network.elements(self.removed_nodes, self.removed_edges))
        )

    def summary(self) -> str:
        """The verdict in one sentence."""
        return verdict(self.problem, len(self.removed_nodes), len(self.removed_edges), self.objective)

    def to_dict(self) -> dict[str, Any]:
        """The attributes as lists and numbers, with labels in the graph's order."""
        order = self.problem.instance.network.index.__getitem__
        return {
            "objective": self.objective,
            "removed_nodes": list(self.removed_nodes),
            "removed_edges": [list(edge) for edge in self.removed_edges],
            "spent": self.spent,
            "status": self.status,
            "bound": self.bound,
            "method": self.method,
            "runtime": self.runtime,
            "components": [sorted(component, key=order) for component in self.components],
        }


def components(residual: Residual) -> tuple[frozenset[Label], ...]:
    """The labels in each surviving component, largest first, ties in the graph's order."""
    labels = residual.instance.network.labels
    alive = np.flatnonzero(~residual.gone[: len(labels)])
    groups: dict[int, list[Label]] = {}
    for node, piece in zip(alive.tolist(), residual.piece[alive].tolist(), strict=True):
        groups.setdefault(piece, []).append(labels[node])
    return tuple(map(frozenset, sorted(groups.values(), key=len, reverse=True)))


def intact_value(problem: Problem) -> Number:
    """The objective when nothing is removed."""
    return unscale(Residual(problem.instance, ()).cost, problem.instance.cost_scale)


def verdict(problem: Problem, nodes: int, edges: int, objective: Number) -> str:
    """What removing so many nodes and edges leaves, in one sentence."""
    removed = " and ".join(
        counted(count, noun) for count, noun in ((nodes, "node"), (edges, "edge")) if count
    )
    total = intact_value(problem)
    share = f"{show(objective)} of {show(total)}"
    priced = problem.pair_costs is not None and any(cost != 1 for cost in problem.pair_costs.values())
    kind = "listed " if problem.pair_costs is not None else "" if problem.important is None else "important "
    if priced or problem.population is not None:
        left = f"a pair cost of {share}"
    else:
        left = f"{share} {kind}pair{'' if total == 1 else 's'}"
    return f"Removing {removed or 'nothing'} leaves {left} connected{_window_words(problem)}."


def _window_words(problem: Problem) -> str:
    low = show(float(problem.min_distance)) if problem.min_distance else None
    high = None if problem.max_distance in (None, math.inf) else show(float(problem.max_distance or 0))
    if high is None:
        return "" if low is None else f" at distance {low} or more"
    if low is None:
        return f" within distance {high}"
    return f" at distance {low}" if low == high else f" at distance {low} to {high}"
