"""The loss where it depends on distances or on listed pairs, by one search from each node concerned."""

import math
from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.search.kernels.choice import STAMP, WORK, Choice, pop, push


class Metric(NamedTuple):
    """Items are the instance's elements."""

    start: Places
    #: Per arc: its far end, its element and its length.
    head: Places
    edge: Places
    length: Floats
    #: Per edge: one of its ends.
    tail: Places
    #: Per node; with listed pairs, only whether it is in one.
    mass: Floats
    #: The listed pairs, from both of their ends.
    pair_start: Places
    partner: Places
    pair_cost: Floats
    listed: bool
    hops: bool
    #: Whether a cost is divided by the distance.
    harmonic: bool
    low: float
    high: float


class Searches(NamedTuple):
    #: Per node: the last search that reached it, at what distance, and from which node by which element.
    visit: Indices
    distance: Floats
    before: Places
    through: Places
    #: The nodes reached, nearest first.
    order: Places
    keys: Floats
    heap: Places
    #: The nodes near the element being weighed, and per node the share of a pair that it counts as a target.
    near: Places
    counted: Floats
    carried: Floats


def explore(metric: Metric, searches: Searches, choice: Choice, source: int, radius: float) -> int:
    """List the nodes within `radius` in `searches.order`, and return their number."""
    stamp = choice.counters[STAMP] = choice.counters[STAMP] + 1
    visit, distance, order, gone = searches.visit, searches.distance, searches.order, choice.gone
    visit[source], distance[source], order[0] = stamp, 0.0, source
    at, size, waiting, steps = 0, 1, 0, 0
    while at < size:
        v = order[at]
        at += 1
        if metric.hops and distance[v] + 1 > radius:
            break
        steps += 2 + metric.start[v + 1] - metric.start[v]
        for arc in range(metric.start[v], metric.start[v + 1]):
            w = metric.head[arc]
            if metric.hops and visit[w] == stamp:
                continue
            far = distance[v] + metric.length[arc]
            if (
                gone[w]
                or gone[metric.edge[arc]]
                or far > radius
                or (visit[w] == stamp and far >= distance[w])
            ):
                continue
            visit[w], distance[w], searches.before[w], searches.through[w] = stamp, far, v, metric.edge[arc]
            if metric.hops:
                order[size] = w
                size += 1
            else:
                push(searches.keys, searches.heap, waiting, far, w)
                waiting, steps = waiting + 1, steps + 8
        while waiting and at == size:
            far, w, waiting = searches.keys[0], searches.heap[0], waiting - 1
            pop(searches.keys, searches.heap, waiting)
            if far == distance[w]:
                order[size] = w
                size += 1
    choice.counters[WORK] += 4 + steps + size
    return size


def _decay(metric: Metric, distance: float) -> float:
    if distance < metric.low:
        return 0.0
    return 1 / distance if metric.harmonic else 1.0


def _cost_from(metric: Metric, searches: Searches, choice: Choice, source: int, size: int) -> float:
    """The cost of the pairs of `source` with the nodes just reached, each of which is left in `carried`."""
    total, carried = 0.0, searches.carried
    if metric.listed:
        for i in range(metric.pair_start[source], metric.pair_start[source + 1]):
            v = metric.partner[i]
            if searches.visit[v] == choice.counters[STAMP]:
                carried[v] = metric.pair_cost[i] * _decay(metric, searches.distance[v]) * searches.counted[v]
                total += carried[v]
        choice.counters[WORK] += metric.pair_start[source + 1] - metric.pair_start[source]
        return total
    for i in range(1, size):
        v = searches.order[i]
        cost = metric.mass[source] * metric.mass[v] * _decay(metric, searches.distance[v])
        carried[v] = cost * searches.counted[v]
        total += carried[v]
    return total


def add_loads(
    metric: Metric, searches: Searches, choice: Choice, sources: Places, load: Floats, work: int
) -> tuple[int, float]:
    """Add to each element the cost of the pairs whose shortest path, one for each, uses it.

    Takes `sources` in turn until the work is done; returns how many, and the cost of their pairs.
    """
    done, total, carried = 0, 0.0, searches.carried
    work += choice.counters[WORK]
    while done < len(sources) and not (done and (choice.stop[0] or choice.counters[WORK] >= work)):
        source = sources[done]
        done += 1
        if choice.gone[source]:
            continue
        size = explore(metric, searches, choice, source, metric.high)
        for i in range(size):
            carried[searches.order[i]] = 0.0
        total += _cost_from(metric, searches, choice, source, size)
        for i in range(size - 1, 0, -1):
            v = searches.order[i]
            load[v] += carried[v]
            load[searches.through[v]] += carried[v]
            carried[searches.before[v]] += carried[v]
        load[source] += carried[source]
        choice.counters[WORK] += 2 * size
    return done, total


def gain_of(metric: Metric, searches: Searches, choice: Choice, element: int, deadline: int) -> float:
    """The loss with `element` less the loss without it; not a number if the work ran out first.

    A pair that it matters to has a path through it, so one of the two lies within half the greatest distance.
    """
    nodes, was_gone = len(metric.mass), choice.gone[element]
    centre = element if element < nodes else metric.tail[element - nodes]
    if centre != element and choice.gone[centre]:
        return 0.0
    choice.gone[element] = False
    count = explore(metric, searches, choice, centre, metric.high / 2)
    for i in range(count):
        searches.near[i], searches.counted[searches.order[i]] = searches.order[i], 0.5
    # Where distances do not matter, one search serves all the nodes of a component.
    shared = metric.listed and not (metric.harmonic or metric.low > 0 or metric.high < math.inf)
    gain = 0.0
    for sign in (1.0, -1.0):
        choice.gone[element], first = sign < 0, choice.counters[STAMP]
        for i in range(count):
            source = searches.near[i]
            if choice.gone[source] or not metric.mass[source] or (shared and searches.visit[source] > first):
                continue
            if choice.stop[0] or choice.counters[WORK] > deadline:
                gain = math.nan
                break
            size = explore(metric, searches, choice, source, metric.high)
            for j in range(size if shared else 1):
                gain += sign * _cost_from(metric, searches, choice, searches.order[j], size)
    for i in range(count):
        searches.counted[searches.near[i]] = 1.0
    choice.gone[element] = was_gone
    return gain


def neighbour(metric: Metric, element: int, pick: int, edge: bool) -> int:
    """A node or an edge next to `element`, by a random `pick`; NONE if there is none."""
    nodes = len(metric.mass)
    v = element if element < nodes else metric.tail[element - nodes]
    if v != element and pick & 1:
        for arc in range(metric.start[v], metric.start[v + 1]):
            if metric.edge[arc] == element:
                v = metric.head[arc]
                break
    degree = metric.start[v + 1] - metric.start[v]
    if not degree:
        return NONE
    arc = metric.start[v] + (pick >> 1) % degree
    return metric.edge[arc] if edge else metric.head[arc]
