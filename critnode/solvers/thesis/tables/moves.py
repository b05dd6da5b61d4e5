"""The cases of the recurrences: every way in which the cells of a table arise from earlier cells."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from critnode.solvers.thesis.tables.ledger import Amounts, Ledger
from critnode.solvers.thesis.tables.rules import Recurrence

Case = Literal["kept", "removed", "apart", "cut", "joined", "forget", "beside"]


class State(NamedTuple):
    #: The thesis's t: whether the root of the part survives. None where the table does not tell.
    kept: bool | None
    reach: Any


@dataclass(slots=True, eq=False)
class Cell:
    """The best partial answer with its indices, and how it was made."""

    state: State
    amounts: Amounts
    case: Case
    #: The element that this very step removes.
    removes: int | None
    rest: "Cell | None" = field(repr=False)
    below: "Cell | None" = field(repr=False)

    def removals(self) -> list[int]:
        """Backtracking: all that the partial answer removes."""
        cells = [self]
        for cell in cells:
            cells.extend(source for source in (cell.rest, cell.below) if source is not None)
        return sorted(cell.removes for cell in cells if cell.removes is not None)


#: Only the cells that occur are held; all others are infinite. The inner key is the amounts but the last.
Table = dict[State, dict[Amounts, Cell]]


def cells_of(table: Table) -> list[Cell]:
    return [cell for group in table.values() for cell in group.values()]


@dataclass(frozen=True, eq=False)
class Stage:
    """One table, and those that it is made from.

    "alone" is a node without children, "attach" adds the subtree of `child`, "finish" drops the index t,
    and "forest" adds the tree of `child` to the trees before it.
    """

    kind: Literal["alone", "attach", "finish", "forest"]
    node: int
    child: int = -1
    rest: Table = field(default_factory=dict, repr=False)
    below: Table = field(default_factory=dict, repr=False)
    table: Table = field(default_factory=dict, repr=False)

    @property
    def cells(self) -> list[Cell]:
        return cells_of(self.table)


class Move(NamedTuple):
    """Each cell of `rest` with each cell of `below`, plus `extra`, is a candidate for `state`."""

    case: Case
    state: State
    extra: Amounts
    removes: int | None = None
    rest: Collection[Cell | None] = (None,)
    below: Collection[Cell | None] = (None,)


#: Shortens a list of cells whose states no longer matter.
Narrow = Callable[[list[Cell]], Collection[Cell]]


def moves(recurrence: Recurrence, stage: Stage, narrow: Narrow = list) -> Iterator[Move]:
    nothing = recurrence.ledger.nothing
    if stage.kind == "alone":
        yield from _alone(recurrence, stage.node)
    elif stage.kind == "attach":
        yield from _attach(recurrence, stage, narrow)
    elif stage.kind == "finish":
        for state, group in stage.rest.items():
            yield Move("forget", State(None, state.reach), nothing, rest=group.values())
    else:
        rest, below = narrow(cells_of(stage.rest)), narrow(cells_of(stage.below))
        yield Move("beside", State(None, None), nothing, None, rest, below)


def _alone(recurrence: Recurrence, a: int) -> Iterator[Move]:
    instance, ledger = recurrence.instance, recurrence.ledger
    tells = bool(recurrence.forest.children[a]) or not recurrence.forgets_t
    if not instance.forced[a]:
        yield Move("kept", State(True if tells else None, recurrence.alone(a, True)), ledger.nothing)
    if instance.free[a] or instance.forced[a]:
        state = State(False if tells else None, recurrence.alone(a, False))
        yield Move("removed", state, ledger.removing(a), a)


def _attach(recurrence: Recurrence, stage: Stage, narrow: Narrow) -> Iterator[Move]:
    instance, ledger = recurrence.instance, recurrence.ledger
    edge = instance.network.n + recurrence.forest.parent_edge[stage.child]
    forced, free, price = bool(instance.forced[edge]), bool(instance.free[edge]), ledger.removing(edge)
    every = cells_of(stage.below)
    anyhow = narrow(every)
    # An edge at a removed node is gone for free, and is paid for only when it is forced.
    severed = narrow([cell for cell in every if cell.state.kept is not False]) if free else anyhow
    # The thriftiest first, so that the loop can stop at the first state that the limit rules out.
    thrifty = sorted(
        ((_least(ledger, group), state) for state, group in stage.below.items()), key=itemgetter(0)
    )
    for state, group in stage.rest.items():
        rest, room = group.values(), ledger.caps[ledger.limit_at] - _least(ledger, group)
        if not state.kept:
            yield Move(
                "apart", state, price if forced else ledger.nothing, edge if forced else None, rest, anyhow
            )
            continue
        if not forced:
            for least, other in thrifty:
                if least > room:
                    break
                cost = recurrence.new_pairs(stage.node, state.reach, stage.child, other.reach)
                joined = State(True, recurrence.joined(state.reach, other.reach))
                yield Move("joined", joined, ledger.connecting(cost), None, rest, stage.below[other].values())
        if forced or free:
            yield Move("cut", State(True, recurrence.cut(state.reach, edge)), price, edge, rest, severed)


def _least(ledger: Ledger, group: dict[Amounts, Cell]) -> int:
    return min(cell.amounts[ledger.limit_at] for cell in group.values())
