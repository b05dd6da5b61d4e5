"""The recurrence as a list of steps, each making one table of states from earlier ones.

Going up, a table lists the ways to treat a part of the tree. Going down, each such table gets an
*outside*: the ways to treat all the rest. The steps down are those up in reverse, as in backpropagation.
Table 0 is the empty choice, table 1 + v keeps node v, and table 1 + n + slot makes that choice.
"""

from typing import NamedTuple

from critnode.model.network import Indices, Mask
from critnode.solvers.compiled.types import NONE, Floats, Places

#: JOIN pairs the states of two tables, EITHER pools them, and CLOSE lets no mass through. Where
#: distances count, EXTEND moves a table along the edge above the node that its second table keeps.
JOIN, EITHER, CLOSE, EXTEND = range(4)
#: No node adds more steps than this, up and down together.
STEPS_PER_NODE = 27


class Program(NamedTuple):
    kind: Places
    first: Places
    second: Places
    #: The table that completes this one to whole answers.
    partner: Places
    #: Where distances count, for a table that keeps its node: the same part of the tree without it, or NONE.
    rival: Places
    #: The most mass that a state of this table can have.
    inside: Floats
    #: Three cells: the number of tables, how many of them go up, and the table of whole answers.
    counts: Indices


def step(program: Program, kind: int, a: int, b: int) -> int:
    """The table that a step makes; NONE stands for a table without states."""
    if a == NONE or b == NONE:
        return max(a, b) if kind == EITHER else NONE
    if kind == JOIN and min(a, b) == 0:
        return max(a, b)
    if kind >= CLOSE and program.inside[a] == 0:
        return a
    t = program.counts[0]
    program.counts[0] = t + 1
    program.kind[t], program.first[t], program.second[t], program.partner[t] = kind, a, b, NONE
    x, y = program.inside[a], program.inside[b]
    program.inside[t] = x + y if kind == JOIN else max(x, y) if kind == EITHER else x * (kind == EXTEND)
    return t


def write_up(
    parent: Indices,
    mass: Floats,
    allowed: Mask,
    wasteful: bool,
    by_distance: bool,
    program: Program,
    kept: Places,
    gone: Places,
) -> None:
    """Afterwards kept[v] is the table of v's subtree with its edge intact, and gone[v] has the cut too.

    Only if `wasteful` may an edge be cut although its upper end is removed.
    """
    n = len(parent)
    for t in range(1 + 3 * n):
        program.kind[t], program.partner[t] = NONE, NONE
        program.inside[t] = mass[t - 1] if 0 < t <= n else 0.0
    program.counts[0] = 1 + 3 * n
    for v in range(n):
        kept[v], gone[v] = 1 + v, 1 + n + v if allowed[v] else NONE
    total = 0
    for v in range(n):
        u, made = parent[v], program.counts[0]
        intact = step(program, EITHER, kept[v], gone[v])
        intact = offered = step(program, EXTEND, intact, 1 + v) if by_distance and u >= 0 else intact
        if u < 0:
            total = step(program, JOIN, total, step(program, CLOSE, intact, 0))
        else:
            if allowed[u] or allowed[n + v]:
                closed = step(program, CLOSE, intact, 0)
                cut = step(program, JOIN, closed, 1 + 2 * n + v if allowed[n + v] else NONE)
                offered = step(program, EITHER, intact, cut)
                if wasteful and allowed[u]:
                    closed = step(program, EITHER, closed, cut)
                gone[u] = step(program, JOIN, gone[u], closed)
            kept[u] = step(program, JOIN, kept[u], offered)
        if by_distance:
            for t in range(made, program.counts[0]):
                program.rival[t] = gone[u] if u >= 0 and t == kept[u] else NONE
        kept[v], gone[v] = intact, offered
    program.counts[1], program.counts[2] = program.counts[0], total


def write_down(program: Program) -> None:
    partner = program.partner
    partner[program.counts[2]] = 0
    for t in range(program.counts[1] - 1, -1, -1):
        kind, a, b = program.kind[t], program.first[t], program.second[t]
        if kind == NONE:
            break
        for _ in range(1 if kind >= CLOSE else 2):
            made = program.counts[0]
            outside = partner[t] if kind == EITHER else step(program, kind, partner[t], b)
            partner[a] = step(program, EITHER, partner[a], outside)
            for new in range(made, program.counts[0]):
                partner[new] = a
            a, b = b, a
