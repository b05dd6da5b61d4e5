"""The recurrences in maths, put together from a reach's notation and the ledger's columns."""

import re
from dataclasses import dataclass

from critnode.model.numbers import show
from critnode.solvers.thesis.tables.ledger import Column
from critnode.teaching.tracing.markup import maths
from critnode.teaching.tracing.notation import Notation

#: Explained wherever they occur.
_SIGNS = {
    r"\bt\b|G_{a_1}": "t: 1 if a is kept",
    r"\bm_a": "m_a: what a itself counts for",
    r"\be\b|w_e": "e: the edge from a to a_i",
}


@dataclass(frozen=True)
class Line:
    """One case; all is markup but its key."""

    case: str
    expression: str
    when: str


@dataclass(frozen=True)
class Formula:
    left: str
    lines: list[Line]
    #: What the letters mean.
    key: str


def formulas(notation: Notation) -> dict[str, Formula]:
    """One for each kind of stage, one for a "leaf", and the "read-out"."""
    writer = _Writer(notation)
    return {
        "leaf": writer.alone("F_a", writer.f_has_t),
        "alone": writer.alone("G_{a alone}", notation.shows_t),
        "attach": writer.attach(),
        "finish": writer.finish(),
        "forest": writer.forest(),
        "read-out": writer.read_out(),
    }


class _Writer:
    def __init__(self, notation: Notation) -> None:
        self.notation, self.words, recurrence = notation, notation.words, notation.trace.recurrence
        self.instance, self.roots = recurrence.instance, recurrence.forest.roots
        *self.indices, self.value = recurrence.ledger.columns
        self.own = [self.words.letters(column)[0] for column in self.indices]
        self.shares = [self.words.letters(column)[1] for column in self.indices]
        self.best = "max" if self.instance.maximise else "min"
        self.f_has_t = notation.shows_t and not recurrence.forgets_t

    def call(self, name: str, reach: str, indices: list[str], t: str | None = None) -> str:
        ordered = [*indices, reach] if self.notation.comes_last else [reach, *indices]
        return f"{name}({', '.join([*ordered, t] if t else ordered)})"

    def formula(self, left: str, lines: list[tuple[str, str, str]], reach: bool = True) -> Formula:
        meanings = [
            f"{maths(x)}: {self.words.quantity(c)}" for x, c in zip(self.own, self.indices, strict=True)
        ]
        if reach:
            meanings.insert(0, self.notation.key)
        written = " ".join([left, *(part for _, *parts in lines for part in parts)])
        meanings += [maths(meaning) for sign, meaning in _SIGNS.items() if re.search(sign, written)]
        cases = [Line(case, maths(expression), maths(when)) for case, expression, when in lines]
        return Formula(maths(left), cases, "; ".join(meanings))

    def alone(self, name: str, has_t: bool) -> Formula:
        def line(case: str, prices: list[str]) -> tuple[str, str, str]:
            t = str(int(case == "kept")) if has_t else None
            return (
                case,
                prices[-1],
                f"at {self.call('', self.notation.rest[case], prices[:-1], t)}: a is {case}",
            )

        columns = [*self.indices, self.value]
        lines = [line("kept", ["0"] * len(columns))]
        if self.instance.remove != "edges":
            lines.append(line("removed", [self._node_price(column) for column in columns]))
        lines.append(("none", "−∞" if self.instance.maximise else "∞", "otherwise"))
        return self.formula(
            f"{self.call(name, self.notation.own, self.own, 't' if has_t else None)} =", lines
        )

    def _node_price(self, column: Column) -> str:
        price = _price(column, "nodes", "w_a")
        if self.words.subdivided and column.measure != "cost" and column.scope != self.words.instance.remove:
            return f"{'1' if column.measure == 'count' else 'w_a'} or 0"
        return (_price(column, "edges", "w_a") if self.words.subdivided else None) or price or "0"

    def attach(self) -> Formula:
        cases = {"apart": "a is removed", "cut": "the edge e is removed", "joined": "a and e are kept"}
        if self.instance.remove == "edges":
            del cases["apart"]
            cases["joined"] = "e is kept"
        elif self.instance.remove == "nodes":
            del cases["cut"]
            cases["joined"] = "a is kept"
        left = self.call("G_{a_i}", self.notation.own, self.own, "t" if self.notation.shows_t else None)
        lines = [(case, self._sum(case), when) for case, when in cases.items()]
        return self.formula(f"{left} = {self._best_over(self.notation.child, *self.shares)}", lines)

    def _best_over(self, *letters: str) -> str:
        return f"{self.best}_{{{', '.join([*letters, *['t′'] * self.f_has_t])}}}"

    def _sum(self, case: str) -> str:
        notation = self.notation

        def extra(column: Column) -> list[str]:
            if case == "joined" and column.measure == "cost":
                return [notation.pairs]
            price = _price(column, "edges", "w_e") if case == "cut" else None
            return [price] if price else []

        left = [" − ".join([*self.words.letters(column), *extra(column)]) for column in self.indices]
        t = str(int(case != "apart")) if notation.shows_t else None
        child = self.call("F_{a_i}", notation.child, self.shares, "t′" if self.f_has_t else None)
        rest = self.call("G_{a_{i+1}}", notation.rest[case], left, t)
        return " + ".join([f"«{child}»", f"‹{rest}›", *extra(self.value)])

    def finish(self) -> Formula:
        own = self.notation.own
        lines = [
            (f"forget-{case}", f"‹{self.call('G_{a_1}', own, self.own, t)}›", f"a is {case}")
            for case, t in (("removed", "0"), ("kept", "1"))
        ]
        return self.formula(f"{self.call('F_a', own, self.own)} = {self.best}", lines)

    def forest(self) -> Formula:
        left = ", ".join(" − ".join(self.words.letters(column)) for column in self.indices)
        tree = self.call("F_a", self.notation.child, self.shares, "t′" if self.f_has_t else None)
        line = ("beside", f"«{tree}» + ‹H_{{before}}({left})›", "no pair joins two trees")
        best = self._best_over(self.notation.child, *self.shares)
        return self.formula(f"H({', '.join(self.own)}) = {best}", [line], reach=False)

    def read_out(self) -> Formula:
        cell = self.call("F_{root}", self.notation.own, self.own, "t" if self.f_has_t else None)
        if len(self.roots) > 1:
            cell = f"H({', '.join(self.own)})"
        goal = ""
        limits: list[str] = []
        for column, symbol in zip([*self.indices, self.value], [*self.own, cell], strict=True):
            if column.measure == "cost":
                goal = symbol
            else:
                relation = "=" if self.instance.maximise and not limits else "≤"
                limits.append(f"{symbol} {relation} {show(self.words.number(column, int(column.cap)))}")
        line = ("read-out", goal, f"over the cells with {', '.join(limits)}")
        return self.formula(f"OPT = {self.best}", [line], reach=len(self.roots) == 1)


def _price(column: Column, kind: str, weight: str) -> str | None:
    """What removing one of the "nodes" or "edges" adds to `column`."""
    if column.measure == "cost" or column.scope not in (kind, "both"):
        return None
    return "1" if column.measure == "count" else weight
