"""Paths as people write them."""

import re
from collections.abc import Collection

#: A file's name may hold a point, so the point comes late.
_SEPARATORS = (" > ", "\\", "/", "::", "»", "›", ">", "|", ";", ":", ".", "-")


def separator(paths: Collection[str]) -> str | None:
    """The mark that at least a third of `paths` hold; a dash counts between numbers only."""
    for mark in filter("\0".join(paths).__contains__, _SEPARATORS):
        if 3 * sum(mark in path for path in paths) >= max(len(paths), 1):
            return mark if mark != "-" or all(path.replace("-", "").isdigit() for path in paths) else None
    return None


def steps(path: str, mark: str) -> list[str]:
    """The names along a path.

    >>> steps("/usr/lib/", "/"), steps("2.1.0", "."), steps("https://a.org/b", "/")
    (['/', 'usr', 'lib'], ['2', '1'], ['a.org', 'b'])
    """
    if mark == "." and path.replace(".", "").isdigit():
        kept = len(path.rstrip(".0"))
        path = path[:kept] + path[kept:].partition(".")[0] if kept else path.partition(".")[0] or path
    names = [name.strip() for name in re.sub(r"^\w+://", "", path).split(mark)]
    return [mark] * (path.startswith(mark) and mark in "/\\") + [name for name in names if name]


def are_paths(lines: list[str]) -> bool:
    """Whether each whole line is one path, though its names may hold spaces."""
    mark = separator(lines)
    if mark not in (" > ", "\\", "/", "»", "›"):
        return False
    walks = [steps(line, mark) for line in lines]
    tops = {walk[0] for walk in walks if walk}
    if mark == " > ":
        return not any(tops.intersection(walk[1:]) for walk in walks)
    # Two paths on a line are an edge, and a number beside a path is its size.
    widths = {len(line.split()) for line in lines}
    return (
        (len(widths) > 1 or (len(tops) == 1 and " " in min(tops)))
        and 2 * len(tops) <= len(lines) + 1
        and not all(line.split()[-1].isdigit() for line in lines if " " in line)
    )
