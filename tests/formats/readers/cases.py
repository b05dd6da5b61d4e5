"""Short ways to read a file's content and to state what it should give."""

import io

import openpyxl
import pytest

from critnode import FormatError
from critnode.formats.reading import read_bytes


def read(content, name="", **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, name, **options)


def refusal(content, name="", **options):
    with pytest.raises(FormatError) as caught:
        read(content, name, **options)
    return str(caught.value)


def edges(graph, attribute=None):
    """The edges as unordered pairs, each with its value of `attribute`."""
    return {frozenset((u, v)): data.get(attribute) for u, v, data in graph.edges(data=True)}


def pairs(*rows):
    """What `edges` should give: each row is two ends and perhaps a value."""
    return {frozenset(row[:2]): row[2] if len(row) > 2 else None for row in rows}


def workbook(merge=None, **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(file)
    return file.getvalue()
