"""A scene at one scale: where each element is, and its shapes and lettering around that point."""

import math
from collections.abc import Callable, Sequence
from itertools import product

from critnode.formats.exports.characters import showable
from critnode.formats.exports.pictures import marks
from critnode.formats.exports.pictures.shapes import PAPER, Box, Point, Shape, Text, box, moved
from critnode.workspace.layout import GAP
from critnode.workspace.scene import NodeMark, Scene

#: Replaces the characters that a format has no way to show.
Transliterate = Callable[[str], str]
#: A node's name, an edge's two, or "pair" and a listed pair's two.
Element = str | tuple[str, ...]

_LONGEST_LABEL = 32
_FEW = 60
_BELOW_FIRST = ((0, 1), (0, -1), (1, 0), (-1, 0))
_BESIDE_FIRST = ((1, 0), (-1, 0), (0, -1), (0, 1))
_CORNERS = ((0.9, -0.8), (-0.9, -0.8), (0.9, 0.8), (-0.9, 0.8))


class Placement:
    """An edge is at its middle, and a pair at the top of its arc."""

    def __init__(self, scene: Scene, scale: float, transliterate: Transliterate = str) -> None:
        self.scene, self._transliterate = scene, transliterate
        #: The radius of an ordinary node.
        self.node_radius = marks.clamp(scale * GAP * 0.28, 1.8, 16)
        self.radius = {name: self._radius(mark, scale) for name, mark in scene.nodes.items()}
        self.at: dict[Element, Point] = {v: (m.x * scale, m.y * scale) for v, m in scene.nodes.items()}
        self.shapes: dict[Element, list[Shape]] = {}
        self._neighbours: dict[str, list[str]] = {name: [] for name in scene.nodes}
        for ends, edge in scene.edges.items():
            self._neighbours[ends[0]].append(ends[1])
            self._neighbours[ends[1]].append(ends[0])
            self.at[ends] = marks.beside(self.at[ends[0]], self.at[ends[1]], 0)
            self.shapes[ends] = [marks.edge_ring(edge, self.node_radius)] if edge.protected else []
        for u, v in scene.pair_notes:
            self.at["pair", u, v] = marks.beside(self.at[u], self.at[v], 1 / 8)
        for name in sorted(scene.nodes, key=lambda v: scene.nodes[v].removed):
            self.shapes[name] = marks.node(scene.nodes[name], self.radius[name])
        self.words: dict[Element, list[Text]] = {element: [] for element in self.at}
        self._taken: set[tuple[int, int]] = set()
        self._place_labels()

    def _radius(self, mark: NodeMark, scale: float) -> float:
        """The marks that matter most shrink least."""
        if mark.radius:
            return max(2, mark.radius * scale)
        if mark.removed:
            return max(self.node_radius, 4.5 if len(self.scene.nodes) > 1500 else 6)
        return max(self.node_radius, 3) if mark.important or mark.protected else self.node_radius

    def _place_labels(self) -> None:
        """Labels thin out by themselves: the most telling go first, and none may cover another or a node."""
        nodes, degree = self.scene.nodes, {v: len(others) for v, others in self._neighbours.items()}
        for name, r in self.radius.items():
            if r >= 4:
                (x, y), half = self.at[name], 0.8 * r
                self._taken.update(_squares((x - half, y - half, x + half, y + half)))
        ranked = sorted(
            nodes, key=lambda v: (not nodes[v].removed, not nodes[v].halo, -(nodes[v].radius or degree[v]))
        )
        size, roomy = 11 if self.node_radius < 7 else 13, self.node_radius >= 6 or len(nodes) <= _FEW
        self._label(ranked if roomy else ranked[:_FEW], size)
        if not roomy:
            return
        for name in (v for v in ranked if nodes[v].note):
            note = Text((0, 0), nodes[name].note, size - 2, opacity=0.8 * marks.opacity_of(nodes[name]))
            self._place(
                name, note, marks.outer_radius(nodes[name], self.radius[name]), self._clear_first(name)
            )
        for ends, edge in self.scene.edges.items():
            if edge.note:
                note = Text(
                    (0, 0), edge.note, size - 2, opacity=(0.45 if edge.lost else 0.8) * marks.opacity_of(edge)
                )
                sides = _BESIDE_FIRST if edge.protected or edge.removed else ((0, 0), *_BESIDE_FIRST)
                self._place(ends, note, 6 if edge.protected else 3, sides)
        for (u, v), cost in self.scene.pair_notes.items():
            note = Text((0, 0), cost, size - 2, opacity=0.8 if self.scene.pairs[u, v] else 0.5)
            self._place(("pair", u, v), note, 2, ((0, 0), *_BELOW_FIRST))

    def _label(self, names: list[str], size: float) -> None:
        """Names go inside their nodes only if most of them fit there; a mixture looks restless."""
        nodes, labels, inside = self.scene.nodes, {}, {}
        for name in names:
            mark, r = nodes[name], self.radius[name]
            short = (
                mark.label if len(mark.label) <= _LONGEST_LABEL else mark.label[: _LONGEST_LABEL - 1] + "…"
            )
            labels[name] = Text(
                (0, 0),
                self._transliterate(showable(short)),
                size,
                bold=mark.removed,
                opacity=marks.opacity_of(mark),
            )
            inner = labels[name]._replace(
                size=min(size, r * 1.2), bold=True, colour=_readable_on(mark.colour)
            )
            if inner.size >= 9 and inner.width <= r * 1.8:
                inside[name] = inner
        for name, label in labels.items():
            if name in inside and len(inside) >= 0.8 * len(labels) and not nodes[name].removed:
                self.words[name].append(inside[name])
            else:
                self._place(
                    name, label, marks.outer_radius(nodes[name], self.radius[name]), self._clear_first(name)
                )

    def _clear_first(self, name: str) -> list[Point]:
        """The sides of a node, with those that an edge leaves by last."""
        x, y = self.at[name]
        ways = [math.atan2(self.at[v][1] - y, self.at[v][0] - x) for v in self._neighbours[name]]

        def crossed(side: Point) -> bool:
            # A label is wider than it is tall.
            near = 0.55 if side[1] else 0.9
            return any(side[0] * math.cos(way) + side[1] * math.sin(way) > near for way in ways)

        return sorted(_BELOW_FIRST, key=crossed)

    def _place(self, element: Element, text: Text, gap: float, sides: Sequence[Point]) -> None:
        across, down = gap + text.width / 2 + 3, gap + text.size / 2 + 3
        for dx, dy in (*sides, *_CORNERS):
            placed = text._replace(at=(dx * across, dy * down), backed=True)
            left, top, right, bottom = box(moved(placed, *self.at[element]))
            # Words squeezed between two nodes would seem to belong to either.
            if self._taken.isdisjoint(
                _squares((left - 12 * (dx < 0), top + 1, right + 12 * (dx > 0), bottom - 1))
            ):
                self._taken.update(_squares((left, top + 1, right, bottom - 1)))
                self.words[element].append(placed)
                return


def _squares(area: Box) -> list[tuple[int, int]]:
    """The squares of three pixels that an area touches."""
    left, top, right, bottom = (side / 3 for side in area)
    return list(product(range(math.floor(left), math.ceil(right)), range(math.floor(top), math.ceil(bottom))))


def _readable_on(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return "#111111" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else PAPER
