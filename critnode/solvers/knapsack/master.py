"""Column generation's master programme: the cheapest mixture of known answers that is within the limits."""

import math

import numpy as np

from critnode.model.network import Indices
from critnode.solvers.compiled.types import Floats


class Master:
    """Uses are shares of each limit's room. The first answer uses nothing."""

    def __init__(self, limits: int, cost: float, atoms: Indices) -> None:
        self._limits = limits
        # The slack of each limit comes first. The last row makes the mixture's weights add up to 1.
        self._columns = list(np.eye(limits + 1))
        self._costs = [0.0] * limits + [cost]
        self._answers = [atoms[:0]] * limits + [atoms]
        self._basis = np.arange(limits + 1)
        self.prices, self.value = np.zeros(limits), cost
        self._weights = np.ones(limits + 1)

    def add(self, cost: float, use: Floats, atoms: Indices) -> None:
        """Solve again by a few simplex steps; a general solver takes longer to start.

        Any prices give a true bound, so rounding here can only cost time.
        """
        self._columns.append(np.append(use, 1.0))
        self._costs.append(cost)
        self._answers.append(atoms)
        columns, costs, basis = np.array(self._columns), np.array(self._costs), self._basis
        for _ in range(50):
            inverse = np.linalg.pinv(columns[basis], 1e-18)
            dual, self._weights = inverse @ costs[basis], np.maximum(inverse.sum(axis=0), 0)
            reduced = costs - columns @ dual
            reduced[basis] = 0
            change = columns[entering := reduced.argmin()] @ inverse
            if reduced[entering] >= -1e-13 * costs.max() or change.max() <= 1e-10:
                break
            basis[np.where(change > 1e-10, self._weights / np.maximum(change, 1e-10), math.inf).argmin()] = (
                entering
            )
        self.prices, self.value = np.maximum(-dual[:-1], 0), float(dual.sum())

    def mixture(self, atoms: int) -> Floats:
        """Per atom, the weight of the answers that have it."""
        share = np.zeros(atoms)
        for column, weight in zip(self._basis, self._weights, strict=True):
            share[self._answers[column]] += weight
        return share
