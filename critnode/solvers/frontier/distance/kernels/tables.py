"""Fills the tables of a program with the states whose depth profiles can be part of a best answer."""

import math
from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import DONE, FULL, NONE, STOPPED, Floats, Places, StopFlag
from critnode.solvers.frontier.distance.kernels.candidates import Candidates, completions, pair_up, sort
from critnode.solvers.frontier.distance.kernels.dominance import MOST_CELLS, Rivals, averaged_out, beats
from critnode.solvers.frontier.distance.kernels.profiles import (
    FAR,
    Decay,
    Profiles,
    cumulative,
    depths_at,
    merge_depths,
    rows_at,
    signature,
)
from critnode.solvers.frontier.kernels.hull import put
from critnode.solvers.frontier.kernels.program import CLOSE, EITHER, EXTEND, JOIN, Program
from critnode.solvers.frontier.kernels.tables import Rules, Tables

#: Blocks that nothing reads any more are reclaimed after so many cells, which keeps the rest in the cache.
_GARBAGE = 1 << 15
#: Linear programmes run when the rivals outnumber this, and half as many again as last survived them.
_FEW_RIVALS = 6


class Scratch(NamedTuple):
    #: Per depth.
    from_a: Places
    from_b: Places
    each: Floats
    #: These two are as long as the candidates. The front lists the states that later ones must beat.
    front: Places
    labels: Places
    #: For completions, then for signatures and the simplex method.
    work: Floats
    #: Per table: the last one that reads it, and how many rivals last survived the linear programmes.
    last_use: Places
    survivors: Places
    #: The tables that hold a block, in order.
    live: Places


def fill_profiles(
    program: Program,
    length: Indices,
    decay: Decay,
    begin: int,
    end: int,
    rules: Rules,
    guide: Tables,
    guide_profiles: Profiles,
    tables: Tables,
    profiles: Profiles,
    found: Candidates,
    scratch: Scratch,
    stop: StopFlag,
) -> int:
    """Make the tables begin:end, as `fill` does. If none goes down, only the total keeps its profiles."""
    start, width = tables.start, profiles.width
    top = bottom = profiles.start[begin]
    live, full = 0, top + _GARBAGE
    upward = end <= program.counts[1]
    for t in range(begin, end):
        if top > full and upward:
            live, top = reclaim(tables, profiles, scratch, live, t - 1, bottom)
            full = 2 * top - bottom + _GARBAGE
        kind, a, b, shift = program.kind[t], program.first[t], program.second[t], 0
        if kind == CLOSE:
            b, shift = 0, FAR + 1
        elif kind == EXTEND:
            b, shift = 0, length[b - 1]
        # A table that is pooled only to be extended is left out, and the next step does both.
        start[t + 1], profiles.start[t], width[t] = start[t], 0, 1
        if (
            upward
            and kind == EITHER
            and t + 1 < end
            and program.kind[t + 1] == EXTEND
            and program.first[t + 1] == t
        ):
            continue
        if upward and kind == EXTEND and a == t - 1 and program.kind[a] == EITHER:
            kind, a, b = EITHER, program.first[a], program.second[a]
        if width[a] < width[b]:
            a, b = b, a
        sizes = start[a + 1] - start[a], start[b + 1] - start[b]
        if not (max(sizes) if kind == EITHER else min(sizes)):
            continue
        if not rules.guards and kind != EITHER and (kind == CLOSE or width[a] == 1):
            # Without weights or mass there is one state, made of each table's first and cheapest.
            if start[t] == len(tables.spent):
                return FULL
            cost = tables.points.cost[start[a]] + tables.points.cost[start[b]]
            put(tables.points, start[t], 0.0, cost, start[a], start[b])
            tables.spent[start[t]], tables.penalty[start[t]], start[t + 1] = 0, 0.0, start[t] + 1
            continue

        against, outside = program.partner[t], guide.points.cost[:0]
        guided = t >= rules.guided_from and against != NONE
        if guided:
            outside = guide.points.cost[guide.start[against] : guide.start[against + 1]]
        split = len(outside) * sizes[0]
        zeros = split + len(outside) * sizes[1]
        if zeros + len(outside) > len(scratch.work) or top + width[a] + width[b] > len(profiles.cells):
            return FULL
        if guided:
            for part in range(2):
                source, count = b if part else a, sizes[part]
                costs, choices = scratch.work[part * split :], len(outside)
                completions(
                    decay,
                    shift,
                    profiles,
                    source,
                    count,
                    guide_profiles,
                    against,
                    choices,
                    scratch.each,
                    costs,
                )
            for p in range(len(outside)):
                scratch.work[zeros + p] = 0.0

        # Pooling two tables is pairing each with the empty choice, table 0.
        count, atom = 0, against if guided and t >= program.counts[1] and 0 < against < begin else NONE
        for part in range(2 if kind == EITHER else 1):
            left, right = 0 if part else a, b if part or kind == JOIN else 0
            across_a, across_b = (
                scratch.work[zeros if part else 0 :],
                scratch.work[split if right else zeros :],
            )
            count = pair_up(
                *(decay, rules, tables, profiles, left, right, outside, guided, atom, across_a, across_b),
                *(scratch.each, found, count, stop),
            )
            if count == NONE:
                return STOPPED if stop[0] else FULL
        rival = program.rival[t] if t < program.counts[1] and rules.gap < math.inf else NONE
        if rival != NONE:
            if count + start[rival + 1] - start[rival] > len(found.cost):
                return FULL
            for i in range(start[rival], start[rival + 1]):
                found.spent[count], found.cost[count] = tables.spent[i], tables.points.cost[i] + rules.gap
                found.left[count], found.right[count] = NONE, 0
                count += 1
        sort(found, count, stop)

        profiles.start[t] = top
        width[t] = merge_depths(
            *(decay, profiles.depths[depths_at(profiles, a)], profiles.depths[depths_at(profiles, b)], shift),
            *(profiles.depths[top:], scratch.from_a, scratch.from_b),
        )
        reach = rules.whole - program.inside[t] if t < program.counts[1] else program.inside[against]
        if decay.numerator:
            reach *= decay.numerator * (width[t] if decay.low else 2)
        scratch.survivors[t] = max(scratch.survivors[a], scratch.survivors[b])
        stored = sift(decay, rules, tables, profiles, t, a, b, reach, found, count, scratch, stop)
        if stored == NONE or stop[0]:
            return STOPPED if stop[0] else FULL
        start[t + 1] = start[t] + pack(tables, profiles, t, stored, scratch.from_a)
        top += width[t] * (1 + start[t + 1] - start[t])
        scratch.live[live] = t
        live += upward
    return DONE


def sift(
    decay: Decay,
    rules: Rules,
    tables: Tables,
    profiles: Profiles,
    t: int,
    a: int,
    b: int,
    reach: float,
    found: Candidates,
    count: int,
    scratch: Scratch,
    stop: StopFlag,
) -> int:
    """Store the candidates that no rival of at most their spending beats; returns how many, or NONE.

    One that is beaten after it was stored gets NONE on its left.
    """
    points, first, width, front = tables.points, tables.start[t], int(profiles.width[t]), scratch.front
    own = cumulative(decay)
    rows = profiles.cells[profiles.start[t] + width :]
    signatures, stride, cells = (rows, width, width) if own else (scratch.work, 2 * width, 1)
    room = min(len(rows) // width, len(signatures) // stride, len(points.cost) - first)
    costs, tolerance = points.cost[first:], 0.5 if rules.guards else 0.0
    stored = size = at = 0
    closed = math.inf
    while at < count:
        weight, begin, empty = found.spent[at], at, NONE
        # Beyond the lowest limit, a smaller packed weight is not smaller in every limit.
        if at and (weight ^ found.spent[at - 1]) >> rules.low_bits:
            size, closed = 0, math.inf
        while at < count and found.spent[at] == weight:
            i, j = found.left[at], found.right[at]
            if found.cost[at] < closed and (i == NONE or width == 1 or points.mass[i] + points.mass[j] == 0):
                closed, empty = found.cost[at], at
            at += 1

        older, fresh = size, stored
        for c in range(begin, at):
            i, j = found.left[c], found.right[c]
            if i == NONE or (found.cost[c] >= closed and c != empty):
                continue
            if stored >= room or stop[0]:
                return NONE
            row = rows[stored * width : (stored + 1) * width]
            add_rows(tables, profiles, a, i, scratch.from_a, b, j, scratch.from_b, row)
            if not own:
                cells = signature(
                    decay, profiles.depths[depths_at(profiles, t)], row, signatures[stored * stride :]
                )
            put(points, first + stored, row[width - 1], found.cost[c], i, j)
            rivals, place = Rivals(costs, signatures, stride, cells, reach, tolerance, closed), size - 1
            while place >= 0 and not beats(rivals, front[place], stored):
                place -= 1
            if place < 0:
                tables.spent[first + stored] = weight
                tables.penalty[first + stored] = tables.penalty[i] + tables.penalty[j]
                front[size], size, stored = stored, size + 1, stored + 1

        rivals = Rivals(costs, signatures, stride, cells, reach, tolerance, closed)
        if older and stored > fresh:
            size = retire(rivals, front, older, size)
        if stored > fresh and size > _FEW_RIVALS + 3 * scratch.survivors[t] // 2:
            tableau = scratch.work[0 if own else stored * stride :]
            if (MOST_CELLS + 1) * (size + 1) > len(tableau) or 2 * MOST_CELLS + size > len(scratch.labels):
                return NONE
            for place in range(size - 1, -1, -1):
                if (
                    size > 2
                    and not stop[0]
                    and averaged_out(rivals, front[:size], place, tableau, scratch.labels)
                ):
                    if front[place] >= fresh:
                        points.left[first + front[place]] = NONE
                    size -= 1
                    for later in range(place, size):
                        front[later] = front[later + 1]
            scratch.survivors[t] = size
    scratch.survivors[t] = min(scratch.survivors[t], size)
    return stored


def add_rows(
    tables: Tables,
    profiles: Profiles,
    a: int,
    i: int,
    from_a: Places,
    b: int,
    j: int,
    from_b: Places,
    row: Floats,
) -> None:
    """The profile of state i of table a together with state j of table b; state 0 is the empty choice."""
    if i and j:
        one, other = (
            profiles.cells[rows_at(profiles, a, i - tables.start[a], 1)],
            profiles.cells[rows_at(profiles, b, j - tables.start[b], 1)],
        )
        for k in range(len(row)):
            row[k] = one[from_a[k]] + other[from_b[k]]
    elif i or j:
        t, cells = a if i else b, from_a if i else from_b
        one = profiles.cells[rows_at(profiles, t, i + j - tables.start[t], 1)]
        for k in range(len(row)):
            row[k] = one[cells[k]]
    else:
        for k in range(len(row)):
            row[k] = 0.0


def retire(rivals: Rivals, front: Places, older: int, size: int) -> int:
    """Take from the front those of its first `older` states that a later one beats; returns its size."""
    kept = 0
    for place in range(size):
        newer = size
        if place < older:
            newer = older
            while newer < size and not beats(rivals, front[newer], front[place]):
                newer += 1
        if newer == size:
            front[kept], kept = front[place], kept + 1
    return kept


def pack(tables: Tables, profiles: Profiles, t: int, stored: int, used: Places) -> int:
    """Close up table t without its beaten states and the depths that only they had; returns its size."""
    points, first, width = tables.points, tables.start[t], profiles.width[t]
    rows, depths = profiles.cells[rows_at(profiles, t, 0, stored)], profiles.depths[depths_at(profiles, t)]
    used[0], narrow = 0, 1
    for k in range(1, width):
        for state in range(stored):
            if points.left[first + state] != NONE and rows[state * width + k] > rows[state * width + k - 1]:
                used[narrow], depths[narrow], narrow = k, depths[k], narrow + 1
                break
    profiles.width[t], size = narrow, 0
    for state in range(stored):
        i, to = first + state, first + size
        if points.left[i] != NONE:
            if narrow < width or to < i:
                row, packed = rows[state * width :], profiles.cells[rows_at(profiles, t, size, 1)]
                for k in range(narrow):
                    packed[k] = row[used[k]]
                put(points, to, points.mass[i], points.cost[i], points.left[i], points.right[i])
                tables.spent[to], tables.penalty[to] = tables.spent[i], tables.penalty[i]
            size += 1
    return size


def reclaim(
    tables: Tables, profiles: Profiles, scratch: Scratch, live: int, now: int, top: int
) -> tuple[int, int]:
    """Move the blocks that are still to be read down to `top`; returns their number and their end."""
    kept = 0
    for t in scratch.live[:live]:
        if scratch.last_use[t] >= now:
            source, size = profiles.start[t], profiles.width[t] * (1 + tables.start[t + 1] - tables.start[t])
            if source > top:
                for k in range(size):
                    profiles.depths[top + k] = profiles.depths[source + k]
            scratch.live[kept], profiles.start[t] = t, top
            kept, top = kept + 1, top + size
    return kept, top
