"""The moves of annealing. Each lists the vertices to remove and to put back, and estimates its effect.

An estimate takes a component to stay in one piece, since a split takes a search to find.
"""

import math
from typing import NamedTuple

from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.search.kernels.choice import STAMP, WORK, Choice, Limits, below
from critnode.solvers.search.kernels.components import Graph, Labels, alone, joining, label_of


class Moves(NamedTuple):
    #: Per limit: the price of one unit.
    price: Floats
    #: The vertices that a move removes, and those that it puts back.
    cut: Places
    back: Places
    #: Per component around a vertex: its label, and the first arc to it, their number, and the mass and the
    #: price of the neighbours there.
    part: Places
    rim_arc: Places
    rim_size: Places
    rim_mass: Floats
    rim_price: Floats
    #: What splitting gained at the last trial: per arc to the first vertex cut, then per vertex cut alone.
    split_gain: Floats
    #: Per removed vertex: the cost of its best move when it was last surveyed.
    barrier: Floats
    #: Quantiles of the exponential distribution.
    noise: Floats
    losses: Floats


def price_of(limits: Limits, moves: Moves, v: int) -> float:
    count, total = len(limits.room), 0.0
    for k in range(count):
        total += moves.price[k] * limits.usage[count * v + k]
    return total


def shedding(graph: Graph, whole: float, part: float) -> float:
    """The change of the loss when a component loses some of its mass."""
    return -alone(graph, part) - joining(graph, max(whole - part, 0.0), part)


def shift(
    graph: Graph,
    limits: Limits,
    labels: Labels,
    choice: Choice,
    moves: Moves,
    v: int,
    allowed: float,
    fresh: bool,
) -> tuple[int, float, int]:
    """Put v back, and remove its neighbours in the components that it should not join.

    Those are none, or one, or each where that is cheaper once v has joined a first one. Picks at random among
    the moves that promise to cost at most `allowed`; if there is none, a `fresh` call tries one anyway.
    Returns the number of cuts or NONE, the change of the loss, and the move's place in `split_gain` or NONE.
    """
    parts, kept = _survey(graph, limits, labels, choice, moves, v)
    refund, total, widest = price_of(limits, moves, v), graph.mass[v], 0
    whole = alone(graph, total)
    for i in range(parts):
        whole += joining(graph, total, labels.mass[moves.part[i]])
        total += labels.mass[moves.part[i]]
        widest = i if moves.rim_price[i] > moves.rim_price[widest] else widest
    barrier, passed = whole - refund, int(whole - refund <= allowed)
    chosen, change, odds, spare, spare_change = NONE, whole, 0, NONE, 0.0
    for i in range(parts):
        mass = labels.mass[moves.part[i]]
        estimate = whole - joining(graph, total - mass, mass) + shedding(graph, mass, moves.rim_mass[i])
        if moves.rim_price[i] < math.inf:
            cost = estimate + moves.rim_price[i] - refund - moves.split_gain[moves.rim_arc[i]]
            barrier = min(barrier, cost)
            if cost <= allowed:
                passed += 1
                if not below(choice, passed):
                    chosen, change = i, estimate
            elif fresh:
                weight = 1 + 64 // moves.rim_size[i] ** 2
                odds += weight
                if below(choice, odds) < weight:
                    spare, spare_change = i, estimate
    joins = False
    if parts > 2:
        host = widest if below(choice, 4) else below(choice, parts)
        estimate, cost = _join_one(graph, labels, moves, v, parts, host)
        barrier = min(barrier, cost - refund)
        if cost - refund <= allowed:
            passed += 1
            if not below(choice, passed):
                joins, change = True, estimate
    moves.barrier[v] = barrier
    if not passed:
        if spare == NONE:
            return NONE, 0.0, NONE
        chosen, change = spare, spare_change
    cuts = 0
    for i in range(kept):
        w = moves.cut[cuts] = moves.cut[i]
        cuts += (
            labels.met[labels.label[w]] == NONE
            if joins
            else chosen != NONE and labels.label[w] == moves.part[chosen]
        )
    return cuts, change, NONE if joins or chosen == NONE else moves.rim_arc[chosen]


def _survey(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, v: int
) -> tuple[int, int]:
    """The number of components around v, and of its neighbours in them, which are listed in `cut`."""
    base, parts, kept = choice.counters[STAMP], 0, 0
    for arc in range(graph.start[v], graph.start[v + 1]):
        moves.cut[kept] = arc
        kept += not choice.gone[graph.head[arc]]
    for i in range(kept):
        arc = moves.cut[i]
        w = moves.cut[i] = graph.head[arc]
        label = label_of(labels, w)
        if labels.met[label] < base:
            labels.met[label], moves.part[parts], moves.rim_arc[parts] = base + parts, label, arc
            moves.rim_size[parts], moves.rim_mass[parts], moves.rim_price[parts] = 0, 0.0, 0.0
            parts += 1
        part = labels.met[label] - base
        moves.rim_size[part] += 1
        moves.rim_mass[part] += graph.mass[w]
        moves.rim_price[part] += price_of(limits, moves, w) if limits.free[w] else math.inf
    choice.counters[STAMP] += parts
    choice.counters[WORK] += 10 + graph.start[v + 1] - graph.start[v] + 2 * kept + 4 * parts
    return parts, kept


def _join_one(
    graph: Graph, labels: Labels, moves: Moves, v: int, parts: int, host: int
) -> tuple[float, float]:
    """The change of the loss, without and with the price of the cuts; marks the parts to cut in `met`."""
    mass = graph.mass[v] + labels.mass[moves.part[host]]
    change = alone(graph, graph.mass[v]) + joining(graph, graph.mass[v], labels.mass[moves.part[host]])
    price = 0.0
    for i in range(parts):
        if i != host:
            other = labels.mass[moves.part[i]]
            joined, shed = joining(graph, mass, other), shedding(graph, other, moves.rim_mass[i])
            if shed + moves.rim_price[i] < joined:
                change, price, labels.met[moves.part[i]] = change + shed, price + moves.rim_price[i], NONE
            else:
                change, mass = change + joined, mass + other
    return change, change + price


def carry(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, v: int, u: int
) -> tuple[int, int, float]:
    """Carry u across the removed v, by cutting it off on its other sides; this is how cut edges move.

    Half the time only one side is cut, which has no estimate. Returns the cuts, the returns and the change.
    """
    cuts, backs, beyond = 0, 1, _beyond(graph, labels, v, u)
    for arc in range(graph.start[u], graph.start[u + 1]):
        w = graph.head[arc]
        if labels.label[w] != NONE:
            if limits.free[w]:
                moves.cut[cuts] = w
                cuts += 1
        elif w != v and beyond != NONE and _beyond(graph, labels, w, u) == beyond:
            moves.back[backs] = w
            backs += 1
    choice.counters[WORK] += 2 * (graph.start[u + 1] - graph.start[u])
    if cuts > 1 and below(choice, 2):
        moves.cut[0] = moves.cut[below(choice, cuts)]
        return 1, backs, math.inf
    change = shedding(graph, labels.mass[label_of(labels, u)], graph.mass[u]) + alone(graph, graph.mass[u])
    if beyond != NONE:
        change += joining(graph, graph.mass[u], labels.mass[beyond])
    return cuts, backs, change


def _beyond(graph: Graph, labels: Labels, edge: int, end: int) -> int:
    """The component at the other end of an edge; NONE if there is none, or `edge` is a node."""
    if edge < graph.nodes:
        return NONE
    other = graph.head[graph.start[edge]] + graph.head[graph.start[edge] + 1] - end
    return NONE if labels.label[other] == NONE else label_of(labels, other)
