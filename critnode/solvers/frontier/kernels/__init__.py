"""The inner loops of the frontier method."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.frontier.kernels import pricing, program, rooting, tables

#: The entries that do not depend on what a pair costs.
TRAVERSAL = (
    *(rooting.peel, rooting.postorder, rooting.longest_chain),
    *(program.write_up, program.write_down, tables.trace),
)
KERNELS = Kernels(
    __name__, *TRAVERSAL, pricing.cheapest, pricing.trail_slots, pricing.edge_costs, tables.fill, tables.meet
)
