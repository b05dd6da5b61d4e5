"""The lessons of the Learn page. Each is a module with `slide(ask: Ask) -> Slide`, and a line here."""

from collections.abc import Callable

from critnode.teaching.lessons import (
    boundaries,
    complexity,
    distances,
    greed,
    hardness,
    important,
    pairs,
    paths,
    programme,
    subdivision,
)
from critnode.teaching.lessons.slide import Ask, Slide

LESSONS: dict[str, Callable[[Ask], Slide]] = {
    "Counting pairs": pairs.slide,
    "Why rules of thumb fail": greed.slide,
    "Paths": paths.slide,
    "Edges as nodes": subdivision.slide,
    "Important sets": important.slide,
    "What makes it hard": hardness.slide,
    "Few leaves": boundaries.slide,
    "Distances": distances.slide,
    "The integer programme": programme.slide,
    "The map of complexity": complexity.slide,
}
