"""Tables that go with a graph: attributes of its nodes, and costs of pairs."""

from collections.abc import Hashable
from itertools import takewhile
from typing import Any

import networkx as nx

from critnode.formats.labels.lookup import Lookup
from critnode.formats.readers.attribute_names import name_nodes_as_usual, words
from critnode.formats.readers.column_words import id_columns
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.options import Options
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import is_numeric
from critnode.formats.readers.tabular import headers, tables
from critnode.formats.readers.tabular.grid import Grid, tidy
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

_NODE_SHEETS = ("nodes", "vertices", "buses", "bus", "node list")
_COSTS = ("cost", "pair cost", "costs", "demand", "traffic", "flow", "weight", "value")
Finder = Lookup.of


def _find(lookup: Lookup, text: str, line: int | None) -> Hashable | None:
    found = lookup.matches(text)
    if len(found) > 1:
        raise fault(line, f"{quoted(text)} fits {len(found)} nodes; use an id, such as {quoted(found[0])}")
    return found[0] if found else None


def add_node_table(graph: nx.Graph, source: Source) -> None:
    """Set attributes of the nodes of `graph`; it is changed only if the whole table can be read."""
    grid = _bare_numbers(source) or tables.grid_of(source, "node|vert|bus")
    found = _in_node_order(graph, grid, source) if grid.width == 1 else _by_id(graph, grid, source)
    name_nodes_as_usual(found.values())
    if left := [node for node in graph if node not in found]:
        source.notes.append(
            f"The node table has no row for {counted(len(left), 'node')} (first {quoted(left[0])})."
        )
    for node, attributes in found.items():
        graph.nodes[node].update(attributes)


def add_node_sheet(graph: nx.Graph, source: Source, sheets: list[str]) -> None:
    """A workbook often has its edges on one sheet, and the nodes' attributes on another."""
    sheet = next((name for name in sheets if words(name) in _NODE_SHEETS), None)
    if sheet is None:
        return
    other = Source(source.data, "", Options(sheet=sheet, decimal=source.options.decimal))
    try:
        add_node_table(graph, other)
        source.notes += [f"The nodes' attributes are from the sheet {quoted(sheet)}.", *other.notes]
    except FormatError as error:
        source.notes.append(f"The sheet {quoted(sheet)} was left out. {error}")


def _bare_numbers(source: Source) -> Grid | None:
    """One number on each line; 0,5 is a number here only if it cannot be an id and a value."""
    if source.is_workbook or source.options.delimiter:
        return None
    lines = list(source.lines())
    body = [line for _, line in lines[1:]]
    if not body or not all(is_numeric(line) and " " not in line for line in body):
        return None
    wholes = [line.split(",")[0] for line in body]
    keyed = len(set(wholes)) == len(wholes) or not is_numeric(lines[0][1])
    if keyed and all("," in line for _, line in lines):
        return None
    return tidy([[line] for _, line in lines], [number for number, _ in lines], " ")


def _in_node_order(graph: nx.Graph, grid: Grid, source: Source) -> dict[Hashable, dict[str, Any]]:
    named = not is_numeric(grid.rows[0][0])
    name, body = grid.rows[0][0] if named else "weight", grid.below(named)
    if len(body.rows) != len(graph):
        raise FormatError(
            f"The node table lists {counted(len(body.rows), 'value')} for {counted(len(graph), 'node')}; "
            "give one for each node, or add a column of ids."
        )
    nodes = sorted(graph) if all(isinstance(node, int) for node in graph) else list(graph)
    if nodes != list(graph) or not isinstance(nodes[0], int):
        order = ", ".join(map(quoted, nodes[:3]))
        source.notes.append(
            f"The node table has no ids, so its values went to the nodes in the order {order}, …"
        )
    return dict(zip(nodes, body.records({0: name}, source), strict=True))


def _above_header(grid: Grid, lookup: Lookup) -> int:
    """A title may fill several cells; the header is then the last row of words that names an id."""
    rows = takewhile(lambda row: not any(map(lookup.matches, row)), grid.rows[:20])
    tops = [i for i, row in enumerate(rows) if any(row[k].isalpha() for k in id_columns(row))]
    worded = [i for i in tops if len(grid.rows[i]) > 1 and not any(map(is_numeric, grid.rows[i]))]
    return worded[-1] if worded else headers.title_rows(grid)


def _by_id(graph: nx.Graph, grid: Grid, source: Source) -> dict[Hashable, dict[str, Any]]:
    lookup = Lookup.of(graph)
    grid = headers.skip_title(grid, _above_header(grid, lookup), source)
    first = grid.rows[0]
    # Columns may be named 2023 and 2024.
    named = not any(map(is_numeric, first)) or (first[0].isalpha() and 0 in id_columns(first))
    has_header = named and not lookup.matches(first[0])
    header = first if has_header else None
    body = grid.below(has_header)
    tables.check_widths(header, body, source)
    names = headers.column_names(header, body.width)
    if header is None and body.width == 2:
        names[1] = "weight" if is_numeric(first[-1]) else "label"

    def fit(column: int) -> int:
        return sum(bool(lookup.matches(cell)) for cell in set(body.column(column)))

    candidates = [*id_columns(names), 0]
    key = max(candidates, key=fit)
    if body.rows and not fit(key):
        # Numbers match ids by chance, so only a column of names can stand in.
        key = max(range(len(names)), key=lambda i: 0 if is_numeric(body.column(i)[-1]) else fit(i))
        key = 0 if is_numeric(body.column(key)[-1]) else key
    if not fit(key):
        raise FormatError(
            f"No column of the node table holds the graph's ids, such as {quoted(next(iter(graph)))}."
        )
    records = body.records({i: name for i, name in enumerate(names) if i != key}, source)
    found: dict[Hashable, dict[str, Any]] = {}
    unknown = []
    for cell, record, line in zip(body.column(key), records, body.lines, strict=True):
        if (node := _find(lookup, cell, line)) is None:
            unknown.append((cell, line))
        elif found.setdefault(node, record) != record:
            raise fault(line, f"the node {quoted(cell)} has a second row with other values; keep one of them")
    if unknown:
        source.notes.append(
            f"Skipped {counted(len(unknown), 'row')} of the node table naming no node of the graph "
            f"(first {quoted(unknown[0][0])}, line {unknown[0][1]})."
        )
    return found


def pair_costs(graph: nx.Graph, source: Source) -> dict[tuple[Hashable, Hashable], Any]:
    """Rows of two nodes and a cost, or a matrix."""
    draft, lookup = (
        tables.read_grid(tables.grid_of(source, "pair|cost|demand"), source, pairs=True),
        Lookup.of(graph),
    )
    if draft.nodes and draft.table and draft.table.layout == "edges":
        raise FormatError(f"A row with {quoted(next(iter(draft.nodes)))} lacks the other node of its pair.")
    column = _cost_column(list(dict.fromkeys(key for edge in draft.edges for key in edge[2])), source)
    costs: dict[tuple[Hashable, Hashable], Any] = {}
    for first, second, attributes, line in draft.edges:
        u, v = _find(lookup, first, line), _find(lookup, second, line)
        if u is None or v is None:
            raise fault(line, f"{quoted(first if u is None else second)} is not a node of the graph")
        cost = 1 if column is None else attributes.get(column, "")
        if isinstance(cost, str) or cost < 0:
            raise fault(line, f"the cost is {quoted(cost)}; write a number of at least 0")
        if u != v and (known := costs.setdefault((v, u) if (v, u) in costs else (u, v), cost)) != cost:
            raise fault(
                line, f"the pair {quoted(first)}, {quoted(second)} costs both {known} and {cost}; keep one"
            )
    return costs


def _cost_column(names: list[str], source: Source) -> str | None:
    if len(names) < 2:
        return next(iter(names), None)
    plain = [words(name) for name in names]
    column = next((names[plain.index(usual)] for usual in _COSTS if usual in plain), None)
    if column is None:
        raise FormatError(
            f"The costs could be {quoted(names[0])} or {quoted(names[1])}; name one column cost."
        )
    if words(column) != "cost":
        source.notes.append(f"The costs of pairs are the column {quoted(column)}.")
    return column
