"""METIS: the counts, then line i lists the neighbours of node i, from 1."""

import re

from critnode.formats.readers.draft import Draft, Edge
from critnode.formats.readers.limits import fault
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import need_node, need_number
from critnode.model.errors import FormatError

_HEADER = re.compile(
    r"([0-9]{1,18})[ \t]+([0-9]{1,18})(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,3}))?)?[ \t]*$", re.M
)


def recognise(source: Source) -> bool:
    """Its first line looks like an edge, so only a file that adds up in every respect counts."""
    header = _HEADER.match(source.head)
    if not header or not 0 < int(header[1]) <= source.text.count("\n"):
        return False
    if source.text.count("\n") > 3 * int(header[1]) + 1000:
        return False
    try:
        return bool(read(source).edges)
    except FormatError:
        return False


def read(source: Source) -> Draft:
    lines = [
        (i, line) for i, line in enumerate(source.text.split("\n"), 1) if line.lstrip()[:1] not in ("%", "#")
    ]
    start = next((i for i, (_, line) in enumerate(lines) if line.strip()), None)
    header = None if start is None else _HEADER.match(lines[start][1].strip())
    if start is None or header is None:
        raise fault(None if start is None else lines[start][0], "expected the counts of nodes and edges")
    first, n, m = lines[start][0], int(header[1]), int(header[2])
    has_size, has_weight, weighted_edges = (flag == "1" for flag in (header[3] or "").zfill(3))
    weights = ["weight", *(f"weight {i}" for i in range(2, int(header[4] or 1) + 1))]
    own = ["size"] * has_size + weights * has_weight
    rows = _node_lines(lines[start + 1 :], n, first)
    missing = False
    # Each edge is listed from both ends, so the count of numbers shows which weights are really there.
    spare = sum(len(text.split()) for _, text in rows) - 2 * m
    if spare != n * len(own) + 2 * m * weighted_edges:
        for kept, weighted in ((own, False), ([], weighted_edges), ([], False)):
            if spare == n * len(kept) + 2 * m * weighted:
                own, weighted_edges, missing = kept, weighted, True
                break
    draft = Draft(source)
    arcs: list[Edge] = []
    for node, (line, text) in enumerate(rows, 1):
        words = text.split()
        rest = words[len(own) :]
        if len(words) < len(own) or (weighted_edges and len(rest) % 2):
            raise fault(line, "a weight is missing")
        draft.node(str(node), {name: need_number(w, line, name) for name, w in zip(own, words, strict=False)})
        for i in range(0, len(rest), 1 + weighted_edges):
            attributes = {"weight": need_number(rest[i + 1], line, "a weight")} if weighted_edges else {}
            arcs.append((str(node), need_node(rest[i], n, line), attributes, line))
    draft.add_arcs(arcs)
    if len(arcs) != 2 * m or len(draft.edges) != m:
        raise fault(
            first, f"it announces {m} edges, but the lines below do not list that many from both ends"
        )
    if missing:
        source.notes.append(f"Line {first} announces weights that are not there.")
    return draft


def _node_lines(lines: list[tuple[int, str]], n: int, header: int) -> list[tuple[int, str]]:
    """An empty line is a node without neighbours, unless the count shows that it is a stray one."""
    filled = [line for line in lines if line[1].strip()]
    if len(filled) == n:
        return filled
    if len(lines) < n or any(text.strip() for _, text in lines[n:]):
        raise fault(header, f"it announces {n} nodes, but {len(filled)} lines of neighbours follow")
    return lines[:n]
