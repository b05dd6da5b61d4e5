"""For other solvers: the programme of `mip-textbook` if that gave the answer, else the one of `mip`."""

from critnode.formats.exports.report import Report
from critnode.solvers import mip
from critnode.solvers.mip import files


def as_lp(report: Report) -> str:
    return _written(report, "lp")


def as_mps(report: Report) -> str:
    return _written(report, "mps")


def _written(report: Report, kind: str) -> str:
    textbook = report.solution is not None and report.solution.method == "mip-textbook"
    instance = report.problem.instance
    text, names = mip.export(instance, kind, textbook), []
    if instance.remove != "nodes":
        for element, ends in enumerate(instance.network.edges, instance.network.n):
            if name := report.edge_name(*ends):
                names.append(f"{files.COMMENT[kind]} {element} is called {files.escaped(name)}\n")
    # After the two lines that say what the numbers are.
    first, second, rest = text.split("\n", 2)
    return f"{first}\n{second}\n{''.join(names)}{rest}"
