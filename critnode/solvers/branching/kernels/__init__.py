"""The inner loops of branch and bound."""

from critnode.solvers.branching.kernels import exploration
from critnode.solvers.compiled.kernels import Kernels

KERNELS = Kernels(__name__, exploration.explore)
