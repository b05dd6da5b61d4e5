"""A sheet of an .xlsx workbook as a grid."""

import datetime
import io
import posixpath
import re
import unicodedata
import warnings
import zipfile
from typing import Any

import openpyxl
from defusedxml import ElementTree
from openpyxl.utils import range_boundaries

from critnode.formats.readers import limits
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import Typed
from critnode.formats.readers.syntax.xml_elements import OWN_ENTITIES
from critnode.formats.readers.tabular.grid import WORKBOOK, Grid, tidy
from critnode.model.errors import FormatError

_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]+(\d+))"(?![^<>]*t="str")[^<>]*+><f\b[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def workbook_grid(source: Source, hint: str) -> Grid:
    """The sheet that was asked for; else the first whose name matches `hint`; else the first with a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            # openpyxl warns about styles and extensions, which do not matter here.
            warnings.filterwarnings("ignore", module="openpyxl")
            if any(
                b"<!DOCTYPE" in archive.read(name)
                for name in archive.namelist()
                if name.endswith((".xml", ".rels"))
            ):
                raise fault(None, OWN_ENTITIES)
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            return _chosen(book.worksheets, archive, source, hint)
    except FormatError:
        raise
    except Exception as error:
        # openpyxl has no error of its own for a damaged file.
        raise FormatError("The workbook is damaged; open it in a spreadsheet and save it again.") from error


def _chosen(sheets: list[Any], archive: zipfile.ZipFile, source: Source, hint: str) -> Grid:
    names, asked = [sheet.title for sheet in sheets], source.options.sheet
    if asked is not None:
        sheets = [
            sheet for sheet in sheets if sheet.title.strip().casefold() == str(asked).strip().casefold()
        ]
        if not sheets:
            raise FormatError(f"There is no sheet {asked!r}; choose from {', '.join(map(quoted, names))}.")
    sheets.sort(key=lambda sheet: (sheet.sheet_state != "visible", not re.search(hint, sheet.title.lower())))
    best = None
    for sheet in sheets:
        grid = _grid(sheet, _markup(archive, sheet.title), source.options.skip_lines or 0)
        if grid.rows and (best is None or grid.width > 1):
            best, grid.sheets = grid, [sheet.title, *(name for name in names if name != sheet.title)]
        if grid.width > 1:
            break
    if best is None:
        raise FormatError("The workbook is empty." if asked is None else f"The sheet {asked!r} is empty.")
    if asked is None and len(names) > 1:
        source.notes.append(f"Read {quoted(best.sheets[0])}, one of {len(names)} sheets (option sheet).")
    return best


def _markup(archive: zipfile.ZipFile, title: str) -> bytes:
    """The XML of one sheet, found as the Office Open XML standard says."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    key = next(value for name, value in sheet.items() if name.endswith("}id"))
    parts = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(part.get("Target", "") for part in parts if part.get("Id") == key)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _grid(sheet: Any, markup: bytes, skip: int) -> Grid:
    if formula := _UNCOMPUTED.search(markup):
        raise fault(
            int(formula[2]),
            f"the formula in {formula[1].decode()} has no saved value; "
            "open the workbook in a spreadsheet and save it",
        )
    # The size that a sheet declares may be wrong in either direction.
    sheet.reset_dimensions()
    rows: list[list[str]] = []
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row)
        check(cells, limits.MAX_CELLS, "cells")
        check(len(rows) + 1, limits.MAX_SHEET_ROWS, "rows")
        rows.append(["" if value is None else _text(value) for value in row])
    # A cell that is merged downward, such as one parent beside its children, holds for each row.
    for merged in re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', markup):
        left, top, right, bottom = range_boundaries(merged.decode())
        if left == right and top <= len(rows) and left <= len(rows[top - 1]):
            for row in filter(any, rows[top:bottom]):
                cells += left
                check(cells, limits.MAX_CELLS, "cells")
                row += [""] * (left - len(row))
                row[left - 1] = rows[top - 1][left - 1]
    return tidy(rows[skip:], list(range(skip + 1, len(rows) + 1)), WORKBOOK)


def _text(value: Any) -> str:
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest is the noise of its arithmetic.
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else Typed(f"{value:.15g}")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return unicodedata.normalize("NFC", str(value)).strip()
