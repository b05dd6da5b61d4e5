import pickle

import networkx as nx
import pytest

from critnode import InvalidProblem, evaluate
from critnode.workspace import edits
from critnode.workspace.state import Settings, Workspace


@pytest.fixture
def work():
    """The path a-b-c-d with every column and mark in use."""
    graph = nx.path_graph("abcd")
    nx.set_node_attributes(graph, {v: {"cost": 2, "people": 3} for v in graph})
    nx.set_edge_attributes(graph, {e: {"cost": 0.5, "km": 10} for e in graph.edges})
    columns = {"node_weight": "cost", "population": "people", "edge_weight": "cost", "edge_length": "km"}
    workspace = Workspace.from_graph(
        graph, "All", Settings(budget=3), important="ad", pair_costs={("a", "c"): 7}, **columns
    )
    return edits.toggle(edits.toggle(workspace, "b", "protected"), ("c", "d"), "forced")


@pytest.mark.parametrize(
    ("settings", "objective"),
    [
        ({}, 6),
        ({"count": "important"}, 1),
        ({"count": "population"}, 54),
        ({"count": "listed"}, 7),
        ({"max_distance": 10}, 3),
        ({"min_distance": 20, "count": "population"}, 27),
    ],
)
def test_only_the_chosen_pairs_count(work, settings, objective):
    assert evaluate(work.with_settings(**settings).problem).objective == objective


def test_settings_that_do_not_apply_are_left_out_but_kept(work):
    work = work.with_settings(separate_budgets=True, edge_budget=2, max_removals=2)
    nodes, both = work.problem, work.with_settings(remove="both").problem
    assert (nodes.budget, nodes.edge_budget, nodes.forced_edges, nodes.edge_weight) == (3, None, (), None)
    assert (both.budget, both.edge_budget, both.forced_edges) == (None, 2, (("c", "d"),))
    assert (work.weight("a"), work.weight(("b", "a"))) == (2, 1)
    assert work.with_settings(remove="edges").weight(("b", "a")) == 0.5

    most = work.with_settings(remove="both", sense="max", budget=2).problem
    assert (most.budget, most.node_budget, most.max_removals, most.node_weight) == (2, None, None, None)


def test_contradictory_settings_are_held_and_refused_only_as_a_problem(work):
    work = work.with_settings(remove="edges", budget=0)
    with pytest.raises(InvalidProblem, match=r"forced removals need 0\.5"):
        evaluate(work.problem)
    assert work.with_settings(budget=1).problem.budget == 1


def test_the_key_changes_with_the_problem_and_only_with_it(work):
    assert edits.move(work, "a", 5, 5).key == work.key
    changed = [
        work.with_settings(budget=4),
        work.with_settings(method="greedy"),
        edits.add(work),
        edits.rename(work, "a", "z"),
        edits.rejoin(work, ("a", "b"), "a", "c"),
        edits.set_pair(work, "a", "c", 8),
        *(edits.toggle(work, "c", mark) for mark in ("important", "protected", "forced")),
        *(edits.toggle(work, ("a", "b"), mark) for mark in ("protected", "forced")),
        *(edits.assign(work, field, {"a": 9}) for field in ("weight", "population")),
        *(edits.assign(work, field, {("a", "b"): 9}) for field in ("weight", "length")),
    ]
    assert len({each.key for each in (work, *changed)}) == 1 + len(changed)


def test_labels_never_merge_nodes():
    graph = nx.path_graph([1, "1", 2, 3, 4, "", "x (2)"])
    nx.set_node_attributes(graph, {2: "x", 3: "x", 4: ""}, "label")
    drawing = Workspace.from_graph(graph).drawing
    assert all(drawing.nodes) and {"x (3)", "4"} <= set(drawing.nodes)
    assert nx.is_isomorphic(drawing.graph, graph)


def test_a_graph_with_cycles_allows_them_and_loops_are_dropped():
    assert Workspace.from_graph(nx.cycle_graph(3)).settings.allow_cycles
    looped = Workspace.from_graph(nx.Graph([(0, 0), (0, 1)]))
    assert (list(looped.drawing.edges), looped.settings.allow_cycles) == ([("0", "1")], False)


def test_a_missing_attribute_is_named():
    with pytest.raises(InvalidProblem, match="The 'cost' of node 0 is missing"):
        Workspace.from_graph(nx.path_graph(2), node_weight="cost")


def test_the_graph_form_has_the_fields_and_the_files_attributes(work):
    graph = edits.move(work, "b", 4, 9).to_graph()
    marks = {"important": False, "protected": True, "forced": False}
    assert graph.nodes["b"] == {"x": 4, "y": -9, "cost": 2, "people": 3, "weight": 2, "population": 3} | marks
    assert (graph.edges["d", "c"]["length"], graph.edges["d", "c"]["forced"]) == (10, True)


def test_it_travels_to_another_process(work):
    twin = pickle.loads(pickle.dumps(work))
    assert twin == work and evaluate(twin.problem, ["a"]) == evaluate(work.problem, ["a"])
