"""DIMACS: a line "p edge 5 4", then "e 1 2" or "a 1 2 7"; also the PACE form without the letters."""

import re

from critnode.formats.readers.draft import Attributes, Draft, Edge
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import need_node, need_number, number

_PROBLEM = re.compile(r"(?i)p[ \t]++([a-z]\w*+)[ \t]++([0-9]{1,18})[ \t]++([0-9]{1,18})\b")


def recognise(source: Source) -> bool:
    comments = re.match(r"(?i)(?:c\b.*+\s*+)*+", source.text[source.start : source.start + 2**20])
    return bool(_PROBLEM.match(source.text, source.start + (comments.end() if comments else 0)))


def read(source: Source) -> Draft:
    lines = ((line, text) for line, text in source.lines() if text[0] not in "cC")
    first, text = next(lines, (None, ""))
    if not (problem := _PROBLEM.match(text)):
        raise fault(first, f"expected a line such as 'p edge 5 4', not {quoted(text)}")
    n, m = int(problem[2]), int(problem[3])
    columns = ("lower", "capacity", "weight") if problem[1].lower() == "min" else ("weight",)
    draft = Draft(source)
    draft.number_nodes(n, 1)
    arcs: list[Edge] = []
    for line, text in lines:
        kind, *words = (f"e {text}" if text[0].isdigit() else text).lower().split()
        if kind in ("e", "a") and len(words) >= 2:
            values: Attributes = {
                k: need_number(w, line, f"the {k}") for k, w in zip(columns, words[2:], strict=False)
            }
            arcs.append((need_node(words[0], n, line), need_node(words[1], n, line), values, line))
            draft.directed |= kind == "a"
        elif kind in ("n", "v") and len(words) >= 2:
            numbers = [
                need_number(w, line, "a node's value")
                for w in words[1:]
                if kind == "v" or number(w) is not None
            ]
            names = ("x", "y") if len(numbers) > 1 else ("weight",)
            draft.nodes[need_node(words[0], n, line)].update(zip(names, numbers, strict=False))
        elif kind not in ("d", "x"):
            raise fault(line, f"expected a line such as 'e 1 2', not {quoted(text)}")
    directed, draft.directed = draft.directed, False
    draft.add_arcs(arcs)
    draft.directed |= directed and 2 * len(draft.edges) != len(arcs)
    # Some collections count each edge from both ends, and some list it so.
    if m not in (len(arcs), 2 * len(arcs), len(draft.edges)):
        raise fault(first, f"it announces {m} edges, but the file has {len(arcs)}; it may be cut short")
    if m not in (len(arcs), len(draft.edges)):
        draft.notes.append(
            f"Line {first} announces {m} edges, twice those listed; check that none is missing."
        )
    return draft
