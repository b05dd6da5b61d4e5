"""The integer programmes of the thesis, row for row (7.1 to 7.4, and 8.4 for nodes as well as edges).

Element n + e is also the node that subdivides edge e, so the nodes of G' need no numbers of their own.
"""

import numpy as np

from critnode.model.instance import Instance
from critnode.model.network import Indices
from critnode.model.numbers import Ints, as_ints
from critnode.solvers.mip.programme import Block, Programme, Sense, alike

MOST_ROWS = 500_000


def obstacle(instance: Instance) -> str | None:
    if instance.maximise or instance.min_distance:
        return "the thesis prints programmes only for minimising without a lower distance bound"
    if instance.windowed and not instance.hops:
        return "it measures distance in hops, not by edge lengths"
    size, tail, _ = _graph(instance)
    rows = (_levels(instance) or 1) * size * (2 * len(tail) + size // 2)
    return f"its programme would pass {MOST_ROWS:,} rows and columns" if rows > MOST_ROWS else None


def build(instance: Instance) -> Programme:
    (size, tail, head), levels = _graph(instance), _levels(instance)
    first, second = np.triu_indices(size, 1)
    count, layers = len(first), levels or 1
    width = size + layers * count
    u = np.zeros((size, size), np.int64)
    u[first, second] = u[second, first] = size + np.arange(count)
    # Every node i with every edge jk that it is no end of, at every level that has a next one.
    i, edge = np.nonzero((np.arange(size)[:, None] != tail) & (np.arange(size)[:, None] != head))
    j, k = tail[edge], head[edge]
    here = count * np.arange(levels - 1 if levels else 1)[:, None]
    after = here + (count if levels else 0)
    one, two, three = ("8.17", "8.18", "8.19") if levels else _numbers(instance)

    def block(number: str, meaning: str, terms: list[tuple[int, Indices]], sense: Sense, side: int) -> Block:
        return alike(f"eq{number.replace('.', '_')}", f"({number}) {meaning}", terms, sense, side, width)

    further = ", one step further" if levels else ""
    blocks = [
        block(
            one,
            "The ends of an edge are connected unless one is removed.",
            [(1, u[tail, head]), (1, tail), (1, head)],
            ">=",
            1,
        )
    ]
    for number, near, far, words in ((two, j, k, "jk"), (three, k, j, "kj")):
        meaning = f"If i reaches {words[0]} and the edge jk stands, i reaches {words[1]}{further}."
        terms = [(1, u[i, near] + here), (1, u[j, k] + 0 * here), (-1, u[i, far] + after)]
        blocks.append(block(number, meaning, terms, "<=", 1))
    if levels:
        terms = [(1, u[first, second] + here), (-1, u[first, second] + after)]
        blocks.append(block("8.20", "What is within l steps is within l + 1.", terms, "<=", 0))
    barred, forced = (np.flatnonzero(x[:size]) for x in (~(instance.free | instance.forced), instance.forced))
    blocks.append(
        block("8.22" if levels else "7.8", "Only allowed nodes are removed.", [(1, barred)], "=", 0)
    )
    blocks.append(alike("forced", "The forced elements are removed.", [(1, forced)], "=", 1, width))

    level = np.repeat(np.arange(1, levels + 1) if levels else -1, count)
    pairs = np.stack([np.tile(first, layers), np.tile(second, layers), level])
    last = _costs(instance, first, second)
    cost = np.concatenate([np.zeros((layers - 1) * count, last.dtype), last])
    return Programme(instance, _title(instance), np.arange(size), pairs, cost, blocks, binary_pairs=True)


def _graph(instance: Instance) -> tuple[int, Indices, Indices]:
    """The number of nodes and the ends of each edge: of G, or of G' when edges may be removed."""
    network = instance.network
    if instance.remove == "nodes":
        return network.n, network.tail, network.head
    middle = np.repeat(network.n + np.arange(network.m), 2)
    return network.n + network.m, np.stack([network.tail, network.head], axis=1).ravel(), middle


def _levels(instance: Instance) -> int:
    """L, or 2L on the subdivided graph; 0 without a distance bound."""
    if instance.max_distance is None:
        return 0
    hops = max(1, min(instance.max_distance, instance.network.n - 1))
    return hops if instance.remove == "nodes" else 2 * hops


def _numbers(instance: Instance) -> tuple[str, str, str]:
    return ("7.12", "7.13", "7.14") if instance.remove == "both" else ("7.4", "7.5", "7.6")


def _costs(instance: Instance, first: Indices, second: Indices) -> Ints:
    """Only pairs of original nodes count; (8.16) misprints this."""
    n = 0 if instance.max_distance == 0 else instance.network.n
    ends = zip(first.tolist(), second.tolist(), strict=True)
    return as_ints([instance.pair_cost(u, v) if v < n else 0 for u, v in ends])


def _title(instance: Instance) -> str:
    if instance.windowed:
        return "The programme of section 8.4" + (
            "" if instance.remove == "edges" else ", carried over to nodes"
        )
    separate = any(limit.name in ("node_budget", "edge_budget") for limit in instance.limits)
    section = {"nodes": "7.1", "edges": "7.2", "both": "7.3" if separate else "7.4"}[instance.remove]
    return f"The programme of section {section}"
