import networkx as nx
import pytest

from critnode import Problem, solve
from critnode.formats.exports import Report
from critnode.solvers import mip
from tests.formats.exports.cases import made


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(("method", "textbook"), [("auto", False), ("mip", False), ("mip-textbook", True)])
def test_the_programme_is_that_of_the_method(kind, method, textbook):
    graph = nx.path_graph(5)
    problem = Problem(graph, budget=1)
    written = made(kind, Report(graph, solve(problem, method))).decode()
    assert written == mip.export(problem.instance, kind, textbook)
    assert written != mip.export(problem.instance, kind, not textbook)
