"""Time against size on random trees. Draws the plot of the manual, docs/scaling.svg."""

from pathlib import Path

import matplotlib
import networkx as nx
from matplotlib.figure import Figure

from benchmarks.common import best_time, print_table, proven, seconds
from benchmarks.speed import weighted
from critnode.solvers import frontier

SIZES = (100, 1000, 10_000, 100_000, 1_000_000)
PLOT = Path(__file__).parents[1] / "docs" / "scaling.svg"
LINES = {
    "n/100 nodes removed": {"color": "#0072B2", "marker": "o"},
    "nodes and edges of weight 1 to 100, budget n/5": {"color": "#E69F00", "marker": "s"},
    "one breadth-first search in NetworkX": {"color": "#777777", "linestyle": "--"},
}


def times(n: int) -> tuple[float, float, float]:
    graph = nx.random_labeled_tree(n, seed=1)
    weights, repeats = weighted(graph, 1, 100), min(30, max(2, 500_000 // n))
    return (
        proven(graph, repeats, budget=n // 100)[0],
        proven(graph, repeats, remove="both", budget=n // 5, **weights)[0],
        best_time(lambda: list(nx.bfs_edges(graph, 0)), repeats)[0],
    )


def main() -> None:
    frontier.warm_up()
    rows = [times(n) for n in SIZES]
    print_table(
        ("nodes", *LINES), ((f"{n:,}", *map(seconds, row)) for n, row in zip(SIZES, rows, strict=True))
    )
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for (name, style), column in zip(LINES.items(), zip(*rows, strict=True), strict=True):
        axes.loglog(SIZES, column, label=name, **style)
    axes.set(xlabel="nodes, n", ylabel="seconds", title="Time to a proven optimum on a random tree")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "scaling"}):
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})
    print(f"The plot is in docs/{PLOT.name}.")
