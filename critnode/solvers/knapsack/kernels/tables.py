"""Fills each step's table with the states that no other beats in both spending and amount."""

import math
from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import DONE, FULL, NONE, STOPPED, Floats, Places, StopFlag
from critnode.solvers.knapsack.kernels.steps import CLOSE, JOIN, Steps

#: `fill` also ends at a join that is larger than its rules allow.
CROWDED = 3
#: An amount that needs it is split into two words, and the lower one has this many bits.
FINE_BITS = 60
_FINE_MASK = (1 << FINE_BITS) - 1


class Tables(NamedTuple):
    """Table t is the states from start[t] to start[t + 1], by rising `spent`. An atom is its own state."""

    start: Places
    #: The use of all limits, packed.
    spent: Indices
    amount: Indices
    fine: Indices
    #: The cost at the prices in force.
    priced: Floats
    #: The two states that this is the sum of, or NONE and an atom.
    first: Places
    second: Places


class Rules(NamedTuple):
    #: As in `Packing`.
    bias: int
    guards: int
    low_bits: int
    most_amount: int
    most_fine: int
    #: The most that a join's state may spend beyond its first; and the most pairs in one join.
    window: int
    most_pairs: float
    #: The most that `priced` may exceed the least of a state in the guide that has no greater amount.
    gap: float
    guided: bool


class Beam(NamedTuple):
    """Keeps of each table the `width` states that are cheapest, and nearest to a target use."""

    width: int
    #: Per limit: where its field starts, its bits, its room, and the share of that which a removal uses.
    shift: Indices
    mask: Indices
    room: Indices
    usual: Floats
    #: Per limit and table, as a share of the room.
    target: Floats
    #: Room for one table's scores. The first cell becomes 1 once a state has been dropped.
    score: Floats


def excess(guide: Tables, t: int, amount: int, fine: int, priced: float) -> float:
    low, high = guide.start[t], guide.start[t + 1]
    while low < high:
        middle = (low + high) >> 1
        if (guide.amount[middle], guide.fine[middle]) <= (amount, fine):
            high = middle
        else:
            low = middle + 1
    return priced - guide.priced[low] if low < guide.start[t + 1] else 0.0


def move(tables: Tables, source: int, target: int) -> None:
    tables.spent[target], tables.amount[target] = tables.spent[source], tables.amount[source]
    tables.fine[target], tables.priced[target] = tables.fine[source], tables.priced[source]
    tables.first[target], tables.second[target] = tables.first[source], tables.second[source]


def merge(
    tables: Tables,
    guide: Tables,
    rules: Rules,
    t: int,
    i: int,
    i_end: int,
    added: int,
    j: int,
    j_end: int,
    out: int,
) -> int:
    """Pools the states from `i` with those from `j` plus the state `added`; returns where they end."""
    begin, more_spent, more_amount, more_fine = (
        out,
        tables.spent[added],
        tables.amount[added],
        tables.fine[added],
    )
    last_spent, last_amount = more_spent, (more_amount, more_fine)
    while i < i_end or j < j_end:
        summed = j < j_end
        if summed:
            spent, fine = tables.spent[j] + more_spent, tables.fine[j] + more_fine
            amount, fine = tables.amount[j] + more_amount + (fine >> FINE_BITS), fine & _FINE_MASK
            if i < i_end and spent >= tables.spent[i]:
                summed = spent == tables.spent[i] and (amount, fine) < (tables.amount[i], tables.fine[i])
        if summed:
            priced, first, second = tables.priced[j] + tables.priced[added], added, j
            j += 1
        else:
            spent, amount, fine, priced = tables.spent[i], tables.amount[i], tables.fine[i], tables.priced[i]
            first, second = tables.first[i], tables.second[i]
            i += 1
        if out > begin and (amount, fine) >= last_amount and not (spent ^ last_spent) >> rules.low_bits:
            continue
        if (amount, fine) > (rules.most_amount, rules.most_fine) or (spent + rules.bias) & rules.guards:
            continue
        if (excess(guide, t, amount, fine, priced) if rules.guided else priced) <= rules.gap:
            tables.spent[out], tables.amount[out], tables.fine[out] = spent, amount, fine
            tables.priced[out], tables.first[out], tables.second[out] = priced, first, second
            last_spent, last_amount = spent, (amount, fine)
            out += 1
    return out


def close(tables: Tables, rules: Rules, a: int, out: int) -> int:
    for i in range(tables.start[a], tables.start[a + 1]):
        cheapest = i == tables.start[a] or (tables.spent[i] ^ tables.spent[i - 1]) >> rules.low_bits != 0
        # An atom has not been checked yet.
        if cheapest and (tables.amount[i], tables.fine[i]) <= (rules.most_amount, rules.most_fine):
            move(tables, i, out)
            tables.amount[out] = tables.fine[out] = 0
            out += 1
    return out


def narrow(tables: Tables, guide: Tables, rules: Rules, beam: Beam, t: int, begin: int, end: int) -> int:
    limits, score, low, high = len(beam.room), beam.score, math.inf, 0.0
    reach, size = beam.width ** (1 / limits), len(beam.target) // limits
    for i in range(begin, end):
        value = max(0.0, excess(guide, t, tables.amount[i], tables.fine[i], tables.priced[i])) / rules.gap
        for k in range(limits):
            use = (tables.spent[i] >> beam.shift[k]) & beam.mask[k]
            value += abs(use / beam.room[k] - beam.target[k * size + t]) / (reach * beam.usual[k])
        score[1 + i - begin], low, high = value, min(low, value), max(high, value)
    for _ in range(16):
        middle, count = (low + high) / 2, 0
        for i in range(end - begin):
            count += score[1 + i] <= middle
        low, high = (middle, high) if count < beam.width else (low, middle)
    out, score[0] = begin, 1.0
    for i in range(begin, end):
        if score[1 + i - begin] <= high and out - begin < 2 * beam.width:
            move(tables, i, out)
            out += 1
    return out


def fill(
    steps: Steps,
    begin: int,
    end: int,
    rules: Rules,
    beam: Beam,
    guide: Tables,
    tables: Tables,
    stop: StopFlag,
) -> tuple[int, int]:
    """The tables from `begin` to `end`. Returns how it ended, and at which table."""
    start, room = tables.start, len(tables.spent)
    for t in range(begin, end):
        a, b, kind, base = steps.first[t], steps.second[t], steps.kind[t], start[t]
        if kind == JOIN and start[a + 1] - start[a] > start[b + 1] - start[b]:
            a, b = b, a
        top, size_a, size_b = base, start[a + 1] - start[a], start[b + 1] - start[b]
        if base + size_a + size_b > room:
            return FULL, t
        if kind == CLOSE:
            top = close(tables, rules, a, base)
        elif kind != JOIN:
            top = merge(tables, guide, rules, t, start[a], start[a + 1], 0, start[b], start[b + 1], base)
        elif size_a > 1 and size_a * float(size_b) > rules.most_pairs:
            return CROWDED, t
        elif size_a:
            last, least = start[b + 1], tables.spent[start[a]] + tables.spent[start[b]]
            for added in range(start[a], start[a + 1]):
                if stop[0] or 2 * top - base + size_b > room:
                    return (STOPPED if stop[0] else FULL), t
                while last > start[b] and tables.spent[added] + tables.spent[last - 1] - least > rules.window:
                    last -= 1
                size = merge(tables, guide, rules, t, base, top, added, start[b], last, top) - top
                if top > base:
                    for i in range(size):
                        move(tables, top + i, base + i)
                top = base + size
        if top - base > 2 * beam.width > 0:
            top = narrow(tables, guide, rules, beam, t, base, top)
        start[t + 1] = top
    return DONE, end


def trace(tables: Tables, state: int, stack: Places, atoms: Places) -> int:
    """Lists the atoms of `state`, without the empty one, and returns how many they are."""
    stack[0], depth, count = state, 1, 0
    while depth:
        depth -= 1
        first, second = tables.first[stack[depth]], tables.second[stack[depth]]
        if first != NONE:
            stack[depth], stack[depth + 1] = first, second
            depth += 2
        elif second:
            atoms[count] = second
            count += 1
    return count
