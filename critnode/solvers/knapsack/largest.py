"""The largest component: bisect on its mass, and ask each time whether the limits can pay for that."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.instance import Instance
from critnode.model.network import Indices
from critnode.model.numbers import INT_LIMIT, as_ints, times
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.knapsack import hubs
from critnode.solvers.knapsack.incumbent import Incumbent
from critnode.solvers.knapsack.kernels.steps import Shape
from critnode.solvers.knapsack.master import Master
from critnode.solvers.knapsack.recurrence import Recurrence
from critnode.solvers.knapsack.tables import Filling

#: The children that make a node a hub.
MANY_CHILDREN = 256
_MOST_PASSES = 40
_FIRST_WIDTH, _LAST_WIDTH = 4, 256


def bisect(
    instance: Instance, recurrence: Recurrence, shape: Shape, notes: Places, best: Incumbent, runner: Runner
) -> None:
    forced = np.flatnonzero(instance.forced).tolist()
    exact = Decision(recurrence, shape, notes, runner)
    rounded, shift = _rounded_down(recurrence)
    relaxed = exact if rounded is recurrence else Decision(rounded, shape, notes, runner)
    misses = 0
    while not best.proven:
        best.report("Bisecting on the largest component")
        low, high = best.bound, best.amount
        cap = min(math.isqrt(max(low, high // len(shape.parent), 1) * high), high - 1)
        # Among large numbers few values occur, so a run of misses suggests that the best one is at hand.
        if misses >= 4 and high - low > 64:
            cap, misses = high - 1, 0
        for decision, most in ((relaxed, cap >> shift), (exact, cap)):
            if (atoms := decision.within(most)) is None:
                best.bound, misses = cap + 1, misses + 1
                break
            if recurrence.fits(atoms):
                elements = recurrence.elements(atoms)
                best.offer(int(Residual(instance, elements + forced).cost), elements)
                if best.amount < high:
                    misses = 0
                    break


def _rounded_down(recurrence: Recurrence) -> tuple[Recurrence, int]:
    """A relaxation that fits the compiled kernels, and the bits that its masses have lost."""
    shift = max(0, int(recurrence.amount.sum()).bit_length() - 61)
    bits = 40 if len(recurrence.room) == 1 else min(24, 60 // len(recurrence.room) - 1)
    lost = [max(0, room.bit_length() - bits) for room in recurrence.room]
    if not (shift or any(lost)):
        return recurrence, 0
    amount, *usage = (
        (values >> by).astype(np.int64)
        for values, by in zip([recurrence.amount, *recurrence.usage], [shift, *lost], strict=True)
    )
    room = [each >> by for each, by in zip(recurrence.room, lost, strict=True)]
    return replace(recurrence, amount=amount, usage=usage, room=room), shift


class Decision:
    """Finds removals within the limits that leave no component above a given mass."""

    def __init__(self, recurrence: Recurrence, shape: Shape, notes: Places, runner: Runner) -> None:
        self.recurrence, self.shape, self.notes, self.runner = recurrence, shape, notes, runner
        heavy = np.flatnonzero(shape.children >= MANY_CHILDREN)
        self._hubs = [(hub, notes[0, shape.parent == hub]) for hub in heavy.tolist()]
        self._filling: Filling | None = None
        self._prices = np.ones(len(recurrence.room))

    def within(self, cap: int) -> Indices | None:
        """The atoms of such removals, or None if there are none."""
        self._filling = self._filling or Filling(self.recurrence, self.runner)
        if len(self.recurrence.room) == 1:
            return self._cheapest(self._filling, cap)
        return self._within_several(self._filling, cap)

    def _cheapest(self, filling: Filling, cap: int) -> Indices | None:
        """Under the one limit of `filling`."""
        recurrence, n = filling.recurrence, len(self.shape.parent)
        (usage,), (room,), done = recurrence.usage, recurrence.room, recurrence.atoms
        for hub, offers in self._hubs:
            _, gone, begin, end = self.notes[:, hub].tolist()
            filling.fill(done, begin, cap)
            tables, parent = filling.tables, int(self.shape.parent[hub])
            sizes = (tables.start[offers + 1] - tables.start[offers]).astype(np.int64)
            states = np.repeat(tables.start[offers] - np.cumsum(sizes) + sizes, sizes) + np.arange(
                sizes.sum()
            )
            # No state is needed that costs more than removing the hub, or than sealing off the cheapest.
            most = min([room, *(tables.spent[filling.states(gone)].tolist() if gone != NONE else [])])
            seals = [1 + 2 * n + hub, 1 + n + parent]
            prices = [0] if parent < 0 else [int(usage[a]) for a in seals if recurrence.element[a] != NONE]
            tables.priced[states], gap = hubs.reduced_costs(
                *(as_ints(tables.spent[states]), tables.amount[states], sizes),
                *(cap - int(recurrence.amount[1 + hub]), most, min(prices, default=None)),
            )
            filling.fill(begin, end, cap, gap)
            done = end
        filling.fill(done, recurrence.size, cap)
        return filling.best()

    def _within_several(self, filling: Filling, cap: int) -> Indices | None:
        """Weigh the limits into one (a surrogate constraint), seeking the weights that make it tightest."""
        recurrence, prices = self.recurrence, self._prices
        # Mixing in a free answer that costs 1 measures how far the true ones overdraw 1 / 8 of the room.
        master = Master(len(prices), 1.0, np.zeros(0, np.int64))
        tried: dict[tuple[int, ...], Fraction] = {}
        while (weights := _whole_weights(prices, recurrence.room)) not in tried and len(tried) < _MOST_PASSES:
            surrogate = Filling(_weighed(recurrence, weights), self.runner)
            if (atoms := self._cheapest(surrogate, cap)) is None or recurrence.fits(atoms):
                self._prices = prices
                return atoms
            tried[weights] = Fraction(
                int(surrogate.recurrence.usage[0][atoms].sum()), surrogate.recurrence.room[0]
            )
            if tried[weights] >= max(tried.values()):
                self._prices, tightest, left = prices, surrogate, float(1 - tried[weights])
            master.add(0.0, 8 * recurrence.shares.take(atoms, axis=1).sum(axis=1), atoms)
            prices = master.prices
        return self._by_tables(filling, cap, tightest, left, master.mixture(recurrence.atoms))

    def _by_tables(
        self, filling: Filling, cap: int, surrogate: Filling, left: float, mixture: Floats
    ) -> Indices | None:
        """Under all the limits, with the states that waste no more of the surrogate's room than is `left`."""
        recurrence, tables = self.recurrence, surrogate.tables
        used = slice(tables.start[-1])
        spent = (tables.spent[used] / surrogate.recurrence.room[0]).astype(float)
        guide = tables._replace(amount=tables.amount[used], priced=spent)
        filling.tables.priced[: recurrence.atoms] = spent[: recurrence.atoms]
        target = mixture * recurrence.shares
        target /= max(target.sum(axis=1).max(), 1e-300)
        rounding = (recurrence.size + 16) * 2.0**-51
        usual = float(spent[: recurrence.atoms][(mixture > 0) & (recurrence.element != NONE)].mean())
        width = _FIRST_WIDTH
        while True:
            gap = min(left, usual * width / 64) if width <= _LAST_WIDTH else left
            filling.narrow(width if width <= _LAST_WIDTH else 0, target)
            filling.fill(recurrence.atoms, recurrence.size, cap, gap + rounding, guide)
            if (atoms := filling.best()) is not None or (filling.complete and gap == left):
                return atoms
            width *= 4


def _whole_weights(prices: Floats, room: list[int]) -> tuple[int, ...]:
    """Per unit of each limit. Small fractions keep the ties that the prices have, and so the tables small."""
    rates = [Fraction(price) / each for price, each in zip(prices.tolist(), room, strict=True)]
    fine = 1000 * (max(room) // min(room))
    ratios = [(rate / (max(rates) or 1)).limit_denominator(fine) for rate in rates]
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    return tuple(int(ratio * common) for ratio in ratios)


def _weighed(recurrence: Recurrence, weights: tuple[int, ...]) -> Recurrence:
    room = sum(weight * each for weight, each in zip(weights, recurrence.room, strict=True))
    parts = [times(use, weight) for weight, use in zip(weights, recurrence.usage, strict=True)]
    kind = np.int64 if sum(int(part.sum()) for part in parts) < INT_LIMIT else object
    return replace(recurrence, usage=[sum(part.astype(kind) for part in parts)], room=[room])
