"""What a lesson may ask for, and what it hands back to be shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from critnode.workspace.drawing import Ends
from critnode.workspace.state import Workspace


class Inputs(Protocol):
    """Each call puts a control on the page and returns its present value."""

    def number(self, label: str, low: int, high: int, default: int) -> int: ...

    def span(self, label: str, low: int, high: int) -> tuple[int, int]:
        """A range of whole numbers, the whole of it at first."""

    def choice(self, label: str, options: Sequence[str], default: str | None = None) -> str:
        """One of `options`; without a `default`, the first is chosen at first."""

    def text(self, label: str, default: str) -> str: ...

    def clicked(self, default: Sequence[str], most: int | None = None) -> tuple[str, ...]:
        """The nodes or cards that clicks have switched on. A new `default` starts afresh."""

    def workspace(self) -> Workspace:
        """The visitor's own tree and problem; the controls for it are those of the sidebar."""


@dataclass(frozen=True)
class Picture:
    caption: str
    workspace: Workspace
    removed_nodes: Sequence[str] = ()
    removed_edges: Sequence[Ends] = ()
    #: Small text beside an element, in place of its weight.
    notes: Mapping[str | Ends, str] = field(default_factory=dict)
    #: Elements with a halo, and what the halo means.
    lit: Sequence[str | Ends] = ()
    lit_means: str = ""
    dim: Sequence[str] = ()
    #: What a click on a node does; a picture without it takes no clicks.
    click: str = ""


@dataclass(frozen=True)
class Table:
    """Plain text; the first row is the heading."""

    caption: str
    rows: Sequence[Sequence[str | float]]
    #: The first cells of the rows that stand out.
    marked: Sequence[str | float] = ()
    #: Its cells are sentences, which need more room than numbers.
    wordy: bool = False


@dataclass(frozen=True)
class Board:
    """Rows of cards to click: heading -> card's key -> its title."""

    caption: str
    rows: Mapping[str, Mapping[str, str]]
    selected: str
    pinned: str


@dataclass(frozen=True)
class Slide:
    headline: str
    #: Markdown with $maths$, which holds no text of the visitor's.
    text: str
    pictures: Sequence[Picture]
    #: What "Open in the workbench" opens.
    workspace: Workspace | None
    aside: Table | Board | None = None
    #: The pictures lie one above the other, as suits paths.
    stacked: bool = False
