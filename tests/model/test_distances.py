"""The judge's counting on forests, against one search from every node."""

import random

import pytest

from critnode import Problem
from critnode.model import distances
from critnode.model.generators import FAMILIES, generate
from critnode.model.subgraph import Subgraph


@pytest.mark.parametrize("family", FAMILIES)
def test_each_piece_costs_what_its_pairs_do(family):
    for seed in range(12):
        rng, graph = random.Random(seed), generate(family, 60, seed)
        unit, low = rng.choice([1, 10**25]), rng.randint(0, 8)
        people = {v: rng.choice([0, 1, 5, unit]) for v in graph}
        lengths = {edge: rng.randint(0, 4) * unit for edge in graph.edges}
        window = {"min_distance": low * unit, "max_distance": (low + rng.randint(0, 20)) * unit}
        instance = Problem(graph, "both", 1, population=people, edge_length=lengths, **window).instance
        left = Subgraph(instance, rng.sample(range(119), seed))
        expected = [0] * len(left.piece_mass)
        for u, _, cost in distances.counted_pairs(left):
            expected[left.piece[u]] += cost
        assert distances.window_cost_by_piece(left).tolist() == expected, seed
