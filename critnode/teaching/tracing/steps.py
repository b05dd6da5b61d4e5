"""The steps of a trace: every cell as it is filled, the read-out, the backtracking and the answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Literal

from critnode.model.evaluation import Residual
from critnode.model.numbers import show
from critnode.model.wording import verdict
from critnode.teaching.tracing.formulas import Formula, formulas
from critnode.teaching.tracing.markup import listed
from critnode.teaching.tracing.notation import notation_of
from critnode.teaching.tracing.recorder import Trace
from critnode.teaching.tracing.tables import Entry, Table, TableBuilder
from critnode.teaching.tracing.vocabulary import Vocabulary


@dataclass(frozen=True)
class Step:
    phase: Literal["fill", "read-out", "backtrack", "answer"]
    #: A place in `Script.entries`.
    entry: int
    headline: str
    #: The elements to draw as removed.
    removed: list[int]


@dataclass(frozen=True)
class Script:
    """All texts are markup. Step i fills entry i, for as long as there are entries."""

    tables: list[Table]
    entries: list[Entry]
    steps: list[Step]
    formulas: dict[str, Formula]
    #: The value of a cell that does not occur.
    infinity: str
    optimum: str


def script(trace: Trace) -> Script:
    """The whole run in words and maths.

    >>> import networkx
    >>> from critnode import Problem
    >>> from critnode.teaching.tracing import trace
    >>> script(trace(Problem(networkx.path_graph(5), budget=1))).steps[-1].headline
    'Removing 1 node leaves 2 of 10 pairs connected.'
    """
    words = Vocabulary(trace)
    notation = notation_of(trace, words)
    builder = TableBuilder(notation)
    steps = [
        Step("fill", place, builder.tables[entry.table].headline, entry.ways[0].removed)
        for place, entry in enumerate(builder.entries)
    ]
    instance, best = trace.problem.instance, builder.place[trace.best]
    optimum = words.cost(trace.best.amounts[trace.recurrence.ledger.cost_at])
    steps.append(Step("read-out", best, f"The last table holds the optimum, {show(optimum)}", []))
    steps.extend(_backtrack(builder))
    removed = Residual(instance, trace.best.removals()).removed.tolist()
    nodes, edges = instance.network.split(removed)
    steps.append(
        Step("answer", best, escape(verdict(trace.problem, len(nodes), len(edges), optimum)), removed)
    )
    infinity = "−∞" if instance.maximise else "∞"
    return Script(builder.tables, builder.entries, steps, formulas(notation), infinity, show(optimum))


def _backtrack(builder: TableBuilder) -> Iterator[Step]:
    """From the root down; a node's own fate is settled before those of its children."""
    stack, removed = [builder.trace.best], []
    while stack:
        cell = stack.pop()
        entry = builder.entries[builder.place[cell]]
        way = entry.ways[0]
        stack.extend(source for source in (cell.below, cell.rest) if source is not None)
        removed += [] if cell.removes is None else [cell.removes]
        origin = listed([builder.entries[source].name for source in way.sources])
        finding = way.why if cell.removes is not None or not origin else ""
        text = ", so ".join(filter(None, [origin and f"{entry.name} came from {origin}", finding]))
        yield Step("backtrack", builder.place[cell], f"Backtrack: {text}", sorted(removed))
