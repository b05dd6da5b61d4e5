import networkx as nx
import pytest

from critnode import InvalidProblem, Problem
from critnode.analysis.checking.claims import read_claim
from critnode.formats.labels.lookup import Lookup
from critnode.formats.labels.selection import find_elements


def named_path(*names):
    graph = nx.path_graph(range(1, len(names) + 2))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, names, strict=True)), "name")
    return graph


def read(graph, text, remove="edges"):
    claim = read_claim(Problem(graph, remove, budget=3), text, Lookup.of(graph))
    return [*claim.nodes, *claim.edges, *map(str, claim.unknown)]


LINES = named_path("LINE1", "Main St", "P-3", "twin", "twin")


@pytest.mark.parametrize("remove", ["edges", "both"])
@pytest.mark.parametrize(
    "text",
    ["LINE1, P-3", "line1 p-3", "['LINE1', 'P-3']", "LINE1\n3 ↔ 4", '{"removed_edges": ["P-3", [2, 1]]}'],
)
def test_edges_go_by_their_names(text, remove):
    assert read(LINES, text, remove) == [(1, 2), (3, 4)]


def test_a_wrong_or_shared_edge_name_is_explained():
    assert read(LINES, "main st, LINE7") == [(2, 3), "There is no edge 'LINE7'; did you mean 'LINE1'?"]
    assert read(LINES, "twin") == ["There are several edges called 'twin'; did you mean '4-5' or '5-6'?"]


def test_a_name_that_a_node_and_an_edge_share():
    pipes = named_path(3, 1, 2)
    assert read(pipes, "1, 2") == [(2, 3), (3, 4)]
    assert read(pipes, "(1, 2)") == read(pipes, "1-2") == read(pipes, "[[1, 2]]") == [(1, 2)]
    assert read(pipes, "1, edges: 2", "both") == [1, (3, 4)]


def test_a_comma_in_a_list_separates_numbers():
    graph = nx.path_graph(1300)
    assert read(graph, "1,234", "nodes") == read(graph, "1 234", "nodes") == [1, 234]
    assert read(graph, "7,0", "nodes") == [0, 7]
    assert Lookup.of(graph).matches("1,234") == [1234]


def test_the_words_of_a_flag():
    lookup = Lookup.of(LINES)
    assert find_elements(lookup, "edge", ["LINE1,3-2", "5,4"], "--flag") == [(1, 2), (2, 3), (4, 5)]
    assert find_elements(lookup, "node", ["01,3", "2.0"], "--flag") == [1, 2, 3]
    with pytest.raises(InvalidProblem, match=r"--flag: There is no edge '1-6'\. Write its name"):
        find_elements(lookup, "edge", ["1-6"], "--flag")
