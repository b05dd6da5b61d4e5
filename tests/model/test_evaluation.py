import random
from itertools import chain, combinations

import networkx as nx
import pytest

from critnode import InvalidProblem, Problem, evaluate
from tests import oracle


def test_the_value_of_any_removal_is_that_of_the_definition():
    for seed in range(700):
        problem, rng = oracle.random_problem(seed, sizes=(1, 12)), random.Random(seed)
        nodes = [v for v in problem.graph if rng.random() < 0.12]
        edges = [edge[:: rng.choice([1, -1])] for edge in problem.graph.edges if rng.random() < 0.12]
        expected = oracle.plain(oracle.value(problem, nodes, edges))
        objective = evaluate(problem, nodes, edges).objective
        assert (objective, type(objective)) == (expected, type(expected)), seed


def test_exactly_the_sets_that_the_definition_allows_are_feasible():
    def subsets(items):
        return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))

    for seed in range(150):
        problem = oracle.random_problem(seed, sizes=(1, 4))
        forced = set(map(frozenset, problem.forced_edges))
        allowed = {(frozenset(v), frozenset(map(frozenset, e))) for v, e in oracle.feasible_sets(problem)}
        for nodes in subsets(list(problem.graph)):
            listable = [e for e in problem.graph.edges if frozenset(e) in forced or not set(e) & set(nodes)]
            for edges in subsets(listable):
                chosen = frozenset(nodes), frozenset(map(frozenset, edges))
                assert evaluate(problem, nodes, edges).feasible == (chosen in allowed), (seed, chosen)


@pytest.mark.parametrize(
    ("fields", "nodes", "edges", "violation"),
    [
        ({"budget": 1.5}, [0, 1], [], "The removals weigh 2, over the budget of 1.5."),
        ({"node_budget": 0}, [0], [(2, 3)], "The removed nodes weigh 1, over the node budget of 0."),
        ({"edge_budget": 0}, [0], [(2, 3)], "The removed edges weigh 1, over the edge budget of 0."),
        ({"max_removals": 1}, [0], [(2, 3)], "There are 2 removals, over the limit of 1."),
        ({"protected_nodes": [1]}, [1], [], "The node 1 is removed, but it is protected."),
        ({"remove": "nodes"}, [], [(1, 0)], "The edge (0, 1) is removed, but only nodes may be removed."),
        ({"forced_edges": [(0, 1)]}, [0], [], "The edge (0, 1) is forced, but it is not removed."),
        ({"sense": "max"}, [0], [], "Maximising removes exactly 2 elements, not 1."),
    ],
)
def test_a_broken_rule_gets_one_sentence(fields, nodes, edges, violation):
    result = evaluate(Problem(nx.path_graph(4), **{"remove": "both", "budget": 2} | fields), nodes, edges)
    assert (result.feasible, result.violations) == (False, (violation,))


def test_repeats_and_edges_lost_with_their_node_are_not_paid_for():
    problem = Problem(nx.path_graph(5), "both", 2, protected_edges=[(0, 1)])
    result = evaluate(problem, [1, 1], [(0, 1), (3, 4), (4, 3)])
    assert (result.objective, result.spent, result.feasible) == (1, 2, True)


def test_distances_are_those_of_what_remains():
    problem = Problem(nx.cycle_graph(5), "edges", 1, min_distance=3)
    assert (evaluate(problem).objective, evaluate(problem, edges=[(0, 1)]).objective) == (0, 3)


def test_large_values_are_exact():
    people = 10**12 + 1
    for window in ({}, {"max_distance": 2}):
        problem = Problem(nx.path_graph(3), budget=0, population=dict.fromkeys(range(3), people), **window)
        assert evaluate(problem).objective == 3 * people**2


def test_a_deep_tree():
    n = 20_000
    problem = Problem(nx.path_graph(n), budget=1)
    assert evaluate(problem, [0]).objective == (n - 1) * (n - 2) // 2
    assert evaluate(problem.replace(min_distance=2, max_distance=3)).objective == (n - 2) + (n - 3)


def test_an_unknown_element_is_refused():
    problem = Problem(nx.path_graph(3), budget=1)
    with pytest.raises(InvalidProblem, match="7 in nodes is not a node"):
        evaluate(problem, [7])
    with pytest.raises(InvalidProblem, match=r"\(0, 2\) in edges is not an edge"):
        evaluate(problem, edges=[(0, 2)])
