"""The frontier method without prices, in Python's exact integers.

It serves small trees, decides what floating point cannot, and is the reference for the pruned search.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from critnode.model.control import Control
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import TooLarge
from critnode.solvers.frontier.packing import Packing
from critnode.solvers.frontier.tree import Tree

#: None, an element, or a pair of trails.
Trail = Any
#: Weight spent (packed), mass attached to the root, cost so far, and the removals.
State = tuple[int, int, int, Trail]
Table = list[State]

#: About 300 bytes each.
MOST_STATES = 3_000_000


def frontier(tree: Tree, control: Control, allowance: float = float("inf")) -> list[Answer]:
    """Proven answers: the best one last, and under one limit each strict improvement by rising use.

    Raises `TooLarge` rather than look at more than `allowance` pairs of states.
    """
    tables = _Tables(tree, control, allowance)
    kept: list[Table] = [[(0, mass, 0, None)] for mass in tree.mass.tolist()]
    gone, cuts = ([tables.removal(element) for element in row] for row in tree.choice.tolist())
    total: Table = [(0, 0, tree.base, None)]
    for v, parent in enumerate(tree.parent.tolist()):
        control.report("Combining subtrees", v / len(tree))
        whole = kept[v] + gone[v]
        kept[v] = gone[v] = []
        closed = tables.prune((spent, 0, cost, trail) for spent, _, cost, trail in whole)
        if parent < 0:
            total = tables.join(total, closed)
        else:
            offered = tables.prune(whole + tables.join(closed, cuts[v]))
            kept[parent] = tables.join(kept[parent], offered)
            gone[parent] = tables.join(gone[parent], closed)
    steps = total[:1]
    for state in total:
        if state[2] < steps[-1][2]:
            steps.append(state)
    return [Answer([*tree.taken.tolist(), *_elements(trail)], True, cost) for _, _, cost, trail in steps]


class _Tables:
    def __init__(self, tree: Tree, control: Control, allowance: float) -> None:
        self.limits, self.room = tree.limits, tree.room
        self.packing = Packing.of(self.room)
        self.control, self.allowance = control, allowance

    def removal(self, element: int) -> Table:
        if element < 0:
            return []
        use = [int(limit.usage[element]) for limit in self.limits]
        affordable = all(amount <= room for amount, room in zip(use, self.room, strict=True))
        return [(self.packing.pack(use), 0, 0, element)] if affordable else []

    def join(self, first: Table, second: Table) -> Table:
        self.allowance -= len(first) * len(second)
        if self.allowance < 0:
            raise TooLarge
        return self.prune(self._pairs(*sorted((first, second), key=len)))

    def _pairs(self, short: Table, long: Table) -> Iterator[State]:
        bias, guards = self.packing.bias, self.packing.guards
        for spent, mass, cost, trail in short:
            self.control.check()
            for more, other_mass, other_cost, other_trail in long:
                if not (spent + more + bias) & guards:
                    both = cost + other_cost + mass * other_mass
                    yield spent + more, mass + other_mass, both, (trail, other_trail)

    def prune(self, states: Iterable[State]) -> Table:
        """The states that minimise cost + mass * x, for some x >= 0, among those that spend no more."""
        by_spending: dict[int, dict[int, State]] = defaultdict(dict)
        count = 0
        for state in states:
            rivals = by_spending[state[0]]
            rival = rivals.get(state[1])
            if rival is None or state[2] < rival[2]:
                rivals[state[1]] = state
                count += rival is None
                if count > MOST_STATES:
                    raise TooLarge
        table: Table = []
        hull: Table = []
        for spent in sorted(by_spending):
            if hull and (hull[0][0] ^ spent) >> self.packing.low_bits:
                hull = []
            hull = _lower_hull([*hull, *by_spending[spent].values()])
            table += [state for state in hull if state[0] == spent]
        return table


def _lower_hull(states: Table) -> Table:
    """By rising mass and falling cost; of two equal states the earlier stays."""
    hull: Table = []
    for state in sorted(states, key=lambda state: state[1:3]):
        _, mass, cost, _ = state
        if hull and cost >= hull[-1][2]:
            continue
        while len(hull) > 1:
            (_, m0, c0, _), (_, m1, c1, _) = hull[-2:]
            if (c0 - c1) * (mass - m1) > (c1 - cost) * (m1 - m0):
                break
            hull.pop()
        hull.append(state)
    return hull


def _elements(trail: Trail) -> Iterator[int]:
    stack = [trail]
    while stack:
        top = stack.pop()
        if isinstance(top, tuple):
            stack += top
        elif top is not None:
            yield top
