"""What is left to decide: a rooted forest that shrinks as elements are settled."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from critnode.model.instance import Instance, Limit
from critnode.model.network import Indices, Mask
from critnode.model.numbers import INT_LIMIT, Ints, Number
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.kernels.rooting import FIELDS, PARENT, SIZE

NODE, EDGE = 0, 1


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes are in postorder. One may stand for several of the instance's that nothing can separate."""

    limits: tuple[Limit, ...]
    #: Per node; -1 at a root.
    parent: Indices
    mass: Ints
    #: Rows NODE and EDGE: the element that removes the node, or cuts it from its parent; -1 if none may.
    choice: Indices
    #: The elements that are removed already.
    taken: Indices
    #: The cost of the pairs that nothing can separate any more.
    base: int

    @classmethod
    def of(cls, instance: Instance, kernels: Any) -> "Tree":
        """The forest of `instance` without its forced elements."""
        whole = cls.whole(instance, kernels)
        return whole.settle(instance.forced[whole.choice], ~affordable(instance)[whole.choice])

    @staticmethod
    def whole(instance: Instance, kernels: Any, largest_first: bool = False) -> "Tree":
        """The forest of `instance`, in which every element is a choice; siblings may be ordered by size."""
        network, n = instance.network, instance.network.n
        records, order = np.zeros(FIELDS * n, np.int32), np.empty(n, np.int32)
        kernels.peel(network.tail, network.head, records, order)
        if largest_first:
            above, size = records[PARENT::FIELDS], records[SIZE::FIELDS].astype(np.int64)
            order = np.argsort(np.where(above < 0, n, size[above]) * n - size).astype(np.int32)
        choice, parent = np.empty((2, n), np.int64), np.empty(n, np.int64)
        kernels.postorder(order, records, choice[NODE], choice[EDGE], parent)
        choice[EDGE] += np.where(parent < 0, 0, n)
        mass = instance.mass[choice[NODE]]
        mass = mass if int(mass.sum()) ** 2 < INT_LIMIT else mass.astype(object)
        return Tree(instance.limits, parent, mass, choice, parent[:0], 0)

    @property
    def tolerance(self) -> float:
        """How close a bound must come to a cost to prove it, relative to that cost."""
        return 0.0

    def value(self, cost: int) -> Number:
        """A cost in the instance's units."""
        return cost

    def likeness(self) -> tuple[list[Ints], list[Ints]]:
        """Of leaves that agree in the first keys, one that is no less in the others saves no less."""
        return [self.mass, self.parent], []

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def room(self) -> list[int]:
        """What is left of each limit; negative when `taken` breaks it."""
        return [limit.cap - int(limit.usage[self.taken].sum()) for limit in self.limits]

    @cached_property
    def children(self) -> Indices:
        """How many each node has."""
        return np.bincount(self.parent + 1, minlength=len(self) + 1)[1:]

    @cached_property
    def usage(self) -> list[Ints]:
        """Per limit and slot, which is a place in the flattened `choice`; 0 where there is no choice."""
        slots = self.choice.ravel()
        return [np.where(slots >= 0, limit.usage[slots], 0) for limit in self.limits]

    @cached_property
    def real_mass(self) -> Floats:
        return self.mass.astype(float)

    def elements(self, slots: Indices) -> Indices:
        """The whole answer that makes the choices in `slots`."""
        return np.concatenate([self.taken, self.choice.ravel()[slots]])

    def allows(self, slots: Indices) -> bool:
        return all(
            sum(usage[slots].tolist()) <= room for usage, room in zip(self.usage, self.room, strict=True)
        )

    def cost(self, slots: Indices) -> int:
        """The exact cost of the answer that makes the choices in `slots`."""
        remove = np.zeros(self.choice.shape, bool)
        remove.flat[slots] = True
        return self.settle(remove, ~remove).base

    def joined(self, remove: Mask) -> Mask:
        """Per node: the choices in `remove` leave it attached to its parent."""
        return (self.parent >= 0) & ~(remove[EDGE] | remove[NODE] | remove[NODE, self.parent])

    def settle(self, remove: Mask, keep: Mask) -> "Tree":
        """The smaller forest in which the choices in `remove` are made and those in `keep` are not."""
        remove = remove & (self.choice >= 0)
        gone, joined = remove[NODE], self.joined(remove)
        choice = np.where(remove | keep, -1, self.choice)
        choice[EDGE, ~joined] = -1
        fixed = choice[NODE] < 0
        fused = joined & (choice[EDGE] < 0) & fixed & fixed[self.parent]

        top = tops(self.parent, fused)
        alive = np.where(gone, 0, self.mass)
        mass = np.zeros_like(alive)
        np.add.at(mass, top, alive)
        base = self.base + (int(mass @ mass) - int(alive @ alive)) // 2

        # A node without neighbours costs nothing more, whatever is done to it.
        stays = joined & ~fused
        above = top[self.parent]
        stays[above[stays]] = True
        number, kept = np.cumsum(stays) - 1, np.flatnonzero(stays)
        parent = np.where(joined[kept], number[above[kept]], -1)
        taken = np.concatenate([self.taken, self.choice[remove]])
        return Tree(self.limits, parent, mass[kept], choice.take(kept, axis=1), taken, base)


def affordable(instance: Instance) -> Mask:
    """Per element: it is free, and breaks no limit on its own."""
    usable = instance.free.copy()
    for limit in instance.limits:
        usable &= limit.usage <= instance.room(limit)
    return usable


def tops(parent: Indices, fused: Mask) -> Indices:
    """For each node, the highest one that a chain of fused edges leads to."""
    top = np.where(fused, parent, np.arange(len(parent)))
    climbing = np.flatnonzero(fused)
    while len(climbing):
        top[climbing] = reached = top[top[climbing]]
        climbing = climbing[fused[reached]]
    return top
