"""The inner loops of the knapsack method."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.frontier.kernels import rooting
from critnode.solvers.knapsack.kernels import pricing, steps, tables

KERNELS = Kernels(
    __name__,
    *(rooting.peel, rooting.postorder),
    *(steps.write_largest, steps.write_components, steps.write_supplied, steps.write_core),
    *(pricing.inside_costs, pricing.outside_costs, pricing.cheapest_atoms, pricing.spread_up),
    *(pricing.mark_certain, tables.fill, tables.trace),
)
