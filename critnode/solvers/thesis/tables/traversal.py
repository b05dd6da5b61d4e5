"""Fills the tables from the leaves to the root, without recursion, and reads the answer out."""

from collections.abc import Collection
from operator import add, gt, le, lt

from critnode.model.control import Control
from critnode.model.errors import InvalidProblem, UnsupportedProblem
from critnode.solvers.answer import Answer
from critnode.solvers.thesis.tables.ledger import Amounts
from critnode.solvers.thesis.tables.moves import Cell, Move, Stage, State, Table, cells_of, moves
from critnode.solvers.thesis.tables.rules import Recurrence

#: Candidates tried: less than a minute's worth.
WORK_LIMIT = 4 * 10**7
#: Cells in one table, and in all of them: some hundred megabytes.
TABLE_LIMIT, CELL_LIMIT = 400_000, 4_000_000
TOO_LARGE = "its tables would grow too large"
_CHECK_EVERY = 5000
_FEW = 32


def answer(recurrence: Recurrence, control: Control) -> Answer:
    best = Traversal(recurrence, control).run()
    return Answer(best.removals(), proven=True, value=best.amounts[recurrence.ledger.cost_at])


class Traversal:
    """With a `trace`, each stage is appended to it, with every cell that is within the limits.

    Without one, cells that another beats are dropped, and tables are let go once they are used.
    """

    def __init__(
        self,
        recurrence: Recurrence,
        control: Control,
        trace: list[Stage] | None = None,
        cell_limit: int | None = None,
    ) -> None:
        self.recurrence, self.control, self.trace = recurrence, control, trace
        self._better = gt if recurrence.instance.maximise else lt
        self._cells_left, self._work, self._next_check = cell_limit or CELL_LIMIT, 0, 0

    def run(self) -> Cell:
        """The cell of the last table that holds an optimum."""
        forest = self.recurrence.forest
        done: dict[int, Table] = {}
        for count, a in enumerate(_postorder(self.recurrence)):
            self.control.report("Filling the tables", count / len(forest.order))
            table, nodes = self._fill(Stage("alone", a)), 1
            for child in reversed(forest.children[a]):
                table = self._fill(Stage("attach", a, child, table, done.pop(child)))
                nodes += self.recurrence.size[child]
                if self.trace is None:
                    table = self._promising(table, a, nodes)
            if self.recurrence.forgets_t and forest.children[a]:
                table = self._fill(Stage("finish", a, rest=table))
            done[a] = table
        table = done[forest.roots[0]]
        for root in forest.roots[1:]:
            table = self._fill(Stage("forest", forest.roots[0], root, table, done[root]))
        return self._read_out(table)

    def _fill(self, stage: Stage) -> Table:
        table, room = stage.table, min(TABLE_LIMIT, self._cells_left)
        unbeaten: dict[State, int] = {}
        for move in moves(self.recurrence, stage, self._narrow):
            group = table.get(move.state, {})
            if move.case == "joined":
                self._work += self.recurrence.effort(move.state.reach)
            room += len(group)
            self._offer(move, group, room)
            # With weights most candidates are beaten, and they would fill the table long before its end.
            if self.trace is None and len(group) > 2 * unbeaten.get(move.state, _FEW):
                group = self._unbeaten(group)
                unbeaten[move.state] = max(_FEW, len(group))
            room -= len(group)
            if group:
                table[move.state] = group
        if self.trace is None:
            table.update({state: self._unbeaten(group) for state, group in table.items()})
        else:
            self.trace.append(stage)
        self._cells_left -= sum(map(len, table.values()))
        return table

    def _offer(self, move: Move, group: dict[Amounts, Cell], room: int) -> None:
        """Enter each candidate of `move` that is within the limits and better than the cell at hand."""
        caps, better = self.recurrence.ledger.caps, self._better
        for rest in move.rest:
            start = move.extra if rest is None else tuple(map(add, move.extra, rest.amounts))
            for below in move.below:
                amounts = start if below is None else tuple(map(add, start, below.amounts))
                if all(map(le, amounts, caps)):
                    known = group.get(key := amounts[:-1])
                    if known is None or better(amounts[-1], known.amounts[-1]):
                        group[key] = Cell(move.state, amounts, move.case, move.removes, rest, below)
            self._work += len(move.below) + 2
            if len(group) > room or self._work > WORK_LIMIT:
                raise UnsupportedProblem(TOO_LARGE)
            if self._work >= self._next_check:
                self._next_check = self._work + _CHECK_EVERY
                self.control.check()

    def _narrow(self, cells: list[Cell]) -> Collection[Cell]:
        group: dict[Amounts, Cell] = {}
        for cell in cells:
            known = group.get(key := cell.amounts[:-1])
            if known is None or self._better(cell.amounts[-1], known.amounts[-1]):
                group[key] = cell
        return (self._unbeaten(group) if self.trace is None else group).values()

    def _unbeaten(self, group: dict[Amounts, Cell]) -> dict[Amounts, Cell]:
        """The cells that improve on all those with a smaller last index and the same other indices."""
        if len(group) < 2 or self.recurrence.instance.maximise:
            return group
        kept, last = {}, None
        for key in sorted(group):
            amounts = group[key].amounts
            if last is None or amounts[:-2] != last[:-2] or amounts[-1] < last[-1]:
                kept[key], last = group[key], amounts
        return kept

    def _promising(self, table: Table, a: int, nodes: int) -> Table:
        if not self.recurrence.instance.maximise:
            return table
        test = self.recurrence.promising
        groups = {
            state: {
                key: cell for key, cell in group.items() if test(a, nodes, bool(state.kept), cell.amounts)
            }
            for state, group in table.items()
        }
        return {state: group for state, group in groups.items() if group}

    def _read_out(self, table: Table) -> Cell:
        cost_at, exactly = self.recurrence.ledger.cost_at, self.recurrence.instance.exactly
        if exactly is None:
            return min(cells_of(table), key=lambda cell: (cell.amounts[cost_at], cell.amounts))
        complete = [cell for cell in cells_of(table) if cell.amounts[0] == exactly]
        if not complete:
            raise InvalidProblem(f"No {exactly} elements can be removed together; lower the budget.")
        return max(complete, key=lambda cell: cell.amounts[cost_at])


def _postorder(recurrence: Recurrence) -> list[int]:
    """Children before their parent and, as in the thesis, from the right to the left."""
    order, stack = [], list(recurrence.forest.roots)
    while stack:
        order.append(stack.pop())
        stack.extend(reversed(recurrence.forest.children[order[-1]]))
    return order[::-1]
