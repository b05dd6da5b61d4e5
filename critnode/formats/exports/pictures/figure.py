"""A whole picture: the title, the verdict, the drawing and its legend."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from critnode.formats.exports.characters import showable
from critnode.formats.exports.pictures import marks
from critnode.formats.exports.pictures.placement import Placement, Transliterate
from critnode.formats.exports.pictures.shapes import Path, Shape, Text, bounds, moved
from critnode.formats.exports.report import Report
from critnode.workspace.scene import GREY, PALETTE, Scene

_LARGEST_DRAWING = 1400, 1000
_LEAST_WIDTH = 560
_MARGIN = 20
_LONGEST_TITLE = 200


@dataclass(frozen=True)
class Figure:
    width: float
    height: float
    #: From the bottom layer up.
    shapes: list[Shape]


def figure(report: Report, transliterate: Transliterate = str) -> Figure:
    drawing = list(_drawing(Placement(report.scene, _scale(report.scene), transliterate)))
    left, top, right, bottom = bounds(drawing)
    width = max(right - left, _LEAST_WIDTH)
    title = transliterate(showable(report.title[:_LONGEST_TITLE]))
    blocks = [
        (_paragraph(title, 18, True, width), 0, 8),
        (_paragraph(report.verdict, 14, False, width), 0, 22),
        (drawing, (width - left - right) / 2, 24),
        (_legend(report.scene, width), 0, 0),
    ]
    shapes: list[Shape] = []
    y = _MARGIN
    for block, indent, gap in (each for each in blocks if each[0]):
        _, top, _, bottom = bounds(block)
        shapes += [moved(shape, _MARGIN + indent, y - top) for shape in block]
        y += round(bottom - top) + gap
    return Figure(round(width) + 2 * _MARGIN, y + _MARGIN, shapes)


def legend_entries(scene: Scene) -> list[tuple[str, str, str]]:
    """The scene's legend, and what the colours mean, which the app shows in its list of components."""
    colours = {colour for _, colour in scene.components}
    entries = [("dot", PALETTE[0], "one colour for each component")] if colours - {GREY} else []
    entries += [("dot", GREY, "lone node")] if GREY in colours else []
    return scene.legend if scene.overview else entries + scene.legend


def _scale(scene: Scene) -> float:
    xs, ys = zip(*([(mark.x, mark.y) for mark in scene.nodes.values()] or [(0, 0)]), strict=True)
    extent = max(xs) - min(xs), max(ys) - min(ys)
    return min(1.2, *(room / (size or 1) for room, size in zip(_LARGEST_DRAWING, extent, strict=True)))


def _drawing(placement: Placement) -> Iterator[Shape]:
    scene, at = placement.scene, placement.at
    for (u, v), connected in scene.pairs.items():
        yield marks.arc(at[u], at[v], marks.pair(connected))
    for (u, v), mark in scene.edges.items():
        yield from (Path((at[u], at[v]), paint) for paint in marks.edge(mark, placement.node_radius))
    for layer in (placement.shapes, placement.words):
        for element, shapes in layer.items():
            yield from (moved(shape, *at[element]) for shape in shapes)


def _paragraph(text: str, size: float, bold: bool, width: float) -> list[Shape]:
    for letters in range(len(text), 0, -1):
        lines = [
            Text((0, 1.35 * size * row), line, size, bold=bold, centred=False)
            for row, line in enumerate(textwrap.wrap(text, letters))
        ]
        if all(line.width <= width for line in lines):
            return [*lines]
    return []


def _legend(scene: Scene, width: float) -> list[Shape]:
    shapes: list[Shape] = []
    x = y = 0.0
    for symbol, colour, meaning in legend_entries(scene):
        words = Text((28, 0), showable(meaning), 12, centred=False)
        if x and x + 28 + words.width > width:
            x, y = 0, y + 22
        shapes += [*(moved(shape, x + 11, y) for shape in marks.symbol(symbol, colour)), moved(words, x, y)]
        x += 28 + words.width + 14
    return shapes
