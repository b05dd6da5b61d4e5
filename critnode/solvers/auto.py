"""Which exact method to try first, and why."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from critnode.model.control import Control, Stopped
from critnode.model.errors import UnsupportedProblem
from critnode.model.instance import Instance
from critnode.solvers import exhaustive
from critnode.solvers.answer import Answer
from critnode.solvers.registry import METHODS

#: Up to these sizes a plain method is done before HiGHS has loaded.
_FEW_NODES = 30
_FEW_STEPS = 20_000
#: Past this many nodes, the tables for maximising within a distance are slower than the programme.
_MANY_NODES = 300

_TABLES = {
    "recurrence": "a table of piece sizes",
    "distance": "a table of the nodes attached at each depth",
    "leaves": "a table of boundary sets",
}


class Attempt(NamedTuple):
    name: str
    reason: str
    #: Raises `UnsupportedProblem` to make way for the next attempt.
    run: Callable[[Instance, Control], Answer]


def attempts(instance: Instance) -> Iterator[Attempt]:
    """The exact methods that apply, fastest first, each with the reason in a sentence."""
    tried = set()
    for name, reason in _preferences(instance):
        if name not in tried and METHODS[name].obstacle(instance) is None:
            tried.add(name)
            if name == "mip":
                yield from _Relay(instance, tried).attempts(reason)
            else:
                yield Attempt(name, reason, METHODS[name].run)


def _preferences(instance: Instance) -> Iterator[tuple[str, str]]:
    n = instance.network.n
    yield "path", "On a path with unit weights, evenly spaced removals are optimal."
    yield (
        "frontier",
        "On a forest where pairs cost the product of their ends, the frontier method is fastest.",
    )
    if n <= _FEW_NODES or (instance.maximise and (instance.max_distance is None or n <= _MANY_NODES)):
        case = "When maximising on a forest" if instance.maximise else "On a forest this small"
        yield from ((name, f"{case}, {_TABLES[name]} is fastest.") for name in ("recurrence", "distance"))
    if exhaustive.work(instance) <= _FEW_STEPS:
        yield "exhaustive", "There are so few possible answers that trying them all is fastest."
    yield "mip", f"{_complication(instance)}, an integer programme over the paths is fastest."
    for name, table in _TABLES.items():
        yield name, f"The integer programme would be too large, but {table} fits."
    yield "exhaustive", "No faster method applies, and the problem is small enough to try every answer."


def _complication(instance: Instance) -> str:
    if not instance.network.is_forest:
        return "On a graph with cycles"
    if instance.pairs is not None:
        return "With listed pairs"
    return "With a distance bound" if instance.windowed else "Where the tables would grow too large"


class _Relay:
    """The programme is nearly always proven within a few branches, but on a very regular tree it can take
    millions, while a table takes a second. So it hands over when it stalls, and resumes if the table fails.
    """

    def __init__(self, instance: Instance, tried: set[str]) -> None:
        self._instance, self._tried = instance, tried
        self._table: str | None = None
        self._so_far = Answer([])

    def attempts(self, reason: str) -> Iterator[Attempt]:
        yield Attempt("mip", reason, self._begin)
        if name := self._table:
            self._tried.add(name)
            yield Attempt(
                name, f"The integer programme was slow to prove, so {_TABLES[name]} took over.", self._relieve
            )
            yield Attempt("mip", reason, self._resume)

    def _begin(self, instance: Instance, control: Control) -> Answer:
        from critnode.solvers import mip

        self._so_far = mip.run(instance, control, give_way=self._find_table)
        if self._table:
            raise UnsupportedProblem("it was slow to prove its answer")
        return self._so_far

    def _find_table(self) -> bool:
        left = (name for name in _TABLES if name not in self._tried)
        self._table = next((name for name in left if METHODS[name].obstacle(self._instance) is None), None)
        return self._table is not None

    def _relieve(self, instance: Instance, control: Control) -> Answer:
        with suppress(Stopped):
            return METHODS[str(self._table)].run(instance, control)
        raise UnsupportedProblem("it was stopped")

    def _resume(self, instance: Instance, control: Control) -> Answer:
        with suppress(Stopped):
            control.check()
            again, before = METHODS["mip"].run(instance, control), self._so_far
            sign = -1 if instance.maximise else 1
            if again.proven or sign * (again.value or 0) < sign * (before.value or 0):
                return again
        return self._so_far
