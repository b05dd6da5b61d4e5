"""What a recurrence must say about itself."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from critnode.model.forest import RootedForest
from critnode.model.instance import Instance
from critnode.solvers.thesis.tables.ledger import Amounts, Ledger

Reach = TypeVar("Reach")


class Recurrence(ABC, Generic[Reach]):
    """A recurrence is defined by its *reach*: what a table remembers of the part still attached to a."""

    #: Whether F drops t, the index that tells if a is kept.
    forgets_t = False
    #: Estimates from `variety` run at least this many times too high.
    slack = 1.0

    def __init__(self, instance: Instance, roots: tuple[int, ...] = (), ledger: Ledger | None = None) -> None:
        self.instance = instance
        self.forest = RootedForest.of(instance.network, roots)
        self.ledger = ledger or Ledger(instance)
        #: Per node, the number of nodes in its subtree.
        self.size = [1] * instance.network.n
        for a in reversed(self.forest.order):
            self.size[a] += sum(self.size[child] for child in self.forest.children[a])

    @abstractmethod
    def alone(self, a: int, kept: bool) -> Reach:
        """The reach of a without any child."""

    @abstractmethod
    def joined(self, rest: Reach, below: Reach) -> Reach:
        """The reach of a once a child with the reach `below` is joined to it."""

    @abstractmethod
    def new_pairs(self, a: int, rest: Reach, child: int, below: Reach) -> int:
        """The cost of the pairs that this join connects."""

    def cut(self, rest: Reach, edge: int) -> Reach:
        """The reach of a when the element `edge`, which leads to the child, is removed."""
        return rest

    def promising(self, a: int, nodes: int, kept: bool, amounts: Amounts) -> bool:
        """False for a cell, of a table over that many nodes, which no optimum needs."""
        return True

    def variety(self, intact: Reach) -> float:
        """Roughly how many reaches a table can hold, given the one in which nothing is removed."""
        return float("inf")

    def effort(self, reach: Reach) -> int:
        """Roughly the steps that one join takes."""
        return 4
