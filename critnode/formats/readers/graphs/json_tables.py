"""Tables in JSON, by columns or by rows, as pandas, R and polars write them."""

from itertools import chain
from typing import Any

from critnode.formats.readers import evidence, limits
from critnode.formats.readers.column_words import is_heading, named_ends
from critnode.formats.readers.evidence import LIKELY, Candidate
from critnode.formats.readers.json_objects import get_any
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.json_values import id_text
from critnode.formats.readers.syntax.values import Typed
from critnode.formats.readers.tabular.grid import WORKBOOK, Grid, tidy

Records = list[dict[str, Any]]


def grid_of(value: Any, source: Source) -> Grid | None:
    """The table that an object is, or None if its keys are nodes."""
    if (
        not isinstance(value, dict)
        or source.options.layout == "neighbours"
        or get_any(value, ("nodes", "edges"))
    ):
        return None
    if (records := as_records(value)) is not value:
        return from_records(records)
    items = list(value.values())
    if len(items) > 1 and all(isinstance(x, dict) for x in items):
        # A row for each key, which is the row's id unless the rows have their own.
        names = list(dict.fromkeys(chain.from_iterable(items)))
        ends = named_ends(names) or named_ends(["id", *names])
        if (
            ends
            and not ends.weak
            and value.keys().isdisjoint(names)
            and all(map(_is_cell, chain.from_iterable(x.values() for x in items)))
        ):
            return from_records(
                [x if "id" in x or ends.layout == "edges" else {"id": key} | x for key, x in value.items()]
            )
    columns = _columns(value)
    if columns is None or any(isinstance(x, dict) for x in items):
        return None
    if not source.options.describe_a_table:
        first, second, *_ = ([id_text(x) for x in column] for column in columns.values())
        keyed = [(key, id_text(x)) for key, column in columns.items() for x in column]
        table = Candidate(
            "a table with a column for each key",
            {"layout": "edges"},
            list(zip(first, second, strict=True)),
            LIKELY * (not set(first).isdisjoint(second)),
        )
        lists = Candidate(
            "the neighbours of each key",
            {"layout": "neighbours"},
            keyed,
            LIKELY * (len(set(keyed)) == len(keyed)),
        )
        if (
            evidence.choose(
                [table, lists], "The JSON's lists are no columns of ends, nor neighbours (option layout)."
            )
            is lists
        ):
            return None
    return from_records(_rows(columns))


def as_records(value: Any) -> Any:
    """The rows of an object of columns whose names leave no doubt; anything else as it is."""
    if not isinstance(value, dict):
        return value
    names, rows = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        return [dict(zip(map(str, names), row, strict=False)) for row in rows]
    ends = named_ends(list(value))
    if ((ends and not ends.weak) or any(map(is_heading, list(value)[:50]))) and (columns := _columns(value)):
        return _rows(columns)
    return value


def has_end_columns(value: Any) -> bool:
    ends = named_ends(list(value)) if isinstance(value, dict) else None
    return bool(ends and not ends.weak and _columns(value) and isinstance(next(iter(value.values())), list))


def _columns(value: dict[str, Any]) -> dict[str, list[Any]] | None:
    """Equally long lists, or objects with the same keys, in which the columns' names do not come back."""
    first = next(iter(value.values()), None)
    if len(value) < 2 or not first or not isinstance(first, list | dict):
        return None
    columns: dict[str, list[Any]] = {}
    for name, cells in value.items():
        if (
            type(cells) is not type(first)
            or len(cells) != len(first)
            or (isinstance(first, dict) and set(cells) != first.keys())
        ):
            return None
        columns[name] = [cells[key] for key in first] if isinstance(first, dict) else list(cells)
        if not all(map(_is_cell, columns[name])) or any(str(cell) in value for cell in cells):
            return None
    return columns


def _is_cell(value: Any) -> bool:
    return (
        not any(isinstance(x, list | dict) for x in value)
        if isinstance(value, list)
        else not isinstance(value, dict)
    )


def _rows(columns: dict[str, list[Any]]) -> Records:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def from_records(records: Records) -> Grid:
    names = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check_borne_out(len(names) * len(records), "cells", sum(map(len, records)), 100)
    rows = [list(names), *([_cell(record.get(name)) for name in names] for record in records)]
    grid = tidy(rows, [0] * len(rows), WORKBOOK)
    grid.headed = True
    return grid


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(map(id_text, value))
    return Typed(id_text(value)) if isinstance(value, float) else id_text(value)
