"""Efficiency (the Harary index): each connected pair's cost, divided by its hops."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from critnode.model import distances
from critnode.model.measures.measure import PAIRS, Measure, Terms
from critnode.model.numbers import Number, percent, show
from critnode.model.subgraph import Subgraph


class Efficiency(Measure):
    title = "Efficiency"
    explanation = "Each connected pair counts 1 divided by its number of hops, so near pairs matter most."
    takes = PAIRS
    degree = 2
    tolerance = 1e-9

    def value(self, left: Subgraph) -> float:
        return math.fsum(cost / hops for hops, cost in distances.cost_by_hops(left).items())

    def by_piece(self, left: Subgraph) -> NDArray[Any]:
        values = np.zeros(len(left.piece_mass))
        for u in np.flatnonzero(left.mass).tolist():
            values[left.piece[u]] += math.fsum(cost / far for _, cost, far in distances.partners(left, u)) / 2
        return values

    def quantity(self, terms: Terms) -> str:
        return "Efficiency left"

    def phrase(self, value: Number, intact: Number, terms: Terms) -> str:
        if not intact:
            return f"an efficiency of 0{terms.window}"
        amounts = " of ".join(show(round(x, 2) if x >= 1 else float(f"{x:.3g}")) for x in (value, intact))
        return f"{percent(value, intact)} of the efficiency{terms.window} ({amounts})"
