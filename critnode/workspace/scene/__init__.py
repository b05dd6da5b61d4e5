"""What a picture shows, in the one visual language of every page and export.

A removed node is hollow with a cross; a removed edge is heavy and dashed; an edge lost with its node is
faint. Each surviving component has a colour that its neighbours lack, and lone nodes are grey. An
important node is a diamond, and a protected element has a ring.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.numbers import counted, show
from critnode.workspace.drawing import Ends, stored
from critnode.workspace.layout import layout
from critnode.workspace.state import Workspace

#: From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol; red is kept for removals.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999933", "#7B5FC7", "#44AA99")
GREY = "#9AA0A6"
REMOVED = "#D7301F"
HALO = "#F5C400"
#: Larger graphs are shown as an overview.
DRAW_LIMIT = 5000
_OVERVIEW_DISCS = 1500
_PAIR_LIMIT = 300


@dataclass(slots=True)
class NodeMark:
    x: float
    y: float
    label: str
    colour: str = GREY
    removed: bool = False
    important: bool = False
    protected: bool = False
    #: Small text beside it, such as its weight.
    note: str = ""
    #: Its component's place in `Scene.components`, or -1.
    group: int = -1
    halo: str | None = None
    dim: bool = False
    #: Set for a disc of the overview: its radius in the units of x and y.
    radius: float | None = None


@dataclass(slots=True)
class EdgeMark:
    colour: str = GREY
    removed: bool = False
    #: Gone because one of its ends is.
    lost: bool = False
    protected: bool = False
    note: str = ""
    halo: str | None = None
    dim: bool = False


@dataclass
class Scene:
    """The marks may be changed before the scene is shown. The y axis points down."""

    nodes: dict[str, NodeMark] = field(default_factory=dict)
    edges: dict[Ends, EdgeMark] = field(default_factory=dict)
    #: Listed pairs, drawn as thin arcs; True while the two are connected.
    pairs: dict[Ends, bool] = field(default_factory=dict)
    #: Their costs as text, when these are not all 1.
    pair_notes: dict[Ends, str] = field(default_factory=dict)
    #: The names in each surviving component with its colour, largest first.
    components: list[tuple[list[str], str]] = field(default_factory=list)
    #: (symbol, colour, meaning). Symbols: dot, halo, removed, cut, lost, important, protected, pair.
    legend: list[tuple[str, str, str]] = field(default_factory=list)
    overview: bool = False

    def light(
        self, nodes: Iterable[str] = (), edges: Iterable[Ends] = (), colour: str = HALO, meaning: str = ""
    ) -> None:
        """Put a halo on those of the elements that are drawn, and its meaning in the legend."""
        marks = [*map(self.nodes.get, nodes), *(self.edges.get(stored(self.edges, *e)) for e in edges)]
        for mark in filter(None, marks):
            mark.halo = colour
        if meaning and any(marks):
            self.legend.append(("halo", colour, meaning))


def build_scene(workspace: Workspace, nodes: Iterable[str] = (), edges: Iterable[Ends] = ()) -> Scene:
    """The workspace's drawing with `nodes` and `edges` removed, whether or not its problem allows that."""
    instance = workspace.drawing.template.instance
    residual = Residual(instance, instance.network.elements(nodes, edges))
    group, members = _groups(residual)
    colours = _colours(residual, group, members)
    scene = Scene(components=list(zip(members, colours, strict=True)))
    if instance.network.n > DRAW_LIMIT:
        _fill_overview(scene, residual, group)
    else:
        _fill(scene, workspace, residual, group)
    scene.legend += _legend(scene)
    return scene


def _groups(residual: Residual) -> tuple[list[int], list[list[str]]]:
    """Each node's component, numbered from the largest (-1 if removed), and the names in each."""
    labels = residual.instance.network.labels
    alive = ~residual.gone[: len(labels)]
    sizes = np.bincount(residual.piece[alive], minlength=len(labels))
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    group = np.where(alive, rank[residual.piece], -1).tolist()
    members: list[list[str]] = [[] for _ in range(np.count_nonzero(sizes))]
    for label, number in zip(labels, group, strict=True):
        if number >= 0:
            members[number].append(str(label))
    return group, members


def _broken(residual: Residual) -> list[tuple[int, int]]:
    network, broken = residual.instance.network, ~residual.kept_edges
    return list(zip(network.tail[broken].tolist(), network.head[broken].tolist(), strict=True))


def _colours(residual: Residual, group: list[int], members: list[list[str]]) -> list[str]:
    """Components that meet at a removal get different colours, as far as the palette goes."""
    # A meeting is a cut edge or a removed node; its negative number tells it from the components.
    meetings = nx.empty_graph(len(members))
    for place, (u, v) in enumerate(_broken(residual), len(group)):
        for near, far in ((u, v), (v, u)):
            if group[near] >= 0 and len(members[group[near]]) > 1:
                meetings.add_edge(group[near], ~(place if group[far] >= 0 else far))
    colours = [GREY] * len(members)
    overall: Counter[str] = Counter()
    uses: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for first, names in enumerate(members):
        if len(names) > 1 and colours[first] == GREY:
            # Spreading outward, each component of a tree has just one meeting with colours in it.
            for number in (first, *(x for _, x in nx.bfs_edges(meetings, first) if x >= 0)):
                around = [uses[meeting] for meeting in meetings[number]]
                colours[number] = min(PALETTE, key=lambda c: (sum(each[c] for each in around), overall[c]))
                for each in (overall, *around):
                    each[colours[number]] += 1
    return colours


def _fill(scene: Scene, workspace: Workspace, residual: Residual, group: list[int]) -> None:
    drawing, used, count = workspace.drawing, workspace.arguments, workspace.settings.count
    for (name, node), number in zip(drawing.nodes.items(), group, strict=True):
        scene.nodes[name] = NodeMark(
            node.x,
            node.y,
            name,
            colour=REMOVED if number < 0 else scene.components[number][1],
            removed=number < 0,
            important=node.important and count == "important",
            protected=node.protected,
            note=_note(used, name, "node_weight", "population", node.forced and "forced_nodes" in used),
            group=number,
        )
    network = residual.instance.network
    cut = set(map(frozenset, network.split(residual.removed.tolist())[1]))
    for ends, link in drawing.edges.items():
        first, second = scene.nodes[ends[0]], scene.nodes[ends[1]]
        removed, lost = frozenset(ends) in cut, first.removed or second.removed
        scene.edges[ends] = EdgeMark(
            colour=REMOVED if removed else GREY if lost else first.colour,
            removed=removed,
            lost=lost,
            protected=link.protected,
            note=_note(used, ends, "edge_weight", "edge_length", link.forced and "forced_edges" in used),
        )
    if count == "listed":
        for u, v in islice(drawing.pairs, _PAIR_LIMIT):
            scene.pairs[u, v] = scene.nodes[u].group == scene.nodes[v].group >= 0
        if set(drawing.pairs.values()) - {1}:
            scene.pair_notes = {pair: show(drawing.pairs[pair]) for pair in scene.pairs}
        if len(drawing.pairs) > _PAIR_LIMIT:
            scene.legend.append(("pair", GREY, f"only the first {_PAIR_LIMIT} pairs are drawn"))


def _note(used: Mapping[str, Any], key: str | Ends, weight: str, other: str, forced: bool) -> str:
    words = {weight: "w ", other: "pop " if other == "population" else "len "}
    parts = [word + show(used[name][key]) for name, word in words.items() if name in used]
    return " · ".join([*parts, "forced"] if forced else parts)


def _fill_overview(scene: Scene, residual: Residual, group: list[int]) -> None:
    """Components as discs, joined through the removed elements; the smallest are left out."""
    labels = residual.instance.network.labels
    removed = set(islice((v for v, number in enumerate(group) if number < 0), _OVERVIEW_DISCS))

    def key(node: int) -> str | None:
        if group[node] < 0:
            return str(labels[node]) if node in removed else None
        # A disc goes by the name of its first node, which no removed node has.
        return scene.components[group[node]][0][0] if group[node] < _OVERVIEW_DISCS else None

    for number, (names, colour) in enumerate(scene.components[:_OVERVIEW_DISCS]):
        radius = 6 + 19 * (len(names) / len(scene.components[0][0])) ** 0.5
        scene.nodes[names[0]] = NodeMark(
            0, 0, counted(len(names), "node"), colour, group=number, radius=radius
        )
    for node in sorted(removed):
        scene.nodes[str(labels[node])] = NodeMark(0, 0, str(labels[node]), REMOVED, removed=True)
    for u, v in _broken(residual):
        first, second = key(u), key(v)
        if first is not None and second is not None and first != second:
            lost = group[u] < 0 or group[v] < 0
            mark = EdgeMark(GREY if lost else REMOVED, removed=not lost, lost=lost)
            scene.edges[stored(scene.edges, first, second)] = mark
    graph = nx.Graph(list(scene.edges))
    graph.add_nodes_from(scene.nodes)
    for name, (x, y) in layout(graph, "tidy" if len(graph) <= 60 else "force").items():
        scene.nodes[str(name)].x, scene.nodes[str(name)].y = x, y
    scene.overview = True
    hidden = len(scene.components) - _OVERVIEW_DISCS
    rest = f" (the {show(hidden)} smallest are not drawn)" if hidden > 0 else ""
    scene.legend.append(("dot", PALETTE[0], f"overview: each disc is a component{rest}"))


def _legend(scene: Scene) -> list[tuple[str, str, str]]:
    nodes, edges = scene.nodes.values(), scene.edges.values()
    entries = (
        (any(node.removed for node in nodes), ("removed", REMOVED, "removed node")),
        (any(edge.removed for edge in edges), ("cut", REMOVED, "removed edge")),
        (any(edge.lost for edge in edges), ("lost", GREY, "lost with its node")),
        (any(node.important for node in nodes), ("important", GREY, "important")),
        (
            any(x.protected for x in nodes) or any(x.protected for x in edges),
            ("protected", GREY, "protected"),
        ),
        (bool(scene.pairs), ("pair", GREY, "listed pair (solid while connected)")),
    )
    return [entry for shown, entry in entries if shown]
