"""Makes a tree fit for the kernels: fewer leaves, and limits that pack into 64 bits."""

from dataclasses import replace

import numpy as np

from critnode.model.instance import Limit
from critnode.model.network import Indices
from critnode.model.numbers import Ints
from critnode.solvers.frontier.tree import EDGE, NODE, Tree

_BITS = 62
_MANY_CHILDREN = 64
#: Once so many of a hub's leaves have stayed a choice, the rest are not worth comparing with them.
_MOST_COMPARED = 3000


def without_spare_leaves(tree: Tree) -> Tree:
    """Keep a choice of a hub's leaf only if the limits could pay for all the better ones too.

    Otherwise an answer that makes it leaves a better one's leaf alone, and can swap the two.
    """
    if tree.children.max(initial=0) < _MANY_CHILDREN:
        return tree
    leaves = np.flatnonzero((tree.children == 0) & (tree.children[tree.parent] >= _MANY_CHILDREN))
    keys, merits = tree.likeness()
    for key in keys:
        leaves = leaves[np.argsort(key[leaves], kind="stable")]
    differs = np.logical_or.reduce([key[leaves[1:]] != key[leaves[:-1]] for key in keys])
    edges = np.flatnonzero(np.r_[True, differs, True])
    keep = np.zeros(2 * len(tree), bool)
    for i in np.flatnonzero(np.diff(edges) >= _MANY_CHILDREN // 4):
        group = leaves[edges[i] : edges[i + 1]]
        for merit in merits:
            group = group[np.argsort(-merit[group], kind="stable")]
        ranked = [_by_use(tree, group[tree.choice[k, group] >= 0] + k * len(tree)) for k in (NODE, EDGE)]
        most = sum(_affordable(tree, slots) for slots in ranked)
        for slots in ranked:
            keep[_outranked(slots, [merit[slots % len(tree)] for merit in merits], most)] = True
    return tree.settle(np.zeros(tree.choice.shape, bool), keep.reshape(2, -1)) if keep.any() else tree


def _outranked(slots: Indices, merits: list[Ints], most: int) -> Indices:
    """The slots that `most` earlier ones match or beat in every merit."""
    merits = [merit for merit in merits if (merit != merit[:1]).any()]
    if not merits or not most:
        return slots[most:]
    ranks = np.array([np.unique(merit, return_inverse=True)[1] for merit in merits])
    stays, best, count = np.zeros(len(slots), bool), np.empty_like(ranks), 0
    for i in range(len(slots)):
        if count >= _MOST_COMPARED:
            stays[i:] = True
            break
        if np.count_nonzero((best[:, :count] >= ranks[:, i : i + 1]).all(axis=0)) < most:
            stays[i], best[:, count], count = True, ranks[:, i], count + 1
    return slots[~stays]


def _by_use(tree: Tree, slots: Indices) -> Indices:
    """Within one kind of element, the lighter one uses no more of any limit."""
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
