"""The knapsack method: the measures "largest", "components" and "supplied" on forests.

Each is a recurrence over tables of (spent, amount), written as steps; prices on the limits keep them small.
"""

import numpy as np

from critnode.model.control import Control, Stopped
from critnode.model.errors import UnsupportedProblem
from critnode.model.evaluation import Residual
from critnode.model.instance import Instance
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner, TooLarge, perform
from critnode.solvers.knapsack import additive, largest
from critnode.solvers.knapsack.incumbent import Incumbent
from critnode.solvers.knapsack.kernels import KERNELS
from critnode.solvers.knapsack.recurrence import write


def obstacle(instance: Instance) -> str | None:
    return None if instance.network.is_forest else "the graph has a cycle"


def run(instance: Instance, control: Control) -> Answer:
    try:
        return perform(KERNELS, lambda runner: _optimum(instance, runner), instance, control)
    except TooLarge:
        raise UnsupportedProblem("its tables would outgrow the memory limit") from None


def _optimum(instance: Instance, runner: Runner) -> Answer:
    """The proven best answer, or the best so far once stopped or out of memory."""
    recurrence, shape, notes = write(instance, runner.kernels)
    forced = np.flatnonzero(instance.forced).tolist()
    intact = Residual(instance, forced)
    amount = int(intact.kept_edges.sum() if instance.measure == "components" else intact.cost)
    best = Incumbent(runner, forced, int(intact.cost), amount, instance.sign)
    try:
        if instance.measure == "largest":
            largest.bisect(instance, recurrence, shape, notes, best, runner)
        else:
            additive.Search(recurrence, notes, best, runner).run()
    except (Stopped, TooLarge):
        if not best.elements:
            raise
    return best.answer()
