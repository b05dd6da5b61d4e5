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

#: A join of more pairs of states takes longer than `hubs` does to thin them out.
MOST_PAIRS = 3e4
_MOST_PASSES = 40
_FIRST_WIDTH, _LAST_WIDTH = 4, 256


def bisect(
    instance: Instance, recurrence: Recurrence, shape: Shape, notes: Places, best: Incumbent, runner: Runner
) -> None:
    forced = np.flatnonzero(instance.forced).tolist()
    decision = Decision(recurrence, shape, notes, runner)
    misses = 0
    while not best.proven:
        best.report("Bisecting on the largest component")
        low, high = best.bound, best.amount
        cap = min(math.isqrt(max(low, high // len(shape.parent), 1) * high), high - 1)
        # Among large numbers few values occur, so a run of misses suggests that the best one is at hand.
        if misses >= 4 and high - low > 64:
            cap, misses = high - 1, 0
        if (atoms := decision.within(cap)) is None:
            best.bound, misses = cap + 1, misses + 1
        else:
            elements, misses = recurrence.elements(atoms), 0
            best.offer(int(Residual(instance, elements + forced).cost), elements)


class Decision:
    """Finds removals within the limits that leave no component above a given mass."""

    def __init__(self, recurrence: Recurrence, shape: Shape, notes: Places, runner: Runner) -> None:
        self.recurrence, self.shape, self.notes, self.runner = recurrence, shape, notes, runner
        #: The nodes whose joins have been crowded, with what their children offer.
        self._hubs: dict[int, Places] = {}
        self._filling = Filling(recurrence, runner)
        self._prices = np.ones(len(recurrence.room))

    def within(self, cap: int) -> Indices | None:
        """The atoms of such removals, or None if there are none."""
        if len(self.recurrence.room) == 1:
            return self._cheapest(self._filling, cap)
        return self._within_several(self._filling, cap)

    def _cheapest(self, filling: Filling, cap: int) -> Indices | None:
        """Under the one limit of `filling`."""
        done, size, begins = filling.recurrence.atoms, filling.recurrence.size, self.notes[2]
        known = sorted(self._hubs, reverse=True)
        while True:
            end = int(begins[known[-1]]) if known else size
            if (reached := filling.fill(done, end, cap, most_pairs=MOST_PAIRS)) < end:
                hub = int(np.searchsorted(begins, reached, "right")) - 1
                self._hubs[hub] = self.notes[0, self.shape.parent == hub]
            elif known:
                hub = known.pop()
            else:
                return filling.best()
            done = self._join_children(filling, hub, cap)

    def _join_children(self, filling: Filling, hub: int, cap: int) -> int:
        recurrence, tables, offers = filling.recurrence, filling.tables, self._hubs[hub]
        (usage,), (room,), n = recurrence.usage, recurrence.room, len(self.shape.parent)
        _, gone, begin, end = self.notes[:, hub].tolist()
        sizes = (tables.start[offers + 1] - tables.start[offers]).astype(np.int64)
        states = np.repeat(tables.start[offers] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
        # No state is needed that costs more than removing the hub, or than sealing off the cheapest.
        most = min([room, *(tables.spent[filling.states(gone)].tolist() if gone != NONE else [])])
        parent = int(self.shape.parent[hub])
        seals = [int(usage[a]) for a in (1 + 2 * n + hub, 1 + n + parent) if recurrence.element[a] != NONE]
        tables.priced[states], window = hubs.reduced_costs(
            *(as_ints(tables.spent[states]), filling.amounts(states), sizes),
            *(cap - int(recurrence.amount[1 + hub]), most, 0 if parent < 0 else min(seals, default=None)),
        )
        return filling.fill(begin, end, cap, 1 + 1e-9, window=window)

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
        guide = filling.guide(tables.start, spent, tables)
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
    return replace(recurrence, usage=[np.array(parts, kind).sum(axis=0)], room=[room])
