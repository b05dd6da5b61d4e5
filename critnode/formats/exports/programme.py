"""For other solvers: the programme of `mip-textbook` if that gave the answer, else the one of `mip`."""

from critnode.formats.exports.report import Report
from critnode.solvers import mip


def as_lp(report: Report) -> str:
    return _written(report, "lp")


def as_mps(report: Report) -> str:
    return _written(report, "mps")


def _written(report: Report, kind: str) -> str:
    textbook = report.solution is not None and report.solution.method == "mip-textbook"
    return mip.export(report.problem.instance, kind, textbook)
