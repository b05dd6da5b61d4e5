"""Trees in a table without ids: a column for each level, or names in order with their depths."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise, takewhile

from critnode.formats.labels.lookup import likeness
from critnode.formats.readers.attribute_names import of_link
from critnode.formats.readers.column_words import ATTRIBUTE, DEPTH, LEVEL, id_columns
from critnode.formats.readers.draft import Branch, Draft
from critnode.formats.readers.evidence import CERTAIN, LAST_RESORT, LIKELY, Candidate, Link
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.syntax.values import MISSING
from critnode.formats.readers.tabular.columns import Columns
from critnode.formats.readers.trees.nesting import parents_by_depth

#: Bills of materials write ..2 for the depth 2.
_DEPTH = re.compile(r"[.*L]*(\d{1,6})(?:\.0)?")


def levels(table: Columns) -> Iterator[Candidate]:
    named = [i for i in table.searched if table.is_named(i, LEVEL)]
    worded = [
        i
        for i in table.searched
        if i in named or (table.kinds[i] in ("text", "") and not table.is_named(i, ATTRIBUTE))
    ]
    if (coded := _nested_codes(table)) and len(coded) > len(worded):
        worded = coded
    if not worded or table.height < 2 or (table.header is None and table.grid.delimiter == " "):
        return
    numbered = [i for i in named if table.names[i][-1].isdigit()]
    start = numbered[0] if len(numbered) > 1 else worded[0]
    span = list(takewhile(worded.__contains__, table.searched[start:]))
    while len(span) > 2 and _is_remark(table, span, named):
        span.pop()
    # Numbers that tell the rows apart, below levels that do not, are the lowest level.
    below = span[-1] + 1
    numbers = (
        below in table.searched and table.kinds[below] == "whole" and not table.is_named(below, ATTRIBUTE)
    )
    if numbers and len(span) > 1 and table.is_key(below) and len(set(_walk(table, span)[1])) < table.height:
        span.append(below)
    if len(numbered) > 1:
        span = [i for i in span if i <= numbered[-1]]
    if len(span) > 1 and span[-1] == table.searched[-1]:
        span = list(range(start, table.grid.width))
    # An id beside the levels, as in "code, region, town", is no level.
    for columns in (span, span[table.is_key(start) :], span[::-1]) if len(numbered) < 2 else (span,):
        if len(columns) > 1 and (prior := _levels_prior(table, columns, named)) is not None:
            links = _links(_walk(table, columns)[0])
            title = f"a column for each level, from {table.quoted(columns[0])} to {table.quoted(columns[-1])}"
            yield Candidate(title, table.options("levels", columns[0], columns[-1]), links, prior, True)
            return


def _is_remark(table: Columns, span: list[int], named: list[int]) -> bool:
    """Whether the last column only says something about rows that the others already tell apart."""
    *upper, last = span
    if last in named or table.header is None or "" in table[upper[0]]:
        return False
    repeated = len(table.ids(last)) < table.height - table[last].count("")
    apart = len(set(_walk(table, upper)[1])) == table.height
    return apart and (repeated or (len(upper) > 2 and set(upper) <= set(named)))


def _nested_codes(table: Columns) -> list[int]:
    """The first columns, if in three or more each value lies below a single one on its left."""
    for j in table.searched[1:]:
        above, own = table.ids(j - 1), table.ids(j)
        coded = table.kinds[j] in ("text", "whole") and not table.is_named(j, ATTRIBUTE)
        if not (coded and len(above) < len(own) == len(set(zip(table[j - 1], table[j], strict=True)))):
            return list(range(j)) if j > 2 else []
    return list(table.searched) if table.grid.width > 2 else []


def _levels_prior(table: Columns, columns: list[int], named: list[int]) -> float | None:
    """None unless the columns branch out; two full columns are simply edges."""
    nodes, _ = _walk(table, columns)
    forward = columns[0] < columns[-1]
    stepped = forward and 3 * table[columns[0]].count("") > table.height and bool(table[columns[0]][0])
    known = sum(i in named for i in columns) >= max(2, len(columns) - 1)
    numbered = known and all(table.names[i][-1].isdigit() for i in columns)
    if numbered and forward:
        return 2 * CERTAIN
    tops = sum(parent is None for _, parent, *_ in nodes)
    if tops == table.height or (len(columns) == 2 and not stepped and not known):
        return None
    # In a hierarchy a name keeps to its level, and mostly to one parent.
    mixed = sum(len(table.ids(i) & table.ids(j)) for i, j in combinations(columns[:8], 2))
    names = len({name for name, *_ in nodes})
    if stepped:
        return 2 * CERTAIN if 4 * mixed < names else 0
    pairs = len(set(zip(table[columns[0]], table[columns[1]], strict=True)))
    branching = pairs < table.height and len(nodes) > tops + pairs
    if len(columns) == 2 and not forward:
        # Towns beside their countries are just as well a table of nodes.
        return LAST_RESORT
    if known and (forward or names == len(nodes)):
        widening = len(table.ids(columns[0])) <= len(table.ids(columns[1]))
        return 2 * CERTAIN if widening or branching else None
    if not branching or 4 * mixed > len(table.ids(columns[0])) + len(table.ids(columns[1])):
        return None
    upper = [name for name, parent, *_ in nodes if parent is not None and nodes[parent][1] is None]
    if 4 * len(set(upper)) < 3 * len(upper) or 3 * names < 2 * len(nodes):
        return LAST_RESORT
    return CERTAIN if forward else 0 if table.height > 9 and names == len(nodes) else LAST_RESORT


def _walk(table: Columns, columns: list[int]) -> tuple[list[Branch], list[int | None]]:
    """The nodes, and the one at which each row ends. Empty cells on the left repeat those above."""
    nodes: dict[tuple[int | None, str], int] = {}
    above: list[str] = []
    ends = []
    for row in table.grid.rows:
        cells = [
            row[i]
            for i in (columns[: len(row)] if columns[0] < columns[-1] else columns[-len(row) :])
            if i < len(row)
        ]
        indent = next((k for k, cell in enumerate(cells) if cell), 0)
        above = (above + [""] * indent)[:indent] + cells[indent:]
        at = None
        for name in above:
            if name.lower() not in MISSING or (name == "NA" and at is None):
                at = nodes.setdefault((at, name), len(nodes))
        ends.append(at)
    return [(name, parent, {}, {}) for parent, name in nodes], ends


def _links(nodes: list[Branch]) -> list[Link]:
    return [(parent, k) for k, (_, parent, *_) in enumerate(nodes) if parent is not None]


def read_levels(table: Columns, top: int, lowest: int) -> Draft:
    columns = list(range(top, lowest + 1) if top < lowest else range(top, lowest - 1, -1))
    nodes, ends = _walk(table, columns)
    for end, record in zip(ends[::-1], table.records(*columns)[::-1], strict=True):
        if end is not None:
            nodes[end] = *nodes[end][:2], record, of_link(record)
    draft = Draft(table.source)
    draft.add_tree(nodes)
    spelt: dict[tuple[int | None, str], str] = {}
    for name, parent, *_ in nodes:
        if (twin := spelt.setdefault((parent, likeness(name)), name)) != name:
            draft.notes.append(f"{quoted(twin)} and {quoted(name)} look alike, but were kept apart.")
            break
    return draft


def depths(table: Columns) -> Iterator[Candidate]:
    worded = [i for i in table.searched if table.kinds[i] == "text"]
    for j in table.searched:
        named = table.is_named(j, DEPTH)
        ids = id_columns(table.header or [])
        names = [*(i for i in ids if i in worded), *worded, *(ids + list(table.searched) if named else [])]
        names = [i for i in names if i != j and "" not in table[i]]
        if (
            not names
            or not (named or j == 0)
            or not all(map(_DEPTH.fullmatch, table.ids(j)))
            or "" in table[j]
        ):
            continue
        if len(table.ids(j)) < len(set(table[j])):
            continue
        found = _depths(table, j, j + 1)
        # Groups that are numbered in order never step back.
        returns = any(b < a for a, b in pairwise(found)) and (
            len(set(found)) > 2 or found.count(found[0]) == 1
        )
        if _is_preorder(found) and (named or returns):
            yield _by_depth(table, names[0], j, f"in {table.quoted(j)}", CERTAIN if named else LIKELY)
    if table.grid.indents and table.kinds[0] == "text":
        found = _depths(table, 0, 0)
        unlinked = table.grid.width == 1 or table.ids(0).isdisjoint(table.ids(1))
        if (
            unlinked
            and found[0] == min(found)
            and max(found) > found[0] + 1
            and 2 * found.count(found[0]) <= len(found)
        ):
            yield _by_depth(table, 0, 0, "of their indents", CERTAIN)


def _is_preorder(found: list[int]) -> bool:
    return found[0] == min(found) < max(found) and all(b <= a + 1 for a, b in pairwise(found))


def _by_depth(table: Columns, i: int, j: int, where: str, prior: float) -> Candidate:
    parents = parents_by_depth(_depths(table, j, i))
    links = [(parent, k) for k, parent in enumerate(parents) if parent is not None]
    return Candidate(
        f"the names in {table.quoted(i)}, at the depths {where}",
        table.options("depths", i, j),
        links,
        prior,
        True,
    )


def _depths(table: Columns, j: int, names: int) -> list[int]:
    """The column of the names gives the depths by its indents."""
    if j == names:
        return [table.grid.indents.get(line, 0) for line in table.grid.lines]
    found = []
    for cell, line in zip(table[j], table.grid.lines, strict=True):
        if not (match := _DEPTH.fullmatch(cell)):
            raise fault(line, f"the depth is {quoted(cell)}; write a whole number (option target)")
        found.append(int(match[1]))
    return found


def read_depths(table: Columns, i: int, j: int) -> Draft:
    draft = Draft(table.source)
    rows = zip(table[i], parents_by_depth(_depths(table, j, i)), table.records(i, j), strict=True)
    draft.add_tree([(name, parent, record, of_link(record)) for name, parent, record in rows])
    return draft
