"""Prices in place of limits, where pairs cost by their distance."""

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.distance.kernels.profiles import FAR
from critnode.solvers.frontier.distance.tree import DistanceTree
from critnode.solvers.frontier.lagrangian import Lagrangian
from critnode.solvers.frontier.tree import EDGE


class ProfileLagrangian(Lagrangian):
    tree: DistanceTree

    def __init__(self, tree: DistanceTree) -> None:
        super().__init__(tree, tree.runner)
        self._engine = tree.engine()

    def cost(self, slots: Indices) -> float:
        return float(self.tree.cost(slots) - self.tree.base if len(slots) else self.tree.intact)

    def typical_penalty(self, removals: float) -> float:
        """Rather too low than too high, since small components make a quick pass."""
        intact = max(self.seen[0].cost, 1)
        return intact / 8 if self.tree.decay.numerator else min(super().typical_penalty(removals), intact / 5)

    def _cheapest(self, prices: Floats) -> tuple[float, Indices]:
        return self._engine.cheapest(np.dot(prices, self.usage), self.whole)

    def _interacting(self, joined: Mask, differing: Mask) -> Mask:
        """Two choices affect each other only if one path inside the window passes both."""
        tree = self.tree
        if tree.decay.high == FAR:
            return joined
        differing = differing.reshape(2, -1)
        distance = tree.nearest(np.where(joined, tree.parent, -1), differing)
        return joined & (
            differing[EDGE] | (distance + tree.length + distance[tree.parent] <= tree.decay.high)
        )

    def _gains(self, ours: Mask, theirs: Mask, top: Indices, regions: Indices, penalties: Floats) -> Floats:
        """At the best prices both answers are best, so in each region one saves just what it pays more."""
        return penalties
