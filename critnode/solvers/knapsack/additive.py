"""Minimises a sum: price the limits, then fill tables for the few choices that the prices leave open."""

import math
from fractions import Fraction

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.model.numbers import as_ints
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.knapsack.incumbent import Incumbent
from critnode.solvers.knapsack.master import Master
from critnode.solvers.knapsack.recurrence import Recurrence, empty_steps
from critnode.solvers.knapsack.tables import Filling

_MOST_PASSES = 200
#: Beams are tried up to this width; past it, they take about as long as whole tables.
_FIRST_WIDTH, _LAST_WIDTH = 4, 256


class Search:
    """`alternatives` has a column for each node: tables of which every answer uses one, or NONE.

    Priced costs are floats, in units of `self.unit`. They only prune, and with a margin for their rounding.
    """

    def __init__(self, recurrence: Recurrence, alternatives: Places, best: Incumbent, runner: Runner) -> None:
        self.recurrence, self.alternatives, self.best, self.runner = recurrence, alternatives, best, runner
        self.unit = 1 << max(0, int(recurrence.amount.sum()).bit_length() - 62)
        self._amount = (recurrence.amount / self.unit).astype(float)
        self.prices, self.floor = np.zeros(len(recurrence.room)), -math.inf
        self._master = Master(len(self.prices), best.amount / self.unit, np.zeros(0, np.int64))

    def run(self) -> None:
        self._find_prices()
        if not self.best.proven:
            self._close_gap()

    def _inside(self, recurrence: Recurrence, atom_costs: Floats) -> Floats:
        cost = np.empty(recurrence.size)
        cost[: recurrence.atoms] = atom_costs
        self.runner.kernels.inside_costs(recurrence.steps, recurrence.atoms, cost)
        return cost

    def _outside(self, recurrence: Recurrence, inside: Floats) -> Floats:
        cost = np.full(recurrence.size, math.inf)
        cost[recurrence.total] = 0
        self.runner.kernels.outside_costs(recurrence.steps, recurrence.atoms, inside, cost)
        return cost

    def _rounding(self, priced: float) -> float:
        """No term is negative, so each step adds at most one rounding to a sum's relative error."""
        return priced * (self.recurrence.size + 16) * 2.0**-51

    def _offer(self, atoms: Indices) -> None:
        self.best.offer(int(self.recurrence.amount[atoms].sum()), self.recurrence.elements(atoms))

    def _find_prices(self) -> None:
        recurrence, master, best = self.recurrence, self._master, self.best
        for _ in range(_MOST_PASSES):
            best.report("Pricing the limits")
            prices = master.prices
            inside = self._inside(recurrence, self._amount + prices @ recurrence.shares)
            used = np.zeros(recurrence.size, bool)
            used[recurrence.total] = True
            self.runner.kernels.cheapest_atoms(recurrence.steps, recurrence.atoms, inside, used)
            atoms = np.flatnonzero(used[: recurrence.atoms])
            if recurrence.fits(atoms):
                self._offer(atoms)
            rounding = self._rounding(inside[recurrence.total] + prices.sum())
            if (floor := inside[recurrence.total] - prices.sum()) > self.floor:
                self.prices, self.floor = prices, floor
                best.bound = max(best.bound, math.ceil(Fraction(floor - rounding) * self.unit))
            if best.proven or master.value - self.floor <= rounding / 1000:
                return
            master.add(self._amount[atoms].sum(), recurrence.shares.take(atoms, axis=1).sum(axis=1), atoms)
            if np.array_equal(prices, master.prices):
                return

    def _close_gap(self) -> None:
        """Raise a ceiling until an answer lies under it."""
        recurrence, best, paid = self.recurrence, self.best, float(self.prices.sum())
        inside = self._inside(recurrence, self._amount + self.prices @ recurrence.shares)
        through = inside + self._outside(recurrence, inside)
        mixture = self._master.mixture(recurrence.atoms)
        removals = max(1.0, mixture[recurrence.element != NONE].sum())
        gap = min(best.amount / self.unit - self.floor, paid / removals / math.sqrt(removals)) / 32
        while not best.proven:
            best.report("Closing the gap")
            ceiling = min(best.amount - 1, max(best.bound, int(Fraction(self.floor + gap) * self.unit)))
            priced = ceiling / self.unit + paid
            priced += self._rounding(priced)
            self._look_under(priced, through <= priced, inside, mixture)
            best.bound = max(best.bound, ceiling + 1)
            gap = 2.5 * max(gap, priced - paid - self.floor)

    def _look_under(self, ceiling: float, live: Mask, inside: Floats, mixture: Floats) -> None:
        """Afterwards the best answer is known, if its priced cost is at most `ceiling`."""
        if (found := self._core(live)) is None:
            return
        core, atoms, fixed = found
        ceiling -= inside[fixed].sum()
        filling = Filling(core, self.runner)
        filling.tables.priced[: core.atoms] = inside[atoms]
        core_inside = self._inside(core, inside[atoms])
        gap = max(ceiling - core_inside[core.total], 1e-300)
        floors = ceiling - gap - self._outside(core, core_inside)
        guide = filling.guide(np.arange(core.size + 1, dtype=np.int32), floors)
        # Where many answers tie, a beam along the master's mixture soon finds one that meets the bound.
        width = _FIRST_WIDTH
        while True:
            filling.narrow(width if width <= _LAST_WIDTH else 0, mixture[atoms] * core.shares)
            filling.fill(core.atoms, core.size, gap=gap, guide=guide)
            if (chosen := filling.best()) is not None:
                self._offer(np.concatenate([fixed, atoms[chosen]]))
            if filling.complete or self.best.proven:
                return
            self.best.report("Closing the gap")
            width *= 4

    def _core(self, live: Mask) -> tuple[Recurrence, Indices, Indices] | None:
        """The recurrence of the live tables, the atoms that it has, and those that every answer has."""
        whole, kernels, count = self.recurrence, self.runner.kernels, self.recurrence.atoms
        live[0] = True
        open_ones = (self.alternatives != NONE) & live[self.alternatives]
        certain = np.zeros(whole.size, bool)
        certain[self.alternatives[open_ones & (open_ones.sum(axis=0) == 1)]] = certain[whole.total] = True
        kernels.mark_certain(whole.steps, count, live, certain)
        certain[0] = False
        fixed = np.flatnonzero(certain[:count])
        room = [room - int(use[fixed].sum()) for use, room in zip(whole.usage, whole.room, strict=True)]
        if min(room) < 0:
            return None
        affordable = np.all([use <= left for use, left in zip(whole.usage, room, strict=True)], axis=0)
        atoms = np.flatnonzero((live & ~certain)[:count] & affordable)
        name = np.where(certain, 0, NONE).astype(np.int32)
        name[atoms] = np.arange(len(atoms))
        steps = empty_steps(len(atoms), len(atoms) + 2 * int(live[count:].sum()))
        total = kernels.write_core(whole.steps, count, live, certain, steps, name, np.empty_like(name))
        if total == NONE:
            return None
        usage = [as_ints(use[atoms]) for use in whole.usage]
        core = Recurrence(steps, int(total), whole.element[atoms], as_ints(whole.amount[atoms]), usage, room)
        return core, atoms, fixed
