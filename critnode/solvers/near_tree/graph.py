"""What is left to decide: a graph that shrinks as elements are settled."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from critnode.model.instance import Instance, Limit
from critnode.model.network import Indices, Mask, Network
from critnode.model.numbers import INT_LIMIT, Ints
from critnode.solvers.compiled.types import Floats
from critnode.solvers.frontier.tree import affordable


@dataclass(frozen=True, eq=False)
class Graph:
    """A node may stand for several that nothing can separate, so edges may be parallel.

    The *slots* of `choice` are the nodes and then the edges.
    """

    limits: tuple[Limit, ...]
    mass: Ints
    choice: Indices
    taken: Indices
    base: int
    tail: Indices
    head: Indices

    @cached_property
    def room(self) -> list[int]:
        return [limit.cap - int(limit.usage[self.taken].sum()) for limit in self.limits]

    @cached_property
    def usage(self) -> list[Ints]:
        return [np.where(self.choice >= 0, limit.usage[self.choice], 0) for limit in self.limits]

    def elements(self, slots: Indices) -> Indices:
        return np.concatenate([self.taken, self.choice[slots]])

    def allows(self, slots: Indices) -> bool:
        return all(sum(u[slots].tolist()) <= room for u, room in zip(self.usage, self.room, strict=True))

    @classmethod
    def of(cls, instance: Instance) -> "Graph":
        """The graph of `instance` without its forced elements."""
        network, mass = instance.network, instance.mass
        mass = mass if int(mass.sum()) ** 2 < INT_LIMIT else mass.astype(object)
        choice = np.arange(network.n + network.m)
        whole = cls(instance.limits, mass, choice, choice[:0], 0, network.tail, network.head)
        return whole.settle(instance.forced, ~affordable(instance))

    def __len__(self) -> int:
        return len(self.mass)

    def mask(self, slots: Indices) -> Mask:
        removed = np.zeros(len(self.choice), bool)
        removed[slots] = True
        return removed

    def intact(self, removed: Mask) -> Mask:
        """Per edge: neither it nor an end of it is removed."""
        return ~(removed[len(self) :] | removed[self.tail] | removed[self.head])

    def components(self, edges: Mask) -> Indices:
        return components(len(self), self.tail[edges], self.head[edges])[1]

    def cost(self, slots: Indices) -> int:
        """The exact cost of the answer that makes the choices in `slots`."""
        removed = self.mask(slots)
        return self._fuse(removed, self.intact(removed))[2]

    def charges(self, removed: Mask) -> Floats:
        """Per node, half the cost of the pairs that it is still part of."""
        component, mass, _ = self._fuse(removed, self.intact(removed))
        own = np.where(removed[: len(self)], 0, self.mass).astype(float)
        return own * (mass[component].astype(float) - own) / 2

    def _fuse(self, removed: Mask, edges: Mask) -> tuple[Indices, Ints, int]:
        """Each node's component over `edges`, their masses, and the base with their pairs."""
        component, alive = self.components(edges), np.where(removed[: len(self)], 0, self.mass)
        mass = np.zeros_like(alive)
        np.add.at(mass, component, alive)
        return component, mass, self.base + (int(mass @ mass) - int(alive @ alive)) // 2

    def settle(self, remove: Mask, keep: Mask) -> "Graph":
        """The smaller graph in which the choices in `remove` are made and those in `keep` are not."""
        n, remove = len(self), remove & (self.choice >= 0)
        choice, intact = np.where(remove | keep, -1, self.choice), self.intact(remove)
        fixed = choice < 0
        component, mass, base = self._fuse(remove, intact & fixed[n:] & fixed[self.tail] & fixed[self.head])
        edges = np.flatnonzero(intact & (component[self.tail] != component[self.head]))
        # A node without neighbours costs nothing more, whatever is done to it.
        nodes, ends = np.unique(component[np.r_[self.tail[edges], self.head[edges]]], return_inverse=True)
        node_choice = np.empty(n, np.int64)
        node_choice[component] = choice[:n]
        return replace(
            self,
            mass=mass[nodes],
            choice=np.r_[node_choice[nodes], choice[n + edges]],
            taken=np.r_[self.taken, self.choice[remove]],
            base=base,
            tail=ends[: len(edges)],
            head=ends[len(edges) :],
        )


def components(n: int, tail: Indices, head: Indices) -> tuple[int, Indices]:
    network = Network([None] * n, np.minimum(tail, head), np.maximum(tail, head))
    return network.pieces(np.ones(len(tail), bool))
