"""Keeps a spreadsheet from running text in a CSV file as a formula, whichever separator it assumes."""

import re

# Quotes do not protect a cell from a spreadsheet that splits at another separator than the file's.
_CELL_START = r"(?:^|(?<=[;；|\t\r\n]))"
# East Asian spreadsheets also run the full-width and small signs.
_FORMULA = r"""(?=[\s\x00-\x1f"']*[=+@\-＝＋＠－﹦﹢﹫﹣])"""
_UNSAFE = re.compile(rf"{_CELL_START}{_FORMULA}|^(?=[\t\r\n])")
_ESCAPED = re.compile(rf"{_CELL_START}'{_FORMULA}|^'")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def escape_formulas(label: object) -> str:
    """With an apostrophe wherever a cell could start with a formula.

    >>> escape_formulas("a;=1+1;"), escape_formulas(-5)
    ("a;'=1+1;", '-5')
    """
    text = str(label)
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _UNSAFE.sub("'", text)


def unescape_formulas(cell: str) -> str:
    """
    >>> unescape_formulas("'=a;'=1+1;")
    '=a;=1+1;'
    """
    return _ESCAPED.sub("", cell)
