"""A problem as solvers see it: numbered elements and exact integers."""

from dataclasses import dataclass
from functools import cached_property

from critnode.model.network import Mask, Network
from critnode.model.numbers import Ints, Number


@dataclass(frozen=True, eq=False)
class Limit:
    """The removed elements, forced ones included, may use at most `cap` in total."""

    #: The `Problem` argument: "budget", "node_budget", "edge_budget" or "max_removals".
    name: str
    #: Per element; 0 where the limit does not concern it.
    usage: Ints
    #: Never above the sum of `usage`.
    cap: int


@dataclass(frozen=True, eq=False)
class Instance:
    """Arrays "per element" hold the nodes first and then the edges; see `Network`.

    An edge at a removed node is gone for free and is never part of an answer, unless it is forced.
    When maximising, weights are 1 and an answer has exactly `exactly` elements, forced ones included.
    """

    network: Network
    remove: str
    #: Per element, in units of 1 / weight_scale.
    weight: Ints
    weight_scale: int
    #: Per element: a solver may choose it (a removable kind, neither protected nor forced).
    free: Mask
    #: Per element: part of every answer.
    forced: Mask
    limits: tuple[Limit, ...]
    #: Per node: its population, or 0 outside the important set.
    mass: Ints
    #: None when a pair costs mass[u] * mass[v]; else the full, positive cost of each listed pair u < v.
    pairs: dict[tuple[int, int], int] | None
    cost_scale: int
    #: Per edge, in the units of the window; all 1 for hops.
    length: Ints
    #: 0 when there is no lower bound.
    min_distance: int
    max_distance: int | None
    #: None when minimising.
    exactly: int | None
    #: A key of `MEASURES`.
    measure: str
    #: Per node; a source is never free.
    sources: Mask
    #: -1 where a greater objective is better, else 1.
    sign: int
    #: The relative error of an objective; 0 where it is an exact integer.
    tolerance: float

    def better(self, value: Number, other: Number) -> bool:
        """Whether `value` is the better objective, by more than rounding."""
        if not self.tolerance:
            return self.sign * value < self.sign * other
        return self.sign * (other - value) > self.tolerance * max(value, other)

    def same(self, value: Number, other: Number) -> bool:
        return not (self.better(value, other) or self.better(other, value))

    @property
    def counts_pairs(self) -> bool:
        return self.measure == "pairs"

    @property
    def maximise(self) -> bool:
        return self.exactly is not None

    @property
    def windowed(self) -> bool:
        return self.min_distance > 0 or self.max_distance is not None

    @property
    def product_costs(self) -> bool:
        """Whether every connected pair costs mass[u] * mass[v]."""
        return self.counts_pairs and self.pairs is None and not self.windowed

    @cached_property
    def hops(self) -> bool:
        return bool((self.length == 1).all())

    @cached_property
    def unit_weights(self) -> bool:
        return bool((self.weight[self.free | self.forced] == self.weight_scale).all())

    def pair_cost(self, u: int, v: int) -> int:
        """What two different nodes cost while connected within the window."""
        if self.pairs is None:
            return int(self.mass[u]) * int(self.mass[v])
        return self.pairs.get((u, v) if u < v else (v, u), 0)

    def in_window(self, distance: int) -> bool:
        return self.min_distance <= distance and (self.max_distance is None or distance <= self.max_distance)

    def room(self, limit: Limit) -> int:
        """What is left of `limit` once the forced elements are paid for."""
        return limit.cap - int(limit.usage[self.forced].sum())
