"""Chooses the prices to try, so that few passes find those with the highest bound.

Every answer seen is a line (or plane) above the bound as a function of the prices. The highest point
under all the lines is the next to try, and says how much there is still to gain (Kelley's method).
"""

import math
from collections.abc import Iterator

import numpy as np

from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.lagrangian import Lagrangian, Priced

_MOST_PASSES = 80


def trial_multipliers(lagrangian: Lagrangian) -> Iterator[Priced]:
    """The best answer at each price tried. Any prices give a true bound: these only decide the speed."""
    yield from _line_search(lagrangian, _first_guess(lagrangian))
    if len(lagrangian.room) > 1:
        yield from _cutting_planes(lagrangian)


def _first_guess(lagrangian: Lagrangian) -> Floats:
    """As if each removal had the average weight."""
    room = np.maximum(lagrangian.room, 1)
    shares = (1 / room) @ lagrangian.usage
    removals = np.count_nonzero(shares) / max(shares.sum(), 1e-9)
    return lagrangian.typical_penalty(removals) / room


def _converged(height: float, bound: float) -> bool:
    """Costs are whole numbers, so a small fraction is not worth another pass."""
    return height - bound <= max(0.02, 1e-13 * height)


def _line_search(lagrangian: Lagrangian, direction: Floats) -> Iterator[Priced]:
    """Search the multiples of `direction`, between an answer that spends too little and one too much."""
    room = float(direction @ lagrangian.room)
    close = 0.0 if len(direction) == 1 else 0.02
    light, heavy = lagrangian.seen[0], None
    scale, low, high, bound, stalls = 1.0, 0.0, math.inf, 0.0, 0
    for _ in range(_MOST_PASSES):
        found = lagrangian.best_at(scale * direction)
        yield found
        bound, excess = max(bound, found.bound), float(direction @ found.excess)
        stalls += any(each and np.array_equal(each.excess, found.excess) for each in (light, heavy))
        if excess > 0:
            heavy, low = found, scale
        else:
            light, high = found, scale
        under = float(direction @ light.excess)
        over = float(direction @ heavy.excess) if heavy else 0.0
        crossing = (light.cost - heavy.cost) / (over - under) if heavy else 0.0
        height = light.cost + crossing * under
        if _converged(height * (1 - close), bound):
            return
        # On most trees the weight spent falls as a power of the price, near the square root.
        if heavy is None or high == math.inf:
            factor = min(max((1 + excess / room) ** 2, 1 / 30), 30) ** (1 + stalls)
            factor = max(factor, 1.01 + stalls) if heavy else min(factor, 1 / (1.01 + stalls))
            scale = min(scale * factor, crossing) if heavy else scale * factor
        elif stalls < 2 and under > -room * (1 - 1e-9):
            part = math.log1p(over / room) / (math.log1p(over / room) - math.log1p(under / room))
            scale = low * (high / low) ** part
        else:
            scale = crossing


def _cutting_planes(lagrangian: Lagrangian) -> Iterator[Priced]:
    """Move each limit's price on its own, within a box around the best so far."""
    unit = np.maximum(lagrangian.room, 1)
    for _ in range(_MOST_PASSES):
        best = max(lagrangian.seen[1:], key=lambda each: each.bound)
        centre = best.prices * unit
        radius = 0.5 * centre + 0.05 * centre.max()
        costs = np.array([each.cost for each in lagrangian.seen])
        excesses = np.array([each.excess for each in lagrangian.seen]) / unit
        prices = _maximin(costs, excesses, np.maximum(centre - radius, 0), centre + radius)
        height = float((costs + excesses @ prices).min())
        if _converged(height * (1 - 1e-6), best.bound):
            return
        yield lagrangian.best_at(prices / unit)


def _maximin(costs: Floats, excesses: Floats, low: Floats, high: Floats) -> Floats:
    """The prices from `low` to `high` that maximise the least of costs + excesses @ prices.

    A few simplex steps on the dual, which has one row per limit: a general solver takes longer to start.
    """
    size, unit = len(low), np.eye(len(low) + 1)
    columns = np.vstack([unit[:size], -unit[:size], np.c_[-excesses, np.ones(len(costs))]])
    values = np.concatenate([high, -low, costs])
    basis = np.r_[np.arange(size) + np.where(excesses[-1] > 0, 0, size), len(values) - 1]
    for _ in range(50):
        inverse = np.linalg.inv(columns[basis])
        dual = inverse @ values[basis]
        reduced = values - columns @ dual
        entering = reduced.argmin()
        change = columns[entering] @ inverse
        if reduced[entering] >= -1e-11 * values.max() or change.max() <= 1e-9:
            break
        basis[np.where(change > 1e-9, inverse[size] / np.maximum(change, 1e-9), math.inf).argmin()] = entering
    return np.clip(dual[:size], low, high)
