"""Says beforehand whether a recurrence would blow up."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from critnode.model.instance import Instance
from critnode.solvers.thesis.tables import traversal
from critnode.solvers.thesis.tables.ledger import Ledger
from critnode.solvers.thesis.tables.rules import Recurrence

NODE_LIMIT = 10_000
#: With weights, the estimates run at least this many times too high.
_WEIGHTED_SLACK = 2
_HOPELESS = 1e15


class _Part(NamedTuple):
    nodes: int
    intact: Any
    #: The number of ways to choose the removals nearest to the root.
    boundaries: float
    states: float
    cells: float


def size_obstacle(
    instance: Instance, build: Callable[[Instance], Recurrence], node_limit: int = NODE_LIMIT
) -> str | None:
    """Why the recurrence that `build` makes should not be run on `instance`, if so."""
    if instance.network.n > node_limit:
        return f"it is meant for at most {node_limit:,} nodes"
    if not instance.network.n:
        return "the graph has no nodes"
    if not instance.network.is_forest:
        return "the graph has cycles"
    return None if _fits(build(instance)) else traversal.TOO_LARGE


def _fits(recurrence: Recurrence) -> bool:
    """Whether the candidates and cells of a traversal are estimated to stay within its limits."""
    instance, forest, ledger = recurrence.instance, recurrence.forest, recurrence.ledger
    free, n = instance.free.tolist(), instance.network.n
    per_node = 2 if instance.remove == "both" else 1
    parts: dict[int, _Part] = {}
    weighted = any(column.measure == "weight" for column in ledger.columns)
    slack = recurrence.slack * (_WEIGHTED_SLACK if weighted else 1)
    work_left, cells_left = slack * traversal.WORK_LIMIT, slack * traversal.CELL_LIMIT
    for a in reversed(forest.order):
        part = _Part(1, recurrence.alone(a, True), 1, 1 + free[a], 1 + free[a])
        for child in reversed(forest.children[a]):
            below = parts.pop(child)
            nodes, intact = part.nodes + below.nodes, recurrence.joined(part.intact, below.intact)
            sets = subsets(nodes * per_node, ledger.most)
            joins = min(part.states * below.states, sets)
            work_left -= min(part.cells * below.cells, 3 * sets) + joins * recurrence.effort(intact)
            choices = below.boundaries + free[child] + free[n + forest.parent_edge[child]]
            boundaries = min(part.boundaries * choices, _HOPELESS)
            states = min(boundaries, recurrence.variety(intact), sets, part.states * (below.states + 1)) + 1
            cells = min(states * _per_state(ledger, nodes), sets)
            cells_left -= cells
            if min(work_left, cells_left, slack * traversal.TABLE_LIMIT - cells) < 0:
                return False
            part = _Part(nodes, intact, boundaries, states, cells)
        parts[a] = part
        cells_left -= part.cells * recurrence.forgets_t
    later_trees = [parts[root] for root in forest.roots[1:]]
    return sum(_per_state(ledger, n) * _per_state(ledger, part.nodes) for part in later_trees) <= work_left


def _per_state(ledger: Ledger, nodes: int) -> float:
    """How many cells share a state.

    Along the last weight, few cells beat all the lighter ones; along any other, every sum is kept.
    """
    removals = min(nodes // 2, ledger.most)
    counts = [min(column.cap, removals) for column in ledger.columns if column.measure == "count"]
    caps = [column.cap for column in ledger.columns if column.measure == "weight"]
    sums = [min(cap, subsets(nodes, removals)) for cap in caps[:-1]]
    return math.prod(1 + each for each in [*counts, *sums, *(min(cap, 3 * removals) for cap in caps[-1:])])


@lru_cache(maxsize=4096)
def subsets(elements: int, most: int) -> float:
    """The number of sets of at most `most` elements; it stops counting where that is hopeless."""
    total = 0
    for size in range(min(elements, most) + 1):
        total += math.comb(elements, size)
        if total > _HOPELESS:
            return _HOPELESS
    return total
