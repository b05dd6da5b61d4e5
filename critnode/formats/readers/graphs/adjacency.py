"""Adjacency lists: a node, perhaps a colon, and its neighbours. The first line may be the node count."""

import re
from itertools import islice, pairwise

from critnode.formats.readers import evidence
from critnode.formats.readers.column_words import named_ends
from critnode.formats.readers.draft import Draft, Edge
from critnode.formats.readers.evidence import Candidate
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.json_values import python_dict
from critnode.formats.readers.syntax.values import number

_ROW = re.compile(r"([^:,;\t]*[^:,;\s])\s*:(?!//)(.*)")
#: A tuple, such as a point of a grid, is one node.
_WORD = re.compile(r"\([^()]*+\)|\S+")
_DEGREE = re.compile(r"(.*[^\s,;])[\s,;]++([0-9]{1,9})")
_NEIGHBOUR = re.compile(r"([^{]*[^\s,;{])[\s,;]++(\{.*\})")


def recognise(source: Source) -> bool:
    lines = [line.strip() for line in source.head.split("\n")[:50] if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "%"))]
    if _is_multiline(lines):
        return True
    if len(source.head) > 16_000 and len(lines) > 2:
        lines.pop()
    rows = [match for line in lines if (match := _ROW.fullmatch(line))]
    if rows and _are_edges(rows, lines[0], source):
        return False
    if 2 * len(rows) > len(lines) or (rows and len(lines) == 2 and lines[0].isdigit()):
        return True
    if re.search(r"(?m)^# GMT ", source.text[: source.start]):
        # networkx.write_adjlist stamps its files.
        return True
    return _is_ragged([_WORD.findall(line) for line in lines]) and _lists_every_node(source)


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
    rows = [_WORD.findall(line) for _, line in source.lines()]
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and all(heads.issuperset(row) for row in rows)


def read(source: Source) -> Draft:
    draft, lines = Draft(source), [line for line in source.lines() if line[1].replace(",", "").strip()]
    if _is_multiline([line for _, line in lines[:50]]):
        return _read_multiline(draft, lines)
    colons = sum(":" in line for _, line in lines[:50]) * 2 >= min(len(lines), 50)
    count = None
    while colons and lines and ":" not in lines[0][1] and count is None and len(lines[0][1].split()) > 1:
        source.notes.append(f"Skipped line {lines.pop(0)[0]} as a title.")
    if colons and lines and lines[0][1].isdecimal():
        count = lines.pop(0)
    arcs: list[Edge] = []
    bare = "" if colons else re.sub(r"\([^()]*+\)", "", "\n".join(line for _, line in lines))
    mark = source.options.delimiter or next((mark for mark in "\t;,|" if mark in bare), " ")
    heads = {line.partition(":")[0].strip() for _, line in lines} if colons else set()
    spaced = {word: head for head in heads if " " in head for word in head.split() if word not in heads}
    for line_number, line in lines:
        node, neighbours = _parts(line, line_number, heads) if colons else _bare_parts(line, mark)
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
    if not colons and mark == " " and source.options.delimiter is None:
        _refuse_split_names(lines, arcs)
    draft.add_arcs(arcs)
    if count:
        _honour_count(draft, count[1], count[0])
    return draft


def _is_bare(line: str) -> bool:
    """Whether only spaces separate several neighbours."""
    rest = line.partition(":")[2]
    return len(rest.split()) > 1 and not re.search("[,;]", rest)


def _bare_parts(line: str, mark: str) -> tuple[str, list[str]]:
    cells = rf"(?:\([^()]*+\)|[^{re.escape(mark)}])++"
    names = _WORD.findall(line) if mark == " " else [name.strip(' "') for name in re.findall(cells, line)]
    node, *neighbours = [name for name in names if name] or [line]
    return node, neighbours


def _refuse_split_names(lines: list[tuple[int, str]], arcs: list[Edge]) -> None:
    """Two words that start one line and stand together in another are one name, if the second starts none."""
    rows = [(number, _WORD.findall(line)) for number, line in lines]
    heads = {row[0] for _, row in rows}
    starts = {
        (row[0], row[1]) for _, row in rows if len(row) > 1 and row[1] not in heads and not row[0].isdecimal()
    }
    for line, row in rows:
        if name := next((pair for pair in pairwise(row[1:]) if pair in starts), None):
            words = Candidate(
                "a node for each word",
                {"format": "adjacency", "delimiter": "space"},
                [arc[:2] for arc in arcs],
            )
            problem = f"{quoted(' '.join(name))} may be one name; put commas between names (option delimiter)"
            raise evidence.refusal(str(fault(line, problem)), [words])


def _is_multiline(lines: list[str]) -> bool:
    """networkx.write_multiline_adjlist: a node and its degree, then each neighbour and a dict."""
    first = next((i for i, line in enumerate(lines) if _NEIGHBOUR.fullmatch(line)), 0)
    return first > 0 and all(map(_DEGREE.fullmatch, lines[:first])) and not lines[first - 1].endswith(" 0")


def _read_multiline(draft: Draft, lines: list[tuple[int, str]]) -> Draft:
    rest, arcs = iter(lines), []
    for line, text in rest:
        head = _DEGREE.fullmatch(text)
        rows = [_NEIGHBOUR.fullmatch(row) for _, row in islice(rest, int(head[2]) if head else 0)]
        if not head or len(rows) < int(head[2]) or None in rows:
            raise fault(
                line, "expected a node and its degree, and then that many lines such as b {'weight': 2}"
            )
        draft.nodes.setdefault(head[1], {})
        arcs += [(head[1], row[1], python_dict(row[2], line), line) for row in rows if row]
    draft.add_arcs(arcs)
    return draft


def _parts(line: str, line_number: int, heads: set[str]) -> tuple[str, list[str]]:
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
