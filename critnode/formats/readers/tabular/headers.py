"""Finds a table's header, and the columns that hold the two ends of an edge."""

import re
from dataclasses import dataclass
from itertools import combinations

from critnode.formats.readers.attribute_names import words
from critnode.formats.readers.limits import quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import MISSING, is_numeric
from critnode.formats.readers.tabular.grid import Grid
from critnode.model.errors import FormatError

_ENDS = re.findall(
    r"(\w+)/(\w+)",
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest source/sink "
    "origin/destination origin/dest tail/head fbus/tbus fnode/tnode fromnode/tonode frombus/tobus "
    "sender/receiver sender/recipient upstream/downstream ego/alter von/nach von/bis quelle/ziel "
    "origen/destino origine/destination source/cible start/end u/v i/j 1/2 0/1 a/b",
)
_PARENT = re.compile(
    r"\b(parent\w*|pid|progen\w*|infector|infected by|ancestor|manager|boss|supervisor|reports to|"
    r"father|mother|predecessor|downstream|next ?down|to ?comid|to ?id|flows to)\b"
)
_CHILD = re.compile(r"\b(child|infectee|descendant)\b")
_ID = re.compile(r"\b(id|comid|node|vertex|bus|key|case|employee|name|label)\b")
_ID_RANK = ("id", "comid", "node", "vertex", "bus", "key", "case", "employee", "name", "label")
_NOT_AN_END = re.compile(r"\b(date|time|year|x|y|lat|lon|latitude|longitude|port|type|kv)\b")
#: A header is looked for among this many first rows.
_REACH = 20


@dataclass(frozen=True)
class Ends:
    layout: str
    source: int
    target: int


def id_columns(names: list[str]) -> list[int]:
    """The columns that are named like a node's id, the likeliest first."""
    ranks = {}
    for i, name in enumerate(map(words, names)):
        name = re.sub(r"\b(node|case|employee|bus|child)id\b", r"\1 id", name)
        if _CHILD.search(name):
            ranks[i] = (-1, len(name.split()) > 2)
        elif found := _ID.findall(name):
            ranks[i] = (min(map(_ID_RANK.index, found)), name not in _ID_RANK)
    return sorted(ranks, key=ranks.__getitem__)


def parent_columns(names: list[str]) -> list[int]:
    return [i for i, name in enumerate(names) if _PARENT.search(words(name))]


def named_ends(names: list[str]) -> Ends | None:
    """The two columns whose names say that they are ends of edges, or children and parents."""
    plain = [words(name) for name in names[:200]]
    parents = parent_columns(names)
    children = [i for i in id_columns(names) if i not in parents]
    family = Ends("parents", children[0], parents[0]) if parents and children else None
    found = []
    for rank, (first, second) in enumerate(_ENDS):
        weak = len(first) == 1 or first == "start"
        for i, name in enumerate(plain):
            partner = re.sub(rf"\b{first}\b|^{first}(?=(node)?(id)?$)", second, name, count=1)
            if partner == name or partner not in plain or _NOT_AN_END.search(name) or (weak and family):
                continue
            # Level 1, level 2 and level 3 are not two ends.
            if first == "1" and name.replace("1", "3") in plain and name.startswith(("level", "tier")):
                continue
            if first not in "01a" or name not in (first, "column 1", "col 1", "unnamed 0", "v 1", "x 1"):
                found.append((weak and not _ID.search(name), weak, len(name.split()), rank, i, partner))
    if not found:
        return family
    *_, source, partner = min(found)
    return Ends("edges", source, plain.index(partner))


def split_header(grid: Grid, source: Source) -> tuple[list[str] | None, Grid]:
    """The header, if there is one, and the rows of data."""
    wanted = source.options.header
    if wanted is None and grid.headed:
        wanted = True
    if wanted is False:
        return None, grid
    top = _named_header(grid, source)
    if top is None:
        if len(grid.comment) == grid.width and named_ends(grid.comment) and not wanted:
            return grid.comment, grid
        top = title_rows(grid)
        if not wanted and not _looks_like_header(grid.below(top), source):
            return None, skip_title(grid, top, source)
    header = grid.rows[top]
    body = skip_title(grid, top, source).below(1)
    if header in body.rows:
        kept = [i for i, row in enumerate(body.rows) if row != header]
        source.notes.append(f"Skipped a repeat of the header on line {body.lines[body.rows.index(header)]}.")
        body.rows, body.lines = [body.rows[i] for i in kept], [body.lines[i] for i in kept]
    return header, body


def skip_title(grid: Grid, count: int, source: Source) -> Grid:
    if count:
        where = f"line {grid.lines[0]}" if count == 1 else f"lines {grid.lines[0]} to {grid.lines[count - 1]}"
        source.notes.append(f"Skipped {where} as a title: {quoted(' '.join(grid.rows[0]).strip())}.")
    return grid.below(count)


def _named_header(grid: Grid, source: Source) -> int | None:
    asked = {words(x) for x in (source.options.source, source.options.target) if isinstance(x, str)}
    for top, row in enumerate(grid.rows[:_REACH]):
        if asked and not any(map(str.isdigit, asked)) and asked <= set(map(words, row)):
            return top
        if (ends := named_ends(row)) and not _is_data(grid, top, ends):
            return top
    return None


def _is_data(grid: Grid, top: int, ends: Ends) -> bool:
    """Whether names such as u and v, or bus1 and bus2, are nodes after all."""
    row = grid.rows[top]
    names = {row[ends.source], row[ends.target]}
    others = [other for other in grid.rows[:2000] if other != row]
    if any(not names.isdisjoint(other) for other in others if len(other) == len(row) or len(other) < 4):
        return True
    if any(is_numeric(cell) for cell in row) and len(row) <= 3:
        return True
    if not re.search(r"\d|^.$", row[ends.source]):
        return False
    shapes = {re.sub(r"\d+", "0", cell) for other in others[:50] for cell in other}
    return (
        not others
        or top > title_rows(grid)
        or re.sub(r"\d+", "0", row[ends.source]) in shapes
        or (len(row[ends.source]) == 1 and all(len(cell) == 1 and cell.isalpha() for cell in others[0][:2]))
    )


def title_rows(grid: Grid) -> int:
    """How many first rows are prose: text that is too narrow or wide for the table, and names no node."""
    usual = len(grid.rows[min(len(grid.rows) - 1, _REACH)])
    for top, row in enumerate(grid.rows[: min(_REACH, len(grid.rows) - 1)]):
        filled = [cell for cell in row if cell]
        below = grid.rows[top + 1 : top + 2000]
        numbered = all(is_numeric(other[0]) for other in below[_REACH:] or below[-1:])
        if grid.delimiter == " ":
            prose = numbered and not is_numeric(row[0]) and len(row) != usual
        else:
            prose = len(filled) == 1 < usual and (" " in filled[0] or numbered) and not is_numeric(filled[0])
        if not prose or any(filled[0] in other for other in below):
            return top
    return min(_REACH, len(grid.rows) - 1)


def _looks_like_header(grid: Grid, source: Source) -> bool:
    """For names that are not the usual ones: text above numbers, or names that never come back."""
    first, rest = grid.rows[0], grid.rows[1:]
    if rest and first[1:] and first == list(map(str, range(len(first)))):
        # What pandas writes above columns that have no names.
        return grid.delimiter == "," and not any(is_numeric(cell) for row in rest[:200] for cell in row[:2])
    if not rest or len(first) < 2 or grid.delimiter == ">" or any(map(is_numeric, first[:3])):
        return False
    names = set(first[:2])
    for i in range(len(first)):
        below = [row[i] for row in rest[:200] if i < len(row) and row[i].lower() not in MISSING]
        above_numbers = first[i] and below and all(map(is_numeric, below)) and not is_numeric(first[i])
        if above_numbers and i > 1 and first[i].lower() not in MISSING:
            return True
        if above_numbers and (i > 1 or not any(first[i] in row for row in rest)):
            return names.isdisjoint(cell for row in rest for cell in row)
    nodes = {cell for row in rest for cell in row[:2]}
    if not names.isdisjoint(nodes) or max(map(len, names)) < 3 or len(nodes) > len(rest) + 1:
        return False
    shapes = {re.sub(r"\d+", "0", node) for node in nodes}
    if any(re.sub(r"\d+", "0", name) in shapes for name in names):
        return False
    taken = len(rest) >= 3 and grid.delimiter != " "
    source.notes.append(
        f"Line {grid.lines[0]} ({quoted(', '.join(first))}) could be a header or an edge, "
        f"and was read as {'a header' if taken else 'an edge'} (option header)."
    )
    return taken


def column_names(header: list[str] | None, width: int) -> list[str]:
    """A distinct name for each column."""
    names: dict[str, None] = {}
    for i in range(max(width, len(header or ()))):
        name = header[i] if header and i < len(header) and header[i] else f"column {i + 1}"
        while name in names:
            name = f"{name} ({i + 1})"
        names[name] = None
    return list(names)


def find_column(wanted: str | int, names: list[str]) -> int:
    """The position of a column given by its name, or by its number from 1."""
    for candidates, key in ((names, str(wanted)), ([words(name) for name in names], words(str(wanted)))):
        if key in candidates and not isinstance(wanted, int):
            return candidates.index(key)
    if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    shown = ", ".join(map(quoted, names[:12]))
    raise FormatError(f"There is no column {wanted!r}; choose from {shown}, or give its number from 1.")


def matching_children(ends: Ends, names: list[str], body: Grid) -> Ends:
    """Parents may be given by name where the rows have both an id and a name."""
    parents = set(body.column(ends.target)) - MISSING
    others = [i for i in id_columns(names) if i not in parent_columns(names)]
    fitting = (i for i in (ends.source, *others) if not parents.isdisjoint(body.column(i)))
    return Ends("parents", next(fitting, ends.source), ends.target)


def overlapping_ends(body: Grid, header: list[str] | None) -> Ends:
    """The first two columns, unless they share no value while two others share many."""
    # R and pandas number the rows in a first column without a name.
    first = int(body.width > 2 and header is not None and header[0] in ("", "Unnamed: 0"))
    columns = {i: set(body.column(i)[:5000]) - {""} for i in range(first, min(body.width, 12))}
    if len(columns) > 2 and columns[first].isdisjoint(columns[first + 1]):
        for i, j in combinations(columns, 2):
            if len(columns[i] & columns[j]) >= max(2, len(columns[i] | columns[j]) / 5):
                return Ends("edges", i, j)
    return Ends("edges", first, first + 1)
