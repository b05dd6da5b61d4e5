"""The .inp files of EPANET, for water mains, and of SWMM, for sewers."""

import re
from collections.abc import Callable, Mapping

from critnode.formats.readers.attribute_names import Attributes
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.gis.geometry import Point, point
from critnode.formats.readers.limits import fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import need_number, number
from critnode.model.numbers import counted

Sections = dict[str, list[tuple[int, list[str]]]]
#: For each section, the type of its elements, and the numbers that follow their name or their ends.
Kinds = Mapping[str, tuple[str, ...]]
_EPANET_NODES = {
    "JUNCTIONS": ("junction", "elevation", "demand"),
    "RESERVOIRS": ("reservoir", "head"),
    "TANKS": ("tank", "elevation"),
}
_EPANET_LINKS = {
    "PIPES": ("pipe", "length", "diameter", "roughness"),
    "PUMPS": ("pump",),
    "VALVES": ("valve", "diameter"),
}
_SWMM_NODES = {
    "JUNCTIONS": ("junction", "elevation"),
    "OUTFALLS": ("outfall", "elevation"),
    "STORAGE": ("storage", "elevation"),
    "DIVIDERS": ("divider", "elevation"),
}
_SWMM_LINKS = {
    "CONDUITS": ("conduit", "length", "roughness"),
    "PUMPS": ("pump",),
    "ORIFICES": ("orifice",),
    "WEIRS": ("weir",),
    "OUTLETS": ("outlet",),
}
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def _has_section(source: Source, names: str) -> bool:
    return bool(re.search(rf"(?im)^[ \t]*+\[({names})\]", source.text))


def recognise_epanet(source: Source) -> bool:
    return bool(re.search(r"(?m)^[ \t]*+\[[A-Za-z]+\]", source.head)) and _has_section(
        source, "PIPES|RESERVOIRS|TANKS"
    )


def recognise_swmm(source: Source) -> bool:
    return bool(re.search(r"(?m)^[ \t]*+\[[A-Za-z]+\]", source.head)) and _has_section(
        source, "CONDUITS|OUTFALLS"
    )


def read_epanet(source: Source) -> Draft:
    sections = _sections(source)
    draft, ids = _network(sections, _EPANET_NODES, _EPANET_LINKS, source)
    demands: dict[str, float] = {}
    for line, row in sections.get("DEMANDS", []):
        if len(row) > 1 and row[0].upper() != "MULTIPLY":
            node = ids(row[0])
            demands[node] = round(demands.get(node, 0) + need_number(row[1], line, "the demand"), 12)
    _set_population(draft, demands, "demand")
    draft.sources = [
        name for kind in ("reservoir", "tank") for name, node in draft.nodes.items() if node["type"] == kind
    ]
    states = {row[0]: row[-1].lower() for part in ("PIPES", "STATUS") for _, row in sections.get(part, [])}
    if closed := [link for _, _, link, _ in draft.edges if states.get(link["name"]) == "closed"]:
        for link in closed:
            link["initially_closed"] = True
        source.notes.append(
            f"Kept {counted(len(closed), 'link')} that the model starts as closed "
            f"(first {quoted(closed[0]['name'])})."
        )
    return draft


def read_swmm(source: Source) -> Draft:
    """A sewer serves the nodes that still reach an outfall, so those are its sources."""
    sections = _sections(source)
    draft, ids = _network(sections, _SWMM_NODES, _SWMM_LINKS, source)
    flows = {
        ids(row[0]): need_number(row[2], line, "the flow")
        for line, row in sections.get("DWF", [])
        if len(row) > 2 and row[1].upper() == "FLOW"
    }
    _set_population(draft, flows, "dry_weather_flow")
    draft.sources = [name for name, node in draft.nodes.items() if node["type"] == "outfall"]
    return draft


def _sections(source: Source) -> Sections:
    sections: Sections = {}
    rows: list[tuple[int, list[str]]] = []
    for line, text in source.lines(";"):
        text = text.partition(";")[0]
        if heading := re.match(r"\[(\w+)\]", text):
            if heading[1].upper() == "END":
                break
            rows = sections.setdefault(heading[1].upper(), [])
        else:
            rows.append(
                (line, ["".join(word) for word in _WORD.findall(text)] if '"' in text else text.split())
            )
    return sections


def _network(
    sections: Sections, nodes: Kinds, links: Kinds, source: Source
) -> tuple[Draft, Callable[[str], str]]:
    """Also returns what finds a node's id, whose letter case may differ where it is mentioned."""
    draft = Draft(source)
    if not sections.keys() & links.keys():
        raise fault(
            None,
            "this is no EPANET or SWMM model, as it has no [PIPES] or [CONDUITS]; export a list of edges",
        )
    for section, (kind, *names) in nodes.items():
        for line, row in sections.get(section, []):
            draft.node(row[0], _values(kind, names, row[1:], line), line)
    folded = {name.upper(): name for name in draft.nodes}

    def ids(name: str) -> str:
        return name if name in draft.nodes else folded.get(name.upper(), name)

    for line, row in sections.get("COORDINATES", []):
        if ids(row[0]) in draft.nodes:
            draft.nodes[ids(row[0])].update(zip("xy", _place(row, line), strict=True))
    bends: dict[str, list[Point]] = {}
    for line, row in sections.get("VERTICES", []):
        bends.setdefault(row[0], []).append(_place(row, line))
    for section, (kind, *names) in links.items():
        for line, row in sections.get(section, []):
            if len(row) < 3:
                raise fault(line, f"the {kind} {quoted(row[0])} needs two nodes")
            link = {"name": row[0], "length": 0} | _values(kind, names, row[3:], line)
            draft.edge(
                ids(row[1]), ids(row[2]), link | ({"bends": bends[row[0]]} if row[0] in bends else {}), line
            )
    draft.require_declared_ends()
    return draft, ids


def _values(kind: str, names: list[str], words: list[str], line: int) -> Attributes:
    """SWMM writes * for a value that it is to work out."""
    found = zip(names, words, strict=False)
    return {"type": kind} | {
        name: need_number(word, line, f"the {name}") for name, word in found if word != "*"
    }


def _place(row: list[str], line: int) -> Point:
    return point([number(word) for word in row[1:]], line)


def _set_population(draft: Draft, amounts: dict[str, float], name: str) -> None:
    """A negative demand is an inflow, and serves nobody."""
    for node in amounts.keys() & draft.nodes.keys():
        draft.nodes[node][name] = amounts[node]
    if any(node.get(name, 0) > 0 for node in draft.nodes.values()):
        for attributes in draft.nodes.values():
            attributes["population"] = max(attributes.setdefault(name, 0), 0)
