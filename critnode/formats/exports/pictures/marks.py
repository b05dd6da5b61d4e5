"""The shapes of one node, edge or pair. The proportions are those of the app's canvas (paint.js)."""

from critnode.formats.exports.pictures.shapes import INK, PAPER, Disc, Paint, Path, Point, Shape
from critnode.workspace.scene import GREY, EdgeMark, NodeMark

_DIAMOND = 1.3
#: A link out of service.
SPARE = Paint(None, GREY, 1.4, (2, 4), 0.8)


def clamp(value: float, low: float, high: float) -> float:
    return min(high, max(low, value))


def opacity_of(mark: NodeMark | EdgeMark) -> float:
    return 0.25 if mark.dim else 1.0


def outer_radius(mark: NodeMark, radius: float) -> float:
    """How far the node's shapes extend from its centre."""
    ring = clamp(radius / 4, 2, 4) if mark.protected else 0
    return radius * (_DIAMOND if mark.important or mark.source else 1) + ring


def node(mark: NodeMark, r: float) -> list[Shape]:
    """Around (0, 0)."""
    shapes: list[Shape] = []
    opacity, tip = opacity_of(mark), r * (_DIAMOND if mark.important or mark.source else 1)
    if mark.halo:
        shapes.append(Disc((0, 0), tip + 3 + r * 0.3, Paint(mark.halo, opacity=0.65 * opacity)))
    if mark.protected:
        shapes.append(
            Disc((0, 0), outer_radius(mark, r), Paint(None, INK, clamp(r / 7, 1, 2), opacity=opacity))
        )
    cross = Paint(None, mark.colour, clamp(r / 3.5, 1.4, 3), opacity=opacity)
    body = cross._replace(fill=PAPER) if mark.removed else Paint(mark.colour, opacity=opacity)
    if mark.cut_off:
        body = Paint(PAPER, mark.colour, clamp(r / 6, 0.8, 2), opacity=opacity)
    if mark.source:
        shapes.append(Path(((-r, -r), (r, -r), (r, r), (-r, r)), body._replace(stroke=INK, width=1.8)))
    elif mark.important:
        shapes.append(Path(((0, -tip), (tip, 0), (0, tip), (-tip, 0)), body))
    else:
        shapes.append(Disc((0, 0), r, body))
    if mark.removed:
        arm = r * 0.45
        shapes += [Path(((-arm, -side), (arm, side)), cross) for side in (-arm, arm)]
    return shapes


def edge(mark: EdgeMark, r: float) -> list[Paint]:
    """The strokes along an edge, its own last, among nodes of radius `r`."""
    width, opacity = clamp(r / 6, 0.8, 3), opacity_of(mark)
    if mark.removed:
        line = Paint(None, mark.colour, width * 1.3 + 1.6, (width * 2 + 3, width + 2.5), opacity)
    elif mark.lost:
        line = Paint(None, mark.colour, width * 0.7, opacity=0.38 * opacity)
    else:
        line = Paint(None, mark.colour, width, opacity=0.85 * opacity)
    return [Paint(None, mark.halo, width * 2.5 + 6, opacity=0.6 * opacity), line] if mark.halo else [line]


def on_edge(mark: EdgeMark, r: float, removal: float) -> list[Shape]:
    """Around the edge's middle: a cross if it is removed, which shows however short it is, or its ring."""
    opacity = opacity_of(mark)
    if mark.removed:
        arm = removal * 0.75
        strokes = ((PAPER, arm + 1, arm), (mark.colour, arm, arm / 2))
        return [
            Path(((-end, -side), (end, side)), Paint(None, colour, width, opacity=opacity))
            for colour, end, width in strokes
            for side in (-end, end)
        ]
    return [Disc((0, 0), max(4.5, r * 0.38), Paint(PAPER, INK, 1.6, opacity=opacity))] * mark.protected


def pair(connected: bool) -> Paint:
    return Paint(None, INK, 1.2, () if connected else (2, 4), 0.55 if connected else 0.28)


def beside(start: Point, end: Point, share: float) -> Point:
    """The point off the middle of a line by that share of its length; an arc's top is at an eighth."""
    (x0, y0), (x1, y1) = start, end
    return (x0 + x1) / 2 + (y0 - y1) * share, (y0 + y1) / 2 + (x1 - x0) * share


def arc(start: Point, end: Point, paint: Paint) -> Path:
    x, y = beside(start, end, 1 / 4)
    near, far = (((px + 2 * x) / 3, (py + 2 * y) / 3) for px, py in (start, end))
    return Path((start, near, far, end), paint, curved=True)


def symbol(name: str, colour: str) -> list[Shape]:
    """A symbol of `Scene.legend`, around (0, 0) and at most 22 wide."""
    ends = (-11, 0), (11, 0)
    if not name:
        return []
    if name == "pair":
        return [arc(ends[1], ends[0], pair(True))]
    if name == "spare":
        return [Path(ends, SPARE)]
    if name == "lost":
        return [Path(ends, edge(EdgeMark(colour, lost=True), 18)[0])]
    if name == "cut":
        cut = EdgeMark(colour, removed=True)
        return [Path(ends, edge(cut, 4)[0]), *on_edge(cut, 4, 6)]
    if name == "size":
        return [Disc((-7, 0), 3, Paint(colour)), Disc((4, 0), 6.5, Paint(colour))]
    mark = NodeMark(0, 0, "", colour)
    if name in ("halo", "band"):
        mark.colour, mark.halo = GREY, colour
    elif name != "dot":
        setattr(mark, name, True)
    return node(mark, {"removed": 7, "dot": 6.5}.get(name, 5))
