"""Simulated annealing with a price on each limit, which is steered so that about all of it is spent."""

import math
from typing import NamedTuple

from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.search.kernels.choice import (
    LABELS,
    SIZE,
    STAMP,
    WORK,
    Choice,
    Limits,
    below,
    exponential,
    feasible,
    flip,
    keep_as_best,
)
from critnode.solvers.search.kernels.components import (
    COUNT,
    Graph,
    Labels,
    alone,
    attach,
    cost_of_return,
    detach,
    joining,
    label_of,
    relabel,
)

#: Moves between two changes of the prices and the temperature.
_BATCH = 32


class Schedule(NamedTuple):
    work: int
    #: The first and last temperature, as shares of the price of a typical removal.
    hot: float
    cold: float
    #: The limits start this many times too wide, and narrow during the first half.
    widening: float
    tune: Floats


class Moves(NamedTuple):
    #: Per limit: the price of one unit.
    price: Floats
    #: The vertices that a move removes, and those that it puts back.
    cut: Places
    back: Places
    #: Per component around a vertex: the mass and the price of its neighbours there.
    rim_mass: Floats
    rim_price: Floats
    #: Per vertex, removed alone and in a swap: what splitting its component gained when last tried.
    split_gain: Floats
    losses: Floats


def anneal(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, schedule: Schedule
) -> None:
    """Leaves the best feasible choice that it saw in `choice.best`."""
    counters, count, vertices = choice.counters, len(limits.room), len(graph.mass)
    began, due, loss, best = counters[WORK], 0, 0.0, math.inf
    unit = excess = temperature = stiffness = 0.0
    step = 0
    tune = schedule.tune
    while True:
        if counters[WORK] >= due or counters[LABELS] > len(labels.parent) - 3 * vertices:
            loss = relabel(graph, labels, choice, moves.losses)
            due = counters[WORK] + 50 * (vertices + len(graph.head))
        if loss < best and feasible(limits, choice):
            best = loss
            keep_as_best(choice)
        if step % _BATCH == 0:
            done = (counters[WORK] - began) / schedule.work
            if done >= 1 or choice.stop[0] or (best <= 0 and graph.loss != COUNT):
                return
            widening = schedule.widening ** max(0.0, 1 - 2 * done)
            size, unit, excess = max(counters[SIZE], 1), 0.0, 0.0
            for k in range(count):
                target = limits.room[k] * widening
                over = (choice.used[k] - target) * size / target
                price = moves.price[k] * (1 + tune[0] * min(max(over, -4.0), 4.0))
                price = moves.price[k] = min(max(price, 1e-150), 1e150)
                unit += price * target / size
                excess += price * (choice.used[k] - target)
            for k in range(count):
                moves.price[k] = max(moves.price[k], 1e-3 * unit / limits.room[k])
            temperature = unit * schedule.hot * (schedule.cold / schedule.hot) ** done
            stiffness = max(tune[1], 0.5 / size) / unit
        step += 1
        counters[WORK] += 8

        kind = below(choice, 100)
        if kind < tune[2] or not counters[SIZE]:
            u = limits.free_items[below(choice, len(limits.free_items))]
            if choice.gone[u]:
                continue
            moves.cut[0], cuts, backs = u, 1, 0
            change = _shedding(graph, labels.mass[label_of(labels, u)], graph.mass[u])
        else:
            v = moves.back[0] = choice.members[below(choice, counters[SIZE])]
            degree, u = graph.start[v + 1] - graph.start[v], v
            if degree and kind >= tune[3]:
                u = graph.head[graph.start[v] + below(choice, degree)]
            if choice.gone[u]:
                cuts, backs, change = 0, 1, cost_of_return(graph, labels, choice, v)
            elif limits.free[u] and (v < graph.nodes or kind & 2):
                cuts, change = _shift(graph, limits, labels, choice, moves, v, u, kind < tune[4])
                backs = 1
            else:
                cuts, backs, change = _carry(graph, limits, labels, choice, moves, v, u)
        spent = 0.0
        for i in range(cuts):
            spent += _price(limits, moves, moves.cut[i])
        for i in range(backs):
            spent -= _price(limits, moves, moves.back[i])
        # Each removal beyond the limits is dearer than the last. At a fixed price, a graph that keeps a
        # giant component would fall apart wholly or not at all.
        charge = spent * min(max(1 + stiffness * (excess + spent / 2), 0.25), 4.0)
        allowed = temperature * exponential(choice) - charge

        # `change` ignores splits, which take a search to find. That is mostly spared where it failed before.
        memory = 2 * moves.cut[0] + min(backs, 1) if cuts else 0
        if change > allowed:
            if not cuts:
                continue
            hopeless = cuts > 1 or change - moves.split_gain[memory] > allowed
            if hopeless and below(choice, int(tune[5]) * cuts * cuts):
                continue
        # Mostly short, yet every length gets about the same share of the work.
        effort = int(tune[6]) * (1 << 20) // (1 + below(choice, 1 << 20))
        before = loss
        for i in range(cuts):
            loss -= detach(graph, labels, choice, moves.cut[i], effort)
        accepted = True
        if cuts:
            actual = loss - before + (cost_of_return(graph, labels, choice, moves.back[0]) if backs else 0.0)
            accepted = actual <= allowed
            if cuts == 1:
                moves.split_gain[memory] = change - actual
        for i in range(backs if accepted else cuts):
            loss += attach(graph, labels, choice, moves.back[i] if accepted else moves.cut[i])
        if accepted:
            excess += spent
            for i in range(cuts + backs):
                flip(limits, choice, moves.cut[i] if i < cuts else moves.back[i - cuts])


def _price(limits: Limits, moves: Moves, v: int) -> float:
    count, total = len(limits.room), 0.0
    for k in range(count):
        total += moves.price[k] * limits.usage[count * v + k]
    return total


def _shedding(graph: Graph, whole: float, part: float) -> float:
    """The change of the loss when a component loses some mass and stays in one piece."""
    return -alone(graph, part) - joining(graph, max(whole - part, 0.0), part)


def _shift(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, v: int, u: int, towards: bool
) -> tuple[int, float]:
    """Move a separator past v, by removing its neighbours in the components that it should not join.

    Those are the component of u; or, if v goes `towards` u, every other where that is cheaper than joining.
    """
    base, parts = choice.counters[STAMP], 0
    for arc in range(graph.start[v], graph.start[v + 1]):
        w = graph.head[arc]
        if labels.label[w] != NONE:
            label = label_of(labels, w)
            if labels.met[label] < base:
                labels.met[label], labels.around[parts] = base + parts, label
                moves.rim_mass[parts] = moves.rim_price[parts] = 0.0
                parts += 1
            part = labels.met[label] - base
            moves.rim_mass[part] += graph.mass[w]
            moves.rim_price[part] += _price(limits, moves, w) if limits.free[w] else math.inf
    choice.counters[STAMP] += parts
    choice.counters[WORK] += 2 * (graph.start[v + 1] - graph.start[v])

    chosen, mass = labels.label[u], graph.mass[v]
    change = alone(graph, mass)
    if towards:
        change += joining(graph, mass, labels.mass[chosen])
        mass += labels.mass[chosen]
    for part in range(parts):
        label = labels.around[part]
        if label == chosen and towards:
            continue
        joined = joining(graph, mass, labels.mass[label])
        shed = _shedding(graph, labels.mass[label], moves.rim_mass[part])
        if shed + moves.rim_price[part] < (joined if towards else math.inf if label == chosen else -math.inf):
            change += shed
            labels.met[label] = NONE
        else:
            change += joined
            mass += labels.mass[label]
    cuts = 0
    for arc in range(graph.start[v], graph.start[v + 1]):
        w = graph.head[arc]
        if labels.label[w] != NONE and labels.met[labels.label[w]] == NONE:
            moves.cut[cuts] = w
            cuts += 1
    return cuts, change


def _carry(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, v: int, u: int
) -> tuple[int, int, float]:
    """Carry u across the removed v, by cutting it off on its other sides; this is how cut edges move."""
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
        return 1, backs, cost_of_return(graph, labels, choice, v)
    change = _shedding(graph, labels.mass[label_of(labels, u)], graph.mass[u]) + alone(graph, graph.mass[u])
    if beyond != NONE:
        change += joining(graph, graph.mass[u], labels.mass[beyond])
    return cuts, backs, change


def _beyond(graph: Graph, labels: Labels, edge: int, end: int) -> int:
    """The component at the other end of an edge; NONE if there is none, or `edge` is a node."""
    if edge < graph.nodes:
        return NONE
    other = graph.head[graph.start[edge]] + graph.head[graph.start[edge] + 1] - end
    return NONE if labels.label[other] == NONE else label_of(labels, other)
