"""The near-tree method: graphs with few cycles, where a pair costs the product of its ends' masses."""

from contextlib import suppress

import numpy as np

from critnode.model.control import Control
from critnode.model.instance import Instance
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import TooLarge, perform
from critnode.solvers.near_tree.decomposition import Decomposition
from critnode.solvers.near_tree.graph import Graph
from critnode.solvers.near_tree.kernels import KERNELS
from critnode.solvers.near_tree.proof import Proof

_MOST_WIDTH, _MOST_CYCLES = 10, 2000
#: Costs must be finite as floats.
_MOST_MASS = 10**90


def obstacle(instance: Instance) -> str | None:
    if instance.maximise:
        return "it only minimises"
    if instance.windowed:
        return "it does not handle a distance window"
    if instance.pairs is not None:
        return "it does not handle a table of pair costs"
    if int(instance.mass.sum()) > _MOST_MASS:
        return "the populations are too large"
    if not _narrow(instance, _MOST_WIDTH):
        return "the graph has too many cycles that cross"
    return None


def _narrow(instance: Instance, width: int) -> bool:
    """Whether the graph falls into parts with at most so many boundary nodes, which few cycles always do."""
    network = instance.network
    cycles = network.m - network.n + network.pieces(np.ones(network.m, bool))[0]
    if cycles <= 2 * width - 4:
        return True
    with suppress(TooLarge):
        return cycles <= _MOST_CYCLES and Decomposition(Graph.of(instance), 2000).width <= width
    return False


def run(instance: Instance, control: Control) -> Answer:
    return perform(KERNELS, lambda runner: Proof(Graph.of(instance), runner).answer(), instance, control)
