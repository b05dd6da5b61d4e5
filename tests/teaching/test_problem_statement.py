import networkx as nx
import pytest

from critnode import Problem
from critnode.model.measures.registry import MEASURES
from critnode.teaching.complexity_map import VARIANTS
from critnode.teaching.problem_statement import describe
from tests import oracle

STAR, PATH, RING = nx.star_graph(8), nx.path_graph(9), nx.cycle_graph(9)
RISING = {v: v + 1 for v in range(9)}
CASES = {
    "path": Problem(PATH, budget=2, min_distance=2, max_distance=3),
    "unit": Problem(STAR, budget=2, important=[1, 2]),
    "weighted": Problem(PATH, budget=2, node_weight=RISING),
    "weight-and-count": Problem(STAR, budget=2, max_removals=1, node_weight=RISING),
    "two-counts": Problem(STAR, "both", node_budget=1, edge_budget=1),
    "keep-most": Problem(STAR, budget=2, sense="max"),
    "few-leaves": Problem(PATH, budget=2, pair_costs={(1, 5): 1}, node_weight=RISING),
    "near": Problem(STAR, "edges", budget=2, max_distance=1),
    "far": Problem(STAR, budget=2, min_distance=2, sense="max"),
    "populations": Problem(STAR, budget=2, population=RISING),
    "lengths": Problem(STAR, budget=2, max_distance=4, edge_length={e: e[1] for e in STAR.edges}),
    "two-budgets": Problem(PATH, "both", node_budget=1, edge_budget=1, node_weight=RISING),
    "knapsack": Problem(PATH, budget=2, population=RISING, node_weight=RISING),
    "listed": Problem(STAR, budget=2, pair_costs={(1, 5): 1}),
    "few-loops": Problem(RING, budget=2),
    "by-component": Problem(PATH, budget=2, measure="supplied", sources=[0], population=RISING),
    "efficiency": Problem(PATH, budget=2, measure="efficiency"),
    "weighted-measure": Problem(PATH, budget=2, measure="largest", population=RISING, node_weight=RISING),
    "cycles": Problem(nx.petersen_graph(), budget=2),
    "cycles-max": Problem(RING, budget=2, sense="max"),
}


@pytest.mark.parametrize("key", VARIANTS)
def test_each_variant_is_recognised(key):
    assert describe(CASES[key]).variant == key


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({}, "Remove nodes (CNDP)"),
        ({"remove": "both"}, "Remove nodes and edges, one budget (CNEDP-1)"),
        ({"remove": "edges", "max_distance": 2}, "Remove edges, counting nearby pairs (D-CEDP, class 1)"),
        (
            {"min_distance": 2, "sense": "max"},
            "Remove nodes, keeping the most distant pairs (D-CNDP, class 2)",
        ),
        (
            {"max_distance": 2, "sense": "max"},
            "Remove nodes, keeping the most nearby pairs (D-CNDP, class 3)",
        ),
        ({"min_distance": 2}, "Remove nodes, counting distant pairs (D-CNDP, class 4)"),
    ],
)
def test_names(fields, name):
    assert describe(Problem(STAR, budget=1, **fields)).name == name


def test_statement_holds_each_limit():
    problem = Problem(STAR, "both", node_budget=1500, edge_budget=0.5, max_removals=3, node_weight=RISING)
    for row in (r"w(S \cap V) \le 1{,}500", r"w(S \cap E) \le 0.5", r"|S| \le 3"):
        assert row in describe(problem).statement


@pytest.mark.parametrize(
    ("fields", "goal", "part"),
    [
        ({"measure": "largest"}, "min", r"\max\,\{\,|C| :"),
        ({"measure": "components"}, "max", r"\bigl|\{\,C :"),
        (
            {"measure": "supplied", "sources": [0], "population": RISING},
            "min",
            r"p(C)\,\bigl[\,C \text{ holds a",
        ),
        ({"measure": "efficiency"}, "min", r"\frac{1}{d_{G-S}(u, v)}"),
    ],
)
def test_each_measure_has_its_own_statement(fields, goal, part):
    about = describe(Problem(STAR, budget=1, **fields))
    assert about.statement.startswith(rf"\begin{{aligned}}\{goal}_") and part in about.statement
    assert "CNDP" not in about.name and MEASURES[fields["measure"]].title in about.name
    assert describe(Problem(RING, budget=1, **fields)).variant == "cycles"


@pytest.mark.parametrize("measure", MEASURES)
def test_statements_are_balanced_and_hold_no_label(measure):
    for seed in range(60):
        statement = describe(oracle.random_problem(seed, measure=measure)).statement
        assert statement.count("{") == statement.count("}")
        assert "v0" not in statement
