"""A trace's tables as people read them: named, ordered, and with every cell explained."""

from dataclasses import dataclass
from html import escape

from critnode.model.numbers import show
from critnode.solvers.thesis.tables.moves import Cell, Stage
from critnode.teaching.tracing.markup import listed, maths
from critnode.teaching.tracing.notation import Notation
from critnode.teaching.tracing.recorder import Candidate
from critnode.teaching.tracing.vocabulary import Index

#: Of the candidates for one cell, the best so many are spelled out.
WAY_LIMIT = 8


@dataclass(frozen=True)
class Way:
    """One candidate for a cell: the values of `sources` and `extra` add up to `total`."""

    case: str
    #: Places in `Script.entries`; the child's cell comes first.
    sources: list[int]
    #: The last term as markup, and its value.
    extra: tuple[str, str] | None
    total: str
    why: str
    #: The elements that it removes in all.
    removed: list[int]


@dataclass(frozen=True)
class Entry:
    """A finite cell."""

    table: int
    name: str
    indices: list[str]
    value: str
    #: A noun phrase: the value "is" this.
    meaning: str
    #: The winner first.
    ways: list[Way]
    #: How many more candidates there were.
    others: int


@dataclass(frozen=True)
class Table:
    """A table. With two indices it has `rows` and `columns`; otherwise it is a list of states."""

    title: str
    covers: str
    headline: str
    #: A key of `Script.formulas`.
    formula: str
    letters: list[str]
    entries: list[int]
    #: Which index runs down, and the values that occur down and across.
    down: int
    rows: list[str]
    columns: list[str]
    #: The tables that it is made from, the child's first.
    sources: list[int]
    node: int
    child: int | None
    #: The nodes that it covers, and those of them that the child brings.
    part: list[int]
    brought: list[int]


class TableBuilder:
    """Turns the stages into tables, in order."""

    def __init__(self, notation: Notation) -> None:
        self.notation, self.words, self.trace = notation, notation.words, notation.trace
        self.forest, self.ledger = self.trace.recurrence.forest, self.trace.recurrence.ledger
        self.tables: list[Table] = []
        self.entries: list[Entry] = []
        self.place: dict[Cell, int] = {}
        self._table_of: dict[int, int] = {}
        for stage in self.trace.stages:
            self._add(stage)

    def _add(self, stage: Stage) -> None:
        indices = {cell: self._indices(stage, cell) for cell in stage.cells}
        letters = [maths(index.letter) for index in indices[stage.cells[0]]]
        grid = len(letters) == 2
        down = int(grid and self.notation.comes_last)
        cells = sorted(
            indices, key=lambda cell: [index.order for index in indices[cell]][:: -1 if down else 1]
        )
        names, covers, first = self._names(stage), self._covers(stage), len(self.entries)
        for_cell = self.trace.candidates(stage)
        for cell in cells:
            self.place[cell] = len(self.entries)
            texts, rivals = [index.text for index in indices[cell]], for_cell[cell]
            self.entries.append(
                Entry(
                    table=len(self.tables),
                    name=f"{names[0]}({', '.join(texts)})",
                    indices=texts,
                    value=self._value(cell.amounts[-1]),
                    meaning=self._meaning(stage, cell, covers),
                    ways=[self._way(stage, rival) for rival in rivals[:WAY_LIMIT]],
                    others=len(rivals[WAY_LIMIT:]),
                )
            )

        def axis(k: int) -> list[str]:
            occurring = {each[k] for each in indices.values()} if grid else set()
            return [index.text for index in sorted(occurring, key=lambda index: index.order)]

        sources = [self._table_of[id(each)] for each in (stage.below, stage.rest) if each]
        leaf = not self.forest.children[stage.node]
        self._table_of[id(stage.table)] = len(self.tables)
        self.tables.append(
            Table(
                title=" = ".join(names),
                covers=covers,
                headline=self._headline(stage),
                formula="leaf" if stage.kind == "alone" and leaf else stage.kind,
                letters=letters,
                entries=list(range(first, len(self.entries))),
                down=down,
                rows=axis(down),
                columns=axis(1 - down),
                sources=sources,
                node=stage.node,
                child=stage.child if stage.below else None,
                part=[v for source in sources for v in self.tables[source].part] or [stage.node],
                brought=self.tables[sources[0]].part if stage.below else [],
            )
        )

    def _indices(self, stage: Stage, cell: Cell) -> list[Index]:
        words, (kept, reach) = self.words, cell.state
        indices = [
            Index(words.letters(column)[0], show(words.number(column, amount)), (amount,))
            for column, amount in zip(self.ledger.columns, cell.amounts[:-1], strict=False)
        ]
        if stage.kind == "forest":
            return indices
        own = self.notation.indices(reach)
        t = [Index("t", str(int(kept)), (kept,))] if self.notation.shows_t and kept is not None else []
        return [*indices, *own, *t] if self.notation.comes_last else [*own, *indices, *t]

    def _names(self, stage: Stage) -> list[str]:
        """What the table is called from here on, then any other name that it has."""

        def name(letter: str, node: int, after: str = "") -> str:
            return f"{maths(letter)}<sub>{escape(self.words.labels[node])}{after}</sub>"

        children, whole = self.forest.children[stage.node], name("F", stage.node)
        if stage.kind == "forest":
            return [name("H", stage.child)]
        if stage.kind == "finish" or not children:
            return [whole]
        if stage.kind == "alone":
            return [name("G", stage.node, " alone")]
        complete = stage.child == children[0] and not self.trace.recurrence.forgets_t
        return [whole] * complete + [name("G", stage.child)]

    def _covers(self, stage: Stage) -> str:
        name, children = self.words.name, self.forest.children[stage.node]
        if stage.kind == "forest":
            roots = self.forest.roots
            return f"the trees of {listed([name(r) for r in roots[: roots.index(stage.child) + 1]])}"
        if stage.kind == "alone":
            return f"{name(stage.node)} alone"
        if stage.kind == "finish" or stage.child == children[0]:
            return f"the subtree of {name(stage.node)}"
        attached = [name(child) for child in children[children.index(stage.child) :]]
        return f"{name(stage.node)} with the subtree{'s' * (len(attached) > 1)} of {listed(attached)}"

    def _headline(self, stage: Stage) -> str:
        a = self.words.name(stage.node)
        if stage.kind == "alone":
            return f"Start with {a} alone" if self.forest.children[stage.node] else f"The leaf {a}"
        if stage.kind == "finish":
            return f"Finish {a}: its parent need not know whether it is kept"
        child = self.words.name(stage.child)
        return (
            f"Attach the subtree of {child} to {a}" if stage.kind == "attach" else f"Add the tree of {child}"
        )

    def _value(self, amount: int) -> str:
        return show(self.words.number(self.ledger.columns[-1], amount))

    def _meaning(self, stage: Stage, cell: Cell, covers: str) -> str:
        words, (kept, reach), root = self.words, cell.state, self.words.name(stage.node)
        *columns, value = self.ledger.columns
        conditions: list[str | None] = list(map(words.condition, columns, cell.amounts))
        if kept is False:
            conditions.append(f"{root} gone")
        elif stage.kind != "forest":
            conditions += [f"{root} kept"] * bool(kept and self.notation.shows_t)
            conditions.append(self.notation.condition(reach, root))
        best = "greatest" if words.instance.maximise else "least"
        return (
            f"the {best} {words.quantity(value)} in {covers}, with {listed(list(filter(None, conditions)))}"
        )

    def _way(self, stage: Stage, rival: Candidate) -> Way:
        move, cost_at = rival.move, self.ledger.cost_at
        sources = [cell for cell in (rival.below, rival.rest) if cell is not None]
        case, why, extra = str(move.case), self._why(stage, rival), None
        if move.case == "forget":
            case += "-kept" if sources[0].state.kept else "-removed"
        elif move.case == "joined":
            pairs = self.notation.product(stage, sources[1].state.reach, sources[0].state.reach)
            if self.ledger.columns[-1].measure == "cost":
                extra = pairs, self._value(move.extra[-1])
            else:
                sums = [*(cell.amounts for cell in sources), rival.amounts]
                *parts, total = (show(self.words.cost(amounts[cost_at])) for amounts in sums)
                why += f"; pairs: {' + '.join([*parts, pairs])} = {total}"
        elif move.removes is not None and self.ledger.columns[-1].measure == "weight":
            label = escape(self.words.labels[move.removes])
            extra = f"{maths('w')}<sub>{label}</sub>", self._value(move.extra[-1])
        places = [self.place[cell] for cell in sources]
        removed = [x for place in places for x in self.entries[place].ways[0].removed]
        removed += [] if move.removes is None else [move.removes]
        return Way(case, places, extra, self._value(rival.amounts[-1]), why, sorted(removed))

    def _why(self, stage: Stage, rival: Candidate) -> str:
        words, case, a = self.words, rival.move.case, self.words.name(stage.node)
        if case == "forget":
            return f"{a} is {'kept' if rival.rest and rival.rest.state.kept else 'removed'}"
        if case in ("kept", "removed"):
            return f"{words.element(stage.node)} is {case}"
        if case == "cut" and rival.move.removes is not None:
            return f"{words.element(rival.move.removes)} is removed"
        if case == "joined":
            gone = rival.below is not None and rival.below.state.kept is False
            return (
                f"{words.name(stage.child)} is removed"
                if gone
                else f"the piece of {words.name(stage.child)} joins {a}"
            )
        return f"{a} is removed, so nothing joins" if case == "apart" else "the trees share the budget"
