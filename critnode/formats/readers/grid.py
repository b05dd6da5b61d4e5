"""Rows of trimmed text cells, from delimited text or a workbook."""

import ast
import csv
import io
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from critnode.formats.readers import limits
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.values import (
    MISSING,
    decimal_marks,
    is_code,
    is_numeric,
    local_number,
)
from critnode.model.errors import FormatError

#: In place of a delimiter, for cells that came with their types.
WORKBOOK = "cells"
_COMMENT = re.compile(r"\s*(?:[#%](?![0-9]+\s*[,;\t])|//)")
_ARROW = re.compile(r"\s*(?:<?--?>|--|[→↔])\s*|\s+[-–—]\s+")
_WORD = re.compile(r'"([^"]*)"(?!\S)|“([^”]*)”|\'([^\']*)\'(?!\S)|(\S+)')
_DICTIONARY = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})")


@dataclass
class Grid:
    """Rows have no trailing empty cells, and none is empty. `comment` is the comment line just above them."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    comment: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def below(self, count: int) -> "Grid":
        return Grid(self.rows[count:], self.lines[count:], self.delimiter, [], self.sheets)

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def values(self, columns: dict[int, str], source: Source) -> dict[str, list[Any]]:
        """The named columns, with numbers where a column holds numbers and None for gaps."""
        check(len(columns) * len(self.rows), limits.MAX_CELLS, "cells")
        cells = {name: self.column(index) for index, name in columns.items()}
        distinct = {name: list(dict.fromkeys(column)) for name, column in cells.items()}
        numeric = {name: texts for name, texts in distinct.items() if _holds_numbers(texts)}
        point = self.decimal_mark([text for texts in numeric.values() for text in texts], source)
        found = {}
        for name, column in cells.items():
            meaning: dict[str, Any] = {text: text or None for text in distinct[name]}
            if name in numeric:
                meaning = self._numbers(name, column, numeric[name], point, source)
            elif {text.lower() for text in meaning} <= {"true", "false", ""}:
                meaning = {text: text.lower() == "true" if text else None for text in meaning}
            found[name] = [meaning[text] for text in column]
        return found

    def decimal_mark(self, texts: list[str], source: Source) -> str:
        if source.options.decimal:
            return source.options.decimal
        if self.delimiter == WORKBOOK:
            return "."
        proven, doubtful = decimal_marks(texts)
        if len(proven) == 1:
            return proven.pop()
        if doubtful and ("," in doubtful or self.delimiter == ";"):
            line = next(line for line, row in zip(self.lines, self.rows, strict=True) if doubtful in row)
            raise fault(
                line,
                f"{quoted(doubtful)} could be {local_number(doubtful, '.')} or "
                f"{local_number(doubtful, ',')}; say which decimal mark the file uses (option decimal)",
            )
        return "."

    def _numbers(
        self, name: str, column: list[str], texts: list[str], point: str, source: Source
    ) -> dict[str, Any]:
        meaning: dict[str, Any] = {text: local_number(text, point) for text in texts}
        strays = [text for text, value in meaning.items() if value is None and text.lower() not in MISSING]
        for text in strays:
            other = None if source.options.decimal else local_number(text, "," if point == "." else ".")
            meaning[text] = text if other is None else other
        if stray := next((text for text in strays if meaning[text] == text), None):
            source.notes.append(
                f"Line {self.lines[column.index(stray)]}: {quoted(stray)} in the column {quoted(name)} "
                "is not a number, and was kept as text."
            )
        return meaning


def _holds_numbers(texts: list[str]) -> bool:
    filled = [text for text in texts[:1000] if text.lower() not in MISSING]
    return 2 * sum(map(is_numeric, filled)) >= max(len(filled), 1) and not any(map(is_code, texts))


def tidy(rows: list[list[str]], lines: list[int], delimiter: str) -> Grid:
    """Without empty rows, trailing empty cells, and empty columns on the left."""
    for row in rows:
        while row and not row[-1]:
            row.pop()
    lines = [line for line, row in zip(lines, rows, strict=True) if row]
    rows = [row for row in rows if row]
    if rows and not any(row[0] for row in rows):
        margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows)
        rows = [row[margin:] for row in rows]
    return Grid(rows, lines, delimiter)


def text_grid(source: Source) -> Grid:
    lines = source.text.split("\n")
    first = next((i for i, line in enumerate(lines) if line.strip()), 0)
    delimiter = source.options.delimiter
    if hint := re.fullmatch(r'(?i)"?sep=(.)"?\s*', lines[first]):
        delimiter, lines[first] = delimiter or hint[1], ""
    comments = {i: line for i, line in enumerate(lines) if _COMMENT.match(line)}
    for i in comments:
        lines[i] = ""
    start = next((i for i, line in enumerate(lines) if line.strip()), None)
    if start is None:
        raise FormatError("The file holds only comments: every line starts with #, % or //.")
    sample = [line.strip(" ") for line in lines[start : start + 400] if line.strip()]
    if delimiter is None and _DICTIONARY.fullmatch(sample[0].strip()) and not re.match(r"\S*[,;]", sample[0]):
        return _dictionary_grid(lines)
    delimiter = delimiter or _delimiter(sample)
    grid = _split(lines, delimiter, source)
    if not grid.rows:
        raise FormatError("The table is empty.")
    if above := comments.get(start - 1):
        words = above.lstrip("#%/ \t").split(None if delimiter in " >" else delimiter)
        grid.comment = [word.strip(' "') for word in words]
    _report_comments(grid, comments, source)
    return grid


def _report_comments(grid: Grid, comments: dict[int, str], source: Source) -> None:
    """A row that starts with a name such as #python is not what its writer would call a comment."""
    for i, line in comments.items():
        cells = line.split(None if grid.delimiter == " " else grid.delimiter)
        if i >= grid.lines[0] and len(cells) == grid.width > 1 and re.match(r"\s*[#%]\w", line):
            source.notes.append(
                f"Line {i + 1} and any like it were skipped as comments; "
                f"if {quoted(cells[0])} is a node, put it in double quotes."
            )
            return


def _delimiter(sample: list[str]) -> str:
    """The mark that splits the most lines; " " stands for any white space and ">" for arrows."""
    bare = [re.sub(r'"[^"]*"', "q", line) for line in sample]
    bare = [line for line in bare if len(line.split()) > 1 or re.search(r"[,;|>→↔-]", line)] or bare

    def share(mark: str) -> float:
        return sum(mark in line.strip(" ") for line in bare) / len(bare)

    # In "a b 1,5" the comma is a decimal mark, and in "a b;" the semicolon only ends the line.
    decimal = all(re.fullmatch(r"[^\s,]+(\s+[^\s,]+)+(\s+-?\d+,\d+)+\s*", x) for x in bare if "," in x)
    inner = [x for x in bare if re.search(r";\s*[^\s;]", x)]
    marks = [
        mark
        for mark in "\t;|,"
        if share(mark) >= 0.5 and not (mark == "," and decimal) and not (mark == ";" and not inner)
    ]
    if marks:
        best = max(marks, key=lambda mark: round(share(mark), 1))
        mixed = best == "\t" and any(re.fullmatch(r"\S+ +\S+( +\S+)?", line) for line in bare[1:])
        return " " if mixed and not any(re.search(r"\S +\S", x) for x in bare if "\t" in x) else best
    last = next((mark for mark in "\t;," if mark in bare[-1].strip(" ;") and share(mark) < 0.5), None)
    if last and not decimal and last != "\t":
        return last
    if 2 * sum(bool(_ARROW.search(line.strip())) for line in bare) > len(bare):
        return ">"
    return "-" if all(re.fullmatch(r"\w+-\w+", line.strip()) for line in bare) else " "


def _split(lines: list[str], delimiter: str, source: Source) -> Grid:
    text, numbers = source.text, list(range(1, len(lines) + 1))
    check(text.count(delimiter), limits.MAX_CELLS, "cells")
    if delimiter not in " >":
        if all(re.fullmatch(r"\s*(\(.*\),?\s*)?", line) for line in lines):
            lines = [re.sub(r"'", '"', line.strip().rstrip(",")[1:-1]) for line in lines]
        return _delimited(lines, delimiter)
    if "#" in text or ";" in text:
        lines = [re.sub(r"\s#\s.*|;\s*$", "", line) for line in lines]
    if delimiter == ">":
        return _arrow_grid(lines, source)
    if re.search("[\"'“]", text):
        return tidy([["".join(word) for word in _WORD.findall(line)] for line in lines], numbers, " ")
    return tidy([line.split() for line in lines], numbers, " ")


def _delimited(lines: list[str], delimiter: str) -> Grid:
    # A closing quote must be followed by the delimiter, so spaces after one are taken out first.
    padded = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    text = "\n".join(padded.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, numbers, line = [], [], 1
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise fault(line, "a quoted cell is not closed where it should be, or is far too long") from None
    return tidy(rows, numbers, delimiter)


def _arrow_grid(lines: list[str], source: Source) -> Grid:
    """Lines such as "a -> b -> c" and "a - b: 2.5"."""
    rows, numbers = [], []
    for number, line in enumerate(lines, 1):
        weighted = re.fullmatch(r"(.*[^\s:=,])\s*[:=,]\s*(\d[\d.,]*)", line.strip())
        names = [name.strip(' "') for name in _ARROW.split(weighted[1] if weighted else line.strip())]
        if len(names) > 1 and re.fullmatch(r"\S+\s+\d[\d.,]*", names[-1]) and " " not in names[0]:
            raise fault(number, f"{quoted(names[-1])} could be a name or end in a weight; write a - b: 2")
        for i in range(max(len(names) - 1, 1)):
            rows.append(names[i : i + 2] + ([weighted[2]] if weighted and len(names) > 1 else []))
            numbers.append(number)
    if re.search("[^<]->|→", source.text.replace("-->", "->")):
        source.notes.append("The edges have directions, which were ignored.")
    return tidy(rows, numbers, ">")


def _dictionary_grid(lines: list[str]) -> Grid:
    """What networkx.write_edgelist writes: two ends and a Python dict."""
    records, numbers = [], []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line:
            continue
        match = _DICTIONARY.fullmatch(line)
        try:
            plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", match[3]) if match else "None"
            attributes = dict(ast.literal_eval(plain)) if plain != "{}" else {}
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            raise fault(number, "expected two nodes and their attributes, as in a b {'weight': 2}") from None
        records.append((line.split(None, 2)[:2], attributes))
        numbers.append(number)
    names = list(dict.fromkeys(key for _, attributes in records for key in attributes))
    check(len(names) * len(records), limits.MAX_CELLS, "cells")
    rows = [ends + [str(attributes.get(name, "")) for name in names] for ends, attributes in records]
    grid = tidy(rows, numbers, "{")
    grid.comment = ["source", "target", *map(str, names)]
    return grid
