"""The ways in which the memetic search makes a new answer."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from critnode.model.control import Stopped
from critnode.model.network import Indices
from critnode.solvers.compiled.types import Floats
from critnode.solvers.search import arrays
from critnode.solvers.search.kernels.annealing import Schedule
from critnode.solvers.search.kernels.components import EXCESS
from critnode.solvers.search.landscape import Landscape
from critnode.solvers.search.regions import random_region
from critnode.solvers.search.separators import sweep_cut

T = TypeVar("T")

#: Temperatures, as shares of the price of a removal: those that runs start at, and the one they end at.
_HOT, _WARM, _MILD, _COLD = (0.2, 0.55), (0.08, 0.25), (0.08, 0.18), 0.07
#: The steps that cutting out a region takes, apart from those that grow with the graph.
_REGION_WORK = 60_000


class Member(NamedTuple):
    #: The loss, and what breaks its ties.
    rank: tuple[float, float]
    removed: Indices

    @classmethod
    def of(cls, landscape: Landscape, removed: Indices) -> "Member":
        parts = landscape.components(removed)
        loss = parts.mass.max(initial=0) if landscape.graph.loss == EXCESS else parts.loss.sum()
        return cls((float(loss), float((parts.mass**4).sum())), removed)


@dataclass(frozen=True)
class Run:
    """Each public method takes about `work` steps, and returns feasible removals."""

    landscape: Landscape
    parent: Indices
    other: Indices
    work: int
    rng: np.random.Generator
    #: Per limit: the price that annealing starts with, and those that it has ended with.
    price: Floats
    last_prices: list[Floats] = field(default_factory=list)

    def afresh(self) -> Indices:
        return self._annealed(self._greedy(self._any(1.0, 1.3)), _HOT)

    def reheat(self) -> Indices:
        return self._annealed(self.parent, _MILD)

    def merge(self) -> Indices:
        """Starts from the removals of both answers, so that whole pieces can change sides."""
        both = np.union1d(self.parent, self.other)
        start, _ = self.landscape.trimmed(both, self._seed(), self.rng.uniform(1.0, 1.3), 0.5)
        return self._annealed(start, _HOT)

    def merge_with_greedy(self) -> Indices:
        return replace(self, other=self._greedy(1.0)).merge()

    def split(self) -> Indices:
        """Cuts components at narrow places, and leaves it to annealing to save the removals elsewhere."""
        landscape = self.landscape
        best, tries = Member.of(landscape, self.parent), 1 + self.work // (100 * landscape.size + 600_000)
        with suppress(Stopped):
            for _ in range(tries):
                landscape.runner.control.check()
                short = replace(self, parent=best.removed, work=self.work // tries)
                found = Member.of(landscape, short._annealed(short._with_cut(), _WARM))
                best = found if found.rank < best.rank else best
        return best.removed

    def by_regions(self) -> Indices:
        """Large neighbourhood search: solves one region after another anew, and keeps what is no worse."""
        landscape, rng, removed, work = self.landscape, self.rng, self.parent, self.work
        parts = landscape.components(removed)
        with suppress(Stopped):
            while work > 0 and len(parts.mass):
                landscape.runner.control.check()
                region = random_region(landscape, parts, self._any(1, 2, 3, 4, 8, 16), rng)
                part = region.landscape
                each = min(self._any(300, 1000) * part.size, work)
                work -= each + _REGION_WORK + 4 * landscape.size
                if not part.limits.free.any():
                    continue
                run = Run(part, region.removed, region.removed, each, rng, self.price)
                found = self._any(run.afresh, run.afresh, run.split, run.reheat)()
                if part.components(found).loss.sum() <= part.components(region.removed).loss.sum():
                    removed = region.in_whole(found)
                    parts = landscape.components(removed)
        return removed

    def _greedy(self, widening: float) -> Indices:
        everything = np.flatnonzero(self.landscape.limits.free)
        return self.landscape.trimmed(everything, self._seed(), widening, self._any(0.3, 1.0, 3.0))[0]

    def _with_cut(self) -> Indices:
        parts, rng = self.landscape.components(self.parent), self.rng
        if not len(parts.mass):
            return self.parent
        members = np.flatnonzero(parts.label == parts.draw(rng))
        return np.union1d(self.parent, sweep_cut(self.landscape, members, int(5 * 20 ** rng.random()), rng))

    def _annealed(self, start: Indices, heat: tuple[float, float]) -> Indices:
        limits, hot = self.landscape.limits, self.rng.uniform(*heat)
        # Heat alone adds removals. Without room for them, components would merge that cannot part again.
        widening = max(1 + 0.2 * hot, float((arrays.used_by(limits, start) / limits.room).max()))
        schedule = Schedule(self.work, hot, _COLD, widening)
        removed, price = self.landscape.annealed(start, self.price, schedule, self._seed())
        self.last_prices.append(price)
        return removed

    def _any(self, *options: T) -> T:
        return options[self.rng.integers(len(options))]

    def _seed(self) -> int:
        return int(self.rng.integers(2**32))
