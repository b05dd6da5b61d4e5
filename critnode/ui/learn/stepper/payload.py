"""All that the browser needs to play a trace."""

import json
from dataclasses import asdict
from typing import Any

import networkx as nx

from critnode.model.forest import RootedForest
from critnode.teaching.tracing import Trace, script
from critnode.workspace.layout import Point, layout
from critnode.workspace.scene import GREY, PALETTE, REMOVED, build_scene
from critnode.workspace.state import Workspace


def payload(workspace: Workspace, trace: Trace) -> str:
    """As JSON. Nodes and edges carry their element numbers, by which the script names removals."""
    content = vars(script(trace)) | {
        "tree": _tree(workspace, trace),
        "colours": {"pieces": PALETTE, "grey": GREY, "removed": REMOVED},
    }
    return json.dumps(content, default=vars, ensure_ascii=False, separators=(",", ":"))


def _tree(workspace: Workspace, trace: Trace) -> dict[str, Any]:
    network, forest = trace.problem.instance.network, trace.recurrence.forest
    scene = build_scene(workspace)
    nodes = [asdict(scene.nodes[str(label)]) for label in network.labels]
    links = [asdict(scene.edges[workspace.drawing.edge(str(u), str(v))]) for u, v in network.edges]
    if trace.method == "subdivision":
        nodes += [link | {"label": "", "new": True} for link in links]
    edges = [
        {"a": parent, "b": child}
        | (
            {"half": max(parent, child)}
            if trace.method == "subdivision"
            else links[forest.parent_edge[child]] | {"element": network.n + forest.parent_edge[child]}
        )
        for child, parent in enumerate(forest.parent)
        if parent >= 0
    ]
    for element, (x, y) in _hanging(forest).items():
        nodes[element] |= {"name": element, "x": x, "y": y}
    pairs = [
        {"a": network.index[u], "b": network.index[v], "note": scene.pair_notes.get((u, v))}
        for u, v in scene.pairs
    ]
    return {"nodes": nodes, "edges": edges, "pairs": pairs}


def _hanging(forest: RootedForest) -> dict[int, Point]:
    """Each tree hung from the root that the recurrence uses, with the children in its order."""
    hook = -1
    graph = nx.Graph((forest.parent[node], node) for node in forest.order)
    places = layout(graph, "tidy", root=hook)
    return {node: places[node] for node in forest.order}
