"""The frontier method: forests where a pair costs the product of its ends' masses."""

from critnode.model.control import Control
from critnode.model.errors import UnsupportedProblem
from critnode.model.instance import Instance
from critnode.solvers.answer import Answer
from critnode.solvers.frontier import plain
from critnode.solvers.frontier.kernels import rooting
from critnode.solvers.frontier.tree import Tree


def obstacle(instance: Instance) -> str | None:
    if instance.maximise:
        return "it only minimises"
    if instance.windowed:
        return "it does not handle a distance window"
    if instance.pairs is not None:
        return "it does not handle a table of pair costs"
    if not instance.network.is_forest:
        return "the graph has a cycle"
    return None


def run(instance: Instance, control: Control) -> Answer:
    try:
        return plain.frontier(Tree.of(instance, rooting), control)[-1]
    except plain.TooLarge:
        raise UnsupportedProblem("its tables would outgrow the memory limit") from None


def curve(instance: Instance, control: Control) -> list[Answer] | None:
    """Each strict improvement by rising use of the only limit; None if one pass cannot give them."""
    if obstacle(instance) or len(instance.limits) != 1:
        return None
    try:
        return plain.frontier(Tree.of(instance, rooting), control)
    except plain.TooLarge:
        return None


def sensitivity(instance: Instance, control: Control) -> tuple[list[int | None], list[int | None]] | None:
    """Per element, the optimum with it protected and with it forced; None if one pass cannot give them."""
    return None


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
