"""The optimum at every budget, from one pass by weight."""

import math

import numpy as np

from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import EXACT
from critnode.solvers.frontier import unpriced
from critnode.solvers.frontier.distance.tree import DistanceTree
from critnode.solvers.frontier.engine import Scope
from critnode.solvers.frontier.gap import GapSearch, engine_of
from critnode.solvers.frontier.reductions import on_grid, without_spare_leaves
from critnode.solvers.frontier.tree import Tree


def improvements(tree: Tree, runner: Runner) -> list[Answer]:
    """Each strict improvement, by rising use of the tree's only limit.

    While each unit of budget gains more than some penalty, a state that spends more than another without
    gaining that penalty per unit is in no optimum. So the penalty is counted as cost, which prunes far more.
    The guess was right if every budget then has an answer.
    """
    tree = without_spare_leaves(tree)
    grid, exact = on_grid(tree)
    search = GapSearch(grid, runner)
    if isinstance(tree, DistanceTree):
        if not exact:
            raise TooLarge
    elif not exact or 2 * (search.cost - tree.base) >= EXACT:
        return unpriced.frontier(tree, runner.control)
    penalty = 0
    if grid.usage[0].max(initial=0) == 1:
        search.find_prices()
        penalty = int(0.7 * search.priced.prices[0])
        # Real costs must not drown in the penalties that are added to them.
        if tree.tolerance and penalty * grid.room[0] > 1000 * search.bound:
            penalty = 0
    engine, lagrangian = engine_of(grid, runner), search.lagrangian
    while True:
        runner.control.report("Combining subtrees at every budget")
        filled = engine.penalised(
            Scope(math.inf, np.array([float(penalty)]), lagrangian.whole, lagrangian.error)
        )
        states, costs, spent = engine.answers(filled)
        if not penalty or len(states) > grid.room[0]:
            break
        penalty //= 4
    return [
        Answer(grid.elements(engine.slots(filled, state)).tolist(), True, tree.value(tree.base + int(cost)))
        for state, cost in zip(states, costs - float(penalty) * spent, strict=True)
    ]
