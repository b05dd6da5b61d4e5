"""`critnode solve`: the best removals for a file."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path

import networkx as nx
from tqdm import tqdm

from critnode.cli import file_flags
from critnode.cli.arguments import add_problem_arguments, number, problem_from
from critnode.formats.exports import EXPORTS, Report, export_for
from critnode.model.control import Progress
from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.solvers.registry import METHODS
from critnode.solvers.solve import solve

HELP = "Find the nodes or edges whose removal breaks a network apart the most."
EXAMPLES = """\
critnode solve tree.csv --budget 5                         the 5 most critical nodes
critnode solve tree.csv --remove edges --budget 20 --edge-weight cost
critnode solve tree.csv --remove both --node-budget 2 --edge-budget 3
critnode solve tree.csv --budget 2 --important a d f --protected-nodes b
critnode solve tree.csv --budget 3 --max-distance 2 --json
critnode solve work.critnode.json --export answer.svg      a problem saved by the app

Ctrl+C stops a long solve and prints the best answer so far.
"""
_MOST_SIZES = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument_group("solving").add_argument
    add("--method", metavar="NAME", help=f"auto (the default), {', '.join(METHODS)}")
    add("--time-limit", type=number, metavar="SECONDS", help="then give the best answer so far")
    add("--json", action="store_true", help="print the solution as JSON")
    endings = ", ".join(f".{ending}" for ending in EXPORTS)
    add(
        "--export",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"also write one of {endings}",
    )


def run(args: argparse.Namespace) -> int:
    exports = {path: export_for(path) for path in args.export}
    _check_targets(args)
    found = file_flags.understand(args)
    problem, graph = problem_from(args, found), found.graph
    method = args.method or (found.workspace.settings.method if found.workspace else "auto")
    if not found.workspace:
        _mention_unused_weights(problem, graph)
    with (
        _interruptible() as interrupted,
        tqdm(bar_format="{desc} [{elapsed}]", disable=None, leave=False, delay=1) as line,
    ):

        def report(progress: Progress) -> None:
            line.set_description_str(str(progress), refresh=False)
            line.update()

        solution = solve(problem, method, args.time_limit, progress=report, cancel=interrupted)
    # ASCII only, so that the JSON survives any console's encoding.
    print(json.dumps(solution.to_dict()) if args.json else "\n".join(_lines(solution, graph)))
    for path, export in exports.items():
        path.write_bytes(export.make(Report(graph, solution)))
    return 130 if interrupted.is_set() else 0


def _check_targets(args: argparse.Namespace) -> None:
    """Before a long solve, not after it."""
    inputs = [Path(name) for name in (args.file, args.node_table, args.pair_costs) if name]
    for path in args.export:
        if not path.parent.is_dir():
            raise CritnodeError(f"--export: there is no folder {path.parent}.")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise CritnodeError(f"--export would overwrite the input {path}; choose another name.")


def _mention_unused_weights(problem: Problem, graph: nx.Graph) -> None:
    for kind, view in (("node", graph.nodes), ("edge", graph.edges)):
        ignored = problem.remove in (f"{kind}s", "both") and getattr(problem, f"{kind}_weight") is None
        if ignored and problem.sense == "min" and any(w != 1 for *_, w in view(data="weight", default=1)):
            note = f"Each {kind} weighs 1; add --{kind}-weight weight to use the file's weights."
            print("critnode: note:", note, file=sys.stderr)


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """The first Ctrl+C sets the flag; a second one ends the program as usual."""
    flag = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield flag
        return

    def interrupt(*_: object) -> None:
        flag.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield flag
    finally:
        signal.signal(signal.SIGINT, before)


def _lines(solution: Solution, graph: nx.Graph) -> Iterator[str]:
    def name(node: Hashable) -> str:
        label = graph.nodes[node].get("label")
        text = str(node) if label is None or str(label) in ("", str(node)) else f"{node} ({label})"
        # A name must not be able to steer the terminal.
        return text if text.isprintable() else repr(text)

    yield solution.summary()
    bound = "" if solution.bound is None else f" (bound {show(solution.bound)})"
    yield f"status:     {'optimal' if solution.status == 'optimal' else f'feasible, not proven{bound}'}"
    if solution.removed_nodes:
        yield f"nodes:      {', '.join(map(name, solution.removed_nodes))}"
    if solution.removed_edges:
        yield f"edges:      {', '.join(f'{name(u)}-{name(v)}' for u, v in solution.removed_edges)}"
    yield f"spent:      {show(solution.spent)}"
    sizes = [show(len(component)) for component in solution.components]
    shown = ", ".join(sizes[:_MOST_SIZES]) + (", ..." if len(sizes) > _MOST_SIZES else "")
    yield f"components: {show(len(sizes))}" + (f" (nodes in each: {shown})" if sizes else "")
    yield f"method:     {solution.method}, {solution.runtime:.3f} s. {solution.reason}"
