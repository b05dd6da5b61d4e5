"""Says beforehand whether a recurrence would blow up."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from critnode.model.instance import Instance
from critnode.solvers.tables.ledger import Ledger
from critnode.solvers.tables.rules import Recurrence
from critnode.solvers.tables.traversal import TOO_LARGE, WORK_LIMIT

NODE_LIMIT = 10_000
#: Estimates run high, and a run that does outgrow its limits stops by itself.
_SLACK = 5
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
    return TOO_LARGE if work(build(instance), _SLACK * WORK_LIMIT) > _SLACK * WORK_LIMIT else None


def work(recurrence: Recurrence, enough: float = math.inf) -> float:
    """An estimate of the candidates that a traversal tries; it stops counting past `enough`."""
    instance, forest, ledger = recurrence.instance, recurrence.forest, recurrence.ledger
    free, n = instance.free.tolist(), instance.network.n
    per_node = 2 if instance.remove == "both" else 1
    parts: dict[int, _Part] = {}
    total = 0.0
    for a in reversed(forest.order):
        part = _Part(1, recurrence.alone(a, True), 1, 1 + free[a], 1 + free[a])
        for child in reversed(forest.children[a]):
            below = parts.pop(child)
            nodes, intact = part.nodes + below.nodes, recurrence.joined(part.intact, below.intact)
            sets = subsets(nodes * per_node, ledger.most)
            joins = min(part.states * below.states, sets)
            total += min(part.cells * below.cells, 3 * sets) + joins * recurrence.effort(intact)
            if total > enough:
                return total
            choices = below.boundaries + free[child] + free[n + forest.parent_edge[child]]
            boundaries = min(part.boundaries * choices, _HOPELESS)
            states = min(boundaries, recurrence.variety(intact), sets, part.states * (below.states + 1)) + 1
            cells = min(states * _per_state(ledger, nodes), sets)
            part = _Part(nodes, intact, boundaries, states, cells)
        parts[a] = part
    return total + sum(_per_state(ledger, n) * _per_state(ledger, part.nodes) for part in parts.values())


def _per_state(ledger: Ledger, nodes: int) -> float:
    """How many cells share a state. Few weights beat all the lighter ones, however many there are."""
    removals = min(nodes // 2, ledger.most)
    return math.prod(
        1 + min(column.cap, removals * (1 if column.measure == "count" else 3))
        for column in ledger.columns
        if column.measure != "cost"
    )


@lru_cache(maxsize=4096)
def subsets(elements: int, most: int) -> float:
    """The number of sets of at most `most` elements; it stops counting where that is hopeless."""
    total = 0
    for size in range(min(elements, most) + 1):
        total += math.comb(elements, size)
        if total > _HOPELESS:
            return _HOPELESS
    return total
