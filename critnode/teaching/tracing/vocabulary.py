"""What the nodes, the pairs and the ledger's columns are called in one trace."""

import math
from typing import NamedTuple

from critnode.model.numbers import Number, counted, show, unscale
from critnode.solvers.thesis.tables.ledger import Column
from critnode.teaching.tracing.markup import named, shortened
from critnode.teaching.tracing.recorder import Trace


class Index(NamedTuple):
    """One index of one cell."""

    #: A source for `maths`.
    letter: str
    #: Markup.
    text: str
    order: tuple[int, ...]


class Vocabulary:
    def __init__(self, trace: Trace) -> None:
        self.problem, self.columns = trace.problem, trace.recurrence.ledger.columns
        self.instance = instance = trace.problem.instance
        short = [shortened(label) for label in instance.network.labels]
        ends = zip(instance.network.tail.tolist(), instance.network.head.tolist(), strict=True)
        #: Per element, as plain text.
        self.labels = [*short, *(f"{short[u]}–{short[v]}" for u, v in ends)]
        self.subdivided = trace.method == "subdivision"
        costs = set() if instance.pairs is None else set(instance.pairs.values())
        #: Whether the objective is more than a count of pairs.
        self.priced = self.problem.population is not None or bool(costs - {instance.cost_scale})

    def name(self, element: int) -> str:
        return named(self.labels[element])

    def element(self, element: int) -> str:
        edge = "the new node on" if self.subdivided else "the edge"
        return self.name(element) if element < self.instance.network.n else f"{edge} {self.name(element)}"

    def mass(self, amount: int) -> Number:
        return unscale(amount, math.isqrt(self.instance.cost_scale))

    def cost(self, amount: int) -> Number:
        return unscale(amount, self.instance.cost_scale)

    def number(self, column: Column, amount: int) -> Number:
        if column.measure == "cost":
            return self.cost(amount)
        return unscale(amount, self.instance.weight_scale if column.measure == "weight" else 1)

    def letters(self, column: Column) -> tuple[str, str]:
        """The thesis's letter for this index, and that for the child's share of it."""
        if column.measure == "cost":
            return ("h", "r") if any(other.measure == "count" for other in self.columns) else ("k", "q")
        whole = column.scope == self.instance.remove
        suffix = "" if whole else "_V" if column.scope == "nodes" else "_E"
        own, share = ("k", "q") if column.measure == "count" else ("w", "x")
        return own + suffix, share + suffix

    def nodes(self, amount: int) -> str:
        """So much mass, in words."""
        if self.problem.population is not None:
            return f"a population of {show(self.mass(amount))}"
        noun = "original node" if self.subdivided else "node"
        return counted(amount, noun if self.problem.important is None else "important node")

    def pairs(self, count: Number = 2) -> str:
        """The pairs that count, as a noun for `count` of them."""
        problem = self.problem
        kind = (
            "listed " if problem.pair_costs is not None else "" if problem.important is None else "important "
        )
        window = " in the distance window" if self.instance.windowed else ""
        return f"connected {kind}pair{'' if count == 1 else 's'}{window}"

    def quantity(self, column: Column) -> str:
        """What a column measures."""
        if column.measure == "cost":
            return f"{'cost' if self.priced else 'number'} of {self.pairs()}"
        if column.measure == "count":
            return f"number of {self._noun(column)}s removed"
        return f"weight of the {self._noun(column)}s removed"

    def condition(self, column: Column, amount: int) -> str:
        """That a column has this amount."""
        number = self.number(column, amount)
        if column.measure == "count":
            return f"{counted(number, self._noun(column))} removed"
        if column.measure == "weight":
            return f"{self._noun(column)}s of weight {show(number)} removed"
        return f"a pair cost of {show(number)}" if self.priced else f"{show(number)} {self.pairs(number)}"

    def _noun(self, column: Column) -> str:
        if self.subdivided:
            return {"nodes": "original node", "edges": "new node", "both": "node"}[column.scope]
        return {"nodes": "node", "edges": "edge", "both": "element"}[column.scope]
