"""The optimum with each element protected, and with each forced, from passes up and down the tree."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from critnode.model.control import Stopped
from critnode.model.instance import Instance
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import EXACT, Floats
from critnode.solvers.frontier.engine import Engine, Scope
from critnode.solvers.frontier.gap import GapSearch, optimum
from critnode.solvers.frontier.reductions import on_grid
from critnode.solvers.frontier.tree import Tree, affordable

Values = list[int | None]

#: So few values are found sooner by a solve each than by another, wider pass.
_FEW = 12
#: A solve takes about as long as this many states per node in a pass.
_STATES_PER_SOLVE = 10


def protected_and_forced(instance: Instance, runner: Runner) -> tuple[Values, Values]:
    """Per element, the optimum with it protected and with it forced; None where there is no answer."""
    tree = Tree.of(instance, runner.kernels)
    best = _proven(tree, runner)
    protected: Values = [None if forced else best for forced in instance.forced.tolist()]
    forced: Values = [best if forced else None for forced in instance.forced.tolist()]

    elements = tree.choice.ravel()
    values = _in_passes(tree, best, runner)
    for side, row in zip((protected, forced), values, strict=True):
        known = (elements >= 0) & ~np.isnan(row)
        for element, value in zip(elements[known].tolist(), row[known].astype(int).tolist(), strict=True):
            side[element] = tree.base + value
    doubtful = np.argwhere((elements >= 0) & np.isnan(values)).tolist()
    for done, (force, slot) in enumerate(doubtful):
        runner.control.report("Protecting and forcing single elements", done / len(doubtful))
        element = elements[slot]
        (forced if force else protected)[element] = _with_mark(instance, element, bool(force), runner)

    # Forcing an element that separates nothing only uses up its weight.
    idle = affordable(instance)
    idle[elements[elements >= 0]] = False
    by_use: dict[tuple[int, ...], int] = {}
    for element in np.flatnonzero(idle).tolist():
        use = tuple(limit.usage[element] for limit in instance.limits)
        if use not in by_use:
            by_use[use] = _with_mark(instance, element, True, runner)
        forced[element] = by_use[use]
    return protected, forced


def _in_passes(tree: Tree, best: int, runner: Runner) -> Floats:
    """Per slot, the least cost without it and with it, less the base; NaN where that is not proven.

    A pass keeps every answer that comes within a slack of the priced best with the same mark.
    """
    values = np.full((2, tree.choice.size), math.nan)
    grid, exact = on_grid(tree)
    search = GapSearch(grid, runner)
    intact, lagrangian = search.cost - tree.base, search.lagrangian
    if not exact or not len(tree):
        return values
    search.find_prices()
    prices, allowed = search.priced.prices, tree.choice.ravel() >= 0
    paid = float(prices @ lagrangian.room)
    scope = Scope(math.inf, prices, lagrangian.whole, lagrangian.error)
    with suppress(TooLarge):
        engine = Engine(grid, runner, wasteful=True)
        guide = engine.priced(scope)
        floor = np.reshape(engine.alternatives(guide), values.shape) - paid
        rounding = 4 * lagrangian.error * (floor[:, allowed].max(initial=0) + paid + best - tree.base)
        slack = max(
            1.0, 2 * (best - tree.base - search.priced.bound), paid / max(1, len(search.priced.slots)) / 16
        )
        while True:
            runner.control.report("Protecting and forcing every element")
            filled = engine.near(scope, guide, slack + rounding)
            found = np.reshape(engine.alternatives(filled), values.shape)
            proven = (found - 1 <= floor + slack) & (found < EXACT)
            values[proven] = found[proven]
            left = np.count_nonzero((np.isnan(values) & (floor < EXACT))[:, allowed])
            if left <= _FEW or filled.states > left * _STATES_PER_SOLVE * len(tree) or slack > intact + paid:
                break
            slack *= 3
    return values


def _with_mark(instance: Instance, element: int, force: bool, runner: Runner) -> int:
    free, forced = instance.free.copy(), instance.forced.copy()
    free[element], forced[element] = False, force
    return _proven(Tree.of(replace(instance, free=free, forced=forced), runner.kernels), runner)


def _proven(tree: Tree, runner: Runner) -> int:
    answer = optimum(tree, runner)
    if answer.value is None:
        raise Stopped if runner.stop[0] else TooLarge
    return answer.value
