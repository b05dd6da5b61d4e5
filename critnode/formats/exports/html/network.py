"""The picture as one interactive web page, made by pyvis, that asks nothing of the network."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup
from pyvis.network import Network

from critnode.formats.exports import svg
from critnode.formats.exports.characters import showable
from critnode.formats.exports.pictures import marks
from critnode.formats.exports.pictures.figure import legend_entries
from critnode.formats.exports.pictures.placement import Placement
from critnode.formats.exports.pictures.shapes import Paint, Shape, Text
from critnode.formats.exports.report import Report
from critnode.model.numbers import counted
from critnode.workspace.drawing import Ends
from critnode.workspace.scene import EdgeMark, NodeMark, Scene

_SCALE = 1.2


def write(report: Report) -> str:
    scene = report.scene
    placement = Placement(scene, _SCALE)
    # Nodes are drawn in the order of their ids, and the placement has the removed ones last.
    ids = {name: i for i, name in enumerate(each for each in placement.shapes if isinstance(each, str))}
    network = Network(heading=showable(report.title), cdn_resources="in_line")
    # Set directly, because add_node and add_edge search everything added before.
    network.nodes = [{"id": i, **_node(placement, name)} for name, i in ids.items()]
    network.edges = [
        {
            "from": ids[u],
            "to": ids[v],
            **_stroke(marks.pair(connected)),
            "label": scene.pair_notes.get((u, v), ""),
            "smooth": {"enabled": True, "type": "curvedCCW", "roundness": 0.25},
        }
        for (u, v), connected in scene.pairs.items()
    ] + [{"from": ids[u], "to": ids[v], **_edge(placement, (u, v))} for u, v in scene.edges]
    # The template of pyvis links Bootstrap from the web and lets labels through as HTML.
    folders = [Path(__file__).parent, network.template_dir]
    network.templateEnv = Environment(loader=FileSystemLoader(folders), autoescape=True)
    network.templateEnv.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    network.templateEnv.globals |= {
        "verdict": report.verdict,
        "legend": [
            (Markup("".join(map(svg.element, marks.symbol(symbol, colour)))), meaning)
            for symbol, colour, meaning in legend_entries(scene)
        ],
    }
    network.path = "report.html"
    return network.generate_html()


def _node(placement: Placement, name: str) -> dict[str, Any]:
    mark, (x, y) = placement.scene.nodes[name], placement.at[name]
    return {
        "x": round(x, 1),
        "y": round(y, 1),
        "radius": round(marks.outer_radius(mark, placement.radius[name]), 1),
        "removed": mark.removed,
        "tip": _tip(mark.label, mark, _component(placement.scene, mark)),
        "shapes": _shapes(placement, name),
    }


def _component(scene: Scene, mark: NodeMark) -> str:
    if mark.removed:
        return ""
    members = scene.components[mark.group][0]
    return (
        f"with {showable(members[0])}" if scene.overview else f"component of {counted(len(members), 'node')}"
    )


def _edge(placement: Placement, ends: Ends) -> dict[str, Any]:
    mark, nodes = placement.scene.edges[ends], placement.scene.nodes
    *halo, line = marks.edge(mark, placement.node_radius)
    return {
        **_stroke(line),
        **({"background": {"enabled": True, "color": halo[0].stroke, "size": halo[0].width}} if halo else {}),
        "tip": _tip(" – ".join(nodes[v].label for v in ends), mark, "lost with its node" * mark.lost),
        "shapes": _shapes(placement, ends),
    }


def _stroke(paint: Paint) -> dict[str, Any]:
    colour = dict.fromkeys(("color", "hover", "highlight"), paint.stroke) | {"opacity": paint.opacity}
    # The round ends that vis-network gives each dash reach into the gaps.
    dashes = [paint.dash[0] - paint.width, paint.dash[1] + paint.width] if paint.dash else False
    return {"color": colour, "width": round(paint.width, 2), "dashes": dashes}


def _tip(name: str, mark: NodeMark | EdgeMark, state: str) -> list[str]:
    flags = [flag for flag in ("removed", "important", "protected") if getattr(mark, flag, False)]
    return [showable(name), " · ".join(filter(None, [*flags, mark.note, state]))]


def _shapes(placement: Placement, element: str | Ends) -> list[dict[str, Any]]:
    return [_plain(shape) for shape in (*placement.shapes[element], *placement.words[element])]


def _plain(shape: Shape) -> dict[str, Any]:
    fields = shape._asdict() if isinstance(shape, Text) else shape._asdict() | shape.paint._asdict()
    return {name: value for name, value in fields.items() if value and name != "paint"}
