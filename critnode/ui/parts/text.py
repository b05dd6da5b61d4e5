"""Keeps users' text from being read as markup."""

import html
import re
import string

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Streamlit turns these into emoji, icons, links or arrows even after backslashes; a word joiner stops it.
_SHORTCUTS = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[<>~-])(?=[-=>])", re.IGNORECASE)


def plain(text: object) -> str:
    r"""Markdown that shows `text` as it is, for st.markdown, captions, messages and widget labels.

    >>> print(plain("**x**"))
    \*\*x\*\*
    """
    return _PUNCTUATION.sub(r"\\\g<0>", _SHORTCUTS.sub("\u2060", " ".join(str(text).split())))


def chart_text(text: object) -> str:
    """`text` for Plotly, which reads HTML tags, $maths$ and %{templates}."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def duration(seconds: float) -> str:
    return f"{seconds:,.1f} s" if seconds >= 1 else f"{max(seconds * 1000, 1):.0f} ms"


def file_stem(title: str) -> str:
    """A title as a file name that every system accepts."""
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "tree"
