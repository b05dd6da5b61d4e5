"""Adjacency lists: a node, perhaps a colon, and its neighbours. The first line may be the node count."""

import re

from critnode.formats.readers.draft import Draft, Edge
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import number
from critnode.formats.readers.tabular.headers import named_ends

_ROW = re.compile(r"([^:,;\t]*[^:,;\s])\s*:(?!//)(.*)")


def recognise(source: Source) -> bool:
    lines = [line.strip() for line in source.head.split("\n")[:50] if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "%"))]
    if len(source.head) > 16_000 and len(lines) > 2:
        lines.pop()
    rows = [match for line in lines if (match := _ROW.fullmatch(line))]
    if rows and _are_edges(rows, lines[0], source):
        return False
    if 2 * len(rows) > len(lines) or (rows and len(lines) == 2 and lines[0].isdigit()):
        return True
    return _is_ragged([line.split() for line in lines]) and _lists_every_node(source)


def _are_edges(rows: list[re.Match[str]], first: str, source: Source) -> bool:
    """Lists of edges have colons too: in "a - b: 2", in "a b {'weight': 2}", and in names such as GO:0001."""
    if any(re.search(r"\s-|->|--|\s\{", row[1]) for row in rows):
        return True
    if ":" not in first and named_ends(re.split(r"[,;\t|]", first)[:200]):
        return True
    if any(row[2][:1] == " " for row in rows):
        return False
    repeated = len({row[1] for row in rows}) < len(rows)
    return (
        repeated
        or source.extension in (".csv", ".tsv")
        or any(":" in row[2] or " " in row[1] for row in rows)
    )


def _is_ragged(rows: list[list[str]]) -> bool:
    return len({len(row) for row in rows}) > 1 and any(len(row) > 2 for row in rows)


def _lists_every_node(source: Source) -> bool:
    """Without colons, only a line for each node tells an adjacency list from edges with weights."""
    rows = [line.split() for _, line in source.lines()]
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and all(heads.issuperset(row) for row in rows)


def read(source: Source) -> Draft:
    draft, lines = Draft(source), [line for line in source.lines() if line[1].replace(",", "").strip()]
    colons = sum(":" in line for _, line in lines[:50]) * 2 >= min(len(lines), 50)
    count = None
    while colons and lines and ":" not in lines[0][1] and count is None and len(lines[0][1].split()) > 1:
        source.notes.append(f"Skipped line {lines.pop(0)[0]} as a title.")
    if colons and lines and lines[0][1].isdecimal():
        count = lines.pop(0)
    arcs: list[Edge] = []
    heads = {line.partition(":")[0].strip() for _, line in lines} if colons else set()
    spaced = {word: head for head in heads if " " in head for word in head.split() if word not in heads}
    for line_number, line in lines:
        node, neighbours = _parts(line, line_number, colons, heads)
        if (
            spaced
            and (word := next((name for name in neighbours if name in spaced), None))
            and _is_bare(line)
        ):
            raise fault(
                line_number, f"{quoted(word)} may be part of {quoted(spaced[word])}; put commas between names"
            )
        draft.nodes.setdefault(node, {})
        arcs.extend((node, neighbour, {}, line_number) for neighbour in neighbours)
    draft.add_arcs(arcs)
    if count:
        _honour_count(draft, count[1], count[0])
    return draft


def _is_bare(line: str) -> bool:
    """Whether only spaces separate several neighbours."""
    rest = line.partition(":")[2]
    return len(rest.split()) > 1 and not re.search("[,;]", rest)


def _parts(line: str, line_number: int, colons: bool, heads: set[str]) -> tuple[str, list[str]]:
    if not colons:
        node, *neighbours = line.replace(",", " ").split()
        return node, neighbours
    node, colon, rest = line.partition(":")
    if not node or (not colon and len(line.split()) > 1):
        raise fault(line_number, f"expected a node, a colon and its neighbours, not {quoted(line)}")
    if ":" in rest:
        raise fault(line_number, "it has a second colon; list edges with weights, or such names, as a table")
    rest = rest.strip().strip("[]{}")
    names = re.split("[,;]", rest) if rest in heads or re.search("[,;]", rest) else rest.split()
    return node.strip(), [name for name in (name.strip(" \t\"'") for name in names) if name]


def _honour_count(draft: Draft, written: str, line: int) -> None:
    names = set(draft.nodes).union(edge[1] for edge in draft.edges)
    if len(names) != number(written):
        raise fault(line, f"it announces {written} nodes, but the file has {len(names)}; it may be cut short")
