"""Runs the kernel that fills a recurrence's tables, and reads the answers from them."""

import math
from typing import Any

import numpy as np

from critnode.model.network import Indices
from critnode.model.numbers import INT_LIMIT, Ints
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.frontier.packing import Packing
from critnode.solvers.knapsack.kernels import KERNELS
from critnode.solvers.knapsack.kernels.tables import CROWDED, FINE_BITS, Beam, Rules, Tables
from critnode.solvers.knapsack.recurrence import Recurrence

#: A state takes 40 bytes.
MOST_STATES = 30_000_000


class Filling:
    """The tables of one recurrence, filled again for each question.

    Limits past 62 bits and amounts past 122 go through the same kernel as plain Python.
    """

    def __init__(self, recurrence: Recurrence, runner: Runner) -> None:
        self.recurrence, self.runner, atoms = recurrence, runner, recurrence.atoms
        self._packing = packing = Packing.of(recurrence.room)
        self._whole = int(recurrence.amount.sum())
        self._shift = FINE_BITS if self._whole >= INT_LIMIT else 0
        native = max(packing.guards, self._whole >> self._shift) < INT_LIMIT
        self._kernels: Any = runner.kernels if native else KERNELS.interpreted
        self._type: Any = np.int64 if native else object
        self.tables = tables = self._allocate(
            3 * recurrence.size + 1024, np.empty(recurrence.size + 1, np.int32)
        )
        tables.start[: atoms + 1] = np.arange(atoms + 1)
        tables.spent[:atoms] = sum(
            use.astype(self._type) << shift
            for use, shift in zip(recurrence.usage, packing.shifts, strict=True)
        )
        tables.amount[:atoms], tables.fine[:atoms] = self._split(recurrence.amount)
        tables.priced[:atoms] = 0.0
        tables.first[:atoms], tables.second[:atoms] = NONE, np.arange(atoms)
        self.narrow(0, np.zeros((len(recurrence.room), 0)))

    def _allocate(self, size: int, start: Places) -> Tables:
        spent, amount, fine = (np.empty(size, self._type) for _ in range(3))
        return Tables(
            start, spent, amount, fine, np.empty(size), np.empty(size, np.int32), np.empty(size, np.int32)
        )

    def _split(self, amount: Any) -> tuple[Any, Any]:
        return amount >> self._shift, amount & ((1 << self._shift) - 1)

    def amounts(self, states: Indices) -> Ints:
        amount = self.tables.amount[states]
        return (amount.astype(object) << self._shift) + self.tables.fine[states] if self._shift else amount

    def guide(self, start: Places, priced: Floats, amounts: Tables | None = None) -> Tables:
        """For `fill`: tables with these costs, and the amounts of `amounts` or else 0."""
        amount, fine = (
            (amounts[i][: len(priced)] if amounts else np.zeros(len(priced), np.int64)).astype(
                self._type, copy=False
            )
            for i in (2, 3)
        )
        return self.tables._replace(start=start, amount=amount, fine=fine, priced=priced)

    def narrow(self, width: int, target: Floats) -> None:
        """From now on keep about `width` states a table, which use about `target` of each limit's room.

        `target` is per limit and atom. A width of 0 keeps them all.
        """
        recurrence, shares = self.recurrence, self.recurrence.shares
        spread, usual = np.zeros((len(target), recurrence.size if width else 0)), np.ones(len(target))
        for k, row in enumerate(spread if width else ()):
            row[: recurrence.atoms] = target[k]
            self.runner.kernels.spread_up(recurrence.steps, recurrence.atoms, row)
            if (used := target[k] > 0).any():
                usual[k] = shares[k, used].mean()
                row *= target[k].sum() / max(row[recurrence.total], 1e-300)
        self._beam = Beam(
            width,
            np.array(self._packing.shifts, self._type),
            np.array([(1 << room.bit_length()) - 1 for room in recurrence.room], self._type),
            np.array([max(room, 1) for room in recurrence.room], self._type),
            np.maximum(usual, 1e-300),
            spread.ravel(),
            np.zeros(1 + 4 * width**2),
        )

    @property
    def complete(self) -> bool:
        """Whether `narrow` has dropped no state."""
        return not self._beam.score[0]

    def fill(
        self,
        begin: int,
        end: int,
        most_amount: int | None = None,
        gap: float = math.inf,
        guide: Tables | None = None,
        window: int | None = None,
        most_pairs: float = math.inf,
    ) -> int:
        """The tables from `begin`, with the states that `Rules` admits. Returns `end`, or a crowded join."""
        packing, steps, stop = self._packing, self.recurrence.steps, self.runner.stop
        amount, fine = self._split(self._whole if most_amount is None else min(most_amount, self._whole))
        rules = Rules(
            *(packing.bias, packing.guards, packing.low_bits, amount, fine),
            *(2 * packing.guards if window is None else window, most_pairs, gap, guide is not None),
        )
        while True:
            tables = self.tables
            status, begin = self._kernels.fill(
                steps, begin, end, rules, self._beam, guide or tables, tables, stop
            )
            if status == CROWDED or self.runner.finished(status):
                return begin
            most_states = MOST_STATES // (4 if self._type is object else 1)
            if len(tables.spent) >= most_states:
                raise TooLarge
            self.tables = self._allocate(min(4 * len(tables.spent), most_states), tables.start)
            for old, new in zip(tables[1:], self.tables[1:], strict=True):
                np.asarray(new)[: tables.start[begin]] = np.asarray(old)[: tables.start[begin]]

    def states(self, table: int) -> Indices:
        return np.arange(self.tables.start[table], self.tables.start[table + 1])

    def best(self) -> Indices | None:
        """The atoms of the whole answer with the least amount, and of those the one that spends least."""
        states = self.states(self.recurrence.total)
        if not len(states):
            return None
        stack, atoms = np.empty((2, self.recurrence.size + 2), np.int32)
        count = self._kernels.trace(self.tables, int(states[self.amounts(states).argmin()]), stack, atoms)
        return atoms[:count].astype(np.int64)
