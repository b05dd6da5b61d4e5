"""Edge lists and child/parent tables, from delimited text or a workbook."""

from dataclasses import replace

from critnode.formats.readers import headers, limits
from critnode.formats.readers.draft import Attributes, Draft, Table, likeness
from critnode.formats.readers.grid import Grid, text_grid
from critnode.formats.readers.headers import Ends
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.matrix import read_matrix
from critnode.formats.readers.source import Source
from critnode.formats.readers.values import MISSING, is_numeric, number
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

_USUAL = {"weight", "length", "label", "x", "y"}


def grid_of(source: Source, sheet_hint: str) -> Grid:
    """`sheet_hint` is a pattern for the name of the likeliest sheet of a workbook."""
    if source.is_workbook:
        from critnode.formats.readers.workbook import workbook_grid

        return workbook_grid(source, sheet_hint)
    return text_grid(source)


def read(source: Source, sheet_hint: str = "edge|link|line|branch") -> Draft:
    grid, options = grid_of(source, sheet_hint), source.options
    check(len(grid.rows), limits.MAX_EDGES, "rows")
    chosen = options.layout is not None or options.source is not None or options.target is not None
    if (options.layout == "matrix" or not chosen) and (draft := read_matrix(grid, source)):
        return draft
    header, body = headers.split_header(grid, source)
    if not body.rows:
        raise fault(grid.lines[-1], "the table has a header but no rows below it")
    if header is None and options.header is None:
        body = _without_counts(body, source)
    check_widths(header, body, source)
    names = headers.column_names(header, max(body.width, 2))
    ends = _ends(header, names, body, source)
    if header is None and body.width == 3 and {ends.source, ends.target} == {0, 1}:
        names[2] = "weight" if any(map(is_numeric, body.column(2)[:100])) else names[2]
    draft = _fill(body, names, ends, source)
    shown = names[ends.source], names[ends.target]
    draft.table = Table(ends.layout, names, header is not None, *shown, body.rows[:5], grid.sheets)
    return draft


def _without_counts(body: Grid, source: Source) -> Grid:
    """Puzzle sites and some benchmarks start with the number of nodes, and perhaps of edges."""
    first, m = [number(cell) for cell in body.rows[0]], len(body.rows) - 1
    if len(first) > 2 or not m or not all(isinstance(x, int) for x in first) or first[-1] not in (m, m + 1):
        if len(first) != 1 or not isinstance(first[0], int) or not m:
            return body
    nodes = {cell for row in body.rows[1:] for cell in row[:2]}
    if first not in ([len(nodes), m], [len(nodes)], [m]) or any(len(row) < 2 for row in body.rows[1:]):
        return body
    taken = len(first) == 1 or len(body.rows[1]) > 2 or (body.rows[0][0] in nodes and len(nodes) == m + 1)
    source.notes.append(
        f"Line {body.lines[0]} ({quoted(' '.join(body.rows[0]))}) matches the count of nodes or edges, and was "
        + ("skipped (option header)." if taken else "read as an edge all the same (option skip_lines).")
    )
    return body.below(taken)


def check_widths(header: list[str] | None, body: Grid, source: Source) -> None:
    """A row with more cells than expected has shifted, and its values would land in the wrong columns."""
    spaced = body.delimiter == " "
    if header is not None and len(header) < body.width and body.delimiter != "xlsx":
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
    ends = named or (headers.overlapping_ends(body) if header or body.width > 3 else Ends("edges", 0, 1))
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
        elif (
            not named
            and body.width > 2
            and (header or body.width > 3 or not is_numeric(body.column(2)[0] or "0"))
        ):
            source.notes.append(f"No column is named as an end, so the edges join {pair} (option source).")
    if body.width < 2 and header is None:
        raise fault(
            body.lines[0], f"expected two nodes on a line, as in 'a b', not {quoted(body.rows[0][0])}"
        )
    return replace(ends, layout=options.layout or ends.layout)


def _fill(body: Grid, names: list[str], ends: Ends, source: Source) -> Draft:
    draft = Draft(source)
    tails, heads = body.column(ends.source), body.column(ends.target)
    others = {i: name for i, name in enumerate(names) if i not in (ends.source, ends.target)}
    records = attribute_rows(body, others, source)
    marks = _no_parent(tails, heads, ends.layout == "parents", names[ends.source], source)
    if ends.layout == "parents":
        _add_children(draft, tails, heads, records, body.lines, marks)
        return draft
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
        source.notes.append(
            f"Read {counted(len(lone), 'row')} with only one end as a node without an edge "
            f"(first {quoted(lone[0][1])}, line {lone[0][0]})."
        )
    return draft


def attribute_rows(body: Grid, columns: dict[int, str], source: Source) -> list[Attributes]:
    """Each row's values in `columns`; Weight, LENGTH and the like lose their capitals."""
    taken = set(columns.values())
    columns = {i: n.lower() if n.lower() in _USUAL - taken else n for i, n in columns.items()}
    records: list[Attributes] = [{} for _ in body.rows]
    for name, values in body.values(columns, source).items():
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record[name] = value
    return records


def _add_children(
    draft: Draft,
    children: list[str],
    parents: list[str],
    records: list[Attributes],
    lines: list[int],
    marks: set[str],
) -> None:
    """A row describes its child; a weight or a length may just as well be meant for the edge above it."""
    repeats = []
    for child, parent, attributes, line in zip(children, parents, records, lines, strict=True):
        if not child:
            raise fault(line, "the row has no id")
        if child in draft.nodes:
            repeats.append((child, line))
        draft.nodes.setdefault(child, attributes)
        if parent not in marks and parent != child:
            link = {key: value for key, value in attributes.items() if key in ("weight", "length")}
            draft.edge(parent, child, link, line)
        elif draft.root is None:
            draft.root = child
    if repeats:
        draft.notes.append(
            f"Line {repeats[0][1]} repeats the id {quoted(repeats[0][0])}; rows with one id were read as one "
            f"node with several parents ({counted(len(repeats), 'row')})."
        )
    absent = [name for name in dict.fromkeys(parents) if name not in marks and name not in draft.nodes]
    known = set(map(likeness, draft.nodes)) if absent else set()
    absent = [name for name in absent if likeness(name) not in known]
    if absent and draft.root is None:
        draft.root = absent.pop(0)
    if absent:
        draft.notes.append(f"Added {counted(len(absent), 'parent')} with no row (first {quoted(absent[0])}).")


def _no_parent(tails: list[str], heads: list[str], family: bool, id_name: str, source: Source) -> set[str]:
    """The values in the second column that mean "none". One that has a row of its own is a node."""
    if source.options.no_parent is not None:
        mark = likeness(str(source.options.no_parent))
        return {""} | {head for head in set(heads) if likeness(head) == mark}
    ids = set(tails)
    strangers = set(heads) - ids
    words = {head for head in strangers if head.lower() in MISSING}
    zeros = strangers & {"0", "0.0", "0,0"} if ids.isdisjoint({"0", "0.0"}) else set()
    minus = strangers & {"-1", "-1.0", "-1,0", "-9999", "-999"}
    if not (words - {""} or zeros or minus):
        return {""}
    one_row_each = len(ids) == len(tails)
    values = [number(name) for name in ids | strangers - words - zeros - minus]
    numbered = None not in values
    least = min((value for value in values if value is not None), default=0)
    marks = {""} | (words if family or one_row_each or numbered else set())
    marks |= minus if (family or one_row_each) and least >= 0 else set()
    # In a list of edges 0 is a node like any other, unless the other ids are nowhere near it.
    listed = family and "child" not in id_name.lower()
    if zeros and not marks & strangers and (listed or (one_row_each and least > max(len(ids), 100))):
        marks |= zeros
    if guessed := sorted((marks - {""}) & (zeros if family else strangers)):
        source.notes.append(
            f'{quoted(guessed[0])} was read as "no parent", not as a node (option no_parent).'
        )
    elif doubtful := sorted(words - marks or (zeros - marks if family or one_row_each else ())):
        source.notes.append(
            f'{quoted(doubtful[0])} was read as a node, not as "no parent" (option no_parent).'
        )
    return marks
