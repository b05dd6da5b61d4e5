"""The three shapes that every picture is made of. Sizes are in pixels, and y points down."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[float, float]
Box = tuple[float, float, float, float]
INK = "#31333F"
PAPER = "#FFFFFF"
LABEL_BOX_OPACITY = 0.85


class Paint(NamedTuple):
    fill: str | None = None
    stroke: str | None = None
    width: float = 1.0
    #: The lengths of a dash and a gap.
    dash: tuple[float, ...] = ()
    opacity: float = 1.0


class Disc(NamedTuple):
    at: Point
    radius: float
    paint: Paint


class Path(NamedTuple):
    """Closed if it is filled. A curve has four points, those of a Bézier curve."""

    points: tuple[Point, ...]
    paint: Paint
    curved: bool = False


class Text(NamedTuple):
    """`at` is the middle of the line, or of its left end."""

    at: Point
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    opacity: float = 1.0
    centred: bool = True
    #: On a white box, which fades the edges that pass under it.
    backed: bool = False

    @property
    def baseline(self) -> float:
        return self.at[1] + 0.36 * self.size

    @property
    def width(self) -> float:
        """On the wide side, since the reader's font is not known."""
        return self.size * (1.12 if self.bold else 1) * sum(map(_advance, self.text))


Shape = Disc | Path | Text


def _advance(character: str) -> float:
    if character in " ijlI.,:;'!|·":
        return 0.31
    if character in "frt-()[]/":
        return 0.41
    if character in "mwMW@%…жшщюмфЖШЩЮМФ" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if unicodedata.combining(character):
        return 0.0
    return 0.84 if character in "+<=>#^~&" else 0.72 if character.isupper() else 0.63


def box(shape: Shape) -> Box:
    """Left, top, right and bottom."""
    if isinstance(shape, Path):
        xs, ys = zip(*shape.points, strict=True)
        return min(xs), min(ys), max(xs), max(ys)
    x, y = shape.at
    if isinstance(shape, Disc):
        return x - shape.radius, y - shape.radius, x + shape.radius, y + shape.radius
    width = shape.width
    left = x - width / 2 if shape.centred else x
    return left, y - shape.size / 2, left + width, y + shape.size / 2


def bounds(shapes: Iterable[Shape]) -> Box:
    lefts, tops, rights, bottoms = zip(*(list(map(box, shapes)) or [(0, 0, 0, 0)]), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def moved(shape: Shape, dx: float, dy: float) -> Shape:
    if isinstance(shape, Path):
        return shape._replace(points=tuple((x + dx, y + dy) for x, y in shape.points))
    return shape._replace(at=(shape.at[0] + dx, shape.at[1] + dy))


def number(value: float) -> str:
    """As short as a hundredth of a pixel allows."""
    return f"{round(value, 2) + 0:g}"
