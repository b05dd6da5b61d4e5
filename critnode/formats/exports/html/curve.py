"""The budget curve as a figure."""

from collections.abc import Mapping
from itertools import pairwise

from matplotlib.ticker import MaxNLocator

from critnode.formats.exports.escaping import showable
from critnode.formats.exports.findings import Outcome
from critnode.formats.exports.pictures import marks
from critnode.formats.exports.pictures.figure import Figure
from critnode.formats.exports.pictures.shapes import INK, PAPER, Disc, Paint, Path, Point, Shape, Text, moved
from critnode.model.numbers import Number, rounded
from critnode.workspace.scene import PALETTE, REMOVED, NodeMark

#: More points than this are drawn as a line alone.
MOST_DOTS = 60
_WIDTH, _HEIGHT = 800, 260
_TOP, _BOTTOM, _RIGHT = 34, 214, 776


def curve_chart(
    curve: Mapping[Number, Outcome], own: tuple[Number, Number], axes: tuple[str, str], stepped: bool
) -> Figure:
    """`own` is the point to mark, and `axes` names what runs across and what runs up."""
    values = [point.objective for point in curve.values()]
    first, last, highest = min(curve), max(curve), max(*values, own[1]) or 1
    ticks = [Text((0, 0), rounded(value), 12) for value in _ticks(0, highest, 5)]
    left = max(tick.width for tick in ticks) + 16

    def at(level: Number, value: Number) -> Point:
        across, up = (level - first) / (last - first), value / highest
        return left + 12 + across * (_RIGHT - left - 12), _BOTTOM - up * (_BOTTOM - _TOP)

    shapes: list[Shape] = [
        Text((0, 10), showable(axes[1]), 13, bold=True, centred=False),
        Text(((left + _RIGHT) / 2, _HEIGHT - 10), axes[0], 13, bold=True),
    ]
    for value, tick in zip(_ticks(0, highest, 5), ticks, strict=True):
        y = at(first, value)[1]
        rule = Paint(None, INK, opacity=0.15 if value else 0.6)
        shapes += [Path(((left, y), (_RIGHT + 12, y)), rule), moved(tick, left - 8 - tick.width / 2, y)]
    shapes += [Text((at(x, 0)[0], _BOTTOM + 16), rounded(x), 12) for x in _ticks(first, last, 12)]
    places = [at(level, value) for level, value in zip(curve, values, strict=True)]
    # With weights, a budget between two points buys no more than the lower one.
    steps = [corner for (_, y), after in pairwise(places) for corner in ((after[0], y), after)]
    shapes.append(Path((places[0], *steps) if stepped else tuple(places), Paint(None, PALETTE[0], 2)))
    for place, point in zip(places, curve.values(), strict=True) if len(curve) <= MOST_DOTS else ():
        shapes.append(Disc(place, 3.5, Paint(PALETTE[0] if point.proven else PAPER, PALETTE[0], 1.5)))
    x, y = at(*own)
    shapes += [moved(shape, x, y) for shape in marks.node(NodeMark(0, 0, "", REMOVED, removed=True), 8)]
    shapes.append(Text((x, y - 19), rounded(own[1]), 13, bold=True, backed=True))
    return Figure(_WIDTH, _HEIGHT, shapes)


def _ticks(low: Number, high: Number, most: int) -> list[Number]:
    if high > 1e300:
        return [low, high]
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=float(high).is_integer())
    return [x for x in map(float, locator.tick_values(float(low), float(high))) if low <= x <= high]
