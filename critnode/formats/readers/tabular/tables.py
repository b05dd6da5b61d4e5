"""Edge lists and child/parent tables, from delimited text or a workbook."""

import re
from dataclasses import replace

from critnode.formats.readers import limits
from critnode.formats.readers.draft import Attributes, Draft, Table, likeness
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import is_numeric, number
from critnode.formats.readers.tabular import headers, parent_rows
from critnode.formats.readers.tabular.delimited import text_grid
from critnode.formats.readers.tabular.grid import WORKBOOK, Grid
from critnode.formats.readers.tabular.headers import Ends
from critnode.formats.readers.tabular.matrix import read_matrix
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

_TOTAL = re.compile(r"(?i)((grand )?totale?s?|sum(me)?|gesamt):?")


def grid_of(source: Source, sheet_hint: str) -> Grid:
    """`sheet_hint` is a pattern for the name of the likeliest sheet of a workbook."""
    if source.is_workbook:
        from critnode.formats.readers.tabular.workbook import workbook_grid

        return workbook_grid(source, sheet_hint)
    return text_grid(source)


def read(source: Source) -> Draft:
    draft = read_grid(grid_of(source, "edge|link|line|branch"), source)
    if draft.table and draft.table.target:
        _note_doubts(draft, draft.table.target)
    return draft


def read_grid(grid: Grid, source: Source) -> Draft:
    options = source.options
    check(len(grid.rows) - 1, limits.MAX_EDGES, "rows")
    chosen = options.layout is not None or options.source is not None or options.target is not None
    if (options.layout == "matrix" or not chosen) and (draft := read_matrix(grid, source)):
        return draft
    header, body = headers.split_header(grid, source)
    if not body.rows:
        raise fault(grid.lines[-1], "the table has a header but no rows below it")
    if header is None and options.header is None:
        body = _without_counts(body, source)
    body = _without_total(body, source)
    check_widths(header, body, source)
    names = headers.column_names(header, max(body.width, 2))
    ends = _ends(header, names, body, source)
    if header is None and body.width == 3 and {ends.source, ends.target} == {0, 1}:
        names[2] = "weight" if any(map(is_numeric, body.column(2)[:100])) else names[2]
    if header is not None and _is_units(body.rows[0], ends) and body.rows[1:]:
        source.notes.append(f"Skipped line {body.lines[0]} as a row of units.")
        body = body.below(1)
    draft = _fill(body, names, ends, source)
    shown = names[ends.source], names[ends.target]
    draft.table = Table(ends.layout, names, header is not None, *shown, body.rows[:5], grid.sheets)
    return draft


def _is_units(row: list[str], ends: Ends) -> bool:
    """It leaves the ends empty or dashed, or puts everything in brackets, and has no number."""
    blank = all(row[i] in ("", "-") for i in (ends.source, ends.target) if i < len(row))
    bracketed = len(row) > 2 and all(re.fullmatch(r"\[.*\]|\(.*\)|-?", cell) for cell in row)
    return (blank or bracketed) and not any(map(is_numeric, row))


def _note_doubts(draft: Draft, target: str) -> None:
    """Any two columns make edges, also those of a table that lists no edges."""
    ends = [end for edge in draft.edges[:100_000] for end in edge[:2]]
    if headers.words(target) in ("weight", "length", "cost", "label", "population"):
        draft.notes.append(f"The column {quoted(target)} was read as the edges' other end (option target).")
    elif 6 <= len(set(ends)) == len(ends) == 2 * len(draft.edges) == len(set(map(likeness, ends))):
        draft.notes.append("No two edges share a node; check that the table lists edges (option target).")


def _without_counts(body: Grid, source: Source) -> Grid:
    """Puzzle sites and some benchmarks start with the number of nodes, and perhaps of edges."""
    first, m = [number(cell) for cell in body.rows[0]], len(body.rows) - 1
    if not m or len(first) > 2 or None in first or (len(first) == 2 and first[1] != m):
        return body
    nodes = {cell for row in body.rows[1:] for cell in row[:2]}
    if first not in ([len(nodes), m], [len(nodes)], [m]) or any(len(row) < 2 for row in body.rows[1:]):
        return body
    taken = (
        len(first) == 1 or len(body.rows[1]) > 2 or (nodes.issuperset(body.rows[0]) and len(nodes) == m + 1)
    )
    source.notes.append(
        f"Line {body.lines[0]} ({quoted(' '.join(body.rows[0]))}) matches the count of nodes or edges, "
        + (
            "and was skipped (option header)."
            if taken
            else "but was read as an edge all the same (option skip_lines)."
        )
    )
    return body.below(taken)


def _without_total(body: Grid, source: Source) -> Grid:
    """A spreadsheet's last row often sums the others."""
    last = body.rows[-1]
    if len(body.rows) < 2 or not _TOTAL.fullmatch(last[0]) or any(last[0] in row for row in body.rows[:-1]):
        return body
    if len(last) > 1 and last[1] and not all(is_numeric(row[0]) for row in body.rows[:-1]):
        return body
    source.notes.append(f"Skipped line {body.lines[-1]} ({quoted(last[0])}) as a total.")
    return Grid(body.rows[:-1], body.lines[:-1], body.delimiter)


def check_widths(header: list[str] | None, body: Grid, source: Source) -> None:
    """A row with more cells than expected has shifted, and its values would land in the wrong columns."""
    spaced = body.delimiter == " "
    if header is not None and len(header) < body.width and body.delimiter != WORKBOOK:
        line, row = next(
            (n, row) for n, row in zip(body.lines, body.rows, strict=True) if len(row) > len(header)
        )
        raise fault(
            line,
            f"it has {len(row)} values, but the header names {len(header)} columns; put double quotes around "
            f"any value with {'a space' if spaced else quoted(body.delimiter)} in it",
        )
    if header is None and spaced and body.width > 2 and source.options.source is None:
        widths = {len(row): line for line, row in zip(body.lines[::-1], body.rows[::-1], strict=True)}
        widths.pop(1, None)
        thirds = [row[2] for row in body.rows if len(row) > 2]
        weights = body.width == 3 and all(map(is_numeric, thirds))
        named = not all(map(is_numeric, body.column(0))) and not any(map(is_numeric, body.column(1)))
        if len(widths) > 1 and not (weights and (named or not all(map(str.isdigit, thirds)))):
            (a, first), (b, second) = sorted(widths.items(), key=lambda item: item[1])[:2]
            raise fault(
                second,
                f"it has {b} values but line {first} has {a}; give every edge its weight, put commas between "
                "names that hold spaces, or read it as an adjacency list (option format)",
            )


def _ends(header: list[str] | None, names: list[str], body: Grid, source: Source) -> Ends:
    options = source.options
    named = headers.named_ends(header) if header else None
    bare = header is None and body.width <= 3 and is_numeric(body.column(2)[0] or "0")
    ends = named or (Ends("edges", 0, 1) if bare else headers.overlapping_ends(body, header))
    if ends.layout == "parents":
        ends = headers.matching_children(ends, names, body)
    if options.source is not None:
        ends = replace(ends, source=headers.find_column(options.source, names))
    if options.target is not None:
        ends = replace(ends, target=headers.find_column(options.target, names))
        parent = ends.target in headers.parent_columns(names)
        ends = replace(ends, layout="parents" if parent else "edges")
    if ends.source == ends.target:
        raise FormatError(
            f"Both ends are the column {quoted(names[ends.source])}; choose two different ones."
        )
    if options.target is None:
        rivals = [quoted(names[i]) for i in headers.parent_columns(names) if i != ends.target]
        pair = f"{quoted(names[ends.source])} and {quoted(names[ends.target])}"
        if ends.layout == "parents" and rivals:
            source.notes.append(f"The edges join {pair}; {rivals[0]} may hold parents too (option target).")
        elif not named and not bare and body.width > 2:
            source.notes.append(f"No column is named as an end, so the edges join {pair} (option source).")
    if body.width < 2 and header is None:
        raise fault(
            body.lines[0], f"expected two nodes on a line, as in 'a b', not {quoted(body.rows[0][0])}"
        )
    return replace(ends, layout=options.layout or ends.layout)


def _fill(body: Grid, names: list[str], ends: Ends, source: Source) -> Draft:
    draft = Draft(source)
    tails, heads = body.column(ends.source), body.column(ends.target)
    if ends.layout == "parents" and len(set(tails)) < len(tails) and (key := _own_ids(body, names, ends)):
        ends, ids = replace(ends, source=key[0]), body.column(key[0])
        tails, heads = ids, parent_rows.by_name(ids, tails, heads, body.lines)
    others = {i: name for i, name in enumerate(names) if i not in (ends.source, ends.target)}
    records = attribute_rows(body, others, source)
    if ends.layout == "parents":
        parent_rows.add_children(draft, tails, heads, records, body.lines, names[ends.source])
        return draft
    marks = parent_rows.no_parent(tails, heads, False, names[ends.source], source)
    if "" not in tails and marks.isdisjoint(heads):
        draft.edges = list(zip(tails, heads, records, body.lines, strict=True))
        return draft
    lone = []
    for u, v, attributes, line in zip(tails, heads, records, body.lines, strict=True):
        if u and v not in marks:
            draft.edge(u, v, attributes, line)
        elif u or v not in marks:
            draft.nodes.setdefault(u or v, {})
            lone += [(line, u or v)] if not (u and v) else []
        else:
            raise fault(line, "both ends of the edge are empty")
    if lone:
        _refuse_unsplit(lone, {end for edge in draft.edges for end in edge[:2]})
        source.notes.append(
            f"Read {counted(len(lone), 'row')} with only one end as a node without an edge "
            f"(first {quoted(lone[0][1])}, line {lone[0][0]})."
        )
    return draft


def _own_ids(body: Grid, names: list[str], ends: Ends) -> list[int]:
    """The columns that tell apart rows whose children are given by a name or label."""
    if not re.search(r"\b(name|label)\b", headers.words(names[ends.source])):
        return []
    return [
        i
        for i in headers.id_columns(names)
        if i != ends.target and len(set(body.column(i)) - {""}) == len(body.rows)
    ]


def _refuse_unsplit(lone: list[tuple[int, str]], nodes: set[str]) -> None:
    """A typed list may change its separator halfway, and "3 4" is then an edge, not a node."""
    spaced = any(" " in node for node in nodes)
    for line, name in lone:
        parts = re.split(r"[,;\s]+", name)
        one_name = spaced and not re.search(r"[,;\t]", name)
        if name not in nodes and len(parts) in (2, 3) and not one_name and not nodes.isdisjoint(parts[:2]):
            raise fault(line, f"{quoted(name)} is not separated like the other rows; use one separator")


def attribute_rows(body: Grid, columns: dict[int, str], source: Source) -> list[Attributes]:
    """Each row's values in `columns`."""
    records: list[Attributes] = [{} for _ in body.rows]
    for name, values in body.values(columns, source).items():
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record[name] = value
    return records
