"""Efficiency (the Harary index): each connected pair's cost, divided by its hops."""

from typing import Any

from numpy.typing import NDArray

from critnode.model import distances
from critnode.model.measures.measure import PAIRS, Measure, Terms
from critnode.model.numbers import Number, percent, rounded
from critnode.model.subgraph import Subgraph


class Efficiency(Measure):
    title = "Efficiency"
    explanation = "Each connected pair counts 1 divided by its number of hops, so near pairs matter most."
    takes = PAIRS
    degree = 2
    tolerance = 1e-9

    def value(self, left: Subgraph) -> float:
        return float(self.by_piece(left).sum())

    def by_piece(self, left: Subgraph) -> NDArray[Any]:
        return distances.efficiency_by_piece(left)

    def quantity(self, terms: Terms) -> str:
        return "Efficiency left"

    def phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        if not intact:
            return f"an efficiency of 0{terms.window}"
        amounts = f"{rounded(value)} of {rounded(intact)}"
        return f"{percent(value, intact)} of the efficiency{terms.window} ({amounts})"
