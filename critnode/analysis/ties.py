"""The other answers that are just as good."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from critnode.analysis.proofs import cancellable, elements_of, marks, prove, prove_with
from critnode.model.control import CancelHook, ProgressHook
from critnode.model.errors import InvalidProblem
from critnode.model.instance import Instance
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers.answer import Answer
from critnode.solvers.solve import finish

#: The elements to protect, and those to force.
Branch = tuple[list[int], list[int]]


@dataclass(frozen=True)
class Optima:
    solutions: list[Solution]
    #: Whether it is proven that there are no more.
    complete: bool


def other_optima(
    problem: Problem, most: int = 10, *, progress: ProgressHook = None, cancel: CancelHook = None
) -> Optima:
    """Up to `most` different optimal answers, the first being that of `solve`.

    When minimising, an optimum padded with needless removals does not count as another.
    An answer with k removals leads to at most k further solves.

    >>> import networkx
    >>> found = other_optima(Problem(networkx.path_graph(4), budget=1))
    >>> sorted(each.removed_nodes for each in found.solutions), found.complete
    ([(1,), (2,)], True)
    """
    if most < 1:
        raise InvalidProblem(f"most is {most}; ask for at least 1 answer.")
    with cancellable(problem, progress, cancel) as control:
        best = prove(problem, control)
        found = {tuple(elements_of(best)): best}
        waiting = deque([_branches(problem.instance, elements_of(best), [], [])])
        while waiting:
            for protect, force in waiting.popleft():
                control.report(f"Looking for other optima: {len(found)} so far", len(found) / (most + 1))
                other = prove_with(problem, control, **marks(problem, protect, force))
                if other is None or other.objective != best.objective:
                    continue
                other = finish(problem, Answer(elements_of(other), True), other.method, control, other.reason)
                chosen = elements_of(other)
                if len(found) == most and tuple(chosen) not in found:
                    return Optima(list(found.values()), complete=False)
                found.setdefault(tuple(chosen), other)
                waiting.append(_branches(problem.instance, chosen, protect, force))
        return Optima(list(found.values()), complete=True)


def _branches(
    instance: Instance, chosen: list[int], protect: list[int], force: list[int]
) -> Iterator[Branch]:
    """Split the answers that do not contain all of `chosen` by the first element that they lack."""
    network = instance.network
    for element in chosen:
        if instance.forced[element] or element in force:
            continue
        yield [*protect, element], force
        force = [*force, element]
        if element >= network.n:
            # An edge is part of an answer only while both of its ends stay.
            protect = [
                *protect,
                int(network.tail[element - network.n]),
                int(network.head[element - network.n]),
            ]
