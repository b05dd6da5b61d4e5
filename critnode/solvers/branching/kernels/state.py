"""What the bounds work on.

Each bound gives a value and a *load* for each undecided element: whatever else is removed, the objective
stays at least that value less the loads removed. `most_load` says how much the limits can remove.
"""

import math
from typing import NamedTuple

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.types import NONE, Floats

UNDECIDED, KEPT, REMOVED = 0, 1, 2
MEASURES = ("largest", "components", "supplied", "efficiency")
LARGEST, COMPONENTS, SUPPLIED, EFFICIENCY = range(4)


class Graph(NamedTuple):
    measure: int
    #: Node v's neighbours, and the elements of the edges to them, lie from start[v] to start[v + 1].
    start: Indices
    neighbour: Indices
    link: Indices
    mass: Floats
    source: Mask
    #: Per limit and element, the share of the limit that it uses; and per element, of all limits.
    share: Floats
    size: Floats
    #: Per element, the limit of which it uses the greatest share.
    tightest: Indices
    #: For efficiency: the cost of each pair, row by row, and what each number of hops is worth.
    pair_cost: Floats
    worth: Floats
    #: The most that rounding can move a sum, as a share of it.
    rounding: float
    #: The most spanning trees for one bound.
    rounds: int


class State(NamedTuple):
    #: Per element.
    decision: Indices
    #: It is undecided, and the limits can pay for it.
    candidate: Mask
    load: Floats
    #: Per limit, the share that is left.
    room: Floats
    #: The decided elements in their order.
    path: Indices
    #: Two cells: the length of `path`, and whether its removals have been reported.
    cursor: Indices


class Scratch(NamedTuple):
    """Per node; but `waiting` and `burden` are per element, and the heap is per neighbour."""

    order: Indices
    parent: Indices
    via: Indices
    group: Indices
    other: Indices
    below: Floats
    length: Floats
    burden: Floats
    waiting: Mask
    heap_key: Floats
    heap_node: Indices


def passable(graph: Graph, state: State, i: int) -> bool:
    return state.decision[graph.neighbour[i]] != REMOVED and state.decision[graph.link[i]] != REMOVED


def knapsack(graph: Graph, state: State, scratch: Scratch, k: int, counting: bool, own: bool) -> float:
    """The fractional optimum under limit `k`; with `own`, of the elements for which it is the tightest."""
    elements, room, total = len(state.load), state.room[k], 0.0
    for x in range(elements):
        scratch.waiting[x] = state.candidate[x] and (not own or graph.tightest[x] == k)
    while True:
        best, best_load, best_share = NONE, 0.0, 1.0
        for x in range(elements):
            if scratch.waiting[x]:
                load, share = 1.0 if counting else state.load[x], graph.share[k * elements + x]
                if load * best_share > best_load * share or (load > 0 and best == NONE):
                    best, best_load, best_share = x, load, share
        if best == NONE:
            return total
        if best_share > room:
            return total + best_load * (room / best_share)
        scratch.waiting[best], room, total = False, room - best_share, total + best_load


def most_load(graph: Graph, state: State, scratch: Scratch, counting: bool) -> float:
    """By one limit alone, or by each for its own elements. With `counting`, each candidate's load is 1."""
    least, together = math.inf, 0.0
    for k in range(len(state.room)):
        least = min(least, knapsack(graph, state, scratch, k, counting, False))
        together += knapsack(graph, state, scratch, k, counting, True) if len(state.room) > 1 else least
    return min(least, together)


def least_left(graph: Graph, state: State, scratch: Scratch, value: float) -> float:
    """What the limits cannot take from `value`."""
    load = most_load(graph, state, scratch, False)
    return value - load - graph.rounding * (abs(value) + load)


def heaviest(graph: Graph, state: State) -> int:
    """The candidate with the most load for what it uses, or NONE if none has any."""
    best, most = NONE, 0.0
    for x in range(len(state.load)):
        if state.candidate[x] and state.load[x] > most * graph.size[x]:
            best, most = x, state.load[x] / graph.size[x]
    return best
