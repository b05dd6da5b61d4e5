"""Runs the recurrence on a tree, with priced hulls or with tables by weight."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from critnode.model.network import Indices
from critnode.solvers.compiled.runner import Runner, TooLarge
from critnode.solvers.compiled.types import Floats, Places
from critnode.solvers.frontier.kernels.program import STEPS_PER_NODE, Program
from critnode.solvers.frontier.kernels.tables import Rows, Rules, Tables
from critnode.solvers.frontier.memory import more_room, points
from critnode.solvers.frontier.packing import Packing
from critnode.solvers.frontier.tree import Tree


@dataclass(frozen=True, eq=False)
class Scope:
    """The answers of interest: those that cost at most `ceiling`, the tree's base included."""

    ceiling: float
    prices: Floats
    #: The most mass in one of their components.
    largest: float
    #: The relative error that rounding can add to a cost.
    error: float
    #: How far their priced cost can lie above the least.
    gap: float = math.inf

    def local(self, tree: Tree) -> float:
        """The ceiling without the base, raised so that rounding can only keep a state."""
        return (self.ceiling - tree.base) * (1 + self.error)

    def priced(self, tree: Tree) -> float:
        """An answer within the limits pays at most the price of all the room."""
        return self.local(tree) + float(self.prices @ np.array(tree.room, float)) * (1 + self.error)


class Engine:
    """The tables of one tree, whose limits must pack and not be broken already."""

    by_distance = False

    def __init__(self, tree: Tree, runner: Runner, wasteful: bool = False) -> None:
        self.tree, self.runner, n = tree, runner, len(tree)
        self.packing = Packing.of(tree.room)
        self.allowed = tree.choice.ravel() >= 0
        for usage, room in zip(tree.usage, tree.room, strict=True):
            self.allowed &= usage <= room
        size = STEPS_PER_NODE * n + 1
        kind, first, second, partner, rival = np.empty((5, size), np.int32)
        self.program = Program(kind, first, second, partner, rival, np.empty(size), np.empty(3, np.int64))
        self._intact, self._offered = np.empty((2, n), np.int32)
        runner.kernels.write_up(
            *(tree.parent, tree.real_mass, self.allowed, wasteful, self.by_distance),
            *(self.program, self._intact, self._offered),
        )
        self._up, self._total = self.program.counts[1:].tolist()
        self._atoms = 1 + 3 * n

    @cached_property
    def _all(self) -> int:
        """The number of tables up and down. Every guided pass needs the steps down, and so asks first."""
        self.runner.kernels.write_down(self.program)
        return int(self.program.counts[0])

    def priced(self, scope: Scope) -> "Filled":
        """One hull for every table, up and down, with penalties counted as cost."""
        ceiling = scope.priced(self.tree)
        masses = scope.largest, self._whole(scope)
        rules = Rules(0, 0, 0, 0, ceiling, ceiling, *masses, self._up, math.inf, scope.gap)
        return self._fill(self._all, rules, None, self._penalties(scope), 0, 0.0)

    def by_weight(self, scope: Scope, guide: "Filled", down: bool = False) -> "Filled":
        """The tables by weight, without the states that the priced hulls of `guide` rule out."""
        rules = self._rules(scope, scope.local(self.tree), scope.priced(self.tree), 0)
        end = self._all if down else self._up
        return self._fill(end, rules, guide, 0.0, self._packed(), self._penalties(scope))

    def near(self, scope: Scope, guide: "Filled", slack: float) -> "Filled":
        """The tables by weight, up and down, with the states within `slack` of their own priced hull."""
        rules = self._rules(scope, math.inf, math.inf, 0)._replace(slack=slack)
        return self._fill(self._all, rules, guide, 0.0, self._packed(), self._penalties(scope))

    def penalised(self, scope: Scope) -> "Filled":
        """The tables up by weight, with penalties counted as cost and no guide."""
        rules = self._rules(scope, math.inf, math.inf, self._up)._replace(gap=0.0)
        return self._fill(self._up, rules, None, self._penalties(scope), self._packed(), 0.0)

    def _whole(self, scope: Scope) -> float:
        return float(self.tree.real_mass.sum()) * (1 + scope.error)

    def _penalties(self, scope: Scope) -> Floats:
        return np.dot(scope.prices, np.array(self.tree.usage, float))

    def _packed(self) -> Indices:
        return np.dot(1 << np.array(self.packing.shifts), self.tree.usage)

    def _rules(self, scope: Scope, ceiling: float, priced_ceiling: float, guided_from: int) -> Rules:
        packing = self.packing
        limits = packing.bias, packing.guards, packing.low_bits, packing.pack(self.tree.room)
        return Rules(
            *limits,
            ceiling,
            priced_ceiling,
            scope.largest,
            self._whole(scope),
            guided_from,
            math.inf,
            math.inf,
        )

    def _fill(
        self,
        end: int,
        rules: Rules,
        guide: "Filled | None",
        cost: Floats | float,
        spent: Indices | int,
        penalty: Floats | float,
    ) -> "Filled":
        """`cost`, `spent` and `penalty` are those of each choice."""
        n, runner = len(self.tree), self.runner
        atoms, in_use = self._atoms, guide.states if guide else 0
        size = more_room(end + 2048, in_use)
        while size > atoms:
            runner.control.check()
            tables = Tables(
                points(size), np.empty(size, np.int64), np.empty(size), np.empty(end + 1, np.int32)
            )
            tables.start[: atoms + 1] = np.arange(atoms + 1)
            for column, values in zip(
                (*tables.points[:2], *tables[1:3]), (0, cost, spent, penalty), strict=True
            ):
                column[: n + 1], column[n + 1 : atoms] = 0, values
            tables.points.mass[1 : n + 1] = self.tree.real_mass
            status, profiles = self._run(end, rules, guide, tables)
            if runner.finished(status):
                break
            size = more_room(size, in_use)
        else:
            raise TooLarge
        return Filled(tables, profiles, rules, int(tables.start[end]))

    def _run(self, end: int, rules: Rules, guide: "Filled | None", tables: Tables) -> tuple[int, Any]:
        """How the kernel ended, and what else it knows of the states."""
        few = len(tables.spent) // 16
        rows = Rows(np.empty(few, np.int64), *np.empty((3, few), np.int32))
        status = self.runner.kernels.fill(
            *(self.program, self._atoms, end, rules, guide.tables if guide else tables, tables),
            *(rows, points(few), self.runner.stop),
        )
        return status, None

    def _meet(self, filled: "Filled", inner: Places, outer: Places, least: Floats) -> None:
        self.runner.kernels.meet(filled.tables, inner, outer, filled.rules, least, self.runner.stop)

    def answers(self, filled: "Filled") -> tuple[Indices, Floats, Indices]:
        """The states of whole answers, their costs, and what they spend."""
        tables = filled.tables
        states = np.arange(tables.start[self._total], tables.start[self._total + 1])
        return states, tables.points.cost[states], tables.spent[states]

    def slots(self, filled: "Filled", state: int) -> Indices:
        slots = np.empty(3 * len(self.tree) + 2, np.int64)
        count = self.runner.kernels.trace(filled.tables.points, int(state), len(self.tree), slots)
        return slots[:count].copy()

    def alternatives(self, filled: "Filled") -> tuple[Floats, Floats]:
        """Shaped like `choice`: the least cost without each choice and with it; inf beyond the ceiling."""
        n, partner = len(self.tree), self.program.partner
        inner = np.concatenate([np.arange(1, 3 * n + 1, dtype=np.int32), self._intact])
        outer = np.concatenate([partner[1 : 3 * n + 1], partner[self._offered]])
        least = np.empty(4 * n)
        self._meet(filled, inner, outer, least)
        self.runner.control.check()
        node_kept, node_removed, edge_cut, edge_intact = least.reshape(4, n)
        # An edge is also left alone when its upper end is removed.
        edge_kept = np.minimum(edge_intact, node_removed[self.tree.parent])
        return np.stack([node_kept, edge_kept]), np.stack([node_removed, edge_cut])


@dataclass(frozen=True, eq=False)
class Filled:
    tables: Tables
    #: Where distances count, the states' depth profiles.
    profiles: Any
    rules: Rules
    states: int
