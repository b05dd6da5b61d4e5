"""Prices in place of limits, on a graph with cycles."""

import math

import numpy as np

from critnode.model.network import Indices
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.lagrangian import Priced
from critnode.solvers.near_tree.effort import Effort
from critnode.solvers.near_tree.engine import Engine, Filled

#: More than the relative error of a sum of prices.
_ROUNDING = 2.0**-48


class Lagrangian:
    """Answers the problem of the engine's graph at any prices, as well as `effort` allows.

    Penalties are rounded down to a power of two so large that all sums of interest are exact.
    """

    def __init__(self, engine: Engine) -> None:
        graph = engine.graph
        self.engine, self.effort = engine, Effort(0, 0)
        self.usage, self.room = np.array(graph.usage, float), np.array(graph.room, float)
        self.whole = float(graph.mass.sum())
        intact = graph.cost(graph.taken[:0]) - graph.base
        self.seen = [Priced(np.zeros_like(self.room), graph.taken[:0], float(intact), -self.room, 0.0)]
        #: The highest bound proven, and whether the beam has lost nothing in the last pass.
        self.bound, self.exact = 0, True
        self._step = 2.0 ** (intact.bit_length() - 50)

    def typical_penalty(self, removals: float) -> float:
        """Of so many removals together. About one for each cycle makes no new component."""
        return max(self.whole, 1) ** 2 / (2 * (removals + 1))

    def penalties(self, prices: Floats) -> Floats:
        return np.floor(prices @ self.usage / self._step) * self._step

    def paid(self, prices: Floats) -> float:
        """No answer within the limits has more penalties."""
        return float(prices @ self.room) * (1 + _ROUNDING)

    def known(self, prices: Floats) -> Priced:
        return min(self.seen, key=lambda each: each.at(prices))

    def best_prices(self) -> Floats:
        """Of those tried, the ones whose bound is highest as far as the answers seen can tell."""
        best = max((each.prices for each in self.seen[1:]), key=lambda prices: self.known(prices).at(prices))
        return best if self.paid(best) <= 2 * self.seen[0].cost else 0 * best

    def tables(self, prices: Floats, ceiling: float, effort: Effort) -> Filled:
        usual = 2 * self.known(prices).cost / self.whole
        if len(self.seen) == 1:
            usual = min(usual, math.sqrt(2 * self.penalties(prices).max()))
        return self.engine.priced(self.penalties(prices), ceiling, effort, usual + 1)

    def best_at(self, prices: Floats) -> Priced:
        known, penalties = self.known(prices), self.penalties(prices)
        ceiling = min(known.cost + penalties[known.slots].sum(), self.seen[0].cost)
        filled = self.engine.again(self.tables(prices, ceiling, self.effort), ceiling, not self.effort.grid)
        value, slots = self.engine.best(filled.tables) or (ceiling, known.slots)
        self.exact = filled.cutoff >= value
        self.bound = max(self.bound, math.ceil(min(value, filled.cutoff) - self.paid(prices)))
        return self.note(prices, slots)

    def note(self, prices: Floats, slots: Indices) -> Priced:
        cost = self.engine.graph.cost(slots) - self.engine.graph.base
        self.seen.append(
            Priced(prices, slots, float(cost), self.usage[:, slots].sum(axis=1) - self.room, 0.0)
        )
        return self.seen[-1]

    def crossover(self) -> Indices:
        """The best answer within the limits, with as many improvements from the best beyond them as fit.

        The removals that the two share cut the graph into regions, and each can follow either on its own.
        """
        graph, prices = self.engine.graph, self.best_prices()
        ranked = sorted(self.seen, key=lambda each: (each.excess.max() > 0, each.at(prices)))
        light, heavy = ranked[0], next((each for each in ranked if each.excess.max() > 0), ranked[0])
        ours, theirs = graph.mask(light.slots), graph.mask(heavy.slots)
        component, differing = graph.components(graph.intact(ours & theirs)), np.flatnonzero(ours != theirs)
        regions, region = np.unique(np.r_[component, component[graph.tail]][differing], return_inverse=True)
        gain = np.bincount(component, graph.charges(ours) - graph.charges(theirs))[regions]
        sign = np.where(theirs[differing], 1.0, -1.0)
        extra = np.array([np.bincount(region, usage[differing] * sign) for usage in self.usage]).T
        left, share = -light.excess, extra @ (1 / np.maximum(self.room, 1))
        for i in np.lexsort((-share, -gain / np.maximum(share, 1e-30))).tolist():
            if gain[i] > 0 and (extra[i] <= left).all():
                left = left - extra[i]
                ours[differing[region == i]] ^= True
        return np.flatnonzero(ours)
