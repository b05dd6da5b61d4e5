"""Prices in place of limits (Lagrangian relaxation): a bound from below, and answers close to it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.tree import Tree, tops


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


class Lagrangian(ABC):
    """Answers a tree's problem at any prices."""

    def __init__(self, tree: Tree, runner: Runner) -> None:
        self.tree, self.runner, n = tree, runner, len(tree)
        self.usage, self.room = np.array(tree.usage, float), np.array(tree.room, float)
        chain = runner.kernels.longest_chain(tree.parent, tree.children, np.zeros(n, np.int64))
        #: All terms are positive, so each join adds a few roundings to a relative error below this.
        self.error = (int(chain) + 8) * 2.0**-48
        self.whole = float(tree.real_mass.sum()) * (1 + self.error)
        intact = self.cost(tree.taken[:0])
        self.seen = [
            Priced(np.zeros_like(self.room), tree.taken[:0], intact, -self.room, intact * self.error)
        ]

    @abstractmethod
    def cost(self, slots: Indices) -> float:
        """The cost, without the base, of the answer that makes the choices in `slots`."""

    @abstractmethod
    def _cheapest(self, prices: Floats) -> tuple[float, Indices]:
        """The least cost plus penalties, and its slots."""

    @abstractmethod
    def _gains(self, ours: Mask, theirs: Mask, top: Indices, regions: Indices, penalties: Floats) -> Floats:
        """What `theirs` saves on `ours` in each region, where it pays `penalties` more."""

    def _interacting(self, joined: Mask, differing: Mask) -> Mask:
        """Those of the joined edges through which the `differing` slots can affect each other."""
        return joined

    def largest(self, prices: Floats, gap: float) -> float:
        """The most mass in a component of an answer whose priced cost is within `gap` of the least."""
        return self.whole

    def typical_penalty(self, removals: float) -> float:
        """Of so many removals together, if each made one more component of the average mass."""
        return max(self.whole, 1) ** 2 / (4 * (removals + 1))

    def best_at(self, prices: Floats) -> Priced:
        self.runner.control.check()
        value, slots = self._cheapest(prices)
        use = self.usage.take(slots, axis=1).sum(axis=1)
        rounding = float(value + prices @ self.room) * self.error
        self.seen.append(Priced(prices, slots, float(value - prices @ use), use - self.room, rounding))
        return self.seen[-1]

    def proven(self, priced: Priced) -> int:
        """The bound of `priced` as a whole cost, lowered by all that rounding could have added."""
        return self.tree.base + max(0, math.ceil(priced.bound - priced.rounding))

    def mask(self, slots: Indices) -> Mask:
        removed = np.zeros(2 * len(self.tree), bool)
        removed[slots] = True
        return removed

    def crossover(self, light: Priced, heavy: Priced, prices: Floats) -> Indices:
        """`light`, with as many of the improvements in `heavy` as the limits allow.

        The removals that the two share cut the tree into regions, and each can follow either on its own.
        When many answers tie at the best price, this usually finds one that spends the budget exactly.
        """
        parent, n = self.tree.parent, len(self.tree)
        ours, theirs = self.mask(light.slots), self.mask(heavy.slots)
        joined = self.tree.joined((ours & theirs).reshape(2, n))
        top = tops(parent, self._interacting(joined, ours != theirs))
        differing = np.flatnonzero(ours != theirs)
        regions, region = np.unique(top[differing % n], return_inverse=True)
        sign = np.where(theirs[differing], 1.0, -1.0)
        extra = np.array([np.bincount(region, usage[differing] * sign) for usage in self.usage]).T
        gain = self._gains(ours, theirs, top, regions, extra @ prices)
        share = extra @ (1 / np.maximum(self.room, 1))
        left, follows = (-light.excess).tolist(), np.zeros(len(regions), bool)
        # By gain per weight; of equals the large go first, since the small can fill what they leave.
        for i in np.lexsort((-share, -(gain / np.maximum(share, 1e-30)).astype(np.float64))).tolist():
            after = [have - need for have, need in zip(left, extra[i].tolist(), strict=True)]
            if gain[i] > 0 and min(after) >= 0:
                left, follows[i] = after, True
        ours[differing[follows[region]]] ^= True
        return np.flatnonzero(ours)
