"""Adjacency matrices, with or without the nodes' names along their sides."""

from collections.abc import Iterator

from critnode.formats.labels.lookup import likeness
from critnode.formats.readers.column_words import named_ends
from critnode.formats.readers.draft import Attributes, Draft, Table
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import MISSING, is_numeric, local_number
from critnode.formats.readers.tabular.grid import Grid
from critnode.formats.readers.tabular.headers import column_names, skip_title

MARKS = {"x": 1, "true": 1, "yes": 1, "false": 0, "no": 0, "inf": 0, "∞": 0, ".": 0}


def read_matrix(grid: Grid, source: Source) -> Draft | None:
    """The matrix in `grid`, or None if it holds none."""
    forced = source.options.layout == "matrix"
    titles = next((i for i, row in enumerate(grid.rows[:20]) if len(row) > 1), 0)
    for top in dict.fromkeys((0, titles, titles + 1)):
        if top < len(grid.rows) <= grid.width + top + 1 and (found := _sides(grid.rows[top:], forced)):
            # A full row above is a second header only if the matrix has names of its own.
            if top > titles and (
                is_numeric(grid.rows[top - 1][0]) or not (all(found) or grid.delimiter == " ")
            ):
                continue
            if not forced and not any(found[2:]) and len(found[0]) == 3:
                source.notes.append("The three rows of three numbers were read as a matrix (option layout).")
            return _fill(skip_title(grid, top, source), *found, source)
    if forced or _is_broken_matrix(grid.rows):
        raise fault(
            grid.lines[0],
            "a matrix needs as many rows as columns, with the same names on both sides (option layout)",
        )
    return None


def _is_broken_matrix(rows: list[list[str]]) -> bool:
    if len(rows) < 3 or len(rows[0]) < 4:
        return False
    left = {row[0] for row in rows[1:]}
    sided = not rows[0][0] and 2 * len(left.intersection(rows[0])) > max(len(left), len(rows[0]) - 1)
    return sided or all(cell in ("0", "1") for row in rows for cell in row)


def _sides(rows: list[list[str]], forced: bool) -> tuple[list[str], list[str], bool, bool] | None:
    """The names of the rows and of the columns, and whether the grid has them above and on the left."""
    top, n = rows[0], len(rows) - 1
    left, above = [row[0] for row in rows[1:]], top[-n:]
    same = sorted(map(likeness, left)) == sorted(map(likeness, above))
    if n >= 2 and len(top) in (n, n + 1) and same and all(above):
        cornered = len(top) == n or not is_numeric(top[0])
        entries = (cell for row in rows[1:] for cell in row[1:])
        full = len(top) == n + 1 or all(len(row) == n + 1 for row in rows[1:])
        numbers = full and all(
            is_numeric(x) or x.lower() in MISSING or x.lower() in MARKS for x in set(entries)
        )
        if cornered and (numbers or forced or not top[0]):
            return left, above, True, True
    if _is_square(rows, forced):
        names = [str(i) for i in range(len(rows))]
        return names, names, False, False
    plausible = forced or n > 3 or (n == 3 and not named_ends(top))
    if plausible and len(set(top)) == len(top) == n and _is_square(rows[1:], forced):
        return top, top, True, False
    named = (forced or n > 1) and not any(is_numeric(row[0]) for row in rows)
    if named and _is_square([row[1:] for row in rows], forced):
        return [top[0], *left], [top[0], *left], False, True
    return None


def _is_square(rows: list[list[str]], forced: bool) -> bool:
    """Whether bare numbers are a matrix; three weighted edges are a square of numbers too."""
    n = len(rows)
    if not n or any(len(row) != n for row in rows):
        return False
    texts = {cell for row in rows for cell in row}
    if not all(map(is_numeric, texts)):
        return False
    value = {text: local_number(text, ".") for text in texts}
    hollow = all(value[row[i]] == 0 for i, row in enumerate(rows))
    symmetric = all(value[rows[i][j]] == value[rows[j][i]] for i in range(n) for j in range(i))
    binary = set(value.values()) <= {0, 1}
    looped = len({frozenset(row[:2]) for row in rows if len(set(row[:2])) == 2}) < n
    return (
        forced
        or (hollow and (symmetric or (looped and n > 2)))
        or (n > 2 and binary)
        or (n > 3 and (hollow or symmetric))
    )


def _fill(
    grid: Grid, left: list[str], above: list[str], header: bool, labelled: bool, source: Source
) -> Draft:
    draft, body = Draft(source), grid.below(header)
    for name, line in zip(left, body.lines, strict=True):
        draft.node(name, {}, line)
    alike = {likeness(name): name for name in left}
    columns = [name if name in draft.nodes else alike[likeness(name)] for name in above]
    texts = list(dict.fromkeys(cell for row in body.rows for cell in row[labelled:]))
    point = body.decimal_mark(texts, source)
    value = {t: 0 if t.lower() in MISSING else MARKS.get(t.lower(), local_number(t, point)) for t in texts}
    weighted = not set(value.values()) <= {0, 1}

    def arcs() -> Iterator[tuple[str, str, Attributes, int]]:
        for name, row, line in zip(left, body.rows, body.lines, strict=True):
            if len(row) > len(columns) + labelled:
                raise fault(line, f"the row has more than the matrix's {len(columns)} entries")
            for other, cell in zip(columns, row[labelled:], strict=False):
                if value[cell] is None:
                    raise fault(line, f"the matrix entry {quoted(cell)} is not a number")
                if value[cell]:
                    yield name, other, {"weight": value[cell]} if weighted else {}, line

    draft.add_arcs(arcs())
    position = {name: i for i, name in enumerate(left)}
    one_way = len(draft.edges) == sum(bool(value[cell]) for row in body.rows for cell in row[labelled:])
    if one_way and len({position[u] < position[v] for u, v, *_ in draft.edges if u != v}) > 1:
        draft.directed = True
    names = column_names([" "] * labelled + above, 0)
    draft.table = Table("matrix", names, header, None, None, body.rows[:5], grid.sheets)
    return draft
