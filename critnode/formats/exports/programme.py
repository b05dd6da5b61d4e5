"""The integer programme of the `mip` method, for other solvers."""

from critnode.formats.exports.report import Report
from critnode.solvers import mip


def as_lp(report: Report) -> str:
    return mip.export(report.problem.instance, "lp")


def as_mps(report: Report) -> str:
    return mip.export(report.problem.instance, "mps")
