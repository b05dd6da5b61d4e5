"""The shapes of one node, edge or pair. The proportions are those of the app's canvas (paint.js)."""

from critnode.formats.exports.pictures.shapes import INK, PAPER, Disc, Paint, Path, Point, Shape
from critnode.workspace.scene import EdgeMark, NodeMark

_DIAMOND = 1.3


def clamp(value: float, low: float, high: float) -> float:
    return min(high, max(low, value))


def opacity_of(mark: NodeMark | EdgeMark) -> float:
    return 0.25 if mark.dim else 1.0


def outer_radius(mark: NodeMark, radius: float) -> float:
    """How far the node's shapes extend from its centre."""
    ring = clamp(radius / 4, 2, 4) if mark.protected else 0
    return radius * (_DIAMOND if mark.important else 1) + ring


def node(mark: NodeMark, r: float) -> list[Shape]:
    """Around (0, 0)."""
    shapes: list[Shape] = []
    opacity, tip = opacity_of(mark), r * (_DIAMOND if mark.important else 1)
    if mark.halo:
        shapes.append(Disc((0, 0), tip + 3 + r * 0.3, Paint(mark.halo, opacity=0.65 * opacity)))
    if mark.protected:
        shapes.append(
            Disc((0, 0), outer_radius(mark, r), Paint(None, INK, clamp(r / 7, 1, 2), opacity=opacity))
        )
    cross = Paint(None, mark.colour, clamp(r / 5, 1.4, 3), opacity=opacity)
    body = cross._replace(fill=PAPER) if mark.removed else Paint(mark.colour, opacity=opacity)
    corners = ((0, -tip), (tip, 0), (0, tip), (-tip, 0))
    shapes.append(Path(corners, body) if mark.important else Disc((0, 0), r, body))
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


def edge_ring(mark: EdgeMark, r: float) -> Disc:
    """What marks a protected edge, around (0, 0)."""
    return Disc((0, 0), max(3, r * 0.38), Paint(PAPER, INK, 1.6, opacity=opacity_of(mark)))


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
    if name == "pair":
        return [arc(ends[1], ends[0], pair(True))]
    if name in ("cut", "lost"):
        return [
            Path(
                ends,
                edge(
                    EdgeMark(colour, removed=name == "cut", lost=name == "lost"), 9 if name == "cut" else 18
                )[0],
            )
        ]
    mark = NodeMark(0, 0, "", removed=name == "removed", important=name == "important")
    if name == "halo":
        mark.halo = colour
    else:
        mark.colour, mark.protected = colour, name == "protected"
    return node(mark, {"removed": 7, "dot": 6.5}.get(name, 5))
