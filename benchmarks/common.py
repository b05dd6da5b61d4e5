"""Timing and printing, shared by the benchmarks."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import networkx as nx
import psutil

from critnode import Problem, Solution, solve

T = TypeVar("T")


def best_time(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least wall time of `repeats` calls, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, each row as soon as it is measured."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def published_folder() -> Path | None:
    """The published instances, or None after saying how to supply them."""
    folder = Path(os.environ.get("CRITNODE_DATA", "")) / "benchmarks"
    if os.environ.get("CRITNODE_DATA") and folder.is_dir():
        return folder
    print("Skipped the published instances: set CRITNODE_DATA to the folder that holds them.\n")
    return None


def proven(graph: nx.Graph, repeats: int, method: str = "auto", **fields: Any) -> tuple[float, Solution]:
    """The time of `solve(Problem(...))` as a whole, and its answer, which must be optimal."""
    taken, solution = best_time(lambda: solve(Problem(graph, **fields), method), repeats)
    if solution.status != "optimal":
        raise SystemExit(f"{solution.method} did not prove its answer on {len(graph):,} nodes.")
    return taken, solution


def ratio(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cpu_seconds(*processes: psutil.Process) -> float:
    total = 0.0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def until_idle(server: psutil.Process) -> float:
    """The seconds until the server and its workers have nothing left to do."""
    started = time.monotonic()
    while (waited := time.monotonic() - started) < 120:
        family = [server, *server.children(recursive=True)]
        before = cpu_seconds(*family)
        time.sleep(1)
        if cpu_seconds(*family) - before < 0.015:
            return waited
    raise SystemExit("The server is still working, though nobody has asked it to.")
