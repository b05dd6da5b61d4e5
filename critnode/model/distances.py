"""The pairs that still count, and how far apart they are. Like the judge, it shares no code with solvers."""

from collections import Counter
from collections.abc import Iterator

import networkx as nx
import numpy as np

from critnode.model.subgraph import Subgraph, sum_by


def connected_cost(left: Subgraph) -> int:
    """The sum of mass[u] * mass[v] over the connected pairs."""
    return (int((left.piece_mass**2).sum()) - int((left.mass**2).sum())) // 2


def window_cost(left: Subgraph) -> int:
    """The cost of the pairs that count, with a distance window or listed pairs."""
    instance = left.instance
    if instance.pairs is None and instance.hops and instance.network.is_forest:
        high = connected_cost(left) if instance.max_distance is None else _within(left, instance.max_distance)
        return max(0, high - _within(left, instance.min_distance - 1))
    return sum(cost for _, _, cost in counted_pairs(left))


def cost_by_hops(left: Subgraph) -> dict[int, int]:
    """The cost of the pairs that count, at each number of hops."""
    instance = left.instance
    if instance.pairs is None and instance.network.is_forest:
        most = instance.network.n if instance.max_distance is None else instance.max_distance
        levels = enumerate(_levels(left, most), 1)
        return {hops: cost for hops, cost in levels if hops >= instance.min_distance}
    totals: Counter[int] = Counter()
    for u in _starts(left):
        for v, cost, hops in partners(left, u):
            totals[hops] += cost * (u < v)
    return totals


def counted_pairs(left: Subgraph) -> Iterator[tuple[int, int, int]]:
    """Each pair u < v that still counts, with its cost."""
    instance = left.instance
    if instance.pairs is not None and not instance.windowed:
        piece = left.piece.tolist()
        yield from ((u, v, cost) for (u, v), cost in instance.pairs.items() if piece[u] == piece[v])
        return
    for u in _starts(left):
        yield from ((u, v, cost) for v, cost, _ in partners(left, u) if u < v)


def partners(left: Subgraph, u: int) -> Iterator[tuple[int, int, int]]:
    """Each node that `u` still counts with, the cost of that pair, and its distance."""
    instance = left.instance
    search = nx.single_source_shortest_path_length if instance.hops else nx.single_source_dijkstra_path_length
    for v, far in search(left.graph, u, cutoff=instance.max_distance).items():
        if v != u and instance.in_window(far) and (cost := instance.pair_cost(u, v)):
            yield v, cost, far


def _starts(left: Subgraph) -> list[int]:
    pairs = left.instance.pairs
    return np.flatnonzero(left.mass).tolist() if pairs is None else sorted({u for u, _ in pairs})


def _within(left: Subgraph, hops: int) -> int:
    return connected_cost(left) if hops >= left.instance.network.n else sum(_levels(left, hops))


def _levels(left: Subgraph, hops: int) -> Iterator[int]:
    """On a forest, the cost of the pairs 1 to `hops` apart: walks that never turn back are paths."""
    network, kept = left.instance.network, left.kept_edges
    start = np.concatenate([network.tail[kept], network.head[kept]])
    end = np.roll(start, len(start) // 2)
    beyond = left.mass[end]
    for _ in range(hops):
        if not beyond.any():
            break
        around = sum_by(start, beyond, network.n)
        yield int((around * left.mass).sum()) // 2
        beyond = around[end] - np.roll(beyond, len(start) // 2)
