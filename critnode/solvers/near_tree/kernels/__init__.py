"""The inner loops of the near-tree method."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.near_tree.kernels import grid, joins, states

KERNELS = Kernels(__name__, joins.fill, grid.tabulate, states.trace)
