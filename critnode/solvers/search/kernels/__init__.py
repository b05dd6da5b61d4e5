"""The inner loops of the search."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.search.kernels import annealing, components, distances, exchange, reverse_greedy

KERNELS = Kernels(
    __name__,
    *(components.relabel, reverse_greedy.put_back_cheapest, annealing.anneal),
    *(distances.add_loads, exchange.exchange),
)
