"""Finds the best prices, then raises a ceiling until an answer lies under it, with ever more effort."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np

from critnode.model.control import Stopped
from critnode.model.network import Indices
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.frontier.multipliers import trial_multipliers
from critnode.solvers.frontier.reductions import on_grid
from critnode.solvers.near_tree.effort import Effort
from critnode.solvers.near_tree.engine import Engine, Filled
from critnode.solvers.near_tree.graph import Graph
from critnode.solvers.near_tree.lagrangian import Lagrangian

#: The total mass has at most so many bits in the kernels, which keeps costs and penalties exact in floats.
_MASS_BITS = 25
_FIRST_EFFORT, _MORE_EFFORT = 1e7, 5
_WIDENING = 3.0


class Proof:
    """Holds the best answer and the highest bound, both with the graph's base."""

    def __init__(self, graph: Graph, runner: Runner, most_effort: float) -> None:
        self.graph, self.runner, self._most_effort = graph, runner, most_effort
        self.best, self.cost, self.bound = graph.taken, graph.cost(graph.taken[:0]), graph.base

    def answer(self) -> Answer:
        """The proven best answer, or the best so far once stopped or out of memory."""
        with suppress(Stopped, TooLarge):
            if self.bound < self.cost:
                self._prepare()
                self._search()
        return Answer(self.best.tolist(), self.bound >= self.cost, self.cost, min(self.bound, self.cost))

    def _prepare(self) -> None:
        """Masses and weights that are too fine are rounded down, so that bounds stay true."""
        mass = self.graph.mass
        divisor = int(np.gcd.reduce(mass))
        shift = max(0, (int(mass.sum()) // divisor).bit_length() - _MASS_BITS)
        rounded: Any
        rounded, packs = on_grid(
            cast(Any, replace(self.graph, mass=(mass // (divisor << shift)).astype(np.int64), base=0))
        )
        self._unit, self._rounded = (divisor << shift) ** 2, bool(shift) or not packs
        self._engine = Engine(rounded, self.runner)
        self._lagrangian = Lagrangian(self._engine)

    def _search(self) -> None:
        work = _FIRST_EFFORT * (1 + len(self.graph) / 3000)
        effort = Effort(0, 2 * work)
        settled = self._find_prices(effort)
        if settled:
            self._close_gap(effort)
        searched = 0.0
        while self.bound < self.cost and work < self._most_effort:
            if not settled and work >= 16 * searched:
                searched = work / 8 if searched else work
                settled = self._find_prices(Effort(searched, searched))
            self._close_gap(Effort(work, work))
            work *= _MORE_EFFORT

    def _find_prices(self, effort: Effort) -> bool:
        """Whether more effort would find the same."""
        lagrangian = self._lagrangian
        lagrangian.effort, exact = effort, True
        for found in trial_multipliers(cast(Any, lagrangian)):
            self._offer(found.slots)
            self._raise(lagrangian.bound, "Pricing the limits")
            exact &= lagrangian.exact
            if self.bound >= self.cost or not (exact or effort.grid):
                break
        self._offer(lagrangian.crossover())
        return exact

    def _close_gap(self, effort: Effort) -> None:
        """Until the proof is complete, or the beam has lost answers that matter."""
        if self.bound >= self.cost:
            return
        engine, lagrangian = self._engine, self._lagrangian
        prices = lagrangian.best_prices()
        known, paid, penalties = (
            lagrangian.known(prices),
            lagrangian.paid(prices),
            lagrangian.penalties(prices),
        )
        floor, priced = max(0.0, known.at(prices)), None
        gap = min(self._local(self.cost) - floor, paid / max(1, len(known.slots))) / 27
        while self.bound < self.cost:
            ceiling = min(self._local(self.cost - 1), max(self._local(self.bound), int(floor + gap)))
            if priced is None:
                priced = lagrangian.tables(prices, self._local(self.cost) + paid, effort)
            priced = engine.again(priced, ceiling + paid)
            cutoff = priced.cutoff
            if found := engine.best(priced.tables):
                self._offer(found[1])
                self._raise(math.ceil(min(found[0], cutoff) - paid), "Closing the gap")
                if (seen := lagrangian.note(prices, found[1]).bound) < floor - 0.5:
                    floor = seen
                    continue
                priced = engine.down(priced)
                weighed = engine.weighed(float(ceiling), priced, penalties)
                cutoff = weighed.cutoff
                if found := engine.best(weighed.tables):
                    self._offer(found[1])
                    if self._rounded and cutoff == math.inf:
                        self._decide_exactly(weighed)
            if cutoff < math.inf:
                self._raise(min(ceiling + 1, math.ceil(cutoff - paid)), "Closing the gap")
                return
            self._raise(ceiling + 1, "Closing the gap")
            gap = _WIDENING * max(gap, ceiling - floor, 1)

    def _decide_exactly(self, weighed: Filled) -> None:
        """Settle what all answers under the ceiling agree on, and do the rest in Python's integers."""
        core = self.graph.settle(*self._engine.agreed(self._engine.down(weighed).tables))
        if min(core.room) < 0:
            return
        engine = Engine(core, self.runner, exact=True)
        if found := engine.best(engine.weighed(self.cost - 1 - core.base).tables):
            self.best, self.cost = core.elements(found[1]), core.cost(found[1])

    def _local(self, cost: int) -> int:
        """The most that an answer of this cost can cost in the engine's graph."""
        return (cost - self.graph.base) // self._unit

    def _offer(self, slots: Indices) -> None:
        if self.graph.allows(slots) and (cost := self.graph.cost(slots)) < self.cost:
            self.best, self.cost = self.graph.elements(slots), cost

    def _raise(self, local: int, message: str) -> None:
        self.bound = min(self.cost, max(self.bound, self.graph.base + local * self._unit))
        self.runner.control.report(message, None, self.cost, self.bound, self.best.tolist())
