import networkx as nx

from critnode.workspace import attributes, edits
from critnode.workspace.state import Workspace
from critnode.workspace.storage import dumps, loads


def town():
    graph = nx.Graph([("a", "b", {"km": 0.1, "kind": "cable"}), ("b", "c", {"km": 0.2})])
    graph.add_nodes_from(
        [("a", {"people": 5, "use": "plant", "level": -1}), ("b", {"people": 7, "use": "home"})]
    )
    return loads(dumps(Workspace.from_graph(graph)))


def test_any_column_of_amounts_takes_any_role_and_gives_it_back():
    workspace = town()
    assert list(attributes.numeric_columns(workspace.drawing, "node_weight")) == ["people"]
    counted = attributes.use_column(workspace, "population", "people")
    assert counted.arguments["population"] == {"a": 5, "b": 7, "c": 0}
    assert counted.drawing.headings == {"population": "people"}
    assert attributes.use_column(counted, "population", None) == workspace
    weighted = attributes.use_column(workspace, "node_weight", "people")
    assert weighted.arguments["node_weight"] == {"a": 5, "b": 7, "c": 1}
    assert edits.randomise(weighted, "node_weight", 1, 9, 1).drawing.headings == {}
    assert attributes.use_column(workspace, "edge_length", "km").drawing.edges["b", "c"].length == 0.2


def test_an_edge_column_is_shared_between_the_ends():
    shared = attributes.use_column(town(), "population", "km of the edges")
    assert shared.arguments["population"] == {"a": 0.05, "b": 0.15, "c": 0.1}


def test_a_column_picks_the_important_set_or_the_sources():
    marked = attributes.mark_by_column(town(), "important", "use", ["plant", "home"])
    assert marked.arguments["important"] == ["a", "b"] and marked.lacking is None
    assert "second important" in attributes.mark_by_column(marked, "important", "use", ["home"]).lacking
    assert "Source tool" in town().with_settings(measure="supplied").lacking
    assert attributes.mark_by_column(town(), "source", "use", ["plant"]).drawing.marks["sources"] == ["a"]
