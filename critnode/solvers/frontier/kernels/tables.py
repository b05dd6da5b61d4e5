"""Fills the tables of a program with the states that can be part of an answer under a ceiling."""

import math
from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import (
    DONE,
    FULL,
    NONE,
    STOPPED,
    Floats,
    Places,
    StopFlag,
)
from critnode.solvers.frontier.kernels.hull import Points, first_useful, height, insert, lowest, put
from critnode.solvers.frontier.kernels.program import CLOSE, JOIN, Program


class Tables(NamedTuple):
    """Table t is the states start[t]:start[t + 1], by rising `spent`."""

    points: Points
    #: Packed; see `Packing`.
    spent: Indices
    #: What `spent` costs at the prices.
    penalty: Floats
    start: Places


class Rules(NamedTuple):
    """What a state must meet."""

    #: Of the `Packing`, and the packed use of all that is allowed.
    bias: int
    guards: int
    low_bits: int
    room: int
    #: The most that an answer of interest costs, without and with its penalties.
    ceiling: float
    priced_ceiling: float
    #: The most mass in one of its components, and in the whole tree.
    largest: float
    whole: float
    #: Tables from this one on are checked against their partner's priced hull.
    guided_from: int
    #: If finite, they are checked against their own instead, and may lie this far above it.
    slack: float
    #: A state can go if one of its table's `rival` is better by this much.
    gap: float


class Rows(NamedTuple):
    """A heap of runs of states by `spent`: state `other` added to each of the states at:end."""

    spent: Indices
    other: Places
    at: Places
    end: Places


def fill(
    program: Program,
    begin: int,
    end: int,
    rules: Rules,
    guide: Tables,
    tables: Tables,
    rows: Rows,
    hull: Points,
    stop: StopFlag,
) -> int:
    """Make the tables begin:end. `guide` holds the same tables as priced hulls, and may be `tables`."""
    points, spent, start = tables.points, tables.spent, tables.start
    for t in range(begin, end):
        kind, a, b = program.kind[t], program.first[t], program.second[t]
        attached = 0.0 if kind == CLOSE else 1.0
        reach = min(rules.largest, rules.whole - program.inside[t])
        low = high = NONE
        if t >= program.counts[1]:
            reach = min(rules.largest, program.inside[program.partner[t]])
        if t >= rules.guided_from:
            against = t if rules.slack < math.inf else program.partner[t]
            low, high = guide.start[against], guide.start[against + 1]

        if kind == JOIN and start[a + 1] - start[a] < start[b + 1] - start[b]:
            a, b = b, a
        runs = start[b + 1] - start[b] if kind == JOIN else 1 if kind == CLOSE else 2
        if runs > len(rows.spent):
            return FULL
        # Every run starts below any real key, and so is moved to its first candidate before use.
        for row in range(runs):
            source = b if row and kind != JOIN else a
            rows.spent[row], rows.other[row] = NONE, start[b] + row if kind == JOIN else 0
            rows.at[row], rows.end[row] = start[source] - 1, start[source + 1]

        # Candidates come by rising weight, so the hull holds exactly the rivals that spend no more.
        count, size = start[t], 0
        while runs:
            weight, i, j = rows.spent[0], rows.at[0], rows.other[0]
            if weight != NONE:
                mass, cost = combined(points, i, j)
                size = insert(hull, size, mass * attached, cost, i, j)
            if stop[0] or size >= len(hull.mass) or count + size > len(spent):
                return STOPPED if stop[0] else FULL
            i = next_candidate(tables, i + 1, rows.end[0], j, attached, reach, rules, guide.points, low, high)
            if i < rows.end[0]:
                sift_down(rows, runs, spent[i] + spent[j], j, i, rows.end[0])
            else:
                runs -= 1
                sift_down(rows, runs, rows.spent[runs], rows.other[runs], rows.at[runs], rows.end[runs])
            if size and (not runs or rows.spent[0] != weight):
                count = keep(hull, first_useful(hull, 0, size, reach), size, weight, tables, count)
                # Beyond the lowest limit, a smaller packed weight is not smaller in every limit.
                if (rows.spent[0] ^ weight) >> rules.low_bits:
                    size = 0
        start[t + 1] = count
    return DONE


def combined(points: Points, i: int, j: int) -> tuple[float, float]:
    m, c = points.mass, points.cost
    return m[i] + m[j], c[i] + c[j] + m[i] * m[j]


def next_candidate(
    tables: Tables,
    i: int,
    end: int,
    j: int,
    attached: float,
    reach: float,
    rules: Rules,
    guide: Points,
    low: int,
    high: int,
) -> int:
    """The first of the states i:end that is worth keeping once state j is added, or else `end`."""
    if low == high != NONE:
        return end
    while i < end:
        weight = tables.spent[i] + tables.spent[j]
        if weight > rules.room:
            return end
        mass, cost = combined(tables.points, i, j)
        if cost <= rules.ceiling and not (weight + rules.bias) & rules.guards:
            if low == NONE:
                return i
            cost += tables.penalty[i] + tables.penalty[j]
            if rules.slack < math.inf:
                # Swapping the state for the hull's best would save any answer more than the slack.
                if cost <= height(guide, low, high, mass * attached, reach) + rules.slack:
                    return i
            # No completion is cheaper, penalties included, than the best on the partner's priced hull.
            elif cost + lowest(guide, low, high, mass * attached) <= rules.priced_ceiling:
                return i
        i += 1
    return end


def sift_down(rows: Rows, runs: int, spent: int, other: int, at: int, end: int) -> None:
    """Put a run in place of the top of the heap."""
    row = 0
    while 2 * row + 1 < runs:
        below = 2 * row + 1
        if below + 1 < runs and rows.spent[below + 1] < rows.spent[below]:
            below += 1
        if rows.spent[below] >= spent:
            break
        rows.spent[row], rows.other[row] = rows.spent[below], rows.other[below]
        rows.at[row], rows.end[row] = rows.at[below], rows.end[below]
        row = below
    rows.spent[row], rows.other[row], rows.at[row], rows.end[row] = spent, other, at, end


def keep(hull: Points, first: int, size: int, weight: int, tables: Tables, count: int) -> int:
    """Store the states on the hull that spend `weight`; the lighter ones are stored already."""
    for at in range(first, size):
        i, j = hull.left[at], hull.right[at]
        if tables.spent[i] + tables.spent[j] == weight:
            put(tables.points, count, hull.mass[at], hull.cost[at], i, j)
            tables.spent[count], tables.penalty[count] = weight, tables.penalty[i] + tables.penalty[j]
            count += 1
    return count


def meet(tables: Tables, inner: Places, outer: Places, rules: Rules, least: Floats, stop: StopFlag) -> None:
    """For each pair of tables, the least cost of a state from each that fit the limits together."""
    start, spent = tables.start, tables.spent
    for pair in range(len(inner)):
        best, a, b = math.inf, inner[pair], outer[pair]
        if a != NONE and b != NONE:
            for i in range(start[a], start[a + 1]):
                if stop[0]:
                    return
                for j in range(start[b], start[b + 1]):
                    if not (spent[i] + spent[j] + rules.bias) & rules.guards:
                        best = min(best, combined(tables.points, i, j)[1])
        least[pair] = best


def trace(points: Points, state: int, n: int, slots: Indices) -> int:
    """Write the slots of a state to the front of `slots`, using its back as a stack; returns how many."""
    count, top = 0, len(slots) - 1
    slots[top] = state
    while top < len(slots):
        state = slots[top]
        if state > 3 * n:
            slots[top], slots[top - 1] = points.left[state], points.right[state]
            top -= 1
        else:
            top += 1
            if state > n:
                slots[count] = state - n - 1
                count += 1
    return count
