"""The table of formats, and the choice among them."""

from collections.abc import Callable
from dataclasses import dataclass

from critnode.formats.readers import unsupported
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.fields import matpower, pandapower, water
from critnode.formats.readers.gis import geojson, geopackage, shapefiles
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
from critnode.formats.readers.trees import newick, outline, swc
from critnode.model.errors import FormatError


@dataclass(frozen=True)
class Format:
    title: str
    extensions: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source], Draft]


#: In the order in which they are tried on a file's content.
FORMATS = {
    "shapefile": Format("Shapefile", "", shapefiles.recognise, shapefiles.read),
    "geopackage": Format("GeoPackage", "", geopackage.recognise, geopackage.read),
    "pandapower": Format("pandapower", "", pandapower.recognise, pandapower.read),
    "geojson": Format("GeoJSON", ".geojson", geojson.recognise, geojson.read),
    "swmm": Format("SWMM", "", water.recognise_swmm, water.read_swmm),
    "epanet": Format("EPANET", ".inp", water.recognise_epanet, water.read_epanet),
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
    "outline": Format("Outline", "", outline.recognise, outline.read),
    "adjacency": Format("Adjacency list", ".adjlist .adj", adjacency.recognise, adjacency.read),
    "table": Format("Table", ".csv .tsv .xlsx .edgelist .edges", lambda source: False, tables.read),
}
_ALIASES = dict.fromkeys(("csv", "tsv", "xlsx", "edgelist"), "table") | {"adjlist": "adjacency"}


def binary_format(source: Source) -> str | None:
    return next((name for name in ("shapefile", "geopackage") if FORMATS[name].recognise(source)), None)


def choose(source: Source) -> str:
    """The format that was asked for; else what the content shows; else what the extension says."""
    if (asked := source.options.format) is not None:
        name = _ALIASES.get(str(asked).lower(), str(asked).lower())
        if name not in FORMATS:
            raise FormatError(f"There is no format {asked!r}; choose from {', '.join(FORMATS)}.")
        return name
    if binary := binary_format(source):
        return binary
    described = source.options.describe_a_table
    if source.is_workbook:
        return (
            "pandapower"
            if not described and source.options.sheet is None and pandapower.recognise(source)
            else "table"
        )
    if described:
        if source.extension == ".adjlist" and source.options.layout is source.options.source is None:
            return "adjacency"
        return next((name for name in ("geojson", "json") if FORMATS[name].recognise(source)), "table")
    unsupported.refuse_by_content(source)
    by_extension = next(
        (name for name, f in FORMATS.items() if source.extension in f.extensions.split()), "table"
    )
    if by_extension not in ("table", "json", "adjacency") and FORMATS[by_extension].recognise(source):
        return by_extension
    if found := next((name for name, known in FORMATS.items() if known.recognise(source)), None):
        return found
    unsupported.refuse_by_name(source)
    return by_extension
