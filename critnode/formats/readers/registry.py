"""The table of formats, and the choice among them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from critnode.formats.readers.draft import Draft
from critnode.formats.readers.fields import matpower
from critnode.formats.readers.graphs import (
    adjacency,
    dimacs,
    dot,
    gexf,
    gml,
    graphml,
    json_shapes,
    matrix_market,
    metis,
    pajek,
)
from critnode.formats.readers.source import Source
from critnode.formats.readers.tabular import tables
from critnode.formats.readers.trees import newick, swc
from critnode.model.errors import FormatError


@dataclass(frozen=True)
class Format:
    title: str
    extensions: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source], Draft]


#: In the order in which they are tried on a file's content.
FORMATS = {
    "graphml": Format("GraphML", ".graphml", graphml.recognise, graphml.read),
    "gexf": Format("GEXF", ".gexf", gexf.recognise, gexf.read),
    "newick": Format("Newick", ".newick .nwk .tre .nhx .nex .nexus", newick.recognise, newick.read),
    "json": Format("JSON", ".json .jsonl .cyjs", json_shapes.recognise, json_shapes.read),
    "gml": Format("GML", ".gml", gml.recognise, gml.read),
    "dot": Format("DOT", ".dot .gv", dot.recognise, dot.read),
    "pajek": Format("Pajek", ".paj", pajek.recognise, pajek.read),
    "matpower": Format("MATPOWER", ".m", matpower.recognise, matpower.read),
    "mtx": Format("Matrix Market", ".mtx", matrix_market.recognise, matrix_market.read),
    "dimacs": Format("DIMACS", ".dimacs .col .clq .gr", dimacs.recognise, dimacs.read),
    "swc": Format("SWC", ".swc", swc.recognise, swc.read),
    "metis": Format("METIS", ".graph .metis", metis.recognise, metis.read),
    "adjacency": Format("Adjacency list", ".adjlist .adj", adjacency.recognise, adjacency.read),
    "table": Format("Table", ".csv .tsv .xlsx .edgelist .edges", lambda source: False, tables.read),
}
#: Their lines would pass for the rows of a table.
_UNREAD = (".tgf", ".dl", ".dss", ".glm", ".inp", ".raw", ".yaml", ".yml", ".stp", ".lgl", ".gdf")
_ALIASES = dict.fromkeys(("csv", "tsv", "xlsx", "edgelist"), "table") | {"adjlist": "adjacency"}


def choose(source: Source) -> str:
    """The format that was asked for; else what the content shows; else what the extension says."""
    if (asked := source.options.format) is not None:
        name = _ALIASES.get(str(asked).lower(), str(asked).lower())
        if name not in FORMATS:
            raise FormatError(f"There is no format {asked!r}; choose from {', '.join(FORMATS)}.")
        return name
    if source.is_workbook:
        return "table"
    if source.options.describe_a_table:
        return "json" if json_shapes.recognise(source) else "table"
    by_extension = next(
        (name for name, f in FORMATS.items() if source.extension in f.extensions.split()), "table"
    )
    if by_extension != "table" and FORMATS[by_extension].recognise(source):
        return by_extension
    if found := next((name for name, known in FORMATS.items() if known.recognise(source)), None):
        return found
    if re.match(r"(?i)<(\?xml\s|!DOCTYPE\s|html[\s>]|svg\s)", source.head):
        raise FormatError(
            "This is a web page, or XML other than GraphML and GEXF; open the network's own file."
        )
    if source.extension in _UNREAD:
        raise FormatError(f"{source.extension} files are not read; export an edge list (option format).")
    return by_extension
