"""Distance windows and efficiency, against exhaustive search and against the integer programme."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from critnode import Problem, UnsupportedProblem, budget_curve, evaluate, sensitivity, solve
from critnode.analysis import solve_batch
from critnode.analysis.sweeps import distance_sweep
from critnode.model.control import Control, Stopped
from critnode.model.evaluation import Residual
from critnode.model.generators import generate
from critnode.solvers import exhaustive, frontier
from critnode.solvers.compiled.runner import Runner
from critnode.solvers.frontier import reductions
from critnode.solvers.frontier.distance.kernels import KERNELS
from critnode.solvers.frontier.distance.lagrangian import ProfileLagrangian
from critnode.solvers.frontier.distance.tree import tree_of
from critnode.solvers.frontier.gap import optimum
from tests import oracle
from tests.oracle import ORDINARY
from tests.solvers.frontier.test_frontier import drawn

WINDOWS = oracle.OPTIONS - {"pair_costs", "max", "cycles"}


@pytest.fixture(scope="module", autouse=True)
def compiled():
    frontier.warm_up()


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


@pytest.mark.filterwarnings("error")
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


def test_sparing_the_leaves_of_a_hub_loses_no_optimum(monkeypatch):
    spared = 0
    for seed in range(120):
        rng, graph = random.Random(seed), generate("broom" if seed % 2 else "star", 24)
        hub = max(graph, key=graph.degree)
        nodes, edges = ({x: rng.randint(1, 4) for x in items} for items in (graph, graph.edges))
        fields = {
            "remove": rng.choice(["nodes", "edges", "both"]),
            "population": {v: rng.randint(0, 5) for v in graph},
            "edge_length": {edge: rng.randint(1, 2 + seed % 3) for edge in graph.edges},
            "min_distance": rng.choice([None, None, 3]),
            "max_distance": rng.randint(3, 6),
            **rng.choice([{}, {"node_weight": nodes, "edge_weight": edges}]),
        }
        instance = Problem(graph, budget=rng.randint(1, 3), protected_nodes=[hub], **fields).instance
        with monkeypatch.context() as patch:
            patch.setattr(reductions, "_MANY_CHILDREN", 4)
            tree, value = tree_of(instance, Runner(KERNELS.current())), best(instance)
            spared += (reductions.without_spare_leaves(tree).choice >= 0).sum() < (tree.choice >= 0).sum()
        assert value == best(instance), seed
    assert spared > 60


@pytest.mark.parametrize(("remove", "saved"), [("nodes", 65), ("edges", 55)])
def test_a_long_path_where_all_removals_tie(remove, saved):
    """Far from the others, each removal breaks the same number of pairs within 10 hops."""
    problem = Problem(nx.path_graph(10_000), remove, 100, max_distance=10)
    solution = solve(problem, "frontier")
    assert (solution.objective, solution.status) == (evaluate(problem).objective - 100 * saved, "optimal")


def test_the_analyses_use_the_method(monkeypatch):
    problem = Problem(nx.random_labeled_tree(1000, seed=1), budget=20, max_distance=10)
    assert {(each.method, each.status) for _, each in distance_sweep(problem, [2, 10, 30])} == {
        ("frontier", "optimal")
    }
    optimum = solve(problem).objective
    monkeypatch.delattr(solve_batch.Solves, "one")
    assert budget_curve(problem)[-1].objective == sensitivity(problem).if_forced.min() == optimum


def test_cancelling_a_hard_case_gives_a_feasible_answer():
    """With few cuts on long legs, nearly every combination of the legs' states stays at the centre."""
    problem, reports = Problem(generate("spider", 1000), "edges", 3, max_distance=120), []
    solution = solve(problem, "frontier", progress=reports.append, cancel=lambda: len(reports) > 3)
    assert solution.status == "feasible" and evaluate(problem, edges=solution.removed_edges).feasible


def test_stopped_between_two_prices_it_still_spends_the_budget(monkeypatch):
    problem = Problem(nx.random_labeled_tree(2000, seed=1), budget=40, max_distance=5)
    least, best_at = solve(problem).objective, ProfileLagrangian.best_at

    def until_one_overspends(lagrangian, prices):
        if lagrangian.seen[-1].excess[0] > 0:
            raise Stopped
        return best_at(lagrangian, prices)

    monkeypatch.setattr(ProfileLagrangian, "best_at", until_one_overspends)
    solution = solve(problem, "frontier")
    assert (solution.method, solution.spent) == ("frontier", 40)
    assert solution.bound < least <= solution.objective
