"""The inner loops for costs that depend on distance. They are compiled apart, so plain trees never wait."""

from critnode.solvers.compiled.kernels import Kernels
from critnode.solvers.frontier.distance.kernels import candidates, paths, tables
from critnode.solvers.frontier.kernels import TRAVERSAL

KERNELS = Kernels(
    __name__, *TRAVERSAL, paths.nearest, paths.diameter, tables.fill_profiles, candidates.meet_profiles
)
