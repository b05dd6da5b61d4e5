"""Runs a table method and keeps every table."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from critnode.model.control import Control
from critnode.model.errors import UnsupportedProblem
from critnode.model.problem import Problem
from critnode.solvers.registry import METHODS
from critnode.solvers.thesis import distance, leaves, recurrence, subdivision
from critnode.solvers.thesis.tables.ledger import Amounts
from critnode.solvers.thesis.tables.moves import Cell, Move, Stage, moves
from critnode.solvers.thesis.tables.rules import Recurrence
from critnode.solvers.thesis.tables.traversal import Traversal

#: More than this is no longer something to watch.
NODE_LIMIT, CELL_LIMIT = 20, 3000
_MODULES = {"recurrence": recurrence, "subdivision": subdivision, "distance": distance, "leaves": leaves}


class Candidate(NamedTuple):
    move: Move
    rest: Cell | None
    below: Cell | None
    amounts: Amounts

    def made(self, cell: Cell) -> bool:
        return (self.move.case, self.rest, self.below) == (cell.case, cell.rest, cell.below)


@dataclass(frozen=True)
class Trace:
    problem: Problem
    method: str
    recurrence: Recurrence
    #: In the order of their filling.
    stages: list[Stage]
    #: The cell of the last stage that holds the optimum.
    best: Cell

    def candidates(self, stage: Stage) -> dict[Cell, list[Candidate]]:
        """For each cell of `stage`, all that competed for it: the winner, then the others from the best."""
        found: dict[Cell, list[Candidate]] = defaultdict(list)
        for move in moves(self.recurrence, stage):
            group = stage.table.get(move.state, {})
            for rest, below in product(move.rest, move.below):
                parts = [move.extra, *(cell.amounts for cell in (rest, below) if cell is not None)]
                amounts = tuple(map(sum, zip(*parts, strict=True)))
                if amounts[:-1] in group:
                    found[group[amounts[:-1]]].append(Candidate(move, rest, below, amounts))
        sign = -1 if self.recurrence.instance.maximise else 1
        for cell, rivals in found.items():
            rivals.sort(key=lambda rival: (not rival.made(cell), sign * rival.amounts[-1]))
        return found


def traceable(problem: Problem) -> list[str]:
    """The table methods that apply to `problem`, the most natural first."""
    return [name for name in _MODULES if _obstacle(problem, name) is None]


def trace(problem: Problem, method: str = "recurrence") -> Trace:
    """Every table that `method` fills for `problem`.

    >>> import networkx
    >>> run = trace(Problem(networkx.path_graph(3), budget=1))
    >>> len(run.stages), run.best.removals()
    (5, [1])
    """
    if obstacle := _obstacle(problem, method):
        raise UnsupportedProblem(f"The method “{method}” cannot be stepped through here: {obstacle}.")
    rules = _MODULES[method].build(problem.instance)
    stages: list[Stage] = []
    try:
        best = Traversal(rules, Control(), stages, CELL_LIMIT).run()
    except UnsupportedProblem:
        raise UnsupportedProblem(
            f"The tables would hold more than {CELL_LIMIT:,} cells; lower the budget or use a smaller tree."
        ) from None
    return Trace(problem, method, rules, stages, best)


def _obstacle(problem: Problem, method: str) -> str | None:
    if method not in _MODULES:
        return f"only {', '.join(_MODULES)} fill tables"
    if (n := problem.instance.network.n) > NODE_LIMIT:
        return f"the tree has {n:,} nodes, and at most {NODE_LIMIT} fit"
    return METHODS[method].obstacle(problem.instance)
