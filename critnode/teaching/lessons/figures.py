"""Small trees for lessons, and pictures of their optima."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import networkx as nx

from critnode.analysis.solve_batch import prove
from critnode.model.control import Control
from critnode.model.numbers import Number, counted, show
from critnode.model.solution import Solution
from critnode.teaching.lessons.slide import Picture
from critnode.workspace.drawing import Drawing, Ends, Link, Node
from critnode.workspace.layout import Point
from critnode.workspace.state import Settings, Workspace


def tree(title: str, walks: str, **settings: Any) -> Workspace:
    """The tree made of walks such as "a-b-c b-d", hanging from the node that sorts first."""
    edges = [edge for walk in walks.split() for edge in pairwise(walk.split("-"))]
    graph = nx.empty_graph(sorted({v for edge in edges for v in edge}))
    graph.add_edges_from(edges)
    return Workspace.from_graph(graph, title, Settings(**settings), root=min(graph))


def placed(title: str, places: Mapping[str, Point], edges: Iterable[Ends], **settings: Any) -> Workspace:
    nodes = {name: Node(round(x, 1), round(y, 1)) for name, (x, y) in places.items()}
    return Workspace(Drawing(nodes, dict.fromkeys(edges, Link())), Settings(**settings), title)


def fitted(workspace: Workspace, width: float, height: float, sideways: bool = False) -> Workspace:
    """Stretched to a box of the picture's shape; `sideways` puts the root on the left."""
    nodes = workspace.drawing.nodes
    xs, ys = ([getattr(node, axis) for node in nodes.values()] for axis in ("yx" if sideways else "xy"))

    def spread(values: list[float], size: float) -> list[float]:
        low, high = min(values), max(values)
        return [round(size * (value - low) / (high - low or 1), 1) for value in values]

    places = zip(nodes.items(), spread(xs, width), spread(ys, height), strict=True)
    return workspace.with_drawing(nodes={name: node._replace(x=x, y=y) for (name, node), x, y in places})


class _SameProblem:
    """Lets workspaces that state the same problem share a place in a cache."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def __hash__(self) -> int:
        return hash(self.workspace.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SameProblem) and self.workspace.key == other.workspace.key


@lru_cache(256)
def _prove(same: _SameProblem) -> Solution:
    return prove(same.workspace.problem, Control())


def solved(workspace: Workspace) -> Solution:
    """A proven optimum. It is remembered, as a lesson is computed anew on every click."""
    return _prove(_SameProblem(workspace))


def removals(solution: Solution) -> tuple[tuple[str, ...], tuple[Ends, ...]]:
    nodes = tuple(map(str, solution.removed_nodes))
    return nodes, tuple((str(u), str(v)) for u, v in solution.removed_edges)


def optimum(caption: str, workspace: Workspace, **marks: Any) -> Picture:
    """The picture of an optimum; its number of pairs follows the caption."""
    best = solved(workspace)
    return replace(Picture(scored(caption, best.objective), workspace, *removals(best)), **marks)


def scored(caption: str, pairs: Number) -> str:
    return f"{caption}: {counted(pairs, 'pair')}"


def piece_sizes(workspace: Workspace, removed: Iterable[str]) -> list[int]:
    """Largest first."""
    rest = nx.restricted_view(workspace.drawing.graph, list(removed), [])
    return sorted(map(len, nx.connected_components(rest)), reverse=True)


def listed(items: Iterable[str | Number]) -> str:
    """
    >>> listed([7, 1, "x"]), listed([2]), listed([])
    ('7, 1 and x', '2', 'nothing')
    """
    *others, last = [item if isinstance(item, str) else show(item) for item in items] or ["nothing"]
    return f"{', '.join(others)} and {last}" if others else last
