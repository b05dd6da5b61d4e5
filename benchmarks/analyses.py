"""What the budget curve and the sensitivity table cost, in single solves."""

from collections.abc import Iterator

import networkx as nx

from benchmarks.common import best_time, print_table, ratio, seconds
from critnode import Problem, budget_curve, sensitivity, solve
from critnode.solvers import frontier

BUDGET = 50


def rows(graph: nx.Graph, remove: str) -> Iterator[tuple[str, ...]]:
    """Each time includes building the `Problem`."""
    single, best = best_time(lambda: solve(Problem(graph, remove, BUDGET)), 30)
    curve_time, curve = best_time(lambda: budget_curve(Problem(graph, remove, BUDGET)), 7)
    table_time, table = best_time(lambda: sensitivity(Problem(graph, remove, BUDGET)), 7)
    if not curve[-1].objective == table["if_forced"].min() == table["if_protected"].min() == best.objective:
        raise SystemExit(f"The analyses disagree with solve when removing {remove}.")
    for name, taken in (
        (f"`budget_curve`, {len(curve)} answers", curve_time),
        (f"`sensitivity`, {len(table):,} rows", table_time),
    ):
        yield name, remove, seconds(single), seconds(taken), ratio(taken / single)


def main() -> None:
    frontier.warm_up()
    graph = nx.random_labeled_tree(1000, seed=1)
    print(f"A random tree of 1,000 nodes, budget {BUDGET}.\n")
    header = ("analysis", "removing", "one solve", "time", "in solves")
    print_table(header, (row for remove in ("nodes", "edges") for row in rows(graph, remove)))


if __name__ == "__main__":
    main()
