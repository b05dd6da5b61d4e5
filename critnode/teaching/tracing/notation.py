"""How each recurrence writes its reach, in the letters of the thesis and in words."""

from abc import ABC, abstractmethod
from html import escape
from typing import Any

from critnode.model.numbers import show
from critnode.solvers.thesis.distance import Counts, Levels
from critnode.solvers.thesis.leaves import Boundaries, Boundary
from critnode.solvers.thesis.tables.moves import Stage
from critnode.teaching.tracing.markup import listed, maths
from critnode.teaching.tracing.recorder import Trace
from critnode.teaching.tracing.vocabulary import Index, Vocabulary

#: A sum of more pair costs than this is not written out.
_SPELLED = 4


class Notation(ABC):
    #: Sources for `maths`: the reach of the new cell, that of the child, and the pairs that a join connects.
    own: str
    child: str
    pairs: str
    #: By case: the reach of a alone, or of the cell that the child is attached to.
    rest: dict[str, str]
    #: What the letters mean, as markup.
    key: str
    #: Whether the reach is written after the other indices.
    comes_last = False

    def __init__(self, trace: Trace, words: Vocabulary) -> None:
        self.trace, self.words = trace, words
        instance = trace.recurrence.instance
        #: Whether the reach leaves it open if a is kept.
        self.shows_t = instance.remove != "edges" and not self._all_count()

    def _all_count(self) -> bool:
        return bool(self.trace.recurrence.instance.mass.all())

    @abstractmethod
    def indices(self, reach: Any) -> list[Index]: ...

    @abstractmethod
    def condition(self, reach: Any, root: str) -> str | None:
        """That a, whose name is `root`, has this reach."""

    @abstractmethod
    def product(self, stage: Stage, rest: Any, below: Any) -> str:
        """The pairs of one join, with the numbers filled in."""


class _Sizes(Notation):
    own, child, pairs = "m", "p", "p(m − p)"

    def __init__(self, trace: Trace, words: Vocabulary) -> None:
        super().__init__(trace, words)
        plain = self._all_count() and trace.problem.population is None
        self.rest = {
            "kept": "1" if plain else "m_a",
            "removed": "0",
            "apart": "0",
            "cut": "m",
            "joined": "m − p",
        }
        what = "population" if trace.problem.population is not None else words.nodes(2).partition(" ")[2]
        self.key = f"{maths('m')}: {what} attached to {maths('a')}"

    def indices(self, reach: int) -> list[Index]:
        return [Index("m", show(self.words.mass(reach)), (reach,))]

    def condition(self, reach: int, root: str) -> str:
        return f"{self.words.nodes(reach)} in the piece of {root}"

    def product(self, stage: Stage, rest: int, below: int) -> str:
        return f"{show(self.words.mass(below))}·{show(self.words.mass(rest))}"


class _Boundaries(Notation):
    own, child, pairs = "B", "B′", "∑ c_{uv}"
    comes_last = True

    def __init__(self, trace: Trace, words: Vocabulary, boundaries: Boundaries) -> None:
        super().__init__(trace, words)
        self.boundaries, self.shows_t = boundaries, False
        self.rest = {"kept": "∅", "removed": "{a}", "apart": "{a}", "cut": "B − e", "joined": "B − B′"}
        self.key = (
            f"{maths('B')}: the first removal on each way down from {maths('a')}; "
            f"{maths(self.pairs)}: the pairs that the edge joins"
        )

    def indices(self, reach: Boundary) -> list[Index]:
        members = ", ".join(escape(self.words.labels[x]) for x in sorted(reach))
        return [Index("B", f"{{{members}}}" if reach else "∅", (len(reach), *sorted(reach)))]

    def condition(self, reach: Boundary, root: str) -> str:
        if not reach:
            return f"all still attached to {root}"
        return f"the piece of {root} ending at {listed([self.words.element(x) for x in sorted(reach)])}"

    def product(self, stage: Stage, rest: Boundary, below: Boundary) -> str:
        pairs, labels = self.boundaries.joined_pairs(stage.node, rest, stage.child, below), self.words.labels
        if len(pairs) > _SPELLED:
            return f"({maths(self.pairs)} over {len(pairs)} pairs)"
        return _added([f"{maths('c')}<sub>{escape(labels[u])},{escape(labels[v])}</sub>" for u, v in pairs])


class _Levels(Notation):
    own, child, pairs = "m", "m′", "∑ m′_j m″_l"

    def __init__(self, trace: Trace, words: Vocabulary, levels: Levels) -> None:
        self.levels = levels
        super().__init__(trace, words)
        reaches = (state.reach for stage in trace.stages for state in stage.table)
        # Where no node can go, m_0 never varies, unless it is the only count and takes in the deeper ones.
        fixed = trace.problem.remove == "edges" and not self._or_deeper(0)
        self.depths = range(fixed, max(1, *(len(reach or ()) for reach in reaches)))
        self.rest = {"kept": "m_a", "removed": "0", "apart": "0", "cut": "m", "joined": "m″"}
        far = "" if self._all_count() else " that can count"
        self.key = (
            f"{maths('m_j = m″_j + m′_{j−1}')}: attached nodes{far} at depth {maths('j')}; the sum takes "
            f"{maths('j + l + 1')} in the window"
        )

    def _all_count(self) -> bool:
        return all(self.levels.mass)

    def _or_deeper(self, depth: int) -> bool:
        return self.levels.high is None and depth == self.levels.width - 1

    def indices(self, reach: Counts) -> list[Index]:
        counts = [*reach, *[0] * self.depths.stop]
        return [
            Index(f"m_{{{j}{'+' * self._or_deeper(j)}}}", show(self.words.mass(counts[j])), (counts[j],))
            for j in self.depths
        ]

    def condition(self, reach: Counts, root: str) -> str | None:
        counts = [
            f"{self.words.nodes(reach[j])} at depth {j}{' or more' * self._or_deeper(j)}"
            for j in self.depths
            if j < len(reach) and reach[j]
        ]
        if not counts:
            return f"no counted node attached to {root}" if self.depths else None
        return f"{listed(counts)} from {root}"

    def product(self, stage: Stage, rest: Counts, below: Counts) -> str:
        mass, in_window = self.words.mass, self.levels.instance.in_window
        terms = [
            f"{show(mass(theirs))}·{show(mass(ours))}"
            for j, theirs in enumerate(below)
            for i, ours in enumerate(rest)
            if theirs and ours and in_window(i + j + 1)
        ]
        return _added(terms)


def _added(terms: list[str]) -> str:
    return f"({' + '.join(terms)})" if len(terms) > 1 else "".join(terms) or "0"


def notation_of(trace: Trace, words: Vocabulary) -> Notation:
    if isinstance(trace.recurrence, Levels):
        return _Levels(trace, words, trace.recurrence)
    if isinstance(trace.recurrence, Boundaries):
        return _Boundaries(trace, words, trace.recurrence)
    return _Sizes(trace, words)
