"""What each removal is worth: how much comes back with it."""

from collections.abc import Iterable

import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.network import Edge, Label
from critnode.model.numbers import Number, unscale
from critnode.model.problem import Problem
from critnode.model.solution import Solution

#: "node" or "edge", the element, and the rise of the objective.
Effect = tuple[str, Label | Edge, Number]


def put_back(solution: Solution) -> list[Effect]:
    """For each removed element, nodes first, how much the objective rises when it alone is put back.

    Linear time with product costs, else one evaluation for each element.

    >>> import critnode, networkx
    >>> put_back(critnode.solve(critnode.Problem(networkx.path_graph(7), budget=1)))
    [('node', 3, 15)]
    """
    return removal_effects(solution.problem, solution.removed_nodes, solution.removed_edges)


def removal_effects(
    problem: Problem, nodes: Iterable[Label] = (), edges: Iterable[Edge] = ()
) -> list[Effect]:
    """`put_back` for any removals, feasible or not."""
    instance, network = problem.instance, problem.instance.network
    residual = Residual(instance, network.elements(nodes, edges))
    removed = residual.removed
    if instance.product_costs:
        gains = _by_masses(residual)
    else:
        gains = [Residual(instance, removed[removed != x]).cost - residual.cost for x in removed]
    nodes, edges = network.split(removed.tolist())
    named = [*(("node", node) for node in nodes), *(("edge", edge) for edge in edges)]
    return [(*name, unscale(gain, instance.cost_scale)) for name, gain in zip(named, gains, strict=True)]


def _by_masses(residual: Residual) -> list[int]:
    """An element that returns joins the components around it, and each two of them gain their product."""
    instance, gone, piece = residual.instance, residual.gone, residual.piece
    network, n = instance.network, instance.network.n
    joined: dict[int, set[int]] = {element: set() for element in residual.removed.tolist()}
    for near, far in ((network.tail, network.head), (network.head, network.tail)):
        for edge in np.flatnonzero((gone[near] != gone[n:]) & ~gone[far]).tolist():
            joined[n + edge if gone[n + edge] else int(near[edge])].add(int(piece[far[edge]]))
    gains = []
    for element, parts in joined.items():
        masses = [int(residual.piece_mass[part]) for part in parts]
        masses.append(int(instance.mass[element]) if element < n else 0)
        gains.append((sum(masses) ** 2 - sum(mass * mass for mass in masses)) // 2)
    return gains
