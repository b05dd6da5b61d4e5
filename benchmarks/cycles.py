"""Where `auto` stands on published graphs with cycles, given a minute for each."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import print_table, published_folder, seconds
from critnode import Problem, read_graph, solve

#: File, budget, distance bound and the published value.
CASES = (
    ("karate.graph", 5, 3, 41),
    ("karate.graph", 10, 3, 6),
    ("dolphins.graph", 5, 3, 662),
    ("dolphins.graph", 10, 3, 335),
    ("Bovine.txt", 3, None, 268),
    ("Treni_Roma.txt", 26, None, 918),
    ("ForestFire_n250.txt", 50, None, 194),
)


def rows(folder: Path) -> Iterator[tuple[object, ...]]:
    for name, budget, distance, published in CASES:
        graph = read_graph(folder / name)
        found = solve(Problem(graph, budget=budget, max_distance=distance), time_limit=60)
        case = Path(name).stem, len(graph), budget, distance or "any", published
        yield *case, found.objective, found.bound, found.status, seconds(found.runtime)


def main() -> None:
    if folder := published_folder():
        header = ("graph", "nodes", "budget", "distance", "published", "found", "bound", "status", "time")
        print_table(header, rows(folder))
