"""SWC neurons: id, type, x, y, z, radius and parent on each line."""

import math
import re

from critnode.formats.readers.draft import Draft
from critnode.formats.readers.limits import fault
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import need_number, need_whole, number
from critnode.model.errors import FormatError

_VALUES = ("type", "x", "y", "z", "radius")


def recognise(source: Source) -> bool:
    """Seven numbers could be any table, so a root must show: first, or in a file that adds up."""
    words = _words(source.head.partition("\n")[0])
    if len(words) != 7 or None in map(number, words):
        return False
    if number(words[6]) == -1 != number(words[1]):
        return True
    try:
        return bool(re.search(r"(?m)[ \t,]-1[ \t]*+$", source.text) and read(source).edges)
    except FormatError:
        return False


def _words(text: str) -> list[str]:
    text = text.partition("#")[0]
    words = text.replace(";", " ").split()
    return (
        [word.rstrip(",").replace(",", ".") for word in words]
        if len(words) > 6
        else text.replace(",", " ").split()
    )


def read(source: Source) -> Draft:
    draft, parents = Draft(source), []
    for line, text in source.lines():
        words = _words(text)
        if not draft.nodes and words and all(number(word) is None for word in words):
            continue
        if len(words) < 7:
            raise fault(
                line, f"it has {len(words)} values, but SWC needs id, type, x, y, z, radius and parent"
            )
        name = str(need_whole(words[0], line, "the id"))
        values = {
            k: need_number(w, line, k)
            for k, w in zip(_VALUES, words[1:], strict=False)
            if w not in ("NA", "nan")
        }
        draft.node(name, values, line)
        parents.append((name, need_whole(words[6], line, "the parent"), line))
    for name, parent, line in parents:
        if parent < 0 or (parent == 0 and "0" not in draft.nodes):
            draft.root = draft.root or name
        elif (above := draft.nodes.get(str(parent))) is None:
            raise fault(line, f"the parent {parent} has no line of its own; write -1 for a root")
        else:
            ends = [[node.get(axis, 0) for axis in "xyz"] for node in (above, draft.nodes[name])]
            draft.edge(str(parent), name, {"length": round(math.dist(*ends), 6)}, line)
    return draft
