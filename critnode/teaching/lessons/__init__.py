"""The lessons of the Learn page. Each is a module with `slide(ask: Inputs) -> Slide`, and a line here."""

from collections.abc import Callable

from critnode.teaching.lessons import (
    complexity,
    distances,
    few_leaves,
    hardness,
    heuristics,
    important,
    measures,
    pairs,
    paths,
    programme,
    subdivision,
)
from critnode.teaching.lessons.slide import Inputs, Slide

LESSONS: dict[str, Callable[[Inputs], Slide]] = {
    "Counting pairs": pairs.slide,
    "Why rules of thumb fail": heuristics.slide,
    "Paths": paths.slide,
    "Edges as nodes": subdivision.slide,
    "Important sets": important.slide,
    "What makes it hard": hardness.slide,
    "Few leaves": few_leaves.slide,
    "Distances": distances.slide,
    "The integer programme": programme.slide,
    "The map of complexity": complexity.slide,
    "Measures of damage": measures.slide,
}
