"""Tokens with their line numbers, for the formats that nest."""

import re
from collections.abc import Iterator

Token = tuple[str, str, int]


def tokens(pattern: re.Pattern[str], text: str, start: int = 0) -> Iterator[Token]:
    """The name and text of the group that matches, and its line; the group `skip` is left out."""
    line, seen = 1, 0
    for match in pattern.finditer(text, start):
        if (kind := match.lastgroup) and kind != "skip":
            at = match.start(kind)
            line += text.count("\n", seen, at)
            seen = at
            yield kind, match[kind], line
