"""Prices in place of limits (Lagrangian relaxation): a bound from below, and answers close to it."""

import math
from dataclasses import dataclass

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.kernels.pricing import Links, Stack
from critnode.solvers.frontier.memory import more_room, points
from critnode.solvers.frontier.tree import EDGE, NODE, Tree, tops


@dataclass(frozen=True, eq=False)
class Priced:
    """The best answer at some prices. Costs here leave out the tree's `base`."""

    prices: Floats
    slots: Indices
    cost: float
    #: Per limit, its use less its room.
    excess: Floats
    #: The most that rounding can have moved `cost` or `bound`.
    rounding: float

    def at(self, prices: Floats) -> float:
        return self.cost + float(prices @ self.excess)

    @property
    def bound(self) -> float:
        """Up to rounding, no answer within the limits costs less."""
        return self.at(self.prices)


class Lagrangian:
    """Answers a tree's problem at any prices."""

    def __init__(self, tree: Tree, runner: Runner) -> None:
        self.tree, self.runner, n = tree, runner, len(tree)
        self.usage, self.room = np.array(tree.usage, float), np.array(tree.room, float)
        self._barred = np.where(tree.choice.ravel() < 0, math.inf, 0.0)
        chain = runner.kernels.longest_chain(tree.parent, tree.children, np.zeros(n, np.int64))
        #: All terms are positive, so each join adds a few roundings to a relative error below this.
        self.error = (int(chain) + 8) * 2.0**-48
        self.whole = float(tree.real_mass.sum()) * (1 + self.error)
        self._heaviest = float(tree.real_mass.max(initial=0))
        self._splitters = self._splitting_choices()
        intact = float(self.edge_costs(np.zeros(2 * n, bool)).sum())
        self.seen = [
            Priced(np.zeros_like(self.room), tree.taken[:0], intact, -self.room, intact * self.error)
        ]
        self._slots = np.empty(2 * n + 2, np.int64)
        self._make_room(4 * n + 1024)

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
        """The most mass in a component of an answer whose priced cost is within `gap` of the least.

        A component of mass M costs at least M(M - heaviest) / 2. If M > 2 * heaviest, removing its centroid
        saves M^2 / 4, and cutting off the centroid's largest branch saves M(M - heaviest) / (2 * degree):
        neither saving can exceed its penalty by more than the gap.
        """
        paid = float(prices @ self.room)
        known = paid + min(each.at(prices) + each.rounding for each in self.seen)
        gap += (known + 2 * paid) * self.error
        square = min([2 * (known + gap)] + [factor * (prices @ use + gap) for factor, use in self._splitters])
        return (1 + self.error) * max(2 * self._heaviest, self._heaviest + math.sqrt(square))

    def best_at(self, prices: Floats) -> Priced:
        tree, kernels = self.tree, self.runner.kernels
        self.runner.control.check()
        penalty, largest = np.dot(prices, self.usage) + self._barred, self.largest(prices, 0.0)
        while True:
            status, value, trail = kernels.cheapest(
                *(tree.parent, tree.children, tree.real_mass, penalty, largest, self.whole),
                *(self._stack, self._hull, self._links, self.runner.stop),
            )
            if self.runner.finished(status):
                break
            self._make_room(more_room(2 * len(self._stack.points.mass)) // 2)
        slots = self._slots[: kernels.trail_slots(self._links, trail, self._slots)].copy()
        use = self.usage.take(slots, axis=1).sum(axis=1)
        rounding = float(value + prices @ self.room) * self.error
        self.seen.append(Priced(prices, slots, float(value - prices @ use), use - self.room, rounding))
        return self.seen[-1]

    def proven(self, priced: Priced) -> int:
        """The bound of `priced` as a whole cost, lowered by all that rounding could have added."""
        return self.tree.base + max(0, math.ceil(priced.bound - priced.rounding))

    def edge_costs(self, removed: Mask) -> Floats:
        cost = np.empty(len(self.tree))
        self.runner.kernels.edge_costs(self.tree.parent, removed, self.tree.real_mass.copy(), cost)
        return cost

    def mask(self, slots: Indices) -> Mask:
        removed = np.zeros(2 * len(self.tree), bool)
        removed[slots] = True
        return removed

    def crossover(self, light: Priced, heavy: Priced) -> Indices:
        """`light`, with as many of the improvements in `heavy` as the limits allow.

        The removals that the two share cut the tree into regions, and each can follow either on its own.
        When many answers tie at the best price, this usually finds one that spends the budget exactly.
        """
        parent, n = self.tree.parent, len(self.tree)
        ours, theirs = self.mask(light.slots), self.mask(heavy.slots)
        shared = ours & theirs
        top = tops(parent, (parent >= 0) & ~(shared[:n] | shared[n:] | shared[parent]))
        differing = np.flatnonzero(ours != theirs)
        regions, region = np.unique(top[differing % n], return_inverse=True)
        gain = np.bincount(top, self.edge_costs(ours) - self.edge_costs(theirs), n)[regions]
        sign = np.where(theirs[differing], 1.0, -1.0)
        extra = np.array([np.bincount(region, usage[differing] * sign) for usage in self.usage]).T
        share = extra @ (1 / np.maximum(self.room, 1))
        left, follows = (-light.excess).tolist(), np.zeros(len(regions), bool)
        # By gain per weight; of equals the large go first, since the small can fill what they leave.
        for i in np.lexsort((-share, -(gain / np.maximum(share, 1e-30)).astype(np.float64))).tolist():
            after = [have - need for have, need in zip(left, extra[i].tolist(), strict=True)]
            if gain[i] > 0 and min(after) >= 0:
                left, follows[i] = after, True
        ours[differing[follows[region]]] ^= True
        return np.flatnonzero(ours)
