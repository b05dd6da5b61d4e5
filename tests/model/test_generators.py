import networkx as nx
import pytest

from critnode import InvalidProblem
from critnode.model.generators import FAMILIES, generate, random_subset, random_weights


def degrees(graph):
    return sorted((degree for _, degree in graph.degree), reverse=True)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 30, 2000])
def test_each_family_gives_the_same_tree_on_its_nodes_again(family, n):
    tree = generate(family, n, seed=3)
    assert nx.is_tree(tree) and list(tree) == list(range(n))
    assert list(tree.edges) == list(generate(family, n, seed=3).edges)


@pytest.mark.parametrize("family", ["random", "caterpillar", "preferential", "leaves"])
def test_the_seed_matters(family):
    assert len({tuple(generate(family, 30, seed).edges) for seed in range(5)}) == 5


def test_random_trees_are_uniform():
    # Cayley: there are 16 trees on 4 labelled nodes.
    drawn = [frozenset(map(frozenset, generate("random", 4, seed).edges)) for seed in range(1600)]
    assert len(set(drawn)) == 16
    assert all(65 < drawn.count(tree) < 135 for tree in set(drawn))


def test_shapes():
    assert degrees(generate("path", 5)) == [2, 2, 2, 1, 1]
    assert degrees(generate("star", 5)) == [4, 1, 1, 1, 1]
    assert degrees(generate("broom", 8)) == [4, 2, 2, 2, 1, 1, 1, 1]
    assert nx.is_isomorphic(generate("balanced", 40, shape=3), nx.balanced_tree(3, 3))
    spider = generate("spider", 16, shape=5)
    assert (degrees(spider)[:2], nx.eccentricity(spider, 0)) == ([5, 2], 3)
    caterpillar = generate("caterpillar", 60, shape=3)
    assert degrees(caterpillar.subgraph(v for v, degree in caterpillar.degree if degree > 1))[0] == 2
    assert degrees(generate("preferential", 2000))[0] > 3 * degrees(generate("random", 2000))[0]


def test_any_possible_number_of_leaves():
    for n in range(3, 12):
        for leaves in range(2, n):
            assert degrees(generate("leaves", n, n, leaves)).count(1) == leaves


def test_weights_and_subsets_are_seeded_and_in_range():
    weights = random_weights(range(200), 3, 6, seed=1)
    assert (list(weights), set(weights.values())) == (list(range(200)), {3, 4, 5, 6})
    assert weights == random_weights(range(200), 3, 6, seed=1) != random_weights(range(200), 3, 6, seed=2)
    chosen = random_subset(range(200), 0.25, seed=1)
    assert (len(chosen), chosen) == (50, sorted(set(chosen)))
    assert chosen == random_subset(range(200), 0.25, seed=1) != random_subset(range(200), 0.25, seed=2)
    assert (random_subset("ab", 0), random_subset("ab", 1)) == ([], ["a", "b"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate("oak", 5), "no tree family 'oak'; choose from random"),
        (lambda: generate("path", 0), "number of nodes is 0"),
        (lambda: generate("path", 2.5), "number of nodes is 2.5"),
        (lambda: generate("spider", 5, shape=0), "number of legs is 0"),
        (lambda: generate("spider", 5, shape=1.5), "number of legs is 1.5"),
        (lambda: generate("leaves", 5, shape=5), "has 2 to 4 leaves, not 5"),
        (lambda: random_weights("a", 5, 2), "from 5 to 2"),
        (lambda: random_weights("a", -1, 2), "from -1 to 2"),
        (lambda: random_weights("a", 0.5, 2), "from 0.5 to 2"),
        (lambda: random_subset("a", 1.5), "share is 1.5"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InvalidProblem, match=message):
        call()
