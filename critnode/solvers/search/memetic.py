"""The search where components decide: annealing runs, whose results are crossed and reheated."""

import math
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.instance import Instance
from critnode.model.network import Indices
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.compiled.types import Floats
from critnode.solvers.search.crossover import crossover
from critnode.solvers.search.kernels.annealing import Schedule
from critnode.solvers.search.kernels.components import COUNT, EXCESS, SUPPLIED
from critnode.solvers.search.landscape import Landscape

_POPULATION = 6
TUNE = np.array([0.005, 0.03, 8, 25, 55, 16, 40, 0, 0, 0.0])


class Member(NamedTuple):
    #: The loss, and what breaks its ties.
    rank: tuple[float, float]
    removed: Indices
    price: Floats


class Memetic:
    def __init__(self, instance: Instance, runner: Runner, seed: int) -> None:
        self._instance, self._random = instance, random.Random(seed)
        self._landscape = landscape = Landscape.of(instance, runner)
        self._all = landscape.limits.free_items.astype(np.int64)
        removed, self._price = landscape.trimmed(self._all, seed)
        self._members = [self._member(removed, self._first_price(self._price))]
        self._answer: tuple[Member, Answer] | None = None
        self.least_work = 10 * landscape.size + 1000 * len(removed)

    @property
    def finished(self) -> bool:
        counts = self._landscape.graph.loss == COUNT
        return not len(self._all) or (not counts and self._members[0].rank[0] <= 0)

    def answer(self) -> Answer:
        best, instance = self._members[0], self._instance
        if self._answer is None or self._answer[0] is not best:
            elements = self._landscape.element[best.removed].tolist()
            value = Residual(instance, [*elements, *np.flatnonzero(instance.forced).tolist()]).cost
            self._answer = best, Answer(elements, value=value)
        return self._answer[1]

    def next_run(self, work: int) -> Callable[[], Member]:
        rng, landscape = self._random, self._aim()
        seed = rng.getrandbits(32)
        if rng.random() < 0.5:
            widening = rng.choice([1.0, 1.3, 2.0, 4.0])
            return partial(self._afresh, landscape, Schedule(work, 0.3, 0.03, widening, TUNE), seed)
        parent = self._members[min(rng.randrange(len(self._members)) for _ in range(2))]
        schedule = Schedule(work, rng.uniform(0.08, 0.25), 0.03, 1.0, TUNE)
        return partial(self._reheat, landscape, parent, schedule, seed)

    def absorb(self, child: Member) -> None:
        landscape, best = self._aim(), self._members[0]
        mixed = self._member(crossover(landscape, best.removed, child.removed), best.price)
        by_rank = {member.rank: member for member in (*self._members, mixed, child)}
        self._members = [by_rank[rank] for rank in sorted(by_rank)[:_POPULATION]]

    def _aim(self) -> Landscape:
        """The largest component is lowered through the excess over a level a little below the best."""
        landscape = self._landscape
        if landscape.graph.loss != EXCESS:
            return landscape
        level = self._members[0].rank[0] * (1 - 0.5 * 0.01 ** self._random.random())
        return landscape.with_loss(EXCESS, level - math.fmod(level, landscape.grain or 1.0))

    def _afresh(self, landscape: Landscape, schedule: Schedule, seed: int) -> Member:
        room = landscape.limits.room
        whole = (landscape.limits.usage.reshape(-1, len(room)).sum(axis=0) / room).max()
        widening = max(1.0, min(schedule.widening, whole / 2))
        removed, price = landscape.trimmed(self._all, seed, widening)
        schedule = schedule._replace(widening=widening)
        return self._member(*landscape.annealed(removed, self._first_price(price), schedule, seed))

    def _reheat(self, landscape: Landscape, parent: Member, schedule: Schedule, seed: int) -> Member:
        return self._member(*landscape.annealed(parent.removed, parent.price, schedule, seed))

    def _first_price(self, by_pairs: float) -> Floats:
        graph, limits = self._landscape.graph, self._landscape.limits
        if graph.loss == COUNT:
            by_pairs = 1 / float(np.median(limits.share[self._all])) if len(self._all) else 1.0
        elif graph.loss == SUPPLIED:
            by_pairs /= graph.level
        return (by_pairs or 1.0) / limits.room

    def _member(self, removed: Indices, price: Floats) -> Member:
        parts = self._landscape.components(removed)
        excess = self._landscape.graph.loss == EXCESS
        loss = parts.mass.max(initial=0) if excess else parts.loss.sum()
        return Member((float(loss), float((parts.mass**4).sum())), removed, price)
