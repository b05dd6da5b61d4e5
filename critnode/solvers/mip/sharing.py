"""The relaxation of the path model, solved through its dual.

The path model has a row for each path, but its dual has one for each element: share out each pair's cost
among its paths so that no element carries more than its weight is priced at. The simplex method is many
times quicker on that, and any such sharing proves a bound, however inexactly it was found.
"""

from functools import partial

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from critnode.model.control import Control
from critnode.model.network import Indices
from critnode.solvers.heuristics.purse import Floats, shares
from critnode.solvers.mip import highs
from critnode.solvers.mip.choices import KEPT, OPEN, REMOVED, Choices
from critnode.solvers.mip.rows import Rows, Source
from critnode.solvers.mip.search import SCALE, Relaxed

#: Past this no more rows are added, to spare memory.
_MOST_ENTRIES = 15_000_000


class Sharing:
    def __init__(
        self, solver: highs.Highs, choices: Choices, source: Source, ceiling: int, control: Control
    ) -> None:
        """Costs are cut down to `ceiling`, the loss to beat, which is `SCALE` in the solver's units."""
        self._broken = source.finder()
        self._highs, self._ceiling, self._control = solver, ceiling, control
        count = len(choices.elements)
        largest = [int(usage.max()) for usage, _ in choices.limits]
        limits = list(zip(choices.limits, largest, strict=True))
        self._usage = np.array([shares(usage, top) for (usage, _), top in limits]).reshape(len(limits), count)
        self._room = np.array([room / top for (_, room), top in limits])
        self._state = np.full(count, OPEN, np.int8)
        self._paths = csr_array((0, count))
        self._pair_of = np.zeros(0, np.int64)
        # Per pair, in the order of arrival: its key, cost, first path, and row once it has several paths.
        self._keys, self._first, self._row = (np.zeros(0, np.int64) for _ in range(3))
        self._cost, self._by_key = np.zeros(0), np.zeros(0, np.int64)
        highs.add_rows(solver, -np.inf, 0, csr_array((count, 1)))
        highs.add_columns(
            solver, np.ones(count), np.full(count, 2.0 * SCALE), -eye_array(count, format="csr")
        )
        highs.add_columns(solver, self._room, np.full(len(limits), np.inf), csr_array(-self._usage))
        self._offset = count + len(limits)

    def tighten(self, x: Floats) -> bool:
        before = len(self._pair_of)
        if self._paths.nnz < _MOST_ENTRIES:
            for rows in self._broken(x, partial(self._demanded, x)):
                self._add(rows)
        return len(self._pair_of) > before

    def _add(self, rows: Rows) -> None:
        cost = np.minimum(shares(rows.cost, self._ceiling), 1) * SCALE
        pair = self._find(rows.pairs)
        new = pair < 0
        self._give_rows(pair[~new])
        pair[new] = len(self._keys) + np.arange(new.sum())
        self._keys = np.append(self._keys, rows.pairs[new])
        self._cost = np.append(self._cost, cost[new])
        self._first = np.append(self._first, self._paths.shape[0] + np.flatnonzero(new))
        self._row = np.append(self._row, np.full(new.sum(), -1))
        self._by_key = np.argsort(self._keys, kind="stable")
        shape = len(pair), self._highs.getNumRow() - len(self._state)
        shared = csr_array((np.ones((~new).sum()), (np.flatnonzero(~new), self._row[pair[~new]])), shape)
        columns = rows.matrix if new.all() else hstack([rows.matrix, shared], format="csr")
        highs.add_columns(self._highs, -np.ones(len(cost)), cost, columns)
        self._paths = vstack([self._paths, rows.matrix], format="csr")
        self._pair_of = np.append(self._pair_of, pair)

    def _give_rows(self, pairs: Indices) -> None:
        """A pair needs a row to cap its shares only once it has a second path."""
        pairs = pairs[self._row[pairs] < 0]
        if count := len(pairs):
            self._row[pairs] = self._highs.getNumRow() - len(self._state) + np.arange(count)
            entries = np.ones(count), self._offset + self._first[pairs], np.arange(count + 1)
            highs.add_rows(self._highs, -np.inf, self._cost[pairs], csr_array(entries))

    def _find(self, keys: Indices) -> Indices:
        if not len(self._keys):
            return np.full(len(keys), -1)
        at = self._by_key[np.searchsorted(self._keys, keys, sorter=self._by_key) % len(self._keys)]
        return np.where(self._keys[at] == keys, at, -1)

    def _connected(self, x: Floats) -> Floats:
        u = np.zeros(len(self._keys))
        np.maximum.at(u, self._pair_of, 1 - self._paths @ x)
        return u

    def _demanded(self, x: Floats, keys: Indices) -> Floats:
        return np.append(self._connected(x), 0.0)[self._find(keys)]

    def estimate(self, x: Floats) -> float:
        """The cost of `x` as far as the rows so far can tell."""
        return float((self._connected(x) * self._cost).sum())

    def solve(self, state: Indices) -> Relaxed:
        self._impose(state)
        count = len(state)
        values, x = np.zeros(self._offset + len(self._pair_of)), np.zeros(count)
        if highs.run(self._highs, self._control) == "Optimal":
            solution = self._highs.getSolution()
            values, x = np.array(solution.col_value), -np.array(solution.row_dual[:count])
        values, x = np.maximum(values, 0), np.where(state == OPEN, np.clip(x, 0, 1), state)
        return self._prove(x, values[self._offset :], values[count : self._offset], state)

    def _impose(self, state: Indices) -> None:
        """In the dual, a kept element carries any load for free, and a removed one pays its price."""
        changed = np.flatnonzero(state != self._state).astype(np.int32)
        now, far = state[changed], np.full(len(changed), 2.0 * SCALE)
        self._highs.changeColsCost(len(changed), changed, (now != KEPT).astype(float))
        self._highs.changeColsBounds(len(changed), changed, np.where(now == REMOVED, -far, 0), far)
        self._state = state.copy()

    def _prove(self, x: Floats, share: Floats, price: Floats, state: Indices) -> Relaxed:
        """The Lagrangian bound of any shares and prices, less all that rounding could have added."""
        total = np.bincount(self._pair_of, share, len(self._cost))
        share = share * (self._cost / np.maximum(np.maximum(total, self._cost), 1e-300))[self._pair_of]
        load, charge = share @ self._paths, price @ self._usage
        reduced = charge - load
        chosen = (state == REMOVED) | ((state == OPEN) & (reduced < 0))
        earned, paid = share.sum(), price @ self._room
        error = (len(share) + len(x) + 16) * 2.0**-51 * (earned + paid + load.sum() + charge.sum()) + 1e-200
        return Relaxed(x, float(earned - paid + reduced[chosen].sum() - error), reduced, load)
