"""Depth profiles: how much mass a state leaves attached within each distance of its table's node.

The states of a table share one rising list of depths, those that occur, so hops and lengths are alike.
"""

from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import Floats, Places

#: Beyond every distance, and small enough that three such add up without overflow.
FAR = 2**61


class Decay(NamedTuple):
    """What a pair of unit masses costs: nothing unless its distance d lies from `low` to `high`."""

    low: int
    #: FAR when there is no upper bound.
    high: int
    #: Inside the window it costs `numerator` / d, or 1 if this is 0.
    numerator: float


class Profiles(NamedTuple):
    """Table t has a block of rows of width[t] cells from start[t]: its depths, then one row for each state.

    Cell k of a state's row is its mass within depth k. Cell 0 is always 0.
    """

    cells: Floats
    #: The same memory as `cells`, for the first row.
    depths: Indices
    start: Places
    width: Places


def depths_at(profiles: Profiles, t: int) -> slice:
    return slice(profiles.start[t], profiles.start[t] + profiles.width[t])


def rows_at(profiles: Profiles, t: int, first: int, count: int) -> slice:
    at = profiles.start[t] + (first + 1) * profiles.width[t]
    return slice(at, at + count * profiles.width[t])


def merge_depths(
    decay: Decay, a: Indices, b: Indices, shift: int, merged: Indices, from_a: Places, from_b: Places
) -> int:
    """The depths of both, `shift` deeper, and for each the last cell of either that it covers; the width."""
    # Without an upper bound, all depths from the lower one on are the same.
    deepest = decay.low if decay.high == FAR and not decay.numerator else FAR
    i = j = k = 0
    merged[0] = from_a[0] = from_b[0] = 0
    while i + 1 < len(a) or j + 1 < len(b):
        if j + 1 == len(b) or (i + 1 < len(a) and a[i + 1] <= b[j + 1]):
            i += 1
            depth = a[i] + shift
        else:
            j += 1
            depth = b[j] + shift
        if depth > decay.high:
            break
        depth = min(depth, deepest)
        if k == 0 or depth > merged[k]:
            k += 1
        merged[k], from_a[k], from_b[k] = depth, i, j
    return k + 1


def unit_costs(decay: Decay, depths: Indices, row: Floats, others: Indices, shift: int, each: Floats) -> int:
    """What a unit of mass at each of the depths `others`, `shift` away, costs with a profile; the width."""
    width = len(others)
    if len(depths) == 1 or shift > decay.high:
        width = 1
    high = len(depths) - 1
    low = high if decay.low else 0
    for k in range(1, width):
        apart = others[k] + shift
        while high and depths[high] + apart > decay.high:
            high -= 1
        while low and depths[low] + apart >= decay.low:
            low -= 1
        if decay.numerator:
            total = 0.0
            for at in range(low + 1, high + 1):
                total += (row[at] - row[at - 1]) / (depths[at] + apart)
            each[k] = total * decay.numerator
        else:
            each[k] = row[high] - row[min(low, high)]
    return width


def cross_cost(row: Floats, each: Floats, width: int) -> float:
    """The cost of the pairs between a profile and the one whose `unit_costs` are `each`."""
    total = 0.0
    for k in range(1, width):
        total += (row[k] - row[k - 1]) * each[k]
    return total


def cumulative(decay: Decay) -> bool:
    """Whether a row is its own signature, as it is when a longer distance never costs more."""
    return decay.low == 0 and not (decay.numerator and decay.high == FAR)


def signature(decay: Decay, depths: Indices, row: Floats, cells: Floats) -> int:
    """Write what the rest of the tree can tell of a profile; returns the number of cells, at most twice its.

    Whatever the rest attaches, it adds y @ cells for some y >= 0 that is the same for a whole table.
    """
    cells[0], width = 0.0, len(row)
    if not decay.numerator:
        # The mass in the window of a node outside, at each distance where that changes.
        high = low = width - 1
        apart, width = 0, 1
        while high:
            while low and depths[low] + apart >= decay.low:
                low -= 1
            while high and depths[high] + apart > decay.high:
                high -= 1
            cells[width], width = row[high] - row[min(low, high)], width + 1
            if decay.high == FAR and not low:
                break
            apart = min(decay.high + 1 - depths[high], decay.low - depths[low] if low else FAR)
    elif decay.low:
        for k in range(1, width):
            cells[k] = row[k] - row[k - 1]
    elif width > 1:
        # 1 / d falls and is convex, so it is a constant plus a sum of hinges max(0, depth - d).
        for k in range(1, width - 1):
            cells[k] = cells[k - 1] + row[k] * (depths[k + 1] - depths[k])
        cells[width - 1] = row[width - 1]
    return width
