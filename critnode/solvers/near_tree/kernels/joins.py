"""Fills the tables of a program with the states that can be part of a best answer under a ceiling."""

import math

from critnode.solvers.compiled.types import DONE, FULL, NONE, STOPPED, Places, StopFlag
from critnode.solvers.near_tree.kernels.dominance import Scratch, add_rivals, prune, sort
from critnode.solvers.near_tree.kernels.grid import Grid, interpolate, values_of
from critnode.solvers.near_tree.kernels.patterns import Wiring, align, connect
from critnode.solvers.near_tree.kernels.states import (
    CELLS,
    HIGH,
    LOW,
    MASS,
    Program,
    Rules,
    States,
    Tables,
    copy,
    mix,
    pattern_end,
)


def fill(
    program: Program,
    begin: int,
    end: int,
    rules: Rules,
    tables: Tables,
    guides: Tables,
    guide: Places,
    grid: Grid,
    scratch: Scratch,
    wiring: Wiring,
    stop: StopFlag,
) -> tuple[int, int, float]:
    """Make the tables begin:end; returns how it ended, at which table, and the beam's cutoff.

    Unless guide[t] is NONE, it names the priced table in `guides` that completes table t to whole answers.
    """
    order, made, cutoff = scratch.order, scratch.states, math.inf
    for t in range(begin, end):
        width, ceiling = int(program.width[t]), rules.priced_ceiling
        if guide[t] != NONE:
            least = math.inf
            for i in range(guides.start[guide[t]], guides.start[guide[t] + 1]):
                least = min(least, guides.states.cost[i])
            ceiling -= least
        count, least = join(program, t, rules, ceiling, tables, grid, scratch, wiring, stop)
        cutoff = min(cutoff, least)
        if count == NONE or 2 * count > len(order):
            return STOPPED if stop[0] else FULL, t, cutoff
        if width == 2:
            count = add_rivals(made, count)
        sort(scratch, count)
        start, at, cell = 0, tables.start[t], tables.first_cell[t]
        if at + count > len(tables.states.cost) or cell + count * width * CELLS > len(tables.states.cells):
            return FULL, t, cutoff
        while start < count:
            after = start + 1
            while after < count and made.pattern[order[after]] == made.pattern[order[start]]:
                after += 1
            last = prune(scratch, start, after, width, rules.low_bits)
            if guide[t] != NONE:
                complete(scratch, start, last, width, guides, guide[t], rules, wiring, stop)
            for k in range(start, last):
                if scratch.alive[order[k]] and made.left[order[k]] != NONE:
                    copy(made, int(order[k]), tables.states, at, cell, width * CELLS)
                    at, cell = at + 1, cell + width * CELLS
            if stop[0]:
                return STOPPED, t, cutoff
            start = after
        tables.start[t + 1], tables.first_cell[t + 1] = at, cell
    return DONE, end, cutoff


def join(
    program: Program,
    t: int,
    rules: Rules,
    priced_ceiling: float,
    tables: Tables,
    grid: Grid,
    scratch: Scratch,
    wiring: Wiring,
    stop: StopFlag,
) -> tuple[int, float]:
    """Write the candidates for table t, the cheapest of equals; returns how many or NONE, and the cutoff."""
    a, b, states, made = program.first[t], program.second[t], tables.states, scratch.states
    wa, wb, width = int(program.width[a]), int(program.width[b]), int(program.width[t])
    align(program, a, b, t, wiring)
    count, size, cutoff, bounded = 0, 0, math.inf, grid.first <= t < grid.end
    a_end = tables.start[a]
    while a_end < tables.start[a + 1]:
        a_start, a_end = a_end, pattern_end(states.pattern, a_end, tables.start[a + 1])
        b_end = tables.start[b]
        while b_end < tables.start[b + 1]:
            b_start, b_end = b_end, pattern_end(states.pattern, b_end, tables.start[b + 1])
            first, second = int(states.pattern[a_start]), int(states.pattern[b_start])
            pattern, classes = connect(first, second, wa, wb, width, wiring)
            if pattern == NONE:
                continue
            values = values_of(grid, t, width, pattern) if bounded else NONE
            for i in range(a_start, a_end):
                if t >= rules.beam_from and count >= 2 * rules.beam:
                    count, cutoff = rules.beam, min(cutoff, keep_best(scratch, count, rules.beam, width))
                    rehash(scratch, count, width, size)
                needed = count + b_end - b_start
                if stop[0] or needed > len(made.cost) or needed * width * CELLS > len(made.cells):
                    return NONE, cutoff
                one = tables.first_cell[a] + (i - tables.start[a]) * wa * CELLS
                for j in range(b_start, b_end):
                    spent, penalty = states.spent[i] + states.spent[j], states.penalty[i] + states.penalty[j]
                    if spent > rules.room:
                        break
                    cost = states.cost[i] + states.cost[j]
                    if cost + penalty > priced_ceiling or (spent + rules.bias) & rules.guards:
                        continue
                    other = tables.first_cell[b] + ((j - tables.start[b]) * wb - wa) * CELLS
                    cost += merge(states, one, other, wa, classes, wiring, made, count, width, rules.ranged)
                    if cost > rules.ceiling or cost + penalty > priced_ceiling:
                        continue
                    if not reachable(made, count, width, classes, wiring, program.outside[t]):
                        continue
                    estimate = cost + penalty
                    if bounded:
                        estimate += interpolate(
                            grid, values, pattern, width, made.cells, count * width * CELLS
                        )
                    if estimate > rules.priced_ceiling or estimate >= cutoff:
                        continue
                    scratch.estimate[count] = estimate
                    made.pattern[count], made.spent[count] = pattern, spent
                    made.cost[count], made.penalty[count] = cost, penalty
                    made.left[count], made.right[count] = i, j
                    if 2 * count >= size:
                        size = max(16, 4 * size)
                        rehash(scratch, count, width, size)
                    count += enter(scratch, count, width, size)
    return count, cutoff


def merge(
    states: States,
    one: int,
    other: int,
    wa: int,
    classes: int,
    wiring: Wiring,
    made: States,
    at: int,
    width: int,
    ranged: bool,
) -> float:
    """Write the merged classes of two states to candidate `at`, and return the cost of the pairs they join.

    It is infinite if the ranges rule the two out together.
    """
    cells, cost, port = states.cells, 0, 0
    for g in range(classes):
        cell = (one if wiring.ports[port] < wa else other) + wiring.ports[port] * CELLS
        mass, low, high = cells[cell + MASS], cells[cell + LOW], cells[cell + HIGH]
        for k in range(port + 1, wiring.end[g]):
            cell = (one if wiring.ports[k] < wa else other) + wiring.ports[k] * CELLS
            cost += mass * cells[cell + MASS]
            mass += cells[cell + MASS]
            low, high = max(low, cells[cell + LOW]), min(high, cells[cell + HIGH])
        port = wiring.end[g]
        if not ranged:
            low, high = 0.0, math.inf
        if max(low, mass) > high or (wiring.target[g] == NONE and mass < low):
            return math.inf
        if wiring.target[g] != NONE:
            cell = (at * width + wiring.target[g]) * CELLS
            made.cells[cell + MASS], made.cells[cell + LOW], made.cells[cell + HIGH] = mass, low, high
    return cost


def reachable(made: States, at: int, width: int, classes: int, wiring: Wiring, outside: float) -> bool:
    """Clear the unused cells of candidate `at`, and cap its ranges by the mass that could still be joined."""
    cells, used, most = made.cells, 0, outside
    for g in range(classes):
        if wiring.target[g] != NONE:
            used |= 1 << int(wiring.target[g])
            most += cells[(at * width + wiring.target[g]) * CELLS + MASS]
    for k in range(width):
        cell = (at * width + k) * CELLS
        if not used >> k & 1:
            cells[cell + MASS] = cells[cell + LOW] = cells[cell + HIGH] = 0
        elif cells[cell + LOW] > most:
            return False
        else:
            cells[cell + HIGH] = min(cells[cell + HIGH], most)
    return True


def code_of(made: States, i: int, width: int) -> int:
    code = mix(mix(0, int(made.pattern[i])), int(made.spent[i]))
    for k in range(width):
        code = mix(code, int(made.cells[(i * width + k) * CELLS]))
    return code


def rehash(scratch: Scratch, count: int, width: int, size: int) -> None:
    for bucket in range(size):
        scratch.buckets[bucket] = NONE
    for i in range(count):
        code = code_of(scratch.states, i, width) & size - 1
        while scratch.buckets[code] != NONE:
            code = code + 1 & size - 1
        scratch.buckets[code] = i


def enter(scratch: Scratch, i: int, width: int, size: int) -> int:
    """1 if candidate i is new; else 0, and the cheaper of it and its equal stays."""
    made = scratch.states
    code = code_of(made, i, width) & size - 1
    while scratch.buckets[code] != NONE:
        j = int(scratch.buckets[code])
        same = made.pattern[i] == made.pattern[j] and made.spent[i] == made.spent[j]
        for k in range(width):
            same &= made.cells[(i * width + k) * CELLS] == made.cells[(j * width + k) * CELLS]
        if same:
            if made.cost[i] < made.cost[j]:
                copy(made, i, made, j, j * width * CELLS, width * CELLS)
                scratch.estimate[j] = scratch.estimate[i]
            return 0
        code = code + 1 & size - 1
    scratch.buckets[code] = i
    return 1


def complete(
    scratch: Scratch,
    start: int,
    end: int,
    width: int,
    guides: Tables,
    guide: int,
    rules: Rules,
    wiring: Wiring,
    stop: StopFlag,
) -> None:
    """Of order[start:end], leave alive those that some state of the guide completes under the ceiling."""
    made, others = scratch.states, guides.states
    for at in range(start, end):
        scratch.alive[scratch.order[at]] = False
    for k in range(width):
        wiring.twin[k] = k
    last = guides.start[guide]
    while start < end and last < guides.start[guide + 1]:
        first, last = last, pattern_end(others.pattern, last, guides.start[guide + 1])
        own = int(made.pattern[scratch.order[start]])
        pattern, classes = connect(own, int(others.pattern[first]), width, width, 0, wiring)
        if pattern == NONE:
            continue
        for at in range(start, end):
            i = int(scratch.order[at])
            if scratch.alive[i] or stop[0]:
                continue
            left = rules.priced_ceiling - made.cost[i] - made.penalty[i]
            for j in range(first, last):
                cost, port = others.cost[j], 0
                if cost > left or (made.spent[i] + others.spent[j] + rules.bias) & rules.guards:
                    continue
                other = guides.first_cell[guide] + (j - guides.start[guide] - 1) * width * CELLS
                for g in range(classes):
                    mass = 0.0
                    for k in range(port, wiring.end[g]):
                        p = wiring.ports[k]
                        more = (
                            made.cells[(i * width + p) * CELLS]
                            if p < width
                            else others.cells[other + p * CELLS]
                        )
                        cost += mass * more
                        mass += more
                    port = wiring.end[g]
                if cost <= left:
                    scratch.alive[i] = True
                    break


def keep_best(scratch: Scratch, count: int, beam: int, width: int) -> float:
    """Move the `beam` least estimates to the front; none of the others is below the result."""
    estimate, low, high, below = scratch.estimate, math.inf, 0.0, 0
    for i in range(count):
        low, high = min(low, estimate[i]), max(high, estimate[i])
    for _ in range(16):
        middle, under = (low + high) / 2, 0
        for i in range(count):
            under += estimate[i] < middle
        if under <= beam:
            low, below = middle, under
        else:
            high = middle
    at, tied = 0, beam - below
    for i in range(count):
        if estimate[i] < low or (tied and estimate[i] <= high):
            tied -= estimate[i] >= low
            copy(scratch.states, i, scratch.states, at, at * width * CELLS, width * CELLS)
            estimate[at] = estimate[i]
            at += 1
    return low
