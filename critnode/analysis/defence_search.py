"""The search for the best defence.

A better defence must protect something in every known attack that is as harmful as the one the best defence
leaves. So the search branches on such an attack's elements, and solves only where it knows none.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from critnode.analysis.attacks import stronger
from critnode.analysis.solve_batch import elements_of, marks
from critnode.model.control import Control, Stopped
from critnode.model.errors import InvalidProblem
from critnode.model.evaluation import Residual
from critnode.model.numbers import Number
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers.solve import solve

Elements = frozenset[int]

#: Putting back each element of an attack in turn is not worth it past this many elements times nodes.
_MOST_EVALUATED = 2_000_000


class Found(NamedTuple):
    protected: Elements
    attack: Solution
    proven: bool


class Fortification:
    """Costs are objectives in the instance's units; "better" is from the attacker's side, as everywhere."""

    def __init__(self, problem: Problem, count: int, control: Control) -> None:
        self.problem, self.instance, self.count, self.control = problem, problem.instance, count, control
        self._forced = frozenset(self.instance.forced.nonzero()[0].tolist())
        #: Feasible attacks, without the forced elements, and their costs.
        self._attacks: dict[Elements, Number] = {}
        #: Per defence tried, the solver's attack and the strongest one known; absent if there is none.
        self._solutions: dict[Elements, Solution] = {}
        self._replies: dict[Elements, Elements] = {}
        self._evaluated: dict[Elements, Number] = {}
        #: Per size, the best defence of at most that size, and a cost that none was proven to beat.
        self._best: list[Elements] = [frozenset()] * (count + 1)
        self._ceilings: dict[int, Number] = {}
        #: The time for one solve, so that an attack that cannot be proven does not use it all.
        self._seconds = control.remaining / (2 + 6 * min(count, 5)) if count else control.remaining
        self._fresh: set[Elements] = set()

    def run(self) -> list[Found]:
        """The best defence of each size."""
        self._solve(frozenset())
        with suppress(Stopped):
            while True:
                self._search()
                if self._seconds == math.inf or all(map(self._proven, range(self.count + 1))):
                    break
                # Time is left, so the attacks without proof get more of it, unless they did not use theirs.
                if all(self._solutions[each].runtime < self._seconds / 2 for each in self._best):
                    break
                self._seconds *= 4
                self._fresh.clear()
                for protected in dict.fromkeys(reversed(self._best)):
                    self._try(protected)
        attacks = {each: stronger(self._solutions[each], self._replies[each]) for each in set(self._best)}
        return [Found(each, attacks[each], self._proven(size)) for size, each in enumerate(self._best)]

    def _search(self) -> None:
        self._extend(frozenset(), width=1)
        for size in range(self.count + 1):
            self._branch(size)
            if size and self._best[size] != self._best[size - 1]:
                self._extend(self._best[size], width=3)

    def _cost(self, protected: Elements) -> Number:
        return self._attacks[self._replies[protected]]

    def _proven(self, size: int) -> bool:
        best = self._best[size]
        if self._solutions[best].status != "optimal":
            return False
        if not size or not self._replies[best]:
            return True
        return size in self._ceilings and not self.instance.better(self._cost(best), self._ceilings[size])

    def _extend(self, protected: Elements, width: int) -> None:
        """Greedily, from the `width` most harmful elements of each attack; then drop what is needless."""
        while len(protected) < self.count:
            options = [protected | {x} for x in self._by_harm(self._replies[protected])[:width]]
            if not (options := [each for each in options if self._try(each)]):
                break
            protected = max(options, key=lambda each: self.instance.sign * self._cost(each))
        for element in self._best[-1]:
            best = self._best[-1]
            fewer, cost = best - {element}, self._cost(best)
            if not any(self.instance.better(c, cost) for a, c in self._attacks.items() if not a & fewer):
                self._try(fewer)

    def _branch(self, size: int) -> None:
        """Depth first through the defences of `size` elements that might beat the best one."""
        sign = self.instance.sign
        ceiling = sign * self._cost(self._best[size])
        stack: list[Iterator[tuple[Elements, Elements]]] = [iter([(frozenset(), frozenset())])]
        while stack:
            self.control.check()
            # No proof can come of it, and nothing else would end so many long searches.
            if not self.control.limited and self._solutions[self._best[size]].status != "optimal":
                return
            if (node := next(stack[-1], None)) is None:
                stack.pop()
                continue
            protected, barred = node
            if not (threats := self._threats(protected, size)) and self._try(protected):
                threats = self._threats(protected, size)
            if threats and len(protected) == size - 1:
                threats = self._try_groups(protected, barred, size)
            ceiling = max(ceiling, sign * self._cost(self._best[size]))
            threats.sort(key=lambda attack: len(attack - barred))
            if threats and _may_be_hit(threats, barred, size - len(protected)):
                stack.append(_children(protected, barred, self._core(threats[0], barred, size)))
        self._ceilings[size] = sign * ceiling

    def _try_groups(self, protected: Elements, barred: Elements, size: int) -> list[Elements]:
        """Where one more element may be protected: rule out many at once, by protecting them all in vain.

        Returns the threats known afterwards.
        """
        parts = 1
        while threats := self._threats(protected, size):
            common = frozenset.intersection(*threats) - barred
            if (count := len(common) // parts) < 2:
                break
            group = protected.union([x for x in self._by_harm(threats[0]) if x in common][-count:])
            if not (self._try(group) and self._threats(group, size)):
                parts *= 2
        return threats

    def _threats(self, protected: Elements, size: int) -> list[Elements]:
        """The known attacks that avoid `protected`, and do as much harm as the best defence admits."""
        better, best = self.instance.better, self._cost(self._best[size])
        return [a for a, cost in self._attacks.items() if a.isdisjoint(protected) and not better(best, cost)]

    def _core(self, attack: Elements, barred: Elements, size: int) -> list[int]:
        """The elements to branch on: those of `attack` without which it would be no threat."""
        ranked, best = self._by_harm(attack), self._cost(self._best[size])
        if not self.instance.maximise and self._small(attack):
            for element in reversed(ranked):
                if element not in barred:
                    if self.instance.better(best, cost := self._evaluate(attack - {element})):
                        break
                    attack -= {element}
                    self._learn(attack, cost)
        return [x for x in ranked if x in attack and x not in barred]

    def _small(self, attack: Elements) -> bool:
        return len(attack) * self.instance.network.n <= _MOST_EVALUATED

    def _by_harm(self, attack: Elements) -> list[int]:
        """First the element that the attack would miss most."""
        network, sign = self.instance.network, self.instance.sign
        if self._small(attack):
            return sorted(attack, key=lambda x: (-sign * self._evaluate(attack - {x}), x))
        return sorted(attack, key=lambda x: (-network.degree[x] if x < network.n else 0, x))

    def _evaluate(self, attack: Elements) -> Number:
        if attack not in self._evaluated:
            self.control.check()
            self._evaluated[attack] = Residual(self.instance, attack | self._forced).cost
        return self._evaluated[attack]

    def _try(self, protected: Elements) -> bool:
        """Whether the attacker has any answer to `protected`, which maximising does not promise."""
        known = self._solutions.get(protected)
        if not (protected in self._fresh or (known and known.status == "optimal")):
            self.control.check()
            with suppress(InvalidProblem):
                self._solve(protected)
        return protected in self._solutions

    def _solve(self, protected: Elements) -> None:
        control, first = self.control, not self._solutions
        self._fresh.add(protected)
        problem = self.problem.replace(**marks(self.problem, protected)) if protected else self.problem
        solution = solve(
            problem, time_limit=min(self._seconds, control.remaining), cancel=control.should_stop
        )
        attack = frozenset(elements_of(solution)) - self._forced
        self._learn(attack, Residual(self.instance, attack | self._forced).cost)
        # An attack that was cut short would make its defence look better than it is.
        if not first and solution.status != "optimal":
            control.check()
        self._solutions[protected] = solution
        self._replies[protected] = attack
        if solution.status != "optimal":
            usable = (each for each in self._attacks if each.isdisjoint(protected))
            self._replies[protected] = min(usable, key=lambda each: self.instance.sign * self._attacks[each])
        if any(protected == each for each in self._best):
            self._rank()
        else:
            self._offer(protected)
        best = self._best[-1]
        message = f"Trying defences ({len(self._solutions):,} so far)"
        done = len(self._ceilings) / (self.count + 1)
        control.report(message, done, self._solutions[best].objective)

    def _learn(self, attack: Elements, cost: Number) -> None:
        """An attack that was found against one defence also serves against the others that it avoids."""
        self._attacks[attack] = cost
        beaten = [
            protected
            for protected in self._replies
            if attack.isdisjoint(protected) and self.instance.better(cost, self._cost(protected))
        ]
        if beaten:
            self._replies.update(dict.fromkeys(beaten, attack))
            self._rank()

    def _rank(self) -> None:
        self._best = [frozenset()] * (self.count + 1)
        for protected in self._replies:
            self._offer(protected)

    def _offer(self, protected: Elements) -> None:
        cost = self._cost(protected)
        for size in range(len(protected), self.count + 1):
            rival = self._best[size]
            tied = self.instance.same(cost, self._cost(rival))
            if len(protected) < len(rival) if tied else self.instance.better(self._cost(rival), cost):
                self._best[size] = protected


def _may_be_hit(attacks: list[Elements], barred: Elements, count: int) -> bool:
    """False when it plainly takes more than `count` elements to protect something in each attack."""
    used: set[int] = set()
    for attack in attacks:
        if not (open_elements := attack - barred):
            return False
        if used.isdisjoint(open_elements):
            used |= open_elements
            count -= 1
    return count >= 0


def _children(
    protected: Elements, barred: Elements, elements: list[int]
) -> Iterator[tuple[Elements, Elements]]:
    """Each protects one of `elements` and none of those before it, so no defence is met twice."""
    for i, element in enumerate(elements):
        yield protected | {element}, barred.union(elements[:i])
