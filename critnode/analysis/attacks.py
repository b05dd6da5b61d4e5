"""Lets an attack without proof borrow a stronger one, so that comparisons between solves stay fair."""

from collections.abc import Iterable
from dataclasses import replace

from critnode.model.evaluation import evaluate
from critnode.model.solution import Solution


def stronger(solution: Solution, elements: Iterable[int]) -> Solution:
    """`solution`, or the removal of `elements` and the forced ones if that is feasible and better."""
    if solution.status == "optimal":
        return solution
    instance = solution.problem.instance
    nodes, edges = instance.network.split({*elements, *instance.forced.nonzero()[0].tolist()})
    result = evaluate(solution.problem, nodes, edges)
    if not (result.feasible and instance.better(result.objective, solution.objective)):
        return solution
    return replace(
        solution, objective=result.objective, removed_nodes=nodes, removed_edges=edges, spent=result.spent
    )
