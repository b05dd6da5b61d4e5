"""Seeded trees on the nodes 0..n-1, and random weights and important sets for them."""

import random
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import TypeVar

import networkx as nx

from critnode.model.errors import InvalidProblem

T = TypeVar("T")


def _grown(n: int, parent_of: Callable[[int], int]) -> nx.Graph:
    graph = nx.empty_graph(n)
    graph.add_edges_from((parent_of(v), v) for v in range(1, n))
    return graph


def _caterpillar(n: int, rng: random.Random, legs: int) -> nx.Graph:
    spine = max(1, round(n / (legs + 1)))
    return _grown(n, lambda v: v - 1 if v < spine else rng.randrange(spine))


def _with_leaves(n: int, rng: random.Random, leaves: int) -> nx.Graph:
    if n <= 2:
        return nx.path_graph(n)
    if not 2 <= leaves < n:
        raise InvalidProblem(f"A tree with {n} nodes has 2 to {n - 1} leaves, not {leaves}.")
    # The leaves of a tree are the nodes that its Prüfer sequence leaves out.
    inner = list(range(n - leaves))
    sequence = inner + rng.choices(inner, k=leaves - 2)
    rng.shuffle(sequence)
    return nx.from_prufer_sequence(sequence)


Builder = Callable[[int, random.Random, int], nx.Graph]

#: name: (builder, what its `shape` means or None, the default shape)
FAMILIES: dict[str, tuple[Builder, str | None, int]] = {
    "random": (lambda n, rng, _: nx.random_labeled_tree(n, seed=rng), None, 1),
    "path": (lambda n, rng, _: nx.path_graph(n), None, 1),
    "star": (lambda n, rng, _: nx.star_graph(n - 1), None, 1),
    "caterpillar": (_caterpillar, "legs per spine node", 2),
    "spider": (lambda n, rng, legs: _grown(n, lambda v: max(0, v - legs)), "legs", 4),
    "broom": (lambda n, rng, _: _grown(n, lambda v: min(v - 1, n // 2)), None, 1),
    "balanced": (lambda n, rng, k: nx.full_rary_tree(k, n), "children per node", 2),
    "preferential": (
        lambda n, rng, _: nx.barabasi_albert_graph(n, 1, seed=rng) if n > 1 else nx.empty_graph(1),
        None,
        1,
    ),
    "leaves": (_with_leaves, "leaves", 4),
}


def generate(family: str, n: int, seed: int = 0, shape: int | None = None) -> nx.Graph:
    """A tree of one of the `FAMILIES` with `n` nodes; the same arguments give the same tree.

    >>> sorted(degree for _, degree in generate("spider", 7, shape=3).degree)
    [1, 1, 1, 2, 2, 2, 3]
    """
    if family not in FAMILIES:
        raise InvalidProblem(f"There is no tree family {family!r}; choose from {', '.join(FAMILIES)}.")
    build, meaning, default = FAMILIES[family]
    for what, count in (("nodes", n), (meaning, default if shape is None else shape)):
        if what and not (isinstance(count, Integral) and count >= 1):
            raise InvalidProblem(f"The number of {what} is {count!r}; give a whole number of at least 1.")
    return build(n, random.Random(seed), min(default, max(1, n - 1)) if shape is None else shape)


def random_weights(items: Iterable[T], low: int = 1, high: int = 10, seed: int = 0) -> dict[T, int]:
    """A whole weight from `low` to `high` for each node or edge in `items`."""
    if low % 1 or high % 1 or not 0 <= low <= high:
        raise InvalidProblem(
            f"Weights cannot run from {low} to {high}; give whole numbers with 0 <= lowest <= highest."
        )
    rng = random.Random(seed)
    return {item: rng.randint(int(low), int(high)) for item in items}


def random_subset(items: Iterable[T], share: float = 0.5, seed: int = 0) -> list[T]:
    """That share of `items`, in their order."""
    if not 0 <= share <= 1:
        raise InvalidProblem(f"The share is {share}; give a number from 0 to 1.")
    pool = list(items)
    return [pool[i] for i in sorted(random.Random(seed).sample(range(len(pool)), round(share * len(pool))))]
