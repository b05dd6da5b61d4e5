"""The inner loops of the frontier method."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.frontier.kernels import pricing, program, rooting, tables

KERNELS = Kernels(
    __name__,
    *(rooting.peel, rooting.postorder, rooting.longest_chain),
    *(pricing.cheapest, pricing.trail_slots, pricing.edge_costs),
    *(program.write_up, program.write_down),
    *(tables.fill, tables.meet, tables.trace),
)
