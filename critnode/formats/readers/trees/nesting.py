"""What outlines and nested names have in common."""

from collections.abc import Iterable

from critnode.formats.readers.draft import Branch, Draft


def parents_by_depth(depths: Iterable[float]) -> list[int | None]:
    """For each entry, the position of the nearest one before it that is less deep.

    >>> parents_by_depth([0, 1, 2, 1, 0])
    [None, 0, 1, 0, None]
    """
    parents: list[int | None] = []
    above: list[tuple[float, int]] = []
    for position, depth in enumerate(depths):
        while above and above[-1][0] >= depth:
            above.pop()
        parents.append(above[-1][1] if above else None)
        above.append((depth, position))
    return parents


def add_nested(draft: Draft, nodes: list[Branch]) -> None:
    """A forest; but two levels, whose tops come back below each other, list each node's neighbours."""
    tops = {name: attributes for name, parent, attributes, _ in nodes if parent is None}
    arcs = [(nodes[parent], name, link) for name, parent, _, link in nodes if parent is not None]
    if all(top[1] is None for top, *_ in arcs) and any(
        name in tops and name != top[0] for top, name, _ in arcs
    ):
        draft.nodes.update(tops)
        draft.add_arcs((top[0], name, link, None) for top, name, link in arcs)
    else:
        draft.add_tree(nodes)
