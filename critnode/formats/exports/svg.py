"""The picture as SVG; its labels stay text that can be searched and edited."""

from html import escape

from critnode.formats.exports.escaping import showable
from critnode.formats.exports.pictures.figure import Figure, figure
from critnode.formats.exports.pictures.shapes import (
    LABEL_BOX_OPACITY,
    PAPER,
    Disc,
    Paint,
    Path,
    Shape,
    Text,
    box,
    number,
)
from critnode.formats.exports.report import Report

_FONTS = "Helvetica, Arial, 'DejaVu Sans', sans-serif"


def write(report: Report) -> str:
    content = image(figure(report), report.title or "critnode", report.verdict)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{content}\n'


def image(picture: Figure, title: str, description: str = "") -> str:
    size = f'width="{picture.width}" height="{picture.height}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {picture.width} {picture.height}"'
            f' role="img" font-family="{_FONTS}" stroke-linejoin="round">',
            f"<title>{escape(showable(title))}</title>",
            f"<desc>{escape(showable(description))}</desc>",
            f'<rect {size} fill="{PAPER}"/>',
            *map(element, picture.shapes),
            "</svg>",
        ]
    )


def element(shape: Shape) -> str:
    if isinstance(shape, Text):
        return _text(shape)
    if isinstance(shape, Disc):
        x, y = map(number, shape.at)
        return f'<circle cx="{x}" cy="{y}" r="{number(shape.radius)}"{_paint(shape.paint)}/>'
    first, *rest = (f"{number(x)} {number(y)}" for x, y in shape.points)
    steps = f"M{first}{'C' if shape.curved else 'L'}{' '.join(rest)}{'Z' if shape.paint.fill else ''}"
    return f'<path d="{steps}"{_paint(shape.paint)}/>'


def _attributes(values: dict[str, object]) -> str:
    return "".join(f' {name}="{value}"' for name, value in values.items() if value)


def _paint(paint: Paint) -> str:
    return _attributes(
        {
            "fill": paint.fill or "none",
            "stroke": paint.stroke,
            "stroke-width": paint.stroke and number(paint.width),
            "stroke-dasharray": " ".join(map(number, paint.dash)),
            "opacity": paint.opacity < 1 and number(paint.opacity),
        }
    )


def _text(text: Text) -> str:
    font = _attributes(
        {
            "x": number(text.at[0]),
            "y": number(text.baseline),
            "font-size": number(text.size),
            "font-weight": text.bold and "bold",
            "text-anchor": text.centred and "middle",
        }
    )
    letters = f"<text{font}{_paint(Paint(text.colour, opacity=text.opacity))}>{escape(text.text)}</text>"
    if not text.backed:
        return letters
    left, top, right, bottom = box(text)
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    return element(Path(corners, Paint(PAPER, opacity=LABEL_BOX_OPACITY))) + letters
