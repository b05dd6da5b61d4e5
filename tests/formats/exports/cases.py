"""Reports that the tests of the exports share."""

from functools import cache

import networkx as nx

from critnode import solve
from critnode.formats.exports import EXPORTS, Report
from critnode.workspace.samples import samples
from critnode.workspace.state import Settings, Workspace

MARKUP = ["</script>", "**x**", "$x$", "=1+1", "50%_a", "<b>&amp;", "{{7*7}}", "\\end{x}", "<!--<script>"]
FOREIGN = ["Москва", "東京", "שלום", "é ß ł"]
CONTROLS = ["a\x07b", "nul\x00", "two\nlines", "half\ud800"]
AWKWARD = MARKUP + FOREIGN + CONTROLS


def solved(workspace, method="auto"):
    return Report(workspace, solve(workspace.problem, method))


@cache
def sample(title):
    return solved(samples()[title])


def chain(names, title="Untitled", **settings):
    """A path down the page, which leaves room for every label."""
    graph = nx.path_graph(names)
    nx.set_node_attributes(graph, {v: {"x": i % 2, "y": -i} for i, v in enumerate(names)})
    return Workspace.from_graph(graph, title, Settings(**settings))


@cache
def awkward():
    """Every edge is removed, so every name is in the answer."""
    return solved(chain(AWKWARD, "</title> $x$ & 50%\x00", remove="edges", budget=len(AWKWARD)))


def made(extension, report):
    return EXPORTS[extension].make(report)
