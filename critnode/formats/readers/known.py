"""The table of formats, and the choice among them."""

from collections.abc import Callable
from dataclasses import dataclass

from critnode.formats.readers import adjacency, metis, tables
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError


@dataclass(frozen=True)
class Format:
    title: str
    extensions: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source], Draft]


#: In the order in which they are tried on a file's content.
FORMATS = {
    "metis": Format("METIS", ".graph .metis", metis.recognise, metis.read),
    "adjacency": Format("Adjacency list", ".adjlist .adj", adjacency.recognise, adjacency.read),
    "table": Format("Table", ".csv .tsv .xlsx .edgelist .edges", lambda source: False, tables.read),
}
_ALIASES = dict.fromkeys(("csv", "tsv", "xlsx", "edgelist"), "table") | {"adjlist": "adjacency"}


def choose(source: Source) -> str:
    """The format that was asked for; else what the content shows; else what the extension says."""
    if (asked := source.options.format) is not None:
        name = _ALIASES.get(str(asked).lower(), str(asked).lower())
        if name not in FORMATS:
            raise FormatError(f"There is no format {asked!r}; choose from {', '.join(FORMATS)}.")
        return name
    if source.is_workbook or source.options.describe_a_table:
        return "table"
    by_extension = next(
        (name for name, f in FORMATS.items() if source.extension in f.extensions.split()), "table"
    )
    if by_extension != "table" and FORMATS[by_extension].recognise(source):
        return by_extension
    return next((name for name, known in FORMATS.items() if known.recognise(source)), by_extension)
