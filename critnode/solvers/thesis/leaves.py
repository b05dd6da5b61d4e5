"""Any pair costs on a tree with few leaves, by boundary sets (thesis, chapter 6).

The boundary B holds the first removed element on each way down from a, and so names exactly the nodes that
are still attached. On a path, B is the t of sections 6.1 and 6.2: the first element removed.
"""

from functools import cached_property

import numpy as np

from critnode.model.control import Control
from critnode.model.instance import Instance
from critnode.model.numbers import INT_LIMIT, Ints
from critnode.solvers.answer import Answer
from critnode.solvers.thesis.tables.estimate import size_obstacle
from critnode.solvers.thesis.tables.rules import Recurrence
from critnode.solvers.thesis.tables.traversal import answer

#: The cost of every pair is held in a matrix.
NODE_LIMIT = 1500

Boundary = tuple[int, ...]


class Boundaries(Recurrence[Boundary]):
    """Nodes are numbered so that each part is a range; the pairs between two ranges take four look-ups."""

    def __init__(self, instance: Instance) -> None:
        # A root with one child saves a leaf, and makes a path the chain of 6.1.
        super().__init__(instance, tuple(np.flatnonzero(instance.network.degree == 1).tolist()))
        forest, n = self.forest, instance.network.n
        #: Per element: the range of the nodes that it cuts off.
        self.span = [(0, 0)] * len(instance.weight)
        self._preorder: list[int] = []
        stack = list(forest.roots)
        while stack:
            a, start = stack.pop(), len(self._preorder)
            self._preorder.append(a)
            self.span[a] = start, start + self.size[a]
            if forest.parent[a] >= 0:
                self.span[n + forest.parent_edge[a]] = self.span[a]
            stack.extend(forest.children[a])

    def alone(self, a: int, kept: bool) -> Boundary:
        return () if kept else (a,)

    def joined(self, rest: Boundary, below: Boundary) -> Boundary:
        return rest + below

    def cut(self, rest: Boundary, edge: int) -> Boundary:
        return (*rest, edge)

    def new_pairs(self, a: int, rest: Boundary, child: int, below: Boundary) -> int:
        span, total, sums = self.span, 0, self._sums.item
        ours = [(1, span[a][0], span[child][0]), *((-1, *span[x]) for x in rest)]
        theirs = [(1, *span[child]), *((-1, *span[x]) for x in below)]
        for sign, top, bottom in ours:
            for other, left, right in theirs:
                block = sums(bottom, right) - sums(top, right) - sums(bottom, left) + sums(top, left)
                total += sign * other * block
        return total

    def joined_pairs(self, a: int, rest: Boundary, child: int, below: Boundary) -> list[tuple[int, int]]:
        """One by one, the pairs with a cost that `new_pairs` adds up."""

        def attached(start: int, stop: int, boundary: Boundary) -> list[int]:
            return [i for i in range(start, stop) if all(i not in range(*self.span[x]) for x in boundary)]

        ours = attached(self.span[a][0], self.span[child][0], rest)
        theirs = attached(*self.span[child], below)
        return [(self._preorder[i], self._preorder[j]) for i in ours for j in theirs if self._costs[i, j]]

    def effort(self, reach: Boundary) -> int:
        return 4 + 2 * len(reach)

    @cached_property
    def _sums(self) -> Ints:
        """At (i, j): the cost of all pairs of one of the first i nodes and one of the first j."""
        costs = self._costs
        sums = np.zeros((len(costs) + 1,) * 2, costs.dtype)
        sums[1:, 1:] = costs.cumsum(axis=0).cumsum(axis=1)
        return sums

    @cached_property
    def _costs(self) -> Ints:
        costs = self._costs_at_any_distance()
        if self.instance.windowed:
            far, high = self._distances(), self.instance.max_distance
            costs[(far < self.instance.min_distance) | (False if high is None else far > high)] = 0
        return costs

    def _costs_at_any_distance(self) -> Ints:
        instance = self.instance
        total = int(instance.mass.sum()) ** 2 if instance.pairs is None else 2 * sum(instance.pairs.values())
        kind = np.int64 if total < INT_LIMIT else object
        if instance.pairs is None:
            mass = instance.mass[self._preorder].astype(kind)
            return np.outer(mass, mass)
        costs = np.zeros((instance.network.n,) * 2, kind)
        for (u, v), cost in instance.pairs.items():
            costs[self.span[u][0], self.span[v][0]] = costs[self.span[v][0], self.span[u][0]] = cost
        return costs

    def _distances(self) -> Ints:
        """Between the nodes of one tree; each row follows from that of the parent."""
        forest, length = self.forest, self.instance.length
        far = np.zeros((len(self._preorder),) * 2, length.dtype)
        for row, a in enumerate(self._preorder):
            if (parent := forest.parent[a]) >= 0:
                far[row, :row] = far[:row, row] = (
                    far[self.span[parent][0], :row] + length[forest.parent_edge[a]]
                )
        return far


def build(instance: Instance) -> Recurrence:
    return Boundaries(instance)


def obstacle(instance: Instance) -> str | None:
    return size_obstacle(instance, build, NODE_LIMIT)


def run(instance: Instance, control: Control) -> Answer:
    return answer(build(instance), control)
