"""The inner loops: plain Python on flat arrays, which `native` hands to Numba.

They allocate nothing and import no Numba, so they also run as they stand, with the same results.
"""

from critnode.solvers.frontier.kernels import hull, pricing, program, rooting, tables, types

MODULES = (hull, pricing, program, rooting, tables, types)
#: What is called from outside.
ENTRIES = (
    *(rooting.peel, rooting.postorder, rooting.longest_chain),
    *(pricing.cheapest, pricing.unfold, pricing.charge),
    *(program.write_up, program.write_down),
    *(tables.fill, tables.meet, tables.trace),
)
