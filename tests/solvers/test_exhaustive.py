import random

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, evaluate, solve
from tests import oracle


@pytest.mark.parametrize("block", range(4))
def test_equals_the_definitions(block):
    for seed in range(block * 100, block * 100 + 100):
        problem = oracle.random_problem(seed, sizes=(1, 6))
        assert solve(problem, "exhaustive").objective == oracle.optimum(problem), seed


def test_evaluate_equals_the_definitions():
    for seed in range(400):
        problem, rng = oracle.random_problem(seed, sizes=(1, 10)), random.Random(seed)
        nodes = [v for v in problem.graph if rng.random() < 0.15]
        edges = [e for e in problem.graph.edges if rng.random() < 0.15]
        assert evaluate(problem, nodes, edges).objective == oracle.plain(oracle.value(problem, nodes, edges))


def test_refuses_what_would_not_end():
    with pytest.raises(UnsupportedProblem, match="too many sets"):
        solve(Problem(nx.path_graph(200), budget=20), "exhaustive")
