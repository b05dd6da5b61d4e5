"""Distance windows and efficiency, against exhaustive search and against the integer programme."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, solve
from critnode.model.control import Control
from critnode.model.evaluation import Residual
from critnode.solvers import exhaustive, frontier
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.frontier.distance.kernels import KERNELS
from critnode.solvers.frontier.distance.tree import tree_of
from critnode.solvers.frontier.gap import optimum
from tests import oracle
from tests.solvers.frontier.test_frontier import ORDINARY, drawn

WINDOWS = oracle.OPTIONS - {"pair_costs", "max", "cycles"}


@pytest.fixture(scope="module", autouse=True)
def compiled():
    frontier.warm_up()
    KERNELS.load(wait=True)


def by_distance(seed, sizes, measure="pairs", **options):
    """A problem of `drawn`, with any window, in hops or lengths."""
    rng, problem = random.Random(-seed), drawn(seed, sizes, **options)
    fields, unit = {"measure": measure}, 1
    if measure == "pairs" and rng.random() < 0.4:
        draw = rng.choice([*ORDINARY, lambda rng: rng.random() / 3])
        fields["edge_length"] = {edge: draw(rng) for edge in problem.graph.edges}
        unit = sum(fields["edge_length"].values()) / len(fields["edge_length"])
    if measure == "pairs" or rng.random() < 0.3:
        low = rng.randint(2, 4) * unit
        window = {"min_distance": low, "max_distance": low + rng.randint(0, 4) * unit}
        window.pop(rng.choice(["min_distance", "min_distance", "max_distance", ""]), None)
        fields |= window
    if isinstance(problem.population, dict):
        fields["population"] = {v: round(people, 2) for v, people in problem.population.items()}
    return problem.replace(**fields)


def best(instance):
    answer = frontier.run(instance, Control())
    assert answer.proven
    assert all(limit.usage[answer.elements].sum() <= limit.cap for limit in instance.limits)
    assert instance.same(answer.value, Residual(instance, answer.elements).cost)
    return answer.value


@pytest.mark.parametrize("measure", ["pairs", "efficiency"])
def test_small_forests_match_exhaustive_search(measure):
    for seed in range(250):
        instance = oracle.random_problem(seed, WINDOWS, (1, 8), measure=measure).instance
        assert instance.same(best(instance), exhaustive.run(instance, Control()).value), seed


def test_efficiency_matches_exhaustive_search_on_larger_trees():
    for seed in range(40):
        problem = by_distance(seed, (12, 18), "efficiency", most=3).replace(max_removals=2)
        assert best(problem.instance) == pytest.approx(
            exhaustive.run(problem.instance, Control()).value, 1e-9
        )


def test_mid_sized_trees_match_the_integer_programme():
    for seed in range(50):
        problem = by_distance(seed, (20, 45))
        assert solve(problem, "frontier").objective == solve(problem, "mip").objective, seed


@pytest.mark.parametrize("measure", ["pairs", "efficiency"])
def test_the_curve_matches_one_solve_for_each_budget(measure):
    for seed in range(25):
        instance = by_distance(seed, (17, 80), measure, draws=ORDINARY[:2], limits=1).instance
        (limit,), answers = instance.limits, frontier.curve(instance, Control())
        for cap in range(limit.cap + 1):
            value = [each.value for each in answers if limit.usage[each.elements].sum() <= cap][-1]
            assert instance.same(value, best(replace(instance, limits=(replace(limit, cap=cap),)))), seed


@pytest.mark.parametrize("measure", ["pairs", "efficiency"])
def test_sensitivity_matches_one_solve_for_each_mark(measure):
    for seed in range(15):
        instance, rng = by_distance(seed, (17, 60), measure).instance, random.Random(seed)
        protected, forced = frontier.sensitivity(instance, Control())
        free = instance.free.nonzero()[0].tolist()
        for element in {*rng.sample(free, 5), *frontier.run(instance, Control()).elements}:
            marked = replace(instance, free=instance.free.copy(), forced=instance.forced.copy())
            marked.free[element] = False
            assert instance.same(protected[element], best(marked)), seed
            marked.forced[element] = True
            if all(marked.room(limit) >= 0 for limit in marked.limits):
                assert instance.same(forced[element], best(marked)), seed
            else:
                assert forced[element] is None, seed


def test_plain_python_gives_the_very_same_answers():
    for seed in range(8):
        instance = by_distance(seed, (17, 40), "pairs" if seed % 3 else "efficiency").instance
        runners = Runner(KERNELS.interpreted), Runner(KERNELS.current())
        slow, fast = (optimum(tree_of(instance, runner), runner) for runner in runners)
        assert slow == fast, seed


@pytest.mark.parametrize(
    ("graph", "budget", "bound", "value"),
    [
        (nx.random_labeled_tree(2000, seed=1), 20, 20, 49775),
        (nx.barabasi_albert_graph(5000, 1, seed=1), 50, 6, 30379),
        (nx.random_labeled_tree(5000, seed=1), 10, 50, 656426),
    ],
)
def test_large_trees(graph, budget, bound, value):
    solution = solve(Problem(graph, budget=budget, max_distance=bound))
    assert (solution.objective, solution.status, solution.method) == (value, "optimal", "frontier")


def test_a_pair_just_outside_the_window_is_never_rounded_into_it():
    lengths = {(0, 1): 10**30, (1, 2): 1, (2, 3): 10**30}
    problem = Problem(nx.path_graph(4), budget=0, edge_length=lengths, max_distance=10**30)
    assert solve(problem).objective == 3
    with pytest.raises(UnsupportedProblem, match="too many digits"):
        solve(problem, "frontier")
