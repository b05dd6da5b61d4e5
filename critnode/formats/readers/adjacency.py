"""Adjacency lists: a node, perhaps a colon, and its neighbours. The first line may be the node count."""

import re

from critnode.formats.readers.draft import Draft, Edge
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.values import number

_ROW = re.compile(r"([^:,;\t]*[^:,;\s])\s*:(?!//)(.*)")


def recognise(source: Source) -> bool:
    lines = [line.strip() for line in source.head.split("\n")[:50] if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "%"))]
    if len(source.head) > 16_000 and len(lines) > 2:
        lines.pop()
    rows = [match for line in lines if (match := _ROW.fullmatch(line))]
    if any(re.search(r"\s-|->|--", match[1]) for match in rows):
        return False
    # In "chr1:5 chr2:7" the colons are parts of names.
    if rows and all(not match[2][:1].isspace() and (":" in match[2] or " " in match[1]) for match in rows):
        return False
    if 2 * len(rows) > len(lines) or (rows and len(lines) == 2 and lines[0].isdigit()):
        return True
    return _is_ragged([line.split() for line in lines]) and _lists_every_node(source)


def _is_ragged(rows: list[list[str]]) -> bool:
    return len({len(row) for row in rows}) > 1 and any(len(row) > 2 for row in rows)


def _lists_every_node(source: Source) -> bool:
    """Without colons, only a line for each node tells an adjacency list from edges with weights."""
    rows = [line.split() for _, line in source.lines()]
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and all(heads.issuperset(row) for row in rows)


def read(source: Source) -> Draft:
    draft, lines = Draft(source), list(source.lines())
    colons = sum(":" in line for _, line in lines[:50]) * 2 >= min(len(lines), 50)
    count = None
    while colons and lines and ":" not in lines[0][1] and count is None and len(lines[0][1].split()) > 1:
        source.notes.append(f"Skipped line {lines.pop(0)[0]} as a title.")
    if colons and lines and lines[0][1].isdecimal():
        count = lines.pop(0)
    arcs: list[Edge] = []
    for line_number, line in lines:
        node, neighbours = _parts(line, line_number, colons)
        draft.nodes.setdefault(node, {})
        arcs.extend((node, neighbour, {}, line_number) for neighbour in neighbours)
    draft.add_arcs(arcs)
    if count:
        _honour_count(draft, count[1], count[0])
    return draft


def _parts(line: str, line_number: int, colons: bool) -> tuple[str, list[str]]:
    if not colons:
        node, *neighbours = line.replace(",", " ").split()
        return node, neighbours
    node, colon, rest = line.partition(":")
    if not node or (not colon and len(line.split()) > 1):
        raise fault(line_number, f"expected a node, a colon and its neighbours, not {quoted(line)}")
    rest = rest.strip().strip("[]{}")
    names = re.split("[,;]", rest) if re.search("[,;]", rest) else rest.split()
    return node.strip(), [name for name in (name.strip(" \t\"'") for name in names) if name]


def _honour_count(draft: Draft, written: str, line: int) -> None:
    names = set(draft.nodes).union(edge[1] for edge in draft.edges)
    if len(names) != number(written):
        raise fault(line, f"it announces {written} nodes, but the file has {len(names)}; it may be cut short")
