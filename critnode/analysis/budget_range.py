"""The levels that one limit of a problem can take."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from critnode.analysis.solve_batch import elements_of
from critnode.model.errors import InvalidProblem
from critnode.model.instance import Instance, Limit
from critnode.model.numbers import Ints, Number, unscale
from critnode.model.problem import Problem
from critnode.model.solution import Solution


def main_limit(problem: Problem) -> str:
    """The problem's only limit, or else "budget", the total weight."""
    limits = problem.instance.limits
    return limits[0].name if len(limits) == 1 else "budget"


@dataclass(frozen=True, eq=False)
class BudgetRange:
    """Levels are whole numbers, in units of 1 / scale. The problem's other limits go on holding."""

    problem: Problem
    name: str
    usage: Ints
    scale: int
    #: What the forced elements use.
    low: int
    #: The problem's own setting; for a limit that it does not set, the most that could be used.
    high: int

    @classmethod
    def of(cls, problem: Problem, name: str) -> "BudgetRange":
        instance = problem.instance
        limit = next((each for each in instance.limits if each.name == name), None)
        if limit is None:
            if name != "budget":
                names = dict.fromkeys(["budget", *(each.name for each in instance.limits)])
                raise InvalidProblem(f"The problem has no limit {name!r}; choose from {', '.join(names)}.")
            usage = np.where(instance.free | instance.forced, instance.weight, 0)
            limit = Limit(name, usage, int(usage.sum()))
        scale = 1 if name == "max_removals" else instance.weight_scale
        return cls(problem, name, limit.usage, scale, limit.cap - instance.room(limit), limit.cap)

    @property
    def step(self) -> int:
        """Every level that an answer can use is `low` plus a multiple of this."""
        return int(np.gcd.reduce(self.usage[self.problem.instance.free], initial=0)) or self.scale

    @property
    def top(self) -> int:
        """The level past which nothing changes."""
        return self.low + int(self.usage[self.problem.instance.free].sum())

    def amount(self, level: int) -> Number:
        return unscale(level, self.scale)

    def setting(self, level: int) -> dict[str, Number | Fraction]:
        """The argument of `replace` for exactly this level."""
        amount, exact = self.amount(level), Fraction(level, self.scale)
        return {self.name: amount if Fraction(str(amount)) == exact else exact}

    def at(self, level: int) -> Problem:
        return self.problem.replace(**self.setting(level))

    def used(self, solution: Solution) -> int:
        return int(self.usage[elements_of(solution)].sum())

    def levels(self, most: int) -> list[int]:
        """At most `most` evenly spread levels, from `low` to `high`."""
        step = self.step
        return [self.low + step * i for i in spread((self.high - self.low) // step, most)]

    def alone(self) -> Instance | None:
        """The instance with this as its one limit, when the others amount to it or never bind."""
        instance, cap = self.problem.instance, self.high
        free, step = instance.free, self.step
        for other in instance.limits:
            usage, room = other.usage[free], instance.room(other)
            if other.name == self.name or int(usage.sum()) <= room:
                continue
            unit = int(np.gcd.reduce(usage))
            if not np.array_equal(usage // unit, self.usage[free] // step):
                return None
            cap = min(cap, self.low + room // unit * step)
        return replace(instance, limits=(Limit(self.name, self.usage, cap),))


def spread(last: int, most: int) -> list[int]:
    """At most `most` whole numbers from 0 to `last`, both included, a constant stride apart but for the end.

    >>> spread(3, 10), spread(20, 5), spread(10, 4)
    ([0, 1, 2, 3], [0, 5, 10, 15, 20], [0, 4, 8, 10])
    """
    stride = max(1, -(-last // max(1, most - 1)))
    return [*range(0, last, stride), last]
