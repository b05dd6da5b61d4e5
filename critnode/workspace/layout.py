"""Where nodes are drawn. The y axis points down, and neighbours lie about `GAP` apart."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

import networkx as nx
import numpy as np

from critnode.model.forest import RootedForest
from critnode.model.network import Label, Network

Point = tuple[float, float]
GAP = 60.0
#: Width over height of the space that a drawing should fill.
ASPECT = 1.7
#: Beyond these numbers of nodes, a force layout looks only at near nodes, and then not even at those.
_EXACT_FORCES, _NEAR_FORCES = 250, 20_000
#: A hub with more neighbours than this would pull them on top of each other.
_GREATEST_PULL = 100
#: A tidy drawing that is wider than this many nodes, and much wider than deep, is a row of dots.
_WIDEST_TIDY = 45
LAYOUTS = ("tidy", "sideways", "radial", "force")
#: In pixels: the room for a drawing on a laptop, and the width of a letter. Shorter names fit in their nodes.
_ROOM, _LETTER, _SHORT_NAME = (690, 380), 7, 3


def layout(
    graph: nx.Graph, kind: str = "auto", root: Label | None = None, names: Iterable[str] | None = None
) -> dict[Label, Point]:
    """Positions of one of the `LAYOUTS`. A tree hangs from `root`, or else from its centre.

    Room is left for `names`, which are the nodes themselves unless given.
    """
    network = Network.of(graph)
    first = () if root is None else (network.index[root],)
    forest = RootedForest.of(network, first + _centres(network))
    letters = np.quantile([min(len(str(name)), 28) for name in names or graph] or [0], 0.8)
    lettering = 0.0 if letters <= _SHORT_NAME else float(letters * _LETTER)
    if kind == "auto":
        levels = np.bincount(forest.depth, minlength=1)
        bushy = levels.max() > max(_WIDEST_TIDY, 3 * len(levels))
        kind = "force" if bushy or not network.is_forest else _direction(forest, lettering)
    parts = []
    for top in forest.roots:
        order = _level_order(forest, top)
        if kind == "force" and len(order) > 2:
            # Exact forces untangle cycles best, but pile up the leaves of all but the smallest trees.
            exact = len(order) <= (_WIDEST_TIDY if network.is_forest else _EXACT_FORCES)
            parts.append(_widened(_force(network, order) if exact else _spread(network, forest, order)))
        elif network.is_forest and all(len(network.neighbours[node]) <= 2 for node in order):
            parts.append(_snake(network, order, lettering))
        elif kind == "radial":
            parts.append(_radial(forest, order))
        else:
            parts.append(_stretched(_tidy(forest, order), kind == "sideways", lettering))
    return {network.labels[node]: point for node, point in _pack(parts).items()}


def rescaled(points: dict[Label, Point], nodes: int | None = None) -> dict[Label, Point]:
    """A file's coordinates (y up, any unit) at the size of a layout; `nodes` of them are nodes."""
    array = np.array(list(points.values()), float) * (1, -1)
    array -= array.min(axis=0)
    array *= 2 * GAP * math.sqrt(nodes or len(array)) / (array.max() or 1)
    return {label: (round(x, 1), round(y, 1)) for label, (x, y) in zip(points, array.tolist(), strict=True)}


def _level_order(forest: RootedForest, top: int) -> list[int]:
    order = [top]
    for node in order:
        order.extend(forest.children[node])
    return order


def _direction(forest: RootedForest, lettering: float) -> str:
    """Top-down, unless the largest tree and its names would fit the screen much better sideways."""
    order = max((_level_order(forest, top) for top in forest.roots), key=len, default=[])
    levels = np.bincount([forest.depth[node] for node in order], minlength=1)
    # Subtrees that interlock make a drawing about half as wide again as its fullest level.
    width, depth = max(1.0, min(1.5 * levels.max(), sum(not forest.children[v] for v in order))), len(levels)
    upright = min(1, _ROOM[0] / width / max(36, lettering + 8), _ROOM[1] / depth / 48)
    sideways = min(_ROOM[0] / depth / (36 + lettering / 2), _ROOM[1] / width / (17 if lettering else 36))
    return "sideways" if min(1, sideways) > 1.2 * upright else "tidy"


def _centres(network: Network) -> tuple[int, ...]:
    """The middle of a longest path in each tree."""
    forest = RootedForest.of(network)
    forest = RootedForest.of(network, tuple(_deepest(forest)))
    centres = []
    for node in _deepest(forest):
        for _ in range(forest.depth[node] // 2):
            node = forest.parent[node]
        centres.append(node)
    return tuple(centres)


def _deepest(forest: RootedForest) -> list[int]:
    order = forest.order
    return [
        node for node, after in zip(order, order[1:] + order[:1], strict=True) if forest.parent[after] < 0
    ]


def _snake(network: Network, nodes: list[int], lettering: float) -> dict[int, Point]:
    """A path, folded into rows once it is too long for one."""
    walk = [min(node for node in nodes if len(network.neighbours[node]) < 2)]
    while len(walk) < len(nodes):
        walk.append(next(v for v, _ in network.neighbours[walk[-1]] if len(walk) < 2 or v != walk[-2]))
    across = max(1.0, lettering / 35)
    width = len(walk) if len(walk) * across <= 17 else math.ceil(math.sqrt(len(walk) * ASPECT * 1.3 / across))
    places = (divmod(i, width) for i in range(len(walk)))
    return {
        node: (GAP * across * (width - 1 - column if row % 2 else column), 1.3 * GAP * row)
        for node, (row, column) in zip(walk, places, strict=True)
    }


@dataclass
class _Side:
    """One side of a subtree's outline: `shift + xs[-1 - d]` is its x at depth d."""

    xs: list[float]
    shift: float = 0.0

    def at(self, depth: int) -> float:
        return self.shift + self.xs[-1 - depth]

    def in_front_of(self, other: "_Side") -> "_Side":
        """This side, continued by `other` below its end; the time is that of the shorter one."""
        if len(self.xs) >= len(other.xs):
            return self
        other.xs[-len(self.xs) :] = [x + self.shift - other.shift for x in self.xs]
        return other


def _tidy(forest: RootedForest, order: list[int]) -> dict[int, Point]:
    """Subtrees pushed together until their outlines touch, each parent above its children's middle.

    The places are counted in nodes across and in levels down.
    """
    outline: dict[int, tuple[_Side, _Side]] = {}
    x = dict.fromkeys(order, 0.0)
    for node in reversed(order):
        children = forest.children[node]
        left, right = outline.pop(children[0]) if children else (_Side([]), _Side([]))
        for child in children[1:]:
            near, far = outline.pop(child)
            x[child] = 1 + max(right.at(d) - near.at(d) for d in range(min(len(right.xs), len(near.xs))))
            near.shift += x[child]
            far.shift += x[child]
            left, right = left.in_front_of(near), far.in_front_of(right)
        middle = x[children[-1]] / 2 if children else 0.0
        for child in children:
            x[child] -= middle
        for side in (left, right):
            side.shift -= middle
            side.xs.append(-side.shift)
        outline[node] = left, right
    for node in order[1:]:
        x[node] += x[forest.parent[node]]
    return {node: (x[node], forest.depth[node]) for node in order}


def _stretched(slots: dict[int, Point], sideways: bool, lettering: float) -> dict[int, Point]:
    """A tidy drawing, as near to the screen's shape as it can be without looking strained."""
    points = np.array(list(slots.values()), float)[:, :: -1 if sideways else 1]
    width, height = np.maximum(np.ptp(points, axis=0), 1)
    aspect = ASPECT * (1 - lettering / _ROOM[0]) if sideways else ASPECT
    down = min(max(1.0, width / height / aspect), max(1.5, width / 4))
    across = min(max(1.0, aspect * height / width), max(2.2, 0.75 * height if sideways else lettering / 30))
    return dict(zip(slots, map(tuple, (points * (GAP * across, GAP * down)).tolist()), strict=True))


def _sizes(forest: RootedForest, order: list[int]) -> dict[int, int]:
    size = dict.fromkeys(order, 1)
    for node in reversed(order[1:]):
        size[forest.parent[node]] += size[node]
    return size


def _radial(forest: RootedForest, order: list[int]) -> dict[int, Point]:
    """Each subtree fans out from its parent within a wedge of its own, so no edges cross."""
    size = _sizes(forest, order)
    wedge, points = {order[0]: (0.0, math.tau)}, {order[0]: (0.0, 0.0)}
    for node in order:
        children, (start, span) = forest.children[node], wedge.pop(node)
        shares = [size[child] ** 0.8 for child in children]
        total, (x, y) = sum(shares), points[node]
        for child, share in zip(children, shares, strict=True):
            part = span * share / total
            wedge[child] = start, part
            # A narrow wedge needs a longer edge before its node has room.
            room = min(0.5 / part, 1.2 * math.sqrt(len(children)) + 1) if len(children) > 1 else 0
            reach = GAP * max(1.0, room, min(0.5 * math.sqrt(size[child]), 0.9 * len(children)) + room / 2)
            points[child] = x + reach * math.cos(start + part / 2), y + reach * math.sin(start + part / 2)
            start += part
    return _lying_flat(points)


def _force(network: Network, nodes: list[int]) -> dict[int, Point]:
    graph = nx.Graph((u, v) for u in nodes for v, _ in network.neighbours[u])
    points = nx.kamada_kawai_layout(graph)
    unit = 1.4 * GAP / max(float(np.median([math.dist(points[u], points[v]) for u, v in graph.edges])), 1e-9)
    places = np.array(list(points.values())) * unit
    # Nodes with the same neighbours land on each other.
    places += np.random.default_rng(0).uniform(-0.5, 0.5, places.shape)
    for _ in range(20):
        apart = places[:, None] - places
        length = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        places += 0.4 * (apart / length * np.maximum(0.8 * GAP - length, 0)).sum(axis=1)
    return _lying_flat(dict(zip(points, map(tuple, places.tolist()), strict=True)))


def _spread(network: Network, forest: RootedForest, order: list[int]) -> dict[int, Point]:
    """An even filling of the screen: edges pull, near nodes push, starting from a treemap."""
    points = np.array(_treemap(forest, order))
    if len(order) <= _NEAR_FORCES:
        from scipy.spatial import KDTree

        row = {node: i for i, node in enumerate(order)}
        links = np.array([(row[u], row[v]) for u in order for v, _ in network.neighbours[u] if u < v])
        degree = np.bincount(links.ravel())[:, None]
        links = links[degree[links, 0].max(axis=1) <= _GREATEST_PULL]

        def forces(pairs: np.ndarray, rest: float) -> np.ndarray:
            apart = points[pairs[:, 0]] - points[pairs[:, 1]]
            length = np.hypot(*apart.T)[:, None] + 1e-9
            push = np.concatenate([apart, -apart]) * np.tile((rest - length) / length, (2, 1))
            return np.stack([np.bincount(pairs.T.ravel(), axis, len(points)) for axis in push.T], axis=1)

        points += np.random.default_rng(0).uniform(-0.05, 0.05, points.shape)
        # The last rounds only push, and gently, since a crowd around a hub overshoots.
        rounds = min(66, 250_000 // len(order))
        for pull in (*np.linspace(0.6, 0.02, rounds), *[0.0] * (2 + rounds // 6)):
            near = KDTree(points).query_pairs(1.35, output_type="ndarray")
            step = pull * forces(links, 1.0) / degree + (0.35 if pull else 0.2) * forces(near, 1.35)
            points += step / np.maximum(1, np.hypot(*step.T))[:, None]
    return dict(zip(order, map(tuple, (points * GAP).tolist()), strict=True))


def _treemap(forest: RootedForest, order: list[int]) -> list[Point]:
    """Each node in the middle of a rectangle whose area is the size of its subtree."""
    size, middle = _sizes(forest, order), {}
    height = math.sqrt(len(order) / ASPECT) * 1.25
    waiting = [(order[:1], 0.0, 0.0, height * ASPECT, height)]
    while waiting:
        nodes, x, y, width, height = waiting.pop()
        if len(nodes) == 1:
            middle[nodes[0]] = x + width / 2, y + height / 2
            # Large subtrees outside and leaves in the middle, where their parent is.
            ranked = sorted(forest.children[nodes[0]], key=size.__getitem__, reverse=True)
            waiting += [(ranked[::2] + ranked[1::2][::-1], x, y, width, height)] if ranked else []
            continue
        sums = list(accumulate(size[node] for node in nodes))
        cut = min(bisect_left(sums, sums[-1] / 2), len(nodes) - 2)
        first, second, share = nodes[: cut + 1], nodes[cut + 1 :], sums[cut] / sums[-1]
        if width > height:
            waiting += [
                (first, x, y, width * share, height),
                (second, x + width * share, y, width * (1 - share), height),
            ]
        else:
            waiting += [
                (first, x, y, width, height * share),
                (second, x, y + height * share, width, height * (1 - share)),
            ]
    return [middle[node] for node in order]


def _lying_flat(points: dict[int, Point]) -> dict[int, Point]:
    """Turned so that the longest extent is horizontal, as screens are."""
    array = np.array(list(points.values()))
    array -= array.mean(axis=0)
    axes = np.linalg.eigh(array.T @ array)[1][:, ::-1]
    return dict(zip(points, map(tuple, (array @ axes).tolist()), strict=True))


def _widened(points: dict[int, Point]) -> dict[int, Point]:
    """Names are wider than tall, and so is the screen."""
    width, height = np.ptp(list(points.values()), axis=0)
    factor = min(max(1.0, float(ASPECT * height / max(width, 1))), 1.6)
    return {node: (x * factor, y) for node, (x, y) in points.items()}


def _pack(parts: list[dict[int, Point]]) -> dict[int, Point]:
    """The drawings in rows, largest first."""
    boxes = []
    for part in sorted(parts, key=len, reverse=True):
        xs, ys = zip(*part.values(), strict=True)
        boxes.append((part, min(xs), min(ys), max(xs) - min(xs) + 1.5 * GAP, max(ys) - min(ys) + 1.5 * GAP))
    row_width = math.sqrt(ASPECT * 1.3 * sum(width * height for *_, width, height in boxes))
    packed: dict[int, Point] = {}
    left = top = bottom = 0.0
    for part, x0, y0, width, height in boxes:
        if left and left + width / 2 > row_width:
            left, top = 0.0, bottom
        packed.update((v, (round(x - x0 + left, 1), round(y - y0 + top, 1))) for v, (x, y) in part.items())
        left, bottom = left + width, max(bottom, top + height)
    return packed
