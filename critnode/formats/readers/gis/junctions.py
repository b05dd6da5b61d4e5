"""Finds which ends of lines are at the same place."""

import math
from collections.abc import Iterator

from critnode.formats.readers.gis.geometry import Point


class Junctions:
    """Places, numbered from 0. A point belongs to the nearest one within `tolerance`."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.places: list[Point] = []
        self._exact: dict[Point, int] = {}
        # No two places are within the tolerance, so a square of that width holds only a few.
        self._squares: dict[tuple[float, float], list[int]] = {}

    def find(self, point: Point) -> int | None:
        if point in self._exact or not self.tolerance:
            return self._exact.get(point)
        near = ((math.dist(point, self.places[k]), k) for k in self._around(point))
        return min((each for each in near if each[0] <= self.tolerance), default=(0, None))[1]

    def add(self, point: Point) -> int:
        if (k := self.find(point)) is None:
            k = len(self.places)
            self.places.append(point)
            if self.tolerance:
                self._squares.setdefault(self._square(point), []).append(k)
        self._exact[point] = k
        return k

    def _square(self, point: Point) -> tuple[float, float]:
        return point[0] // self.tolerance, point[1] // self.tolerance

    def _around(self, point: Point) -> Iterator[int]:
        x, y = self._square(point)
        for square in {(x + dx, y + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)}:
            yield from self._squares.get(square, ())
