"""Prices in place of limits, where a pair costs the product of its masses."""

import math

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.kernels.pricing import Links, Stack
from critnode.solvers.frontier.lagrangian import Lagrangian
from critnode.solvers.frontier.memory import more_room, points
from critnode.solvers.frontier.tree import EDGE, NODE, Tree


class HullLagrangian(Lagrangian):
    def __init__(self, tree: Tree, runner: Runner) -> None:
        super().__init__(tree, runner)
        self._barred = np.where(tree.choice.ravel() < 0, math.inf, 0.0)
        self._heaviest = float(tree.real_mass.max(initial=0))
        self._splitters = self._splitting_choices()
        self._slots = np.empty(2 * len(tree) + 2, np.int64)
        self._make_room(4 * len(tree) + 1024)

    def _make_room(self, size: int) -> None:
        n = len(self.tree)
        self._stack = Stack(points(size), np.empty(n + 1, np.int64), np.empty(n))
        self._hull = points(size // 4)
        self._links = Links(np.empty(4 * size, np.int32), np.empty(4 * size, np.int32), np.empty(2, np.int64))

    def _splitting_choices(self) -> list[tuple[float, Floats]]:
        """For each kind of choice that can split any component: a factor, and the most that one uses."""
        tree, n = self.tree, len(self.tree)
        degree = tree.children + (tree.parent >= 0)
        found = []
        for kind, needed, factor in (
            (NODE, degree > 1, 4.0),
            (EDGE, tree.parent >= 0, 2.0 * degree.max(initial=0)),
        ):
            if not (needed & (tree.choice[kind] < 0)).any():
                found.append((factor, self.usage[:, kind * n : (kind + 1) * n].max(axis=1, initial=0)))
        return found

    def largest(self, prices: Floats, gap: float) -> float:
        """A component of mass M costs at least M(M - heaviest) / 2.

        If M > 2 * heaviest, removing its centroid saves M^2 / 4, and cutting off the centroid's largest
        branch saves M(M - heaviest) / (2 * degree): neither can exceed its penalty by more than the gap.
        """
        paid = float(prices @ self.room)
        known = paid + min(each.at(prices) + each.rounding for each in self.seen)
        gap += (known + 2 * paid) * self.error
        square = min([2 * (known + gap)] + [factor * (prices @ use + gap) for factor, use in self._splitters])
        return (1 + self.error) * max(2 * self._heaviest, self._heaviest + math.sqrt(square))

    def _cheapest(self, prices: Floats) -> tuple[float, Indices]:
        tree, kernels = self.tree, self.runner.kernels
        penalty, largest = np.dot(prices, self.usage) + self._barred, self.largest(prices, 0.0)
        while True:
            status, value, trail = kernels.cheapest(
                *(tree.parent, tree.children, tree.real_mass, penalty, largest, self.whole),
                *(self._stack, self._hull, self._links, self.runner.stop),
            )
            if self.runner.finished(status):
                break
            self._make_room(more_room(2 * len(self._stack.points.mass)) // 2)
        return value, self._slots[: kernels.trail_slots(self._links, trail, self._slots)].copy()

    def cost(self, slots: Indices) -> float:
        return float(self._edge_costs(self.mask(slots)).sum())

    def _gains(self, ours: Mask, theirs: Mask, top: Indices, regions: Indices, penalties: Floats) -> Floats:
        return np.bincount(top, self._edge_costs(ours) - self._edge_costs(theirs), len(top))[regions]

    def _edge_costs(self, removed: Mask) -> Floats:
        cost = np.empty(len(self.tree))
        self.runner.kernels.edge_costs(self.tree.parent, removed, self.tree.real_mass.copy(), cost)
        return cost
