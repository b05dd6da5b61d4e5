"""The pruned search: find the best prices, then raise a ceiling until an answer lies under it."""

from dataclasses import replace

import numpy as np

from critnode.model.control import Stopped
from critnode.model.network import Indices
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import EXACT
from critnode.solvers.frontier import unpriced
from critnode.solvers.frontier.distance.lagrangian import ProfileLagrangian
from critnode.solvers.frontier.distance.tree import DistanceTree, TooManyDigits
from critnode.solvers.frontier.engine import Engine, Scope
from critnode.solvers.frontier.hull_lagrangian import HullLagrangian
from critnode.solvers.frontier.lagrangian import Lagrangian
from critnode.solvers.frontier.multipliers import trial_multipliers
from critnode.solvers.frontier.reductions import on_grid, without_spare_leaves
from critnode.solvers.frontier.tree import Tree

#: How much wider each gap is than the last. The work grows steeply with the gap.
_WIDENING = 2.0


def engine_of(tree: Tree, runner: Runner, wasteful: bool = False) -> Engine:
    return tree.engine(wasteful) if isinstance(tree, DistanceTree) else Engine(tree, runner, wasteful)


def narrowed(tree: Tree, scope: Scope, runner: Runner, weights: bool = False) -> Tree:
    """`tree` with every choice settled that all answers in `scope` agree on.

    Settled removals split the tree and settled survivors fuse, so what remains is usually tiny.
    """
    engine = engine_of(tree, runner)
    filled = engine.priced(scope)
    if weights:
        filled = engine.by_weight(scope, filled, down=True)
    kept, removed = engine.alternatives(filled)
    return tree.settle(kept > filled.rules.ceiling, removed > filled.rules.ceiling)


class GapSearch:
    """For a tree whose limits pack. Exact while the cost, without the base, is below `EXACT`."""

    def __init__(self, tree: Tree, runner: Runner) -> None:
        self.tree, self.runner = tree, runner
        self.lagrangian: Lagrangian = (
            ProfileLagrangian(tree) if isinstance(tree, DistanceTree) else HullLagrangian(tree, runner)
        )
        self.best, self.cost = tree.taken, self._cost_of(tree.taken[:0])
        self.bound = tree.base
        #: The pass with the highest bound.
        self.priced = replace(self.lagrangian.seen[0], cost=0.0, rounding=0.0)

    def run(self) -> None:
        self.find_prices()
        self.close_gap()

    def find_prices(self) -> None:
        if self._proven:
            return
        lagrangian = self.lagrangian
        for found in trial_multipliers(lagrangian):
            if found.bound > self.priced.bound:
                self.priced, self.bound = found, max(self.bound, lagrangian.proven(found))
            if found.excess.max() <= 0 and found.cost < self.cost - self.tree.base:
                self._offer(found.slots, round(found.cost) if found.rounding < 0.25 else None)
            self._report("Pricing the limits")
            if self._proven:
                return
        ranked = sorted(lagrangian.seen, key=lambda each: each.at(self.priced.prices))
        heavy = next((each for each in ranked if each.excess.max() > 0), None)
        if heavy is not None:
            light = next(each for each in ranked if each.excess.max() <= 0)
            self._offer(lagrangian.crossover(light, heavy, self.priced.prices))

    def close_gap(self) -> None:
        tree, floor = self.tree, self.priced.bound
        penalty = float(self.priced.prices @ self.lagrangian.room) / max(1, len(self.priced.slots))
        gap, covered, core = min(self.cost - tree.base - floor, penalty) / 32, -1, tree
        while not self._proven:
            self._report("Closing the gap")
            ceiling = self._ceiling(floor + gap)
            if ceiling > covered:
                # A pass over the whole tree is dear, so it serves several ceilings.
                covered = self._ceiling(floor + 32 * gap)
                core = narrowed(tree, self.scope(covered), self.runner)
            self._solve_under(
                ceiling, core if ceiling == covered else narrowed(core, self.scope(ceiling), self.runner)
            )
            gap = _WIDENING * max(gap, ceiling - tree.base - floor, floor * self.lagrangian.error)

    def scope(self, ceiling: int) -> Scope:
        prices, gap = self.priced.prices, max(0.0, ceiling - self.tree.base - self.priced.bound)
        error = self.lagrangian.error
        rounding = 4 * (self.priced.rounding + error * (ceiling + 1))
        return Scope(ceiling, prices, self.lagrangian.largest(prices, gap), error, gap + rounding)

    def _ceiling(self, local: float) -> int:
        return min(self._enough - 1, max(self.bound, self.tree.base + int(local)))

    @property
    def _enough(self) -> int:
        """The least bound that proves the best answer."""
        return self.cost - (int(self.cost * self.tree.tolerance) if self.tree.tolerance else 0)

    @property
    def _proven(self) -> bool:
        return self.bound >= self._enough

    def _solve_under(self, ceiling: int, core: Tree) -> None:
        """Afterwards the best answer is known if it costs at most `ceiling`."""
        if min(core.room) >= 0 and core.base <= ceiling:
            engine, scope = engine_of(core, self.runner), self.scope(ceiling)
            filled = engine.by_weight(scope, engine.priced(scope))
            states, costs, _ = engine.answers(filled)
            if len(states):
                slots = engine.slots(filled, states[costs.argmin()])
                cost = core.base + int(costs.min()) if costs.min() < EXACT else core.cost(slots)
                if cost < self.cost:
                    self.best, self.cost = core.elements(slots), cost
        self.bound = min(self.cost, ceiling + 1)

    def _cost_of(self, slots: Indices) -> int:
        cost = self.lagrangian.cost(slots)
        return self.tree.base + int(cost) if cost < EXACT or self.tree.tolerance else self.tree.cost(slots)

    def _offer(self, slots: Indices, known: int | None = None) -> None:
        """`known` is their cost without the base."""
        if not self.tree.allows(slots):
            return
        cost = self._cost_of(slots) if known is None else self.tree.base + known
        if cost < self.cost:
            self.best, self.cost = self.tree.elements(slots), cost

    def _report(self, message: str) -> None:
        value = self.tree.value
        self.runner.control.report(message, None, value(self.cost), value(self.bound), self.best.tolist())

    def so_far(self) -> Indices:
        """The best answer; if that is one pass's own, with its spare budget spent as another pass did.

        It needs no further pass, so it serves once stopped.
        """
        seen = self.lagrangian.seen
        light = min((each for each in seen if each.excess.max() <= 0), key=lambda each: each.cost)
        heavy = max((each for each in seen if each.excess.max() > 0), key=lambda x: x.bound, default=None)
        if heavy is None or not np.array_equal(self.tree.elements(light.slots), self.best):
            return self.best
        return self.tree.elements(self.lagrangian.crossover(light, heavy, heavy.prices))

    @property
    def exact(self) -> bool:
        return self.cost - self.tree.base < EXACT or self.tree.tolerance > 0

    @property
    def sure_bound(self) -> int:
        """`bound`, less what rounding may have added."""
        local = self.bound - self.tree.base
        return self.bound - (0 if self.exact else min(local, int(local * self.lagrangian.error) + 1))


def optimum(tree: Tree, runner: Runner) -> Answer:
    """The proven best answer, or the best so far once stopped or out of memory."""
    tree = without_spare_leaves(tree)
    search = GapSearch(on_grid(tree)[0], runner)
    try:
        search.run()
        if search.exact and _within_limits(tree, search.best):
            return Answer(search.best.tolist(), True, tree.value(search.cost))
        return _exactly(tree, search)
    except (Stopped, TooLarge):
        elements = search.so_far()
        if len(elements) == len(tree.taken):
            raise
        while not _within_limits(tree, elements):
            elements = elements[:-1]
        return Answer(elements.tolist(), bound=tree.value(search.sure_bound))


def _within_limits(tree: Tree, elements: Indices) -> bool:
    return all(limit.usage[elements].sum() <= limit.cap for limit in tree.limits)


def _exactly(tree: Tree, relaxed: GapSearch) -> Answer:
    """Rounding may have hidden the optimum: settle all that it cannot affect, and do the rest in integers."""
    runner, ceiling = relaxed.runner, relaxed.cost
    if not _within_limits(tree, relaxed.best):
        strict = GapSearch(on_grid(tree, round_up=True)[0], runner)
        strict.run()
        if strict.cost == relaxed.sure_bound:
            return Answer(strict.best.tolist(), True, tree.value(strict.cost))
        ceiling = strict.cost
    if isinstance(tree, DistanceTree):
        raise TooManyDigits
    scope = relaxed.scope(ceiling)
    core = narrowed(narrowed(relaxed.tree, scope, runner), scope, runner, weights=True)
    return unpriced.frontier(replace(core, limits=tree.limits), runner.control)[-1]
