import re
from functools import cache

import networkx as nx
import pytest

from critnode import defend, solve
from critnode.workspace.samples import app_folder, samples
from critnode.workspace.storage import dumps, loads
from tests import oracle

NUMBERS = {"a single": 1, "two": 2, "three": 3, "four": 4, "7": 7}


@cache
def optima(title):
    """The best value, and every (nodes, edges) that reaches it, straight from the definition."""
    problem = samples()[title].problem
    values = [(oracle.value(problem, *chosen), chosen) for chosen in oracle.feasible_sets(problem)]
    best = (max if problem.sense == "max" else min)(value for value, _ in values)
    return best, [chosen for value, chosen in values if value == best]


@pytest.mark.parametrize("title", samples())
def test_each_is_a_tree_with_a_short_story_and_an_answer_worth_showing(title):
    workspace = samples()[title]
    assert nx.is_tree(workspace.drawing.graph)
    assert len(re.findall(r"[.?](?: |$)", workspace.story)) == 2
    solution = oracle.assert_exact(workspace.problem, "auto")
    assert 0 < solution.objective < oracle.value(workspace.problem)


def test_the_files_are_as_the_app_saves_them():
    files = sorted((app_folder() / "sample_trees").glob("*.json"))
    assert len(files) == len(samples()) >= 10
    for text in (file.read_text("utf-8") for file in files):
        assert dumps(loads(text)) == text


@pytest.mark.parametrize(
    "arguments",
    [
        {"remove": "nodes"},
        {"remove": "edges"},
        {"remove": "both", "node_budget": None},
        {"remove": "both", "budget": None},
        {"sense": "max"},
        *("node_weight", "edge_weight", "important", "population", "pair_costs"),
        *("min_distance", "max_distance", "protected_nodes", "sources"),
    ],
    ids=str,
)
def test_each_kind_of_problem_has_a_sample(arguments):
    def fits(problem):
        if isinstance(arguments, str):
            return getattr(problem, arguments)
        return all(getattr(problem, name) == value for name, value in arguments.items())

    assert any(fits(workspace.problem) for workspace in samples().values())


@pytest.mark.parametrize(
    ("title", "phrase", "argument", "remove"),
    [
        ("Supply network", "which {} closures", "budget", "nodes"),
        ("33-bus feeder", "which {} buses", "budget", "nodes"),
        ("River barriers", "{} barriers", "budget", "edges"),
        ("Hardened routers", "a budget of {}", "budget", "nodes"),
        ("Two crews", "close {} junction", "node_budget", "both"),
        ("Two crews", "block {} roads", "edge_budget", "both"),
        ("Key servers", "which {} other machines", "budget", "nodes"),
        ("Towns and roads", "which {} roads", "budget", "edges"),
        ("Short-range rumour", "at most {} steps apart", "max_distance", "nodes"),
        ("Trade routes", "which {} road closures", "budget", "edges"),
        ("Substation supply", "which {} other lines", "budget", "edges"),
        ("Cabinets to guard", "wreck {} cabinets", "budget", "nodes"),
        ("Keep the long routes", "exactly {} stations", "budget", "nodes"),
        ("Keep the long routes", "{} stops or more", "min_distance", "nodes"),
    ],
)
def test_the_numbers_in_a_story_are_those_of_its_problem(title, phrase, argument, remove):
    workspace = samples()[title]
    told = [value for word, value in NUMBERS.items() if phrase.format(word) in workspace.story.lower()]
    assert (told, workspace.problem.remove) == ([getattr(workspace.problem, argument)], remove)


def test_the_feeder_is_that_of_baran_and_wu():
    feeder = nx.path_graph(range(1, 19))
    for branch in ([2, *range(19, 23)], [3, *range(23, 26)], [6, *range(26, 34)]):
        nx.add_path(feeder, branch)
    assert nx.utils.graphs_equal(samples()["33-bus feeder"].drawing.graph, nx.relabel_nodes(feeder, str))


def test_the_substation_feeds_the_published_load_over_the_same_feeder():
    drawing = samples()["Substation supply"].drawing
    assert nx.utils.graphs_equal(drawing.graph, samples()["33-bus feeder"].drawing.graph)
    assert sum(node.population for node in drawing.nodes.values()) == 3715
    assert (drawing.marks["sources"], len(drawing.marks["protected_edges"]), len(drawing.spare)) == (
        ["1"],
        5,
        5,
    )


def test_the_best_three_guards_do_not_all_stand_where_the_attack_falls():
    problem = samples()["Cabinets to guard"].problem
    ((attacked, _),) = optima("Cabinets to guard")[1]
    assert defend(problem, 3).attack.objective > solve(problem.replace(protected_nodes=attacked)).objective


def test_central_routers_cost_more_and_cheap_targets_beat_the_dear_one():
    problem = samples()["Hardened routers"].problem
    rings = [[problem.node_weight[v] for v in ring] for ring in nx.bfs_layers(problem.graph, "Core")]
    assert min(rings[0]) > max(rings[1]) and min(rings[1]) > max(rings[2] + rings[3])
    assert problem.node_weight["Core"] == problem.budget
    assert all(len(nodes) > 1 for nodes, _ in optima("Hardened routers")[1])


def test_a_station_costs_more_than_any_of_its_pipes_and_both_are_worth_closing():
    problem = samples()["Pumps and pipes"].problem
    assert all(problem.node_weight[v] > cost for pipe, cost in problem.edge_weight.items() for v in pipe)
    solution = solve(problem)
    assert solution.removed_nodes and solution.removed_edges


def test_the_gateway_and_the_key_servers_must_stay_on():
    problem = samples()["Key servers"].problem
    assert set(problem.protected_nodes) == {"Gate", *problem.important}


@pytest.mark.parametrize(
    ("title", "plain"), [("Towns and roads", "population"), ("Trade routes", "pair_costs")]
)
def test_the_costs_change_the_answer(title, plain):
    problem = samples()[title].problem
    blind = solve(problem.replace(**{plain: None}))
    assert oracle.value(problem, edges=blind.removed_edges) > optima(title)[0]


def test_the_best_closures_nibble_at_the_ends_of_the_lines():
    graph = samples()["Keep the long routes"].drawing.graph
    for nodes, _ in optima("Keep the long routes")[1]:
        assert nx.is_connected(nx.restricted_view(graph, nodes, []))
