"""The judge of every answer. It shares no code with any solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from critnode.model.instance import Instance
from critnode.model.network import Edge, Indices, Label, Mask
from critnode.model.numbers import INT_LIMIT, Ints, Number, counted, show, unscale
from critnode.model.problem import Problem

_LIMIT_WORDS = {
    "budget": "The removals weigh {}, over the budget of {}.",
    "node_budget": "The removed nodes weigh {}, over the node budget of {}.",
    "edge_budget": "The removed edges weigh {}, over the edge budget of {}.",
    "max_removals": "There are {} removals, over the limit of {}.",
}


@dataclass(frozen=True)
class Evaluation:
    """The true value of a set of removals, and one sentence for each rule that it breaks."""

    objective: Number
    spent: Number
    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def evaluate(problem: Problem, nodes: Iterable[Label] = (), edges: Iterable[Edge] = ()) -> Evaluation:
    """Judge the removal of `nodes` and `edges`. An edge at a removed node is free unless it is forced.

    Linear time, except with a distance window, which takes one search from each node at worst.

    >>> result = evaluate(Problem(nx.path_graph(5), budget=1), nodes=[1, 3])
    >>> result.objective, result.feasible, result.violations
    (0, False, ('The removals weigh 2, over the budget of 1.',))
    """
    return judge(problem, Residual(problem.instance, problem.instance.network.elements(nodes, edges)))


def judge(problem: Problem, residual: "Residual") -> Evaluation:
    instance, removed = problem.instance, residual.removed
    return Evaluation(
        unscale(residual.cost, instance.cost_scale),
        unscale(instance.weight[removed].sum(), instance.weight_scale),
        tuple(_violations(problem, residual)),
    )


def _violations(problem: Problem, residual: "Residual") -> Iterator[str]:
    instance, removed = problem.instance, residual.removed
    network = instance.network
    for element in removed[~(instance.free[removed] | instance.forced[removed])].tolist():
        allowed = problem.remove in ("both", "nodes" if element < network.n else "edges")
        reason = "it is protected" if allowed else f"only {problem.remove} may be removed"
        yield f"The {network.describe(element)} is removed, but {reason}."
    for element in np.flatnonzero(instance.forced & ~residual.gone).tolist():
        yield f"The {network.describe(element)} is forced, but it is not removed."
    for limit in instance.limits:
        if (used := int(limit.usage[removed].sum())) > limit.cap:
            amount = unscale(used, 1 if limit.name == "max_removals" else instance.weight_scale)
            yield _LIMIT_WORDS[limit.name].format(show(amount), show(float(getattr(problem, limit.name))))
    if instance.exactly is not None and len(removed) < instance.exactly:
        yield f"Maximising removes exactly {counted(instance.exactly, 'element')}, not {len(removed)}."


class Residual:
    """What is left of an instance without some elements."""

    def __init__(self, instance: Instance, elements: Iterable[int]) -> None:
        network, n = instance.network, instance.network.n
        gone = np.zeros(n + network.m, bool)
        gone[np.fromiter(elements, np.int64)] = True
        lost = gone[network.tail] | gone[network.head]
        self.instance = instance
        self.kept_edges: Mask = ~(gone[n:] | lost)
        gone[n:] &= ~lost | instance.forced[n:]
        #: Per element: removed and paid for.
        self.gone: Mask = gone
        self.removed: Indices = np.flatnonzero(gone)

    @cached_property
    def piece(self) -> Indices:
        """Each node's component; a removed node is alone in its own."""
        return self.instance.network.pieces(self.kept_edges)[1]

    @cached_property
    def mass(self) -> Ints:
        """Per node, 0 where removed, in a type that holds the square of the total."""
        mass = np.where(self.gone[: self.instance.network.n], 0, self.instance.mass)
        return mass if int(mass.sum()) ** 2 < INT_LIMIT else mass.astype(object)

    @cached_property
    def piece_mass(self) -> Ints:
        return _sum_by(self.piece, self.mass, int(self.piece.max(initial=-1)) + 1)

    @cached_property
    def cost(self) -> int:
        """The objective, in units of 1 / cost_scale."""
        instance = self.instance
        if instance.product_costs:
            return self._connected()
        if instance.pairs is None and instance.hops and instance.network.is_forest:
            high = self._connected() if instance.max_distance is None else self._within(instance.max_distance)
            return max(0, high - self._within(instance.min_distance - 1))
        return sum(cost for _, _, cost in self.counted_pairs())

    def counted_pairs(self) -> Iterator[tuple[int, int, int]]:
        """Each pair u < v that still counts, with its cost."""
        instance = self.instance
        if instance.pairs is not None and not instance.windowed:
            piece = self.piece.tolist()
            yield from ((u, v, cost) for (u, v), cost in instance.pairs.items() if piece[u] == piece[v])
            return
        sources = (
            np.flatnonzero(self.mass).tolist() if instance.pairs is None else {u for u, _ in instance.pairs}
        )
        for u in sorted(sources):
            yield from ((u, v, cost) for v, cost in self.partners(u).items() if u < v)

    def partners(self, u: int) -> dict[int, int]:
        """The nodes that `u` still counts with, and the cost of each such pair."""
        instance = self.instance
        search = (
            nx.single_source_shortest_path_length if instance.hops else nx.single_source_dijkstra_path_length
        )
        distances = search(self._graph, u, cutoff=instance.max_distance)
        costs = {v: instance.pair_cost(u, v) for v, far in distances.items() if instance.in_window(far)}
        return {v: cost for v, cost in costs.items() if cost and v != u}

    @cached_property
    def _graph(self) -> nx.Graph:
        network, kept = self.instance.network, self.kept_edges
        graph = nx.empty_graph(network.n)
        columns = (network.tail[kept], network.head[kept], self.instance.length[kept])
        graph.add_weighted_edges_from(zip(*(column.tolist() for column in columns), strict=True))
        return graph

    def _connected(self) -> int:
        return (int((self.piece_mass**2).sum()) - int((self.mass**2).sum())) // 2

    def _within(self, hops: int) -> int:
        """On a forest, the cost of the pairs at most `hops` apart: walks that never turn back are paths."""
        network, kept = self.instance.network, self.kept_edges
        if hops >= network.n:
            return self._connected()
        start = np.concatenate([network.tail[kept], network.head[kept]])
        end = np.roll(start, len(start) // 2)
        total, beyond = 0, self.mass[end]
        for _ in range(hops):
            if not beyond.any():
                break
            around = _sum_by(start, beyond, network.n)
            total += int((around * self.mass).sum())
            beyond = around[end] - np.roll(beyond, len(start) // 2)
        return total // 2


def _sum_by(group: Indices, values: Ints, size: int) -> Ints:
    totals = np.zeros(size, values.dtype)
    np.add.at(totals, group, values)
    return totals
