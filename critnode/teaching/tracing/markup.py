"""The little HTML that a script is written in: italics and subscripts, with every label escaped."""

import re
from html import escape

_LONGEST = 12
_TAGS = str.maketrans(
    {"⟦": "<sub>", "⟧": "</sub>", "«": '<span class="below">', "‹": '<span class="rest">'}
    | dict.fromkeys("»›", "</span>")
)


def maths(source: str) -> str:
    """A formula of our own, with subscripts as in TeX; lone letters become italic.

    «This» is the child's cell and ‹this› the cell that it is attached to, so that each can have its colour.

    >>> maths("min F_{a_i}(k_V)")
    'min <i>F</i><sub><i>a</i><sub><i>i</i></sub></sub>(<i>k</i><sub><i>V</i></sub>)'
    """
    marked = re.sub(r"_([^{])", r"_{\1}", source)
    while (inner := re.sub(r"_\{([^{}]*)\}", r"⟦\1⟧", marked)) != marked:
        marked = inner
    marked = re.sub(r"(?<![A-Za-z])([A-Za-z]|uv)(?![A-Za-z])", r"<i>\1</i>", marked)
    return marked.translate(_TAGS)


def shortened(label: object) -> str:
    """A user's label as plain text, cut to a length that fits a subscript."""
    text = str(label)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 5]}…{text[-4:]}"


def named(label: str) -> str:
    return f"<b>{escape(label)}</b>"


def listed(items: list[str]) -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
