"""Each measure's recurrence as a list of steps, each making one table of states from earlier ones.

A state is what a part of the forest spends, and an *amount*. The first tables are the atoms, of one state
each: table 0 is the empty choice, 1 + v keeps node v, 1 + n + v removes it, and 1 + 2n + v cuts it from its
parent. Nodes are in postorder, so what a node's children offer it lies on top of a stack.
"""

from typing import NamedTuple

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.types import NONE, Places

#: JOIN adds each state of one table to each of another, EITHER pools them, and CLOSE sets the amount to 0.
JOIN, EITHER, CLOSE = 0, 1, 2
#: No node adds more tables than this, its atoms included.
TABLES_PER_NODE = 16


class Steps(NamedTuple):
    kind: Places
    first: Places
    second: Places
    #: One cell: the number of tables.
    size: Indices


class Shape(NamedTuple):
    """Per node."""

    parent: Indices
    children: Indices
    removable: Mask
    cuttable: Mask
    source: Mask


def step(steps: Steps, kind: int, a: int, b: int) -> int:
    """The table that a step makes; NONE stands for a table without states."""
    if a == NONE or b == NONE:
        return max(a, b) if kind == EITHER else NONE
    if (kind == JOIN and min(a, b) == 0) or (kind == EITHER and a == b):
        return max(a, b)
    t = steps.size[0]
    steps.size[0] = t + 1
    steps.kind[t], steps.first[t], steps.second[t] = kind, a, b
    return t


def join_all(steps: Steps, tables: Places, begin: int, end: int) -> int:
    """In rounds of pairs, so that few joins see a large table. It overwrites `tables`."""
    stride = 1
    while begin + stride < end:
        for i in range(begin, end - stride, 2 * stride):
            tables[i] = step(steps, JOIN, tables[i], tables[i + stride])
        stride *= 2
    return tables[begin] if begin < end else 0


def write_largest(shape: Shape, steps: Steps, stack: Places, notes: Places) -> int:
    """The amount is the mass attached to the part's root. Returns the table of whole answers.

    The rows of `notes` are, per node: the table that it offers its parent, the one in which it is removed,
    and the first and the end of the steps that join its children's offers.
    """
    n, top = len(shape.parent), 0
    for v in range(n):
        low, gone = top - shape.children[v], NONE
        if shape.removable[v]:
            gone = step(steps, JOIN, join_all(steps, stack, n + low, n + top), 1 + n + v)
        notes[n + v], notes[2 * n + v] = gone, steps.size[0]
        below = join_all(steps, stack, low, top)
        notes[3 * n + v] = steps.size[0]
        offer, closed = step(steps, EITHER, step(steps, JOIN, below, 1 + v), gone), NONE
        u = shape.parent[v]
        if u < 0 or shape.removable[u] or shape.cuttable[v]:
            closed = step(steps, CLOSE, offer, 0)
        if shape.cuttable[v]:
            offer = step(steps, EITHER, offer, step(steps, JOIN, closed, 1 + 2 * n + v))
        stack[low], stack[n + low], notes[v], top = offer, closed, offer, low + 1
    return join_all(steps, stack, n, n + top)


def write_components(shape: Shape, steps: Steps, stack: Places, notes: Places) -> int:
    """The amount is the removed nodes and the edges left; the components are all the nodes less that.

    Here atom 1 + v stands for the edge above v being left. The rows of `notes` are, per node, the tables
    of which every answer uses one.
    """
    n, top = len(shape.parent), 0
    for v in range(n):
        low, gone = top - shape.children[v], NONE
        if shape.removable[v]:
            gone = step(steps, JOIN, join_all(steps, stack, n + low, n + top), 1 + n + v)
        kept = join_all(steps, stack, low, top)
        notes[v], notes[n + v] = kept, gone
        edge = step(steps, EITHER, 1 + v, 1 + 2 * n + v if shape.cuttable[v] else NONE)
        stack[low] = step(steps, EITHER, step(steps, JOIN, kept, edge), gone)
        stack[n + low], top = step(steps, EITHER, kept, gone), low + 1
    return join_all(steps, stack, n, n + top)


def write_supplied(shape: Shape, steps: Steps, stack: Places, notes: Places) -> int:
    """The amount is the mass fed. A node is fed, cut off or removed; `notes` is as for components.

    The rows of `stack` are the offers to a parent in each of those states. A subtree without a source
    offers table 0 to a parent that is not fed.
    """
    n, top = len(shape.parent), 0
    for v in range(n):
        low = top - shape.children[v]
        removal = 1 + n + v if shape.removable[v] else NONE
        cut = 1 + 2 * n + v if shape.cuttable[v] else NONE
        fed = step(steps, JOIN, join_all(steps, stack, low, top), 1 + v)
        off = NONE if shape.source[v] else join_all(steps, stack, n + low, n + top)
        if off == 0:
            stack[low] = step(steps, EITHER, fed, step(steps, EITHER, removal, cut))
            stack[n + low] = stack[2 * n + low] = 0
        else:
            gone = NONE
            if removal != NONE:
                gone = step(steps, JOIN, join_all(steps, stack, 2 * n + low, 2 * n + top), removal)
            notes[v], notes[n + v], notes[2 * n + v] = fed, off, gone
            not_off, not_fed = step(steps, EITHER, fed, gone), step(steps, EITHER, off, gone)
            stack[low] = step(steps, EITHER, not_off, step(steps, JOIN, off, cut))
            stack[n + low] = step(steps, EITHER, not_fed, step(steps, JOIN, fed, cut))
            stack[2 * n + low] = step(steps, EITHER, not_off, off)
        top = low + 1
    return join_all(steps, stack, 2 * n, 2 * n + top)


def write_core(
    old: Steps, atoms: int, live: Mask, certain: Mask, new: Steps, name: Places, parts: Places
) -> int:
    """The live steps alone. A table that every answer uses is joined in last, so no other step carries it.

    `name` holds each table's new number, and comes with those of the atoms.
    """
    count = 0
    for t in range(atoms, old.size[0]):
        name[t] = step(new, old.kind[t], name[old.first[t]], name[old.second[t]]) if live[t] else NONE
        if certain[t] and name[t] != 0:
            parts[count], name[t] = name[t], 0
            count += 1
    return join_all(new, parts, 0, count)
