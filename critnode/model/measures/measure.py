"""What every measure provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from critnode.model.numbers import Number
from critnode.model.subgraph import Subgraph


@dataclass(frozen=True)
class Terms:
    """What one problem counts, in its user's words."""

    #: "load", say; None when each node counts as 1.
    population: str | None = None
    important: bool = False
    listed: bool = False
    #: Some pair costs something other than 1.
    priced: bool = False
    #: Such as " within distance 3".
    window: str = ""

    @property
    def node(self) -> str:
        return "important node" if self.important else "node"


class Measure(ABC):
    """Values are in units of 1 / cost_scale, except those that are put into words."""

    title: str
    #: One sentence for someone who has read nothing.
    explanation: str
    #: Those of the arguments in `OPTIONAL_ARGUMENTS` that have a meaning here.
    takes: frozenset[str]
    #: The power of the population in the objective.
    degree: int
    #: Whether the removals make it as great as they can.
    greatest = False
    #: Whether the objective is the sum of the components' values, rather than their greatest.
    additive = True
    #: The relative error of a value.
    tolerance = 0.0

    @abstractmethod
    def value(self, left: Subgraph) -> Number:
        """The objective."""

    @abstractmethod
    def by_piece(self, left: Subgraph) -> NDArray[Any]:
        """What each of `left.piece` contributes."""

    @abstractmethod
    def quantity(self, terms: Terms) -> str:
        """The objective's name, for an axis or a column."""

    @abstractmethod
    def phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        """What follows "Removing 2 nodes leaves"."""

    def plain_phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        """`phrase` for the app and reports, where it gives a percentage if one makes sense."""
        return self.phrase(value, intact, terms)


class ComponentMeasure(Measure):
    """A measure for which a component is no more than its population, and whether it holds a source."""

    @abstractmethod
    def of_component(self, mass: Any, fed: Any) -> Any:
        """For numbers, or arrays of them."""

    def by_piece(self, left: Subgraph) -> NDArray[Any]:
        return np.where(left.piece_alive, self.of_component(left.piece_mass, left.piece_fed), 0)

    def value(self, left: Subgraph) -> int:
        values = self.by_piece(left)
        return int(values.sum() if self.additive else values.max(initial=0))


POPULATION = frozenset({"population", "important"})
PAIRS = POPULATION | {"pair_costs", "min_distance", "max_distance"}
OPTIONAL_ARGUMENTS = PAIRS | {"edge_length", "sense", "sources"}
