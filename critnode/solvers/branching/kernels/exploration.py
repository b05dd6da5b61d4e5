"""Depth first: remove the most loaded element, or else keep it, until a bound shows that neither can win."""

from critnode.solvers.branching.kernels.paths import add_path_loads
from critnode.solvers.branching.kernels.state import (
    COMPONENTS,
    EFFICIENCY,
    KEPT,
    LARGEST,
    REMOVED,
    UNDECIDED,
    Graph,
    Scratch,
    State,
    heaviest,
    least_left,
    most_load,
)
from critnode.solvers.branching.kernels.trees import add_subtree_loads, fewest_removals, span, sum_masses
from critnode.solvers.compiled.types import NONE

#: How `explore` ends.
EXHAUSTED, PAUSED, FOUND = 0, 1, 2
#: Added to each limit, so that rounding can only admit an answer.
_SLACK = 1e-9


def mark_candidates(graph: Graph, state: State) -> bool:
    """Whether there are any."""
    elements, found = len(state.load), False
    for k in range(len(state.room)):
        state.room[k] = 1 + _SLACK
        for i in range(state.cursor[0]):
            if state.decision[state.path[i]] == REMOVED:
                state.room[k] -= graph.share[k * elements + state.path[i]]
    for x in range(elements):
        fits = state.decision[x] == UNDECIDED
        for k in range(len(state.room)):
            fits = fits and graph.share[k * elements + x] <= state.room[k]
        state.candidate[x], state.load[x], found = fits, 0.0, found or fits
    return found


def by_trees(graph: Graph, state: State, scratch: Scratch, target: float, rounds: int) -> tuple[float, int]:
    """The value, and the element to branch on; NONE if nothing more can bring the value to `target`."""
    value, covered, margin = 0.0, 0.0, graph.rounding * abs(target)
    for done in range(1, rounds + 1):
        end = span(graph, state, scratch)
        sum_masses(graph, scratch, end)
        value, begin, loaded = 0.0, 0, False
        for i in range(1, end + 1):
            if i < end and scratch.parent[scratch.order[i]] != NONE:
                continue
            mass = scratch.below[scratch.order[begin]]
            if graph.measure == COMPONENTS:
                value -= 1
            elif graph.measure != LARGEST:
                value += mass
            else:
                value = max(value, mass)
                if mass > target - margin and not loaded:
                    loaded = add_subtree_loads(graph, state, scratch, begin, i)
                    covered += mass if loaded else 0.0
            begin = i
        if graph.measure != LARGEST:
            covered += value
            if graph.measure != COMPONENTS:
                add_subtree_loads(graph, state, scratch, 0, end)
        elif not loaded or (
            fewest_removals(graph, state, scratch, end, target + margin)
            > most_load(graph, state, scratch, True) + _SLACK
        ):
            return value, NONE
        if least_left(graph, state, scratch, covered) / done > target + margin:
            return value, NONE
    return value, heaviest(graph, state)


def explore(graph: Graph, state: State, scratch: Scratch, target: float, visits: int) -> tuple[int, int]:
    """Goes on from `state` for `visits` at most, or until its removals have a value of `target` or less.

    Returns how it ended, and the visits made.
    """
    decision, path, cursor = state.decision, state.path, state.cursor
    for visit in range(visits):
        rounds = graph.rounds if mark_candidates(graph, state) else 1
        if graph.measure == EFFICIENCY:
            value = add_path_loads(graph, state, scratch)
            element = NONE if least_left(graph, state, scratch, value) > target else heaviest(graph, state)
        else:
            value, element = by_trees(graph, state, scratch, target, rounds)
        if value <= target + graph.rounding * abs(target) and not cursor[1]:
            cursor[1] = 1
            return FOUND, visit + 1
        if element != NONE:
            decision[element], path[cursor[0]] = REMOVED, element
            cursor[0], cursor[1] = cursor[0] + 1, 0
            continue
        while cursor[0] and decision[path[cursor[0] - 1]] == KEPT:
            cursor[0] -= 1
            decision[path[cursor[0]]] = UNDECIDED
        if not cursor[0]:
            return EXHAUSTED, visit + 1
        decision[path[cursor[0] - 1]], cursor[1] = KEPT, 1
    return PAUSED, visits
