"""The table of measures."""

from critnode.model.measures import components, efficiency, largest, pairs, supplied
from critnode.model.measures.measure import Measure

MEASURES: dict[str, Measure] = {
    "pairs": pairs.ConnectedPairs(),
    "largest": largest.LargestComponent(),
    "components": components.ComponentCount(),
    "supplied": supplied.SuppliedPopulation(),
    "efficiency": efficiency.Efficiency(),
}
