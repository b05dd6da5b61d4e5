"""The bound for efficiency, from two paths for each pair.

A pair keeps the worth of its shortest path that has no candidate inside, until one of its ends goes. It has
the rest of its worth for as long as one shortest path stays whole.
"""

from critnode.solvers.branching.kernels.state import REMOVED, Graph, Scratch, State, passable
from critnode.solvers.compiled.types import NONE


def safe_hops(graph: Graph, state: State, scratch: Scratch, source: int) -> None:
    """Into `other`, the hops without passing a candidate; 0 where there is no such path."""
    hops, order, done, end = scratch.other, scratch.order, 0, 1
    hops[:] = 0
    order[0] = source
    while done < end:
        u = order[done]
        done += 1
        for i in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[i]
            if (
                not hops[v]
                and v != source
                and passable(graph, state, i)
                and not state.candidate[graph.link[i]]
            ):
                hops[v] = hops[u] + 1
                if not state.candidate[v]:
                    order[end] = v
                    end += 1


def shortest_paths(graph: Graph, state: State, scratch: Scratch, source: int) -> int:
    """The tree of those with the fewest candidates on them; hops go into `group`. Returns its size."""
    hops, order, risk, done, end = scratch.group, scratch.order, scratch.length, 0, 1
    hops[:] = NONE
    order[0], hops[source], risk[source] = source, 0, 0.0
    while done < end:
        u = order[done]
        done += 1
        for i in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[i]
            if (hops[v] == NONE or hops[v] > hops[u]) and passable(graph, state, i):
                new = risk[u] + state.candidate[graph.link[i]] + state.candidate[v]
                if hops[v] == NONE:
                    order[end] = v
                    end += 1
                elif new >= risk[v]:
                    continue
                hops[v], risk[v], scratch.parent[v], scratch.via[v] = hops[u] + 1, new, u, graph.link[i]
    return end


def add_path_loads(graph: Graph, state: State, scratch: Scratch) -> float:
    """Returns the efficiency."""
    n, value = len(graph.mass), 0.0
    # Under a least distance, a shorter path can be worth less.
    falling = graph.worth[1] > 0
    for source in range(n):
        if state.decision[source] == REMOVED:
            continue
        safe_hops(graph, state, scratch, source)
        end = shortest_paths(graph, state, scratch, source)
        scratch.below[:] = 0.0
        row = 0.0
        for i in range(end - 1, 0, -1):
            v = scratch.order[i]
            if v > source:
                cost = graph.pair_cost[source * n + v]
                whole = cost * graph.worth[scratch.group[v]]
                safe = cost * graph.worth[scratch.other[v]] if falling else 0.0
                row += whole
                state.load[v] += safe
                scratch.below[v] += whole - safe
            state.load[v] += scratch.below[v]
            state.load[scratch.via[v]] += scratch.below[v]
            scratch.below[scratch.parent[v]] += scratch.below[v]
        state.load[source] += row
        value += row
    return value
