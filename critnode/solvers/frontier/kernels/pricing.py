"""The best removals when each has a penalty and there is no limit: one hull per node, in one pass.

A *slot* is a choice of the tree: v removes node v, and n + v cuts it from its parent. A *trail* names a
set of slots: NONE, a slot, or 2n + i for the union of the two trails in link i.
"""

import math
from typing import NamedTuple

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.types import (
    DONE,
    FULL,
    NONE,
    STOPPED,
    Floats,
    Places,
    StopFlag,
)
from critnode.solvers.frontier.kernels.hull import Points, below_chord, first_useful, insert


class Stack(NamedTuple):
    """The hulls of the subtrees that wait for their parent. `points.left` holds each state's trail."""

    points: Points
    #: Hull i is points[start[i]:start[i + 1]].
    start: Indices
    #: The whole mass of subtree i.
    below: Floats


class Links(NamedTuple):
    left: Places
    right: Places
    #: Two cells: the number of links, and the trail that names link 0.
    state: Indices


def link(links: Links, a: int, b: int) -> int:
    """The trail of both. Past the end it only counts, so that the caller need check just once."""
    if a == NONE or b == NONE:
        return max(a, b)
    i = links.state[0]
    links.state[0] = i + 1
    if i >= len(links.left):
        return NONE
    links.left[i], links.right[i] = a, b
    return links.state[1] + i


def cheapest(
    parent: Indices,
    children: Indices,
    mass: Floats,
    penalty: Floats,
    largest: float,
    whole: float,
    stack: Stack,
    hull: Points,
    links: Links,
    stop: StopFlag,
) -> tuple[int, float, int]:
    """How it ended, the least cost plus penalties, and its trail.

    No component of a best answer has more mass than `largest`, nor the tree more than `whole`.
    """
    n, points, start = len(parent), stack.points, stack.start
    links.state[0], links.state[1], start[0] = 0, 2 * n, 0
    depth, total, total_trail = 0, 0.0, NONE
    for v in range(n):
        low, first = depth - children[v], start[depth] + 1
        if first >= len(points.mass) or links.state[0] > len(links.left):
            return FULL, 0.0, NONE

        # Children with one state are summed first; then the others are attached one by one.
        m, c, trail, inside, without = mass[v], 0.0, NONE, mass[v], penalty[v]
        for child in range(low, depth):
            last = start[child + 1] - 1
            without += points.cost[last]
            if last == start[child]:
                c += points.cost[last] + m * points.mass[last]
                m += points.mass[last]
                inside += stack.below[child]
                trail = link(links, trail, points.left[last])
        points.mass[first], points.cost[first], points.left[first] = m, c, trail
        end = first + 1
        for child in range(low, depth):
            if start[child + 1] - start[child] > 1:
                inside += stack.below[child]
                reach = min(largest - m, whole - inside)
                end = attach(points, first, end, start[child], start[child + 1], reach, hull, links, stop)
                if end == NONE:
                    return STOPPED if stop[0] else FULL, 0.0, NONE

        # The one state that hands no mass upward: remove v, or cut it off. A root is cut off for free.
        reach = max(0.0, min(largest, whole - inside))
        first = first_useful(points, first, end, reach)
        cut = points.cost[end - 1] + (penalty[n + v] if parent[v] >= 0 else 0.0)
        closed, to = min(without, cut), start[low]
        if parent[v] < 0 or closed < points.cost[first] + points.mass[first] * reach:
            if without < cut:
                trail = v
                for child in range(low, depth):
                    trail = link(links, trail, points.left[start[child + 1] - 1])
            else:
                trail = link(links, points.left[end - 1], n + v if parent[v] >= 0 else NONE)
            if parent[v] < 0:
                depth, total, total_trail = low, total + closed, link(links, total_trail, trail)
                continue
            first = first_beside(points, first, end, closed)
            points.mass[to], points.cost[to], points.left[to] = 0.0, closed, trail
            to += 1
        for i in range(first, end):
            points.mass[to], points.cost[to], points.left[to] = points.mass[i], points.cost[i], points.left[i]
            to += 1
        depth = low + 1
        start[depth], stack.below[low] = to, inside
    return FULL if links.state[0] > len(links.left) else DONE, total, total_trail


def attach(
    points: Points,
    first: int,
    end: int,
    child: int,
    child_end: int,
    reach: float,
    hull: Points,
    links: Links,
    stop: StopFlag,
) -> int:
    """Replace the hull [first, end) by its product with a child's; returns its new end, or NONE."""
    m, c, trails = points.mass, points.cost, points.left
    if stop[0] or end + child_end - child > len(m):
        return NONE
    if end == first + 1:
        # Adding one state shears the child's hull, which keeps it convex; only its heavy end can rise.
        mass, cost, trail, end = m[first], c[first], trails[first], first
        for j in range(child, child_end):
            both = cost + c[j] + mass * m[j]
            if end > first and both >= c[end - 1]:
                break
            m[end], c[end], trails[end] = mass + m[j], both, link(links, trail, trails[j])
            end += 1
        return end
    size = 0
    for i in range(first, end):
        if stop[0] or size + child_end - child > len(hull.mass):
            return NONE
        before = math.inf
        for j in range(child, child_end):
            both = c[i] + c[j] + m[i] * m[j]
            if both >= before:
                break
            before = both
            size = insert(hull, size, m[i] + m[j], both, trails[i], trails[j])
    if first + size > len(m):
        return NONE
    # Links are made for survivors only.
    end = first
    for i in range(first_useful(hull, 0, size, reach), size):
        m[end], c[end], trails[end] = hull.mass[i], hull.cost[i], link(links, hull.left[i], hull.right[i])
        end += 1
    return end


def first_beside(points: Points, first: int, end: int, closed: float) -> int:
    """The first state that stays on the hull once the state (0, closed) is put before it."""
    m, c = points.mass, points.cost
    while first < end and (
        c[first] >= closed
        or (first + 1 < end and not below_chord(0.0, closed, m[first], c[first], m[first + 1], c[first + 1]))
    ):
        first += 1
    return first


def trail_slots(links: Links, trail: int, slots: Indices) -> int:
    """Write the slots of a trail to the front of `slots`, using its back as a stack; returns how many."""
    count, top = 0, len(slots)
    if trail != NONE:
        top -= 1
        slots[top] = trail
    while top < len(slots):
        i = slots[top] - links.state[1]
        if i < 0:
            slots[count] = slots[top]
            count, top = count + 1, top + 1
        else:
            slots[top], slots[top - 1] = links.left[i], links.right[i]
            top -= 1
    return count


def edge_costs(parent: Indices, removed: Mask, mass: Floats, cost: Floats) -> None:
    """Per node, the cost of the pairs that its edge upward joins. `mass` is used up."""
    n = len(parent)
    for v in range(n):
        u = parent[v]
        cost[v] = 0.0
        if u >= 0 and not (removed[v] or removed[u] or removed[n + v]):
            cost[v] = mass[u] * mass[v]
            mass[u] += mass[v]
