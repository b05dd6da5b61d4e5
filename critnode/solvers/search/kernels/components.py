"""Follows the components of a graph while vertices go and return.

A label stands for one component or for several, since the search for a split may give up. That can only
overstate the loss, and `relabel` sets it right.
"""

from typing import NamedTuple

from critnode.model.network import Indices
from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.search.kernels.choice import LABELS, STAMP, WORK, Choice

#: What a component loses: its pairs, -1, its mass if it holds a source, or the square of its excess.
PAIRS, COUNT, SUPPLIED, EXCESS = range(4)
GONE = 1 << 62


class Graph(NamedTuple):
    """Only vertices are removed: an edge that may be cut is a vertex without mass between its ends."""

    start: Places
    head: Places
    mass: Floats
    #: The vertices from here on stand for edges.
    nodes: int
    loss: int
    #: SUPPLIED: the mass added to each source, above all the rest together. EXCESS: where it begins.
    level: float


class Labels(NamedTuple):
    #: Per vertex: its label, NONE where removed; and the last search that reached it, or GONE.
    label: Places
    visit: Indices
    #: Per label: a union-find forest, the mass at each root, and the last survey that met it.
    parent: Places
    mass: Floats
    met: Indices
    queue: Places
    #: Per neighbour of a removed vertex: a union-find forest of the searches that start there, and at each
    #: root the vertices still to visit and the mass visited.
    leader: Places
    pending: Places
    found: Floats


def alone(graph: Graph, mass: float) -> float:
    """The loss of a single vertex. With `joining`, it spares the difference of two great squares."""
    if graph.loss == COUNT:
        return -1.0 if mass > 0 else 0.0
    return max(mass - graph.level, 0.0) ** 2 if graph.loss == EXCESS else 0.0


def joining(graph: Graph, a: float, b: float) -> float:
    """What the loss grows by when parts of these masses become one."""
    if graph.loss == PAIRS:
        return a * b
    if graph.loss == SUPPLIED:
        return min(a, b) if min(a, b) < graph.level <= max(a, b) else 0.0
    return alone(graph, a + b) - alone(graph, a) - alone(graph, b)


def root(parent: Places, x: int) -> int:
    while parent[x] != x:
        parent[x] = parent[parent[x]]
        x = parent[x]
    return x


def label_of(labels: Labels, v: int) -> int:
    label = labels.label[v]
    if labels.parent[label] != label:
        label = labels.label[v] = root(labels.parent, label)
    return label


def relabel(graph: Graph, labels: Labels, choice: Choice, losses: Floats) -> float:
    """Give each component a label of its own and its entry in `losses`; returns their sum."""
    for v in range(len(graph.mass)):
        labels.label[v], labels.visit[v] = NONE, GONE if choice.gone[v] else 0
    count, total = 0, 0.0
    for first in range(len(graph.mass)):
        if labels.label[first] != NONE or choice.gone[first]:
            continue
        labels.label[first], labels.queue[0] = count, first
        at, size, mass, loss = 0, 1, 0.0, 0.0
        while at < size:
            v = labels.queue[at]
            at += 1
            loss += alone(graph, graph.mass[v]) + joining(graph, mass, graph.mass[v])
            mass += graph.mass[v]
            for arc in range(graph.start[v], graph.start[v + 1]):
                w = graph.head[arc]
                if labels.label[w] == NONE and not choice.gone[w]:
                    labels.label[w], labels.queue[size] = count, w
                    size += 1
        labels.parent[count], labels.mass[count], losses[count] = count, mass, loss
        count, total = count + 1, total + loss
    choice.counters[LABELS] = count
    choice.counters[WORK] += 3 * len(graph.mass) + len(graph.head)
    return total


def cost_of_return(graph: Graph, labels: Labels, choice: Choice, v: int) -> float:
    stamp = choice.counters[STAMP] = choice.counters[STAMP] + 1
    mass = graph.mass[v]
    cost = alone(graph, mass)
    for arc in range(graph.start[v], graph.start[v + 1]):
        if labels.label[graph.head[arc]] != NONE:
            label = label_of(labels, graph.head[arc])
            if labels.met[label] != stamp:
                labels.met[label] = stamp
                cost += joining(graph, mass, labels.mass[label])
                mass += labels.mass[label]
    choice.counters[STAMP] += 1
    choice.counters[WORK] += 2 + graph.start[v + 1] - graph.start[v]
    return cost


def attach(graph: Graph, labels: Labels, choice: Choice, v: int) -> float:
    """Join a removed vertex to the components around it; returns the rise of the loss."""
    mass, own = graph.mass[v], NONE
    cost = alone(graph, mass)
    for arc in range(graph.start[v], graph.start[v + 1]):
        if labels.label[graph.head[arc]] != NONE:
            label = label_of(labels, graph.head[arc])
            if label != own:
                other = labels.mass[label]
                cost += joining(graph, mass, other)
                if own == NONE:
                    own = label
                elif other > mass:
                    labels.parent[own] = label
                    own = label
                else:
                    labels.parent[label] = own
                mass += other
    if own == NONE:
        own = choice.counters[LABELS]
        labels.parent[own] = own
        choice.counters[LABELS] += 1
    labels.label[v], labels.visit[v], labels.mass[own] = own, 0, mass
    choice.counters[WORK] += 4 + graph.start[v + 1] - graph.start[v]
    return cost


def detach(graph: Graph, labels: Labels, choice: Choice, u: int, effort: int) -> float:
    """Take a vertex out of its component; returns the fall of the loss.

    A search starts from each neighbour. They merge where they meet and end when only one is left, so the
    largest piece is never walked through. They also end after `effort` steps.
    """
    own, visit, queue = label_of(labels, u), labels.visit, labels.queue
    labels.label[u], visit[u] = NONE, GONE
    base, size = choice.counters[STAMP], 0
    for arc in range(graph.start[u], graph.start[u + 1]):
        w = graph.head[arc]
        if visit[w] != GONE:
            visit[w], queue[size] = base + size, w
            labels.leader[size], labels.pending[size], labels.found[size] = size, 1, 0.0
            size += 1
    searches = running = size
    choice.counters[STAMP] += size
    at = steps = closed = 0
    while running > 1 and steps < effort:
        v = queue[at]
        at += 1
        search = root(labels.leader, visit[v] - base)
        pending = labels.pending[search] - 1
        labels.found[search] += graph.mass[v]
        steps += 3 + graph.start[v + 1] - graph.start[v]
        for arc in range(graph.start[v], graph.start[v + 1]):
            w = graph.head[arc]
            other = visit[w] - base
            if other < 0:
                visit[w], queue[size] = base + search, w
                size, pending = size + 1, pending + 1
            elif other < searches and other != search:
                other = root(labels.leader, other)
                if other != search:
                    labels.leader[other] = search
                    labels.found[search] += labels.found[other]
                    pending, running = pending + labels.pending[other], running - 1
        labels.pending[search] = pending
        if not pending:
            running, closed = running - 1, closed + 1
    choice.counters[WORK] += 4 + steps + graph.start[u + 1] - graph.start[u]

    rest = max(labels.mass[own] - graph.mass[u], 0.0)
    gain = alone(graph, graph.mass[u]) + joining(graph, rest, graph.mass[u])
    if closed:
        for search in range(searches):
            if labels.leader[search] == search and not labels.pending[search]:
                label, mass = choice.counters[LABELS], labels.found[search]
                choice.counters[LABELS] += 1
                labels.parent[label], labels.mass[label], labels.pending[search] = label, mass, -1 - label
                rest = max(rest - mass, 0.0)
                gain += joining(graph, rest, mass)
        for i in range(at):
            pending = labels.pending[root(labels.leader, visit[queue[i]] - base)]
            if pending < 0:
                labels.label[queue[i]] = -1 - pending
    labels.mass[own] = rest
    return gain
