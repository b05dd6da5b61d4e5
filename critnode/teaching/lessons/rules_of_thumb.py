"""Rules of thumb with every tie broken in their favour, so that a failure is never bad luck."""

from collections.abc import Callable
from dataclasses import dataclass

from critnode.solvers.exhaustive import cost_function
from critnode.workspace.state import Workspace


@dataclass(frozen=True)
class Attempt:
    #: In the order in which they were taken.
    nodes: tuple[str, ...]
    pairs: int


def highest_degree(workspace: Workspace) -> Attempt:
    """Remove the nodes that have the most neighbours in the whole tree."""
    degree = workspace.problem.instance.network.degree.tolist()
    return _best_over_ties(workspace, lambda gone, v: -degree[v])


def greedy(workspace: Workspace) -> Attempt:
    """Remove the node that leaves the fewest pairs, again and again."""
    cost = cost_function(workspace.problem.instance)
    return _best_over_ties(workspace, lambda gone, v: cost({*gone, v}))


def cheapest_leaf(workspace: Workspace) -> Attempt:
    """Remove the leaf that leaves the most pairs, again and again."""
    instance = workspace.problem.instance
    cost, neighbours = cost_function(instance), instance.network.neighbours

    def rank(gone: frozenset[int], v: int) -> float:
        is_leaf = sum(u not in gone for u, _ in neighbours[v]) <= 1
        return -cost({*gone, v}) if is_leaf else float("inf")

    return _best_over_ties(workspace, rank)


def _best_over_ties(workspace: Workspace, rank: Callable[[frozenset[int], int], float]) -> Attempt:
    """The best of all the runs that take a node of the lowest rank at every step."""
    instance = workspace.problem.instance
    runs: dict[frozenset[int], tuple[int, ...]] = {frozenset(): ()}
    for _ in range(int(workspace.settings.budget)):
        longer: dict[frozenset[int], tuple[int, ...]] = {}
        for gone, order in runs.items():
            ranks = {v: rank(gone, v) for v in range(instance.network.n) if v not in gone}
            lowest = min(ranks.values())
            for v in (v for v in ranks if ranks[v] == lowest):
                longer.setdefault(gone | {v}, (*order, v))
        runs = longer
    cost = cost_function(instance)
    best = (max if instance.maximise else min)(runs.values(), key=lambda order: cost(set(order)))
    return Attempt(tuple(str(instance.network.labels[v]) for v in best), int(cost(set(best))))


def turns(attempt: Attempt) -> dict[str | tuple[str, str], str]:
    """Notes that tell in which order up to five nodes were taken."""
    return dict(zip(attempt.nodes, ("1st", "2nd", "3rd", "4th", "5th"), strict=False))
