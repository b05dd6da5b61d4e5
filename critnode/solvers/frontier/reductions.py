"""Makes a tree fit for the kernels: fewer leaves, and limits that pack into 64 bits."""

from dataclasses import replace

import numpy as np

from critnode.model.instance import Limit
from critnode.model.network import Indices
from critnode.solvers.frontier.tree import EDGE, NODE, Tree

_BITS = 62
_MANY_CHILDREN = 64


def without_spare_leaves(tree: Tree) -> Tree:
    """Keep, of a hub's leaves that are alike, only as many cheapest choices as the limits could pay for.

    An answer that makes a dearer choice leaves a cheaper one's leaf alone, and can swap the two.
    """
    if tree.children.max(initial=0) < _MANY_CHILDREN:
        return tree
    leaves = np.flatnonzero((tree.children == 0) & (tree.children[tree.parent] >= _MANY_CHILDREN))
    keys = tree.likeness()
    for key in keys:
        leaves = leaves[np.argsort(key[leaves], kind="stable")]
    differs = np.logical_or.reduce([key[leaves[1:]] != key[leaves[:-1]] for key in keys])
    edges = np.flatnonzero(np.r_[True, differs, True])
    keep = np.zeros(2 * len(tree), bool)
    for i in np.flatnonzero(np.diff(edges) >= _MANY_CHILDREN // 4):
        group = leaves[edges[i] : edges[i + 1]]
        ranked = [_by_use(tree, group[tree.choice[k, group] >= 0] + k * len(tree)) for k in (NODE, EDGE)]
        most = sum(_affordable(tree, slots) for slots in ranked)
        for slots in ranked:
            keep[slots[most:]] = True
    return tree.settle(np.zeros(tree.choice.shape, bool), keep.reshape(2, -1)) if keep.any() else tree


def _by_use(tree: Tree, slots: Indices) -> Indices:
    """Within one kind of element, the lighter one uses no more of any limit. Of equals, the last."""
    slots = slots[::-1]
    return slots[np.argsort(sum(usage[slots] for usage in tree.usage), kind="stable")]


def _affordable(tree: Tree, slots: Indices) -> int:
    return min(
        int((usage[slots].cumsum() <= room).sum()) for usage, room in zip(tree.usage, tree.room, strict=True)
    )


def on_grid(tree: Tree, round_up: bool = False) -> tuple[Tree, bool]:
    """The tree with its limits in units that pack, and whether that changes no answer.

    Rounding weights down admits more answers, so that bounds stay true; rounding up admits fewer.
    Limits that cannot be broken are left out.
    """
    binding = [i for i, room in enumerate(tree.room) if tree.usage[i].sum() > room] or [0]
    units = {i: max(1, int(np.gcd.reduce(tree.usage[i]))) for i in binding}
    slots = tree.choice.ravel()
    limits, exact, bits = [], True, _BITS
    for done, i in enumerate(sorted(binding, key=lambda i: tree.room[i] // units[i])):
        room, use = tree.room[i] // units[i], tree.usage[i] // units[i]
        shift = max(0, room.bit_length() + 1 - bits // (len(binding) - done))
        bits -= room.bit_length() + 1 - shift
        exact &= not shift
        usage = np.zeros(len(tree.limits[i].usage) + 1, np.int64)
        usage[slots] = -(-use >> shift) if round_up else use >> shift
        limits.append(Limit(tree.limits[i].name, usage[:-1], room >> shift))
    return replace(tree, limits=tuple(limits)), exact
