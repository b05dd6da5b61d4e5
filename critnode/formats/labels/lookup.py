"""Finds the nodes and edges that written labels mean, and suggests near matches for the rest."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from critnode.model.network import Label
from critnode.model.problem import Problem

#: Suggestions cost a pass over all labels each, so only this many unknown labels get them.
_MOST_ADVISED = 12


@dataclass(frozen=True)
class Unknown:
    """Something written that the graph does not have."""

    text: str
    #: "node" or "edge".
    kind: str
    near: tuple[str, ...]

    def __str__(self) -> str:
        hint = f"; did you mean {' or '.join(map(repr, self.near))}?" if self.near else "."
        return f"There is no {self.kind} {self.text!r}{hint}"


def _loose(text: str) -> str:
    """A label without what typing and spreadsheets change: case, spacing, accents' encoding, a final .0."""
    text = " ".join(unicodedata.normalize("NFC", text).replace("’", "'").casefold().split())
    if number := re.fullmatch(r"(-?)0*(\d+?)(?:\.0+)?", text):
        return number[1] + number[2]
    return text.replace("[", "(").replace("]", ")").replace(", ", ",")


class Names:
    """Collects the elements that are `found`, and what is `unknown`."""

    def __init__(self, problem: Problem, aliases: Mapping[str, Label] | None = None) -> None:
        self.problem, self.network = problem, problem.instance.network
        self.written = [str(label) for label in self.network.labels]
        self.found: set[int] = set()
        self.unknown: dict[str, Unknown] = {}
        #: Every way to write a node; a label wins over another node's alias.
        self.spellings = {text: self.network.index[label] for text, label in (aliases or {}).items()}
        self.spellings.update((text, node) for node, text in enumerate(self.written))

    @cached_property
    def _loosely(self) -> dict[str, int | None]:
        """None where two labels differ only loosely, so that neither is guessed."""
        nodes: dict[str, int | None] = {}
        for text, node in zip(map(_loose, self.spellings), self.spellings.values(), strict=True):
            nodes[text] = node if nodes.get(text, node) == node else None
        return nodes

    def node(self, label: Any) -> int | None:
        """The node that `label` means."""
        if type(label) in (int, str) and label in self.network.index:
            return self.network.index[label]
        text = str(label)
        return self.spellings[text] if text in self.spellings else self._loosely.get(_loose(text))

    def adjacent(self, first: Any, second: Any) -> bool:
        u, v = self.node(first), self.node(second)
        return u is not None and v is not None and self._edge(u, v) is not None

    def _edge(self, u: int, v: int) -> int | None:
        """The element number of the edge between two nodes."""
        edge = self.network.edge_index.get((min(u, v), max(u, v)))
        return None if edge is None else self.network.n + edge

    def add_node(self, label: Any) -> None:
        if (node := self._need(label)) is not None:
            self.found.add(node)

    def add_edge(self, first: Any, second: Any) -> None:
        u, v = self._need(first), self._need(second)
        if u is None or v is None:
            return
        if (element := self._edge(u, v)) is not None:
            self.found.add(element)
            return
        text = f"{self.written[u]}-{self.written[v]}"
        around = [(u, w) for w, _ in self.network.neighbours[u]] + [
            (w, v) for w, _ in self.network.neighbours[v]
        ]
        self._miss(text, "edge", [f"{self.written[a]}-{self.written[b]}" for a, b in around], cutoff=0)

    def _need(self, label: Any) -> int | None:
        node = self.node(label)
        if node is None and str(label).startswith("'"):
            # The apostrophe that keeps a spreadsheet from reading a cell as a formula.
            node = self.node(str(label)[1:])
        if node is None:
            self._miss(str(label), "node", list(self.spellings), cutoff=0.6)
        return node

    def _miss(self, text: str, kind: str, options: list[str], cutoff: float) -> None:
        if text in self.unknown:
            return
        near: list[str] = []
        if len(self.unknown) < _MOST_ADVISED:
            folded = [option.casefold() for option in options]
            close = difflib.get_close_matches(text.casefold(), set(folded), 3, cutoff)
            near = [options[i] for match in close for i, option in enumerate(folded) if option == match]
        self.unknown[text] = Unknown(text, kind, tuple(near[:3]))
