"""Runs the joins of a decomposition, with priced tables or with tables by weight."""

import math
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.frontier.kernels.hull import Points
from critnode.solvers.frontier.packing import Packing
from critnode.solvers.near_tree.decomposition import Decomposition
from critnode.solvers.near_tree.effort import NO_GRID, Effort, plan
from critnode.solvers.near_tree.graph import Graph
from critnode.solvers.near_tree.kernels import KERNELS
from critnode.solvers.near_tree.kernels.dominance import APART, TOGETHER, Scratch
from critnode.solvers.near_tree.kernels.grid import Grid
from critnode.solvers.near_tree.kernels.patterns import MOST_WIDTH, Wiring
from critnode.solvers.near_tree.kernels.states import CELLS, HIGH, MASS, Program, Rules, States, Tables

#: For the states of one pass. Memory that is never written is never taken.
MOST_BYTES = 600_000_000
_STATE_BYTES = 40
#: The patterns that a node or an edge alone can have, in rising order.
_NODE_PATTERNS, _EDGE_PATTERNS = (0, 1), (0, 0x01, TOGETHER, 0x20, APART)


@dataclass(frozen=True, eq=False)
class Filled:
    tables: Tables
    rules: Rules
    grid: Grid = NO_GRID
    #: The beam may have lost answers, but none whose priced cost is below this.
    cutoff: float = math.inf


class Engine:
    """The tables of one graph. Unless `exact`, they hold floats, and the limits must pack into 62 bits."""

    def __init__(self, graph: Graph, runner: Runner, exact: bool = False) -> None:
        self.graph, self.runner, self.packing = graph, runner, Packing.of(graph.room)
        self._real, self._whole = (object, object) if exact else (np.float64, np.int64)
        parts = Decomposition(graph, 20_000)
        if parts.width > MOST_WIDTH:
            raise TooLarge
        self.width, self._atoms, self._up = parts.width, 1 + len(graph.choice), len(parts.first)
        self._spine, self._removable = parts.spine, bool((graph.choice[: len(graph)] >= 0).any())
        self._kernels = KERNELS.interpreted if exact else runner.kernels
        self._write_program(parts)
        self._write_atoms()
        self._wiring = Wiring(*np.empty((7, 2 * MOST_WIDTH), np.int32))
        self._scale = 1

    def _write_program(self, parts: Decomposition) -> None:
        """After the tables up come four for each join t of a and b, last join first.

        They are the outside of a (the ways to treat all the rest), the states of a that this completes under
        the ceiling, and the same two for b.
        """
        graph, up = self.graph, self._up
        inside = [0, *graph.mass.tolist(), *[0] * len(graph.tail)]
        for one, other in zip(parts.first[self._atoms :], parts.second[self._atoms :], strict=True):
            inside.append(inside[one] + inside[other])
        mass, width = np.array(inside, self._real), np.array(list(map(len, parts.boundary)), np.int32)
        first, second = np.array(parts.first), np.array(parts.second)
        t = np.arange(up - 1, self._atoms - 1, -1)
        a, b, own, empty = second[t], first[t], up + 4 * np.arange(len(t)), np.zeros_like(t)
        self._outside = outside = np.zeros(up, np.int32)
        outside[a], outside[b], outside[0] = own, own + 2, 0

        def after(ups: Any, *downs: Any) -> Any:
            return np.concatenate([ups, np.column_stack(downs).ravel()])

        part, rest = after(np.arange(up), a, a, b, b), mass[-1] - mass
        self._guide = after(np.full(up, NONE), a, own, b, own + 2).astype(np.int32)
        self.program = Program(
            after(first, outside[t], a, outside[t], b).astype(np.int32),
            after(second, b, empty, own + 1, empty).astype(np.int32),
            width[part],
            (np.cumsum(width, dtype=np.int32) - width)[part],
            np.fromiter(chain.from_iterable(parts.boundary), np.int32),
            after(rest, mass[a], rest[a], mass[b], rest[b]),
        )
        self._useful = np.zeros(up, np.int64)
        self._useful[a], self._useful[b] = own + 1, own + 3

    def _write_atoms(self) -> None:
        graph, n, m = self.graph, len(self.graph), len(self.graph.tail)
        allowed = graph.choice >= 0
        for usage, room in zip(graph.usage, graph.room, strict=True):
            allowed &= usage <= room
        u, v = allowed[graph.tail], allowed[graph.head]
        nodes = np.column_stack([allowed[:n], np.ones(n, bool)])
        edges = np.column_stack([u & v, v, np.ones(m, bool), u, allowed[n:]])
        exists = np.r_[True, nodes.ravel(), edges.ravel()]
        self._pattern = np.r_[0, np.tile(_NODE_PATTERNS, n), np.tile(_EDGE_PATTERNS, m)][exists]
        #: Per state of an atom: its slot, and whether it makes that choice.
        self._slot = np.r_[NONE, np.arange(n).repeat(2), np.arange(n, n + m).repeat(5)][exists]
        self._removes = (self._slot >= 0) & (self._pattern == np.where(self._slot < n, 0, APART))
        width = self.program.width[self._slot + 1]
        cell = CELLS * np.r_[0, np.cumsum(width)]
        self._start = np.searchsorted(self._slot, np.arange(NONE, self._atoms))
        self._first_cell, self._cells = cell[self._start], np.zeros(cell[-1], self._real)
        self._cells[HIGH::CELLS] = self.program.outside[0]
        self._cells[cell[:-1][(width == 1) & (self._pattern == 1)] + MASS] = graph.mass

    def priced(self, penalty: Floats, ceiling: float, effort: Effort, usual: float) -> "Filled":
        """The tables up, with penalties counted as cost."""
        rules = Rules(0, 0, 0, 0, ceiling, ceiling, self._up, self._up, True)
        sides = self._fill(Filled(self._begin(penalty, 0, 0), rules), self._atoms, self._spine, self._guide)
        beam, grid = plan(self.program, sides.tables, self._spine, self._up, self._removable, effort, usual)
        if grid.end:
            self._kernels.tabulate(self.program, sides.tables, grid, self._wiring, self.runner.stop)
        return Filled(sides.tables, rules._replace(beam=beam, beam_from=self._spine), grid)

    def again(self, priced: "Filled", ceiling: float, ranged: bool = True) -> "Filled":
        """`priced`, which is used up, with its spine filled anew under a ceiling no higher than its first."""
        rules = priced.rules._replace(ceiling=ceiling, priced_ceiling=ceiling, ranged=ranged)
        return self._fill(Filled(priced.tables, rules, priced.grid), self._spine, self._up, self._guide)

    def down(self, filled: "Filled") -> "Filled":
        """`filled`, which is used up, with the tables down."""
        end, rules = len(self._guide), filled.rules
        filled.tables.states.penalty[: filled.tables.start[self._up]] = 0
        rules = rules._replace(priced_ceiling=rules.ceiling, beam_from=end)
        return self._fill(replace(filled, rules=rules), self._up, end, self._guide)

    def weighed(self, ceiling: float, guides: "Filled | None" = None, penalty: Any = 0) -> "Filled":
        """The tables up by weight, without the states that the priced tables down in `guides` rule out."""
        packing, usage = self.packing, self.graph.usage
        spent = sum(
            use.astype(self._whole) << shift for use, shift in zip(usage, packing.shifts, strict=True)
        )
        limits = packing.bias, packing.guards, packing.low_bits, packing.pack(self.graph.room)
        tables = self._begin(0, spent, penalty)
        if guides is None:
            rules = Rules(*limits, ceiling, ceiling, self._up, self._up, True)
            return self._fill(Filled(tables, rules), self._atoms, self._up, self._guide)
        rules = Rules(*limits, ceiling, *guides.rules[5:7], self._spine, True)
        return self._fill(
            replace(guides, tables=tables, rules=rules), self._atoms, self._up, self._outside, guides.tables
        )

    def _states(self, size: int) -> States:
        columns = (np.int64, self._whole, self._real, self._real, np.int32, np.int32)
        return States._make([*(np.empty(size, x) for x in columns), np.empty(4 * CELLS * size, self._real)])

    def _begin(self, cost: Any, spent: Any, penalty: Any) -> Tables:
        """Tables that hold the atoms. The arguments are per slot."""
        count, states = len(self._slot), self._states(16 * self._scale * (len(self._slot) + 256))
        states.pattern[:count], states.left[:count] = self._pattern, NONE
        states.cells[: len(self._cells)] = self._cells
        for column, values in ((states.cost, cost), (states.spent, spent), (states.penalty, penalty)):
            column[:count] = 0
            column[:count][self._removes] = values[self._slot[self._removes]] if np.ndim(values) else values
        start, first_cell = np.empty((2, len(self._guide) + 1), np.int64)
        start[: self._atoms + 1], first_cell[: self._atoms + 1] = self._start, self._first_cell
        return Tables(states, start, first_cell)

    def _fill(
        self, filled: "Filled", t: int, end: int, guide: Places, guides: Tables | None = None
    ) -> "Filled":
        runner, tables, cutoff = self.runner, filled.tables, filled.cutoff
        while True:
            runner.control.check()
            size = len(tables.states.cost) // 2
            hull = Points(*np.empty((2, size), self._real), *np.empty((2, size), np.int32))
            order, spare = np.empty((2, size), np.int32)
            scratch = Scratch(
                self._states(size),
                np.empty(size, self._real),
                order,
                spare,
                np.empty(size, bool),
                np.empty(8 * size + 16, np.int32),
                hull,
            )
            status, t, least = self._kernels.fill(
                *(self.program, t, end, filled.rules, tables, guides or tables, guide, filled.grid),
                *(scratch, self._wiring, runner.stop),
            )
            cutoff = min(cutoff, least)
            if runner.finished(status):
                return replace(filled, tables=tables, cutoff=cutoff)
            tables = self._enlarged(tables, t)

    def _enlarged(self, tables: Tables, t: int) -> Tables:
        size, most = len(tables.states.cost), MOST_BYTES // (_STATE_BYTES + 4 * CELLS * 8)
        if size >= most:
            raise TooLarge
        self._scale *= 4
        states = self._states(min(4 * size, most))
        new: Any
        old: Any
        for new, old in zip(states, tables.states, strict=True):
            used = tables.first_cell[t] if new is states.cells else tables.start[t]
            new[:used] = old[:used]
        return tables._replace(states=states)

    def best(self, tables: Tables) -> tuple[float, Indices] | None:
        """The cost and the slots of the cheapest whole answer."""
        first, end = tables.start[self._up - 1 : self._up + 1]
        if first == end:
            return None
        state, atoms = first + tables.states.cost[first:end].argmin(), np.empty(2 * self._up + 2, np.int64)
        atoms = atoms[: self._kernels.trace(tables.states, int(state), atoms)]
        return tables.states.cost[state], np.sort(self._slot[atoms[self._removes[atoms]]])

    def agreed(self, outsides: Tables) -> tuple[Mask, Mask]:
        """Per slot: every answer under the ceiling of `outsides` makes the choice; none does."""
        tables = self._useful[1 : self._atoms]
        first, count = outsides.start[tables], np.diff(outsides.start)[tables]
        states = outsides.states.left[
            np.arange(count.sum()) + (first - np.cumsum(count) + count).repeat(count)
        ]
        removes, slot = self._removes[states], self._slot[states]
        return ~self.graph.mask(slot[~removes]), ~self.graph.mask(slot[removes])
