"""Bounds from below on the priced cost of completing a state, tabulated on a grid of masses.

For a fixed pattern, that cost is the least of functions that are linear in each class's mass. It is thus
concave along each axis, and multilinear interpolation between grid points never overestimates it.
"""

from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import NONE, Floats, StopFlag
from critnode.solvers.near_tree.kernels.patterns import Wiring, align, connect, digit
from critnode.solvers.near_tree.kernels.states import CELLS, Program, Tables, pattern_end

#: For a pattern that nothing completes. It is finite, so that a weight of 0 cancels it.
HOPELESS = 1e300
#: Covers the rounding in a million interpolations.
_SAFE = 1 - 1e-9


class Grid(NamedTuple):
    """Bounds for the tables first:end. Each makes the next with a table of width 2 or less."""

    first: int
    end: int
    #: The masses along every axis.
    points: Floats
    #: patterns[start[w]:start[w + 1]] are all those of width w, in rising order.
    patterns: Indices
    start: Indices
    #: Pattern p's values in table t begin at table[t - first] + block[p]; its first class varies fastest.
    block: Indices
    table: Indices
    values: Floats
    #: Scratch space.
    places: Indices
    reals: Floats


def values_of(grid: Grid, t: int, width: int, pattern: int) -> int:
    low, high = grid.start[width], grid.start[width + 1]
    while low + 1 < high:
        middle = (low + high) >> 1
        if grid.patterns[middle] <= pattern:
            low = middle
        else:
            high = middle
    return grid.table[t - grid.first] + grid.block[low]


def locate(points: Floats, mass: float) -> tuple[int, float]:
    """The interval that holds `mass`, and how far along it lies. More mass than the last never costs less."""
    low, high = 0, len(points) - 1
    while low + 1 < high:
        middle = (low + high) >> 1
        if points[middle] <= mass:
            low = middle
        else:
            high = middle
    return low, min(1.0, (mass - points[low]) / (points[high] - points[low]))


def interpolate(grid: Grid, at: int, pattern: int, width: int, cells: Floats, cell: int) -> float:
    """The bound for the state whose cells begin at `cell`, and whose pattern's values begin `at`."""
    places, weights, corners, step = grid.places, grid.reals, 1, 1
    places[0], weights[0] = 0, _SAFE
    for k in range(width):
        if digit(pattern, k) == k + 1:
            interval, share = locate(grid.points, cells[cell + k * CELLS])
            at += interval * step
            if share:
                for c in range(corners):
                    places[corners + c], weights[corners + c] = places[c] + step, weights[c] * share
                    weights[c] *= 1 - share
                corners *= 2
            step *= len(grid.points)
    total = 0.0
    for c in range(corners):
        total += weights[c] * grid.values[at + places[c]]
    return total


def stride(pattern: int, position: int, size: int) -> int:
    step = 1
    for k in range(position):
        if digit(pattern, k) == k + 1:
            step *= size
    return step


def tabulate(program: Program, tables: Tables, grid: Grid, wiring: Wiring, stop: StopFlag) -> None:
    """Fill `grid` from its last table, which is that of whole answers, back to its first."""
    grid.values[grid.table[grid.end - 1 - grid.first]] = 0.0
    for t in range(grid.end - 1, grid.first, -1):
        a, b = t - 1, program.second[t]
        wa, wb, width = int(program.width[a]), int(program.width[b]), int(program.width[t])
        align(program, a, b, t, wiring)
        grid.values[grid.table[a - grid.first] : grid.table[t - grid.first]] = HOPELESS
        for p in range(grid.start[wa], grid.start[wa + 1]):
            own, end = int(grid.patterns[p]), tables.start[b]
            while end < tables.start[b + 1] and not stop[0]:
                start, end = end, pattern_end(tables.states.pattern, end, tables.start[b + 1])
                joined, classes = connect(own, int(tables.states.pattern[start]), wa, wb, width, wiring)
                if joined != NONE:
                    source, target = (
                        values_of(grid, t, width, joined),
                        grid.table[a - grid.first] + grid.block[p],
                    )
                    cell = tables.first_cell[b] + ((start - tables.start[b]) * wb - wa) * CELLS
                    lower(
                        grid,
                        (own, wa, target),
                        (joined, source),
                        tables,
                        (start, end, cell, wb),
                        classes,
                        wiring,
                    )


def lower(
    grid: Grid,
    before: tuple[int, int, int],
    after: tuple[int, int],
    tables: Tables,
    others: tuple[int, int, int, int],
    classes: int,
    wiring: Wiring,
) -> None:
    """Lower the values of one pattern to what a run of the other table's states offers.

    The join touches at most two classes on either side. The *lanes* are the grid points of all the others;
    they are copied side by side, so that the innermost loop runs on the processor's vector units.
    """
    (own, wa, target), (joined, source), (start, end, first_cell, wb) = before, after, others
    points, places, values, size = grid.points, grid.places, grid.values, len(grid.points)
    half, lanes = len(places) // 2, 1
    places[0], places[half] = source, target
    one = other = near = far = NONE
    port = 0
    for g in range(classes):
        p = wiring.ports[port]
        if wiring.end[g] == port + 1 and p < wa:
            step_from, step_to = stride(joined, wiring.target[g], size), stride(own, p, size)
            for lane in range(lanes, lanes * size):
                places[lane] = places[lane - lanes] + step_from
                places[half + lane] = places[half + lane - lanes] + step_to
            lanes *= size
        else:
            for k in range(port, wiring.end[g]):
                if wiring.ports[k] < wa:
                    one, other = int(wiring.ports[k]), one
            if wiring.target[g] != NONE:
                near, far = g, near
        port = wiring.end[g]

    near_step = stride(joined, wiring.target[near], size) if near != NONE else 0
    far_step = stride(joined, wiring.target[far], size) if far != NONE else 0
    best, copies = grid.reals[:lanes], grid.reals[lanes:]
    right, up = lanes if near_step else 0, lanes * size if far_step else 0
    for j in range(size if far_step else 1):
        for i in range(size if near_step else 1):
            for lane in range(lanes):
                copies[i * right + j * up + lane] = values[places[lane] + i * near_step + j * far_step]

    for y in range(size if other != NONE else 1):
        for x in range(size if one != NONE else 1):
            best[:] = HOPELESS
            for state in range(start, end):
                cost, cell = tables.states.cost[state], first_cell + (state - start) * wb * CELLS
                at, s, r, port = 0, 0.0, 0.0, 0
                for g in range(classes):
                    mass = 0.0
                    for k in range(port, wiring.end[g]):
                        p = wiring.ports[k]
                        more = (
                            tables.states.cells[cell + p * CELLS] if p >= wa else points[x if p == one else y]
                        )
                        cost += mass * more
                        mass += more
                    port = wiring.end[g]
                    if g == near:
                        i, s = locate(points, mass)
                        at += i * right
                    elif g == far:
                        j, r = locate(points, mass)
                        at += j * up
                v00, v10, v01, v11 = (
                    copies[at:],
                    copies[at + right :],
                    copies[at + up :],
                    copies[at + right + up :],
                )
                w00, w10, w01, w11 = (1 - s) * (1 - r), s * (1 - r), (1 - s) * r, s * r
                for lane in range(lanes):
                    total = cost + w00 * v00[lane] + w10 * v10[lane] + w01 * v01[lane] + w11 * v11[lane]
                    best[lane] = total if total < best[lane] else best[lane]
            shift = x * stride(own, one, size) + y * stride(own, other, size)
            for lane in range(lanes):
                values[places[half + lane] + shift] = min(values[places[half + lane] + shift], best[lane])
