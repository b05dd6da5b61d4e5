"""Pairwise connectivity: the cost of the pairs that a path still joins."""

from typing import Any

from numpy.typing import NDArray

from critnode.model import distances
from critnode.model.measures.measure import PAIRS, Measure, Terms
from critnode.model.numbers import Number, percent, show
from critnode.model.subgraph import Subgraph


class ConnectedPairs(Measure):
    title = "Connected pairs"
    explanation = "Two nodes are a connected pair while some path joins them."
    takes = PAIRS | {"edge_length", "sense"}
    degree = 2

    def value(self, left: Subgraph) -> int:
        return distances.connected_cost(left) if left.instance.product_costs else distances.window_cost(left)

    def by_piece(self, left: Subgraph) -> NDArray[Any]:
        if left.instance.product_costs:
            return (left.piece_mass**2 - left.by_piece(left.mass**2)) // 2
        return distances.window_cost_by_piece(left)

    def quantity(self, terms: Terms) -> str:
        return "Pair cost left" if terms.priced else "Pairs left"

    def phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        share = f"{show(value)} of {show(intact)}"
        if terms.priced:
            return f"a pair cost of {share} connected{terms.window}"
        return f"{share} {_kind(terms)}pair{'' if intact == 1 else 's'} connected{terms.window}"

    def plain_phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        if not intact:
            return self.phrase(value, intact, terms)
        share = percent(value, intact)
        if terms.priced:
            weighted = f"weighted by {terms.population or 'cost'} ({show(value)} of {show(intact)})"
            return f"{share} of the {_kind(terms)}pairs connected{terms.window}, {weighted}"
        return f"{self.phrase(value, intact, terms)} ({share})"


def _kind(terms: Terms) -> str:
    return "listed " if terms.listed else "important " if terms.important else ""
