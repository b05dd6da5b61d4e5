"""The picture as PNG, drawn by Matplotlib, which brings its own font."""

import io
from functools import cache
from pathlib import Path as FilePath

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.text import Text as TextArtist
from matplotlib.transforms import Affine2D

from critnode.formats.exports.escaping import code, showable
from critnode.formats.exports.pictures.figure import figure
from critnode.formats.exports.pictures.shapes import LABEL_BOX_OPACITY, PAPER, Disc, Path, Text
from critnode.formats.exports.report import Report

#: Dots for each pixel of the figure.
_ZOOM = 2
_FAMILY = "DejaVu Sans"


def write(report: Report) -> bytes:
    picture = figure(report, _transliterate)
    # At 72 dots an inch, Matplotlib's points are the figure's pixels.
    sheet = Figure((picture.width / 72, picture.height / 72), 72 * _ZOOM, facecolor=PAPER)
    to_dots = Affine2D().translate(0, -picture.height).scale(_ZOOM, -_ZOOM)
    for shape in picture.shapes:
        artist = _text(shape) if isinstance(shape, Text) else _patch(shape)
        artist.set_transform(to_dots)
        sheet.add_artist(artist)
    file = io.BytesIO()
    FigureCanvasAgg(sheet).print_png(
        file, metadata={"Software": "critnode", "Description": showable(report.verdict)}
    )
    return file.getvalue()


def _patch(shape: Disc | Path) -> Artist:
    paint = shape.paint
    style = {
        "facecolor": paint.fill or "none",
        "edgecolor": paint.stroke or "none",
        "linewidth": paint.width,
        "linestyle": (0, [length / paint.width for length in paint.dash]) if paint.dash else "solid",
        "alpha": paint.opacity,
        "joinstyle": "round",
        "snap": False,
    }
    if isinstance(shape, Disc):
        return Circle(shape.at, shape.radius, **style)
    if paint.fill:
        return PathPatch(Outline([*shape.points, shape.points[0]], closed=True), **style)
    steps = [Outline.MOVETO, *[Outline.CURVE4] * 3] if shape.curved else None
    return PathPatch(Outline(shape.points, steps), **style)


def _text(text: Text) -> Artist:
    others = sorted({_family(character) or _FAMILY for character in text.text} - {_FAMILY})
    return TextArtist(
        text.at[0],
        text.baseline,
        text.text,
        color=text.colour,
        alpha=text.opacity,
        horizontalalignment="center" if text.centred else "left",
        verticalalignment="baseline",
        fontfamily=[_FAMILY, *others],
        fontsize=text.size,
        fontweight="bold" if text.bold and not others else "normal",
        bbox={"facecolor": PAPER, "linewidth": 0, "alpha": LABEL_BOX_OPACITY, "pad": 0.5}
        if text.backed
        else None,
        parse_math=False,
        usetex=False,
        zorder=1,
    )


def _transliterate(text: str) -> str:
    """A character that no font here has is written as its code, not as a blank box."""
    return "".join(character if _family(character) else code(character) for character in text)


@cache
def _family(character: str) -> str | None:
    if ord(character) in _own_characters():
        return _FAMILY
    return next((name for name, known in _installed().items() if ord(character) in known), None)


@cache
def _own_characters() -> set[int]:
    folder = FilePath(matplotlib.get_data_path(), "fonts", "ttf")
    return _characters(str(folder / "DejaVuSans.ttf")) & _characters(str(folder / "DejaVuSans-Bold.ttf"))


@cache
def _installed() -> dict[str, set[int]]:
    """The characters of each upright font on this machine, sans-serif ones first."""
    fonts = font_manager.fontManager.ttflist
    names = {font.name for font in fonts if font.style == "normal" and font.weight == 400}
    # A "last resort" font claims every character, and draws each as a box.
    names = {name for name in names if "lastresort" not in name.lower().replace(" ", "")}
    return {
        name: _characters(font_manager.findfont(font_manager.FontProperties(family=[name])))
        for name in sorted(names, key=lambda name: ("Sans" not in name, name))
    }


def _characters(file: str) -> set[int]:
    try:
        return set(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):
        return set()
