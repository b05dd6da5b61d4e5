"""The optimum at every budget, from one pass by weight."""

import math

import numpy as np

from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import EXACT
from critnode.solvers.frontier import plain
from critnode.solvers.frontier.engine import Engine, Scope
from critnode.solvers.frontier.reducing import on_grid, without_spare_leaves
from critnode.solvers.frontier.search import Search
from critnode.solvers.frontier.tree import Tree


def improvements(tree: Tree, runner: Runner) -> list[Answer]:
    """Each strict improvement, by rising use of the tree's only limit.

    While each unit of budget gains more than some toll, a state that spends more than another without
    gaining that toll per unit is in no optimum. So the toll is counted as cost, which prunes far more.
    The guess was right if every budget then has an answer.
    """
    tree = without_spare_leaves(tree)
    grid, exact = on_grid(tree)
    search = Search(grid, runner)
    if not exact or 2 * (search.cost - tree.base) >= EXACT:
        return plain.frontier(tree, runner.control)
    toll = 0
    if grid.usage[0].max(initial=0) == 1:
        search.find_prices()
        toll = int(0.7 * search.priced.prices[0])
    engine, market = Engine(grid, runner), search.market
    while True:
        runner.control.report("Combining subtrees at every budget")
        filled = engine.tolled(Scope(math.inf, np.array([float(toll)]), market.whole, market.error))
        states, costs, spent = engine.answers(filled)
        if not toll or len(states) > grid.room[0]:
            break
        toll //= 4
    return [
        Answer(grid.elements(engine.slots(filled, state)).tolist(), True, tree.base + int(cost))
        for state, cost in zip(states, costs - toll * spent, strict=True)
    ]
