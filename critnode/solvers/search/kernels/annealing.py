"""Simulated annealing with a price on each limit, which is steered so that about all of it is spent."""

import math
from typing import NamedTuple

from critnode.solvers.compiled.types import NONE
from critnode.solvers.search.kernels.choice import (
    LABELS,
    SIZE,
    WORK,
    Choice,
    Limits,
    below,
    feasible,
    flip,
    keep_as_best,
)
from critnode.solvers.search.kernels.components import (
    COUNT,
    Graph,
    Labels,
    attach,
    cost_of_return,
    detach,
    label_of,
    relabel,
)
from critnode.solvers.search.kernels.moves import Moves, carry, price_of, shedding, shift

#: Moves between two changes of the prices and the temperature.
_BATCH = 128
#: One move in so many removes a random vertex; and one in so many is tried whatever its estimate.
_REMOVALS, _FRESH = 3, 12
#: The least steps that the search for a split may take.
_EFFORT = 2500
#: Each removal too many raises the price by this share, which would compound `_GAIN` times in a whole run.
_SLOPE, _GAIN = 0.08, 50


class Schedule(NamedTuple):
    work: int
    #: The first temperature and the last before a final quench, as shares of the price of a typical removal.
    hot: float
    cold: float
    #: The limits start this many times too wide, and narrow until shortly before the end.
    widening: float


def anneal(
    graph: Graph, limits: Limits, labels: Labels, choice: Choice, moves: Moves, schedule: Schedule
) -> None:
    """Leaves the best feasible choice that it saw in `choice.best`."""
    counters, count, vertices = choice.counters, len(limits.room), len(graph.mass)
    began, due, loss, best = counters[WORK], 0, 0.0, math.inf
    done = unit = excess = temperature = stiffness = slack = 0.0
    step, first_unit = 0, 0.0
    while True:
        if counters[WORK] >= due or counters[LABELS] > len(labels.parent) - 3 * vertices:
            loss = relabel(graph, labels, choice, moves.losses)
            due = counters[WORK] + 50 * (vertices + len(graph.head))
        # Were the start counted, a run would often return just that, and add nothing to a population.
        if loss < best and done > 0.2 and feasible(limits, choice):
            best = loss
            keep_as_best(choice)
        if step % _BATCH == 0:
            lap = (counters[WORK] - began) / schedule.work - done
            done += lap
            if done >= 1 or choice.stop[0] or (best <= 0 and graph.loss != COUNT):
                return
            widening = schedule.widening ** max(0.0, 1 - done / 0.9)
            size, unit, excess = max(counters[SIZE], 1), 0.0, 0.0
            slope = max(_SLOPE, 0.5 / size)
            for k in range(count):
                target = limits.room[k] * widening
                over = (choice.used[k] - target) * size / target
                price = moves.price[k] * (1 + min(_GAIN * lap, 0.3) * min(max(slope * over, -0.75), 3.0))
                price = moves.price[k] = min(max(price, 1e-150), 1e150)
                unit += price * target / size
                excess += price * (choice.used[k] - target)
            for k in range(count):
                moves.price[k] = max(moves.price[k], 1e-3 * unit / limits.room[k])
            # If the temperature rose with the price, it would keep up the very excess that raises the price.
            first_unit = first_unit or unit
            temperature = min(unit, 1.5 * first_unit) * schedule.hot * (schedule.cold / schedule.hot) ** done
            temperature *= min(1.0, 0.2 + 6 * (1 - done))
            stiffness = slope / unit
            slack = abs(min(max(stiffness * excess, -0.75), 3.0)) * unit
        step += 1
        counters[WORK] += 2

        allowed = temperature * moves.noise[below(choice, len(moves.noise))]
        fresh, memory, backs = not below(choice, _FRESH), NONE, 1
        if step % _REMOVALS == 0 or not counters[SIZE]:
            u = limits.free_items[below(choice, len(limits.free_items))]
            if choice.gone[u]:
                continue
            moves.cut[0], cuts, backs, memory = u, 1, 0, len(graph.head) + u
            change = shedding(graph, labels.mass[label_of(labels, u)], graph.mass[u])
            counters[WORK] += 4
            hope = allowed + slack + moves.split_gain[memory] - price_of(limits, moves, u)
            if change > hope and not fresh:
                continue
        else:
            v = choice.members[below(choice, counters[SIZE])]
            if moves.barrier[v] > allowed + slack and not fresh and v < graph.nodes:
                continue
            degree, u, moves.back[0] = graph.start[v + 1] - graph.start[v], v, v
            if degree:
                u = graph.head[graph.start[v] + below(choice, degree)]
            if not choice.gone[u] and (v >= graph.nodes or not limits.free[u]) and below(choice, 4):
                cuts, backs, change = carry(graph, limits, labels, choice, moves, v, u)
            else:
                cuts, change, memory = shift(graph, limits, labels, choice, moves, v, allowed + slack, fresh)
                if cuts == NONE:
                    continue
        spent = 0.0
        for i in range(cuts):
            spent += price_of(limits, moves, moves.cut[i])
        for i in range(backs):
            spent -= price_of(limits, moves, moves.back[i])
        # Each removal beyond the limits is dearer than the last. At a fixed price, a graph that keeps a
        # giant component would fall apart wholly or not at all.
        allowed -= spent * min(max(1 + stiffness * (excess + spent / 2), 0.25), 4.0)
        if change > allowed and memory == NONE and not (cuts and (fresh or (cuts == 1 and step & 3 == 0))):
            continue

        # Mostly short, yet every length gets about the same share of the work.
        effort = _EFFORT * (1 << 20) // (1 + below(choice, 1 << 20))
        before = loss
        for i in range(cuts):
            loss -= detach(graph, labels, choice, moves.cut[i], effort)
        actual = loss - before + (cost_of_return(graph, labels, choice, moves.back[0]) if backs else 0.0)
        accepted = actual <= allowed
        if memory != NONE:
            moves.split_gain[memory] = max(change - actual, 0.0)
        for i in range(backs if accepted else cuts):
            loss += attach(graph, labels, choice, moves.back[i] if accepted else moves.cut[i])
        if accepted:
            excess += spent
            slack = abs(min(max(stiffness * excess, -0.75), 3.0)) * unit
            for i in range(cuts + backs):
                v = moves.cut[i] if i < cuts else moves.back[i - cuts]
                flip(limits, choice, v)
                moves.barrier[v] = -math.inf
                for arc in range(graph.start[v], graph.start[v + 1]):
                    moves.barrier[graph.head[arc]] = -math.inf
                counters[WORK] += 8 + (graph.start[v + 1] - graph.start[v]) // 2
