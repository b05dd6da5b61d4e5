"""The mass within a distance of every node of a forest, in O(n log^2 n), for the judge alone.

Each round counts the paths through the centroid of every piece at once, and then takes the centroids out.
"""

from weakref import WeakKeyDictionary

import numpy as np

from critnode.model.network import Indices, Network
from critnode.model.numbers import Ints
from critnode.model.subgraph import Subgraph

_preorders: WeakKeyDictionary[Network, tuple[Indices, Indices, Indices, Indices]] = WeakKeyDictionary()


def mass_within(left: Subgraph, bound: int) -> Ints:
    """Per node that has any, the mass of the other nodes that are at most `bound` away."""
    network, n = left.instance.network, left.instance.network.n
    if network not in _preorders:
        _preorders[network] = _preorder(network)
    node, parent, edge, end = _preorders[network]
    # From here on a node is its place in the preorder, so a subtree is the run from v to end[v].
    step = np.append(left.instance.length, 0)[edge]
    change = np.append(step, 0)
    np.subtract.at(change, end, step)
    depth, mass = np.cumsum(change[:n]), left.mass[node]
    bound, total = min(bound, int(step.sum())), np.zeros_like(left.mass)

    v, piece = np.arange(n), left.piece[node]
    while len(v := v[(shared := np.bincount(piece)[piece] > 1)]):
        piece, v = np.divmod(key := np.sort(piece[shared] * n + v), n)
        place, first = np.arange(len(v)), np.searchsorted(piece, piece)
        last = np.searchsorted(key, piece * n + end[v])
        # The nodes above more than half of their piece form the path from its top to its centroid.
        spine = np.flatnonzero(2 * (last - place) > last[first] - first)
        centroid = spine[np.searchsorted(spine, last[first]) - 1]
        above = np.bincount(spine, minlength=len(v) + 1) - np.bincount(last[spine], minlength=len(v) + 1)
        fork = spine[np.searchsorted(spine, first) + np.cumsum(above[:-1]) - 1]
        distance = (depth[v] - depth[v[fork]]) + (depth[v[centroid]] - depth[v[fork]])

        begins = (parent[v] == v[centroid]) | (place == centroid)
        branch = np.where(fork == centroid, np.maximum.accumulate(place * begins), first)
        near = np.flatnonzero((distance <= bound) & (mass[v] > 0))
        near = near[np.argsort(distance[near])]
        partners = np.searchsorted(distance[near], bound - distance[near], "right")
        sums = (_sum_of_first(group[near], mass[v[near]], partners) for group in (first, branch))
        total[node[v[near]]] += next(sums) - next(sums)
        piece = branch
    return total


def _sum_of_first(group: Indices, values: Ints, counts: Indices) -> Ints:
    """For each i, the sum of those among the first counts[i] values that are in its group."""
    size = len(group) + 1
    group, order = np.divmod(key := np.sort(group * size + np.arange(len(group))), size)
    running, sums = np.append(0, np.cumsum(values[order])), np.empty_like(values)
    sums[order] = (
        running[np.searchsorted(key, group * size + counts[order])] - running[np.searchsorted(group, group)]
    )
    return sums


def _preorder(network: Network) -> tuple[Indices, Indices, Indices, Indices]:
    """Per place: its node, its parent's place and edge (-1 at a root), and where its subtree ends."""
    n, neighbours = network.n, network.neighbours
    rows: list[tuple[int, int, int]] = []
    seen, end = [False] * n, list(range(1, n + 1))
    for root in range(n):
        stack = [] if seen[root] else [(root, -1, -1)]
        while stack:
            v, _, up = row = stack.pop()
            seen[v] = True
            stack += [(child, len(rows), e) for child, e in neighbours[v] if e != up]
            rows.append(row)
    for place in range(n - 1, -1, -1):
        if (above := rows[place][1]) >= 0:
            end[above] = max(end[above], end[place])
    node, parent, edge = np.array(rows, np.int64).reshape(n, 3).T
    return node, parent, edge, np.array(end, np.int64)
