"""Formats that critnode knows but does not read, each with a way out."""

import re

from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError

_TABLE = "a CSV file with the columns from and to"
_GIS = "open it in QGIS and save the lines as GeoJSON or GeoPackage"
#: What it is, its extensions, what its text looks like, and what to do.
_KNOWN = (
    (
        "a Mermaid diagram",
        ".mmd .mermaid",
        r"\A(---\n(.*\n){1,9}?---\n)?((graph|flowchart)[ \t]+(T[DB]|BT|LR|RL)\b(?!\s*\{)|(flowchart|"
        r"mindmap|stateDiagram\S*|classDiagram|erDiagram)[ \t]*$|graph[ \t]*\n.*-->)|"
        # Without its first line, it shows in a node that has its text only once.
        r"\b(?P<id>\w++)\[[^\]\n]{1,80}\](?s:.{0,300}?)(^[ \t]*+(?P=id) *+-->|--> *+(?P=id)$)|-->\|",
        "keep only its links, one a line and without brackets, as in A --> B",
    ),
    (
        "a PlantUML diagram",
        ".puml",
        r"\A@start(uml|mindmap|wbs)",
        "keep only its links or its outline, without the lines that start with @",
    ),
    (
        "a NetDraw VNA file",
        ".vna",
        r"^\*(node|tie) (data|properties)",
        "keep only the lines below *Tie data, or save it from NetDraw as Pajek",
    ),
    ("a UCINET DL file", ".dl", r"\Adl[\s,]+(n|nr|nm)\s*=", "export it from UCINET or Gephi as Pajek"),
    (
        "an OpenDSS script",
        ".dss",
        r"^new[ \t]+(object=)?\"?(circuit|line|linecode|transformer|load)\.",
        "list its lines and transformers in a CSV file with the columns Bus1 and Bus2",
    ),
    ("a GridLAB-D model", ".glm", r"^object \w+(:\d+)?\s*\{", f"list its links in {_TABLE}"),
    ("a PSS/E case", ".raw", r"END OF BUS DATA", "convert it with MATPOWER's psse2mpc and open the case"),
    (
        "a Cytoscape SIF file",
        ".sif",
        r"\A(.+[\t ](pp|pd)[\t ].+\n){2}",
        "export GraphML from Cytoscape, or read it as a node and its neighbours, "
        "with the columns 1 and 3 (option layout)",
    ),
    (
        "a phyloXML or NeXML tree",
        ".phyloxml .nexml",
        r"\A<(?s:.*)?(?<=<)(\w+:)?(phyloxml|nexml)[\s>]",
        "convert it to Newick, with Biopython's Phylo.convert or DendroPy",
    ),
    (
        "a map in KML, GPX, OSM or TopoJSON",
        ".kml .gpx .osm .topojson",
        r"\A<(?s:.*)?(?<=<)(kml|gpx|osm|\w+:FeatureCollection)[\s>]|\A\{\s*\"type\"\s*:\s*\"Topology\"",
        _GIS,
    ),
    ("a CAD drawing", ".dxf", r"\A0\nSECTION\n", _GIS),
    ("a GDF file", ".gdf", r"\Anodedef>", "export it from Gephi as GraphML"),
    (
        "a Trivial Graph Format file",
        ".tgf",
        r"\A(\d+( .*)?\n)+#\n\d+ \d+",
        "save it from yEd as GraphML, or keep only the lines below the #",
    ),
    (
        "a SteinLib file",
        ".stp",
        r"\A33D32945 ",
        "keep only the lines that start with E, and name the columns 2 and 3 (option source)",
    ),
    ("an LGL file", ".lgl", None, "write it from igraph as NCOL or GraphML"),
    (
        "a graph6 or sparse6 file",
        ".g6 .s6",
        r"\A>>(graph|sparse)6<<",
        "read it with networkx and write GraphML",
    ),
    (
        "YAML",
        ".yaml .yml",
        r"\A(---\n)?(- )?(name|id): .*\n(.*\n){0,9}? *+children:$",
        "convert it to JSON, or if it only nests names, read it as an outline (option format)",
    ),
)
#: Below its first line, a Mermaid diagram of bare links is a typed list.
_BARE_LINKS = re.compile(r"(graph|flowchart) \w\w;?( *+\n\s*+\w++( *+--> *+\w++)++;?){2,}+\s*+")


def refuse_by_content(source: Source) -> None:
    if _BARE_LINKS.fullmatch(source.text, source.start):
        return
    for what, _, pattern, remedy in _KNOWN:
        if pattern and re.search(pattern, source.head, re.IGNORECASE | re.MULTILINE):
            raise FormatError(f"This is {what}, which is not read; {remedy}.")


def refuse_by_name(source: Source) -> None:
    """For content that no reader recognised; its lines would pass for the rows of a table."""
    for what, extensions, _, remedy in _KNOWN:
        if source.extension in extensions.split() and not _BARE_LINKS.fullmatch(source.text, source.start):
            raise FormatError(f"This is {what}, which is not read; {remedy}.")
    if re.match(r"(?i)<(\?xml\s|!DOCTYPE\s|html[\s>]|svg\s)", source.head):
        raise FormatError(
            "This is a web page, or XML other than GraphML and GEXF; open the network's own file."
        )
