"""Bounds from spanning trees: what stays connected in a tree stays connected in the graph.

A further round grows another tree that avoids the loaded elements; the rounds' average is a bound too.
"""

import math

from critnode.solvers.branching.kernels.state import (
    COMPONENTS,
    REMOVED,
    SUPPLIED,
    Graph,
    Scratch,
    State,
    passable,
)
from critnode.solvers.compiled.types import NONE

#: In `parent`: the node is in no tree yet.
OUTSIDE = -2


def push(scratch: Scratch, size: int, key: float, node: int) -> int:
    i = size
    while i and scratch.heap_key[(i - 1) >> 1] > key:
        above = (i - 1) >> 1
        scratch.heap_key[i], scratch.heap_node[i], i = (
            scratch.heap_key[above],
            scratch.heap_node[above],
            above,
        )
    scratch.heap_key[i], scratch.heap_node[i] = key, node
    return size + 1


def drop_top(scratch: Scratch, size: int) -> int:
    size -= 1
    key, node, i = scratch.heap_key[size], scratch.heap_node[size], 0
    while 2 * i + 1 < size:
        child = 2 * i + 1
        if child + 1 < size and scratch.heap_key[child + 1] < scratch.heap_key[child]:
            child += 1
        if scratch.heap_key[child] >= key:
            break
        scratch.heap_key[i], scratch.heap_node[i], i = (
            scratch.heap_key[child],
            scratch.heap_node[child],
            child,
        )
    scratch.heap_key[i], scratch.heap_node[i] = key, node
    return size


def attaching_cost(graph: Graph, state: State, scratch: Scratch, u: int, link: int, v: int) -> float:
    """How much hanging `v` below `u` adds to elements that are loaded already."""
    if not (state.candidate[u] or state.candidate[link] or state.candidate[v]):
        return -1.0
    cost = state.load[link] / graph.size[link] + 1e-9 if state.candidate[link] else 0.0
    if graph.measure == COMPONENTS:
        return cost + ((state.load[u] + 0.5) / graph.size[u] if state.candidate[u] else 0.0)
    branch = scratch.group[u]
    return cost + scratch.length[u] + (scratch.burden[branch] / graph.size[branch] if branch != NONE else 0.0)


def attach(graph: Graph, state: State, scratch: Scratch, u: int, link: int, v: int) -> None:
    """`group` is the highest candidate above each node, and `burden` the mass below that so far."""
    scratch.parent[v], scratch.via[v] = u, link
    branch, length = NONE, 0.0
    if u != NONE:
        branch, length = scratch.group[u], scratch.length[u]
    for x in (link, v):
        if x != NONE and state.candidate[x]:
            length += state.load[x] / graph.size[x]
            if branch == NONE:
                branch, scratch.burden[x] = x, 0.0
    scratch.group[v], scratch.length[v] = branch, length
    if branch != NONE:
        scratch.burden[branch] += graph.mass[v]
    if graph.measure == COMPONENTS and u != NONE:
        state.load[link] += 1
        # Removing a node makes as many components as it has edges in the tree, less 1.
        if scratch.parent[u] != NONE or scratch.other[u]:
            state.load[u] += 1
        scratch.other[u] = 1
    scratch.other[v] = 0


def grow(graph: Graph, state: State, scratch: Scratch, begin: int, end: int) -> int:
    """Extends `order`, which has roots from `begin` to `end`, by all that they reach; returns its length."""
    size = 0
    while begin < end:
        u = scratch.order[begin]
        begin += 1
        for i in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[i]
            if scratch.parent[v] == OUTSIDE and passable(graph, state, i):
                size = push(scratch, size, attaching_cost(graph, state, scratch, u, graph.link[i], v), v)
        while size and begin == end:
            v = scratch.heap_node[0]
            size = drop_top(scratch, size)
            if scratch.parent[v] != OUTSIDE:
                continue
            best, least = NONE, math.inf
            for i in range(graph.start[v], graph.start[v + 1]):
                if scratch.parent[graph.neighbour[i]] != OUTSIDE and passable(graph, state, i):
                    cost = attaching_cost(graph, state, scratch, graph.neighbour[i], graph.link[i], v)
                    if best == NONE or cost < least:
                        best, least = i, cost
            # Costs rise while a node waits; without some leeway, all would queue again for each one attached.
            if size and least > scratch.heap_key[0] + 0.25 * abs(scratch.heap_key[0]):
                size = push(scratch, size, least, v)
            else:
                attach(graph, state, scratch, graph.neighbour[best], graph.link[best], v)
                scratch.order[end] = v
                end += 1
    return end


def rank_roots(graph: Graph, state: State, scratch: Scratch) -> None:
    """Into `below`: a root is better the more mass can no longer be parted from it, or else its degree."""
    n = len(graph.mass)
    scratch.below[:] = -math.inf
    for root in range(n):
        if state.decision[root] == REMOVED or scratch.below[root] > -math.inf:
            continue
        scratch.order[0], scratch.below[root], done, end, mass, around = root, 0.0, 0, 1, 0.0, 0
        while done < end:
            u = scratch.order[done]
            done, mass = done + 1, mass + graph.mass[u]
            for i in range(graph.start[u], graph.start[u + 1]):
                v = graph.neighbour[i]
                if passable(graph, state, i) and scratch.below[v] == -math.inf:
                    if state.candidate[u] or state.candidate[v] or state.candidate[graph.link[i]]:
                        around += 1
                    else:
                        scratch.order[end], scratch.below[v] = v, 0.0
                        end += 1
        for i in range(end):
            scratch.below[scratch.order[i]] = (
                -1 / (1 + around) if state.candidate[root] else mass + around * 1e-6
            )


def span(graph: Graph, state: State, scratch: Scratch) -> int:
    """A tree for each component, or one from the sources, in `order`; returns its length."""
    n, end = len(graph.mass), 0
    scratch.parent[:] = OUTSIDE
    if graph.measure != SUPPLIED:
        rank_roots(graph, state, scratch)
    while True:
        begin, root = end, NONE
        for v in range(n):
            if scratch.parent[v] == OUTSIDE and state.decision[v] != REMOVED:
                if graph.measure != SUPPLIED:
                    root = v if root == NONE or scratch.below[v] > scratch.below[root] else root
                elif graph.source[v]:
                    attach(graph, state, scratch, NONE, NONE, v)
                    scratch.order[end] = v
                    end += 1
        if root != NONE:
            attach(graph, state, scratch, NONE, NONE, root)
            scratch.order[end] = root
            end += 1
        if end == begin:
            return end
        end = grow(graph, state, scratch, begin, end)


def sum_masses(graph: Graph, scratch: Scratch, end: int) -> None:
    """Into `below`, the mass of each subtree."""
    for i in range(end):
        scratch.below[scratch.order[i]] = graph.mass[scratch.order[i]]
    for i in range(end - 1, -1, -1):
        v = scratch.order[i]
        if scratch.parent[v] != NONE:
            scratch.below[scratch.parent[v]] += scratch.below[v]


def add_subtree_loads(graph: Graph, state: State, scratch: Scratch, begin: int, end: int) -> bool:
    """A candidate carries its subtree, unless one above it uses no more of any limit. Whether any does."""
    elements, loaded = len(state.load), False
    for i in range(begin, end):
        v = scratch.order[i]
        above = NONE if scratch.parent[v] == NONE else scratch.group[scratch.parent[v]]
        for x in (scratch.via[v], v):
            if x != NONE and state.candidate[x]:
                covered = above != NONE
                for k in range(len(state.room)):
                    covered = covered and graph.share[k * elements + above] <= graph.share[k * elements + x]
                if not covered:
                    state.load[x] += scratch.below[v]
                    above, loaded = x, loaded or scratch.below[v] > 0
        scratch.group[v] = above
    return loaded


def fewest_removals(graph: Graph, state: State, scratch: Scratch, end: int, cap: float) -> float:
    """The number that leaves no part of the trees above `cap`, by the greedy of Kundu and Misra.

    Nodes that cannot be parted act as their highest one, which lists what hangs below through `other`.
    """
    attached, top, first, count = scratch.length, scratch.group, scratch.heap_node, 0.0
    for i in range(end):
        v = scratch.order[i]
        u = scratch.parent[v]
        fused = u != NONE and not (
            state.candidate[u] or state.candidate[v] or state.candidate[scratch.via[v]]
        )
        top[v], first[v], attached[v] = top[u] if fused else v, NONE, 0.0
        attached[top[v]] += graph.mass[v]
    for i in range(end - 1, -1, -1):
        v = scratch.order[i]
        if top[v] != v:
            continue
        if state.candidate[v] and attached[v] > cap:
            count, attached[v] = count + 1, 0.0
        while attached[v] > cap:
            child, most = first[v], NONE
            while child != NONE:
                most = child if most == NONE or attached[child] > attached[most] else most
                child = scratch.other[child]
            if most == NONE or attached[most] <= 0:
                return math.inf
            count, attached[v], attached[most] = count + 1, attached[v] - attached[most], 0.0
        if scratch.parent[v] != NONE:
            u = top[scratch.parent[v]]
            attached[u] += attached[v]
            scratch.other[v], first[u] = first[u], v
    return count
