"""Seeded puzzles in which a class picks removals before it sees the optimum."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase

import networkx as nx

from critnode.model.evaluation import evaluate
from critnode.model.generators import generate
from critnode.model.numbers import counted
from critnode.teaching.lessons import rules_of_thumb
from critnode.teaching.lessons.figures import fitted, optimum, scored, solved
from critnode.teaching.lessons.slide import Picture, Slide
from critnode.workspace.state import Settings, Workspace

#: Deeper or wider trees cannot be read from the back of a room.
_DEEPEST, _MOST_LEAVES = 5, 11


@dataclass(frozen=True)
class Level:
    nodes: int
    budget: int
    #: Whether a tree suits, from the pairs left by the optimum, by greedy and by the highest degree.
    suits: Callable[[float, int, int], bool]


LEVELS = {
    "Easy": Level(12, 2, lambda best, greedy, degree: best == greedy),
    "Medium": Level(18, 3, lambda best, greedy, degree: best == greedy < degree),
    "Hard": Level(24, 3, lambda best, greedy, degree: 1.1 * best <= min(greedy, degree)),
}


@lru_cache(64)
def puzzle(level: str, seed: int) -> Workspace:
    """The first random tree from `seed` that suits the level; the same arguments give the same tree."""
    rules, rng = LEVELS[level], random.Random(f"{level} {seed}")
    while True:
        graph = generate("random", rules.nodes, rng.getrandbits(32))
        leaves = sum(degree == 1 for _, degree in graph.degree)
        if leaves > _MOST_LEAVES or nx.diameter(graph) > 2 * _DEEPEST:
            continue
        workspace = _lettered(graph, f"{level} puzzle {seed}", rules.budget)
        rivals = rules_of_thumb.greedy(workspace).pairs, rules_of_thumb.highest_degree(workspace).pairs
        if rules.suits(solved(workspace).objective, *rivals):
            return workspace


def _lettered(graph: nx.Graph, title: str, budget: int) -> Workspace:
    """Named in reading order, so that a node called out is found at once."""
    edges = list(nx.bfs_edges(graph, min(nx.center(graph))))
    names = dict(zip([edges[0][0], *(child for _, child in edges)], ascii_lowercase, strict=False))
    lettered = nx.Graph((names[u], names[v]) for u, v in edges)
    return fitted(Workspace.from_graph(lettered, title, Settings(budget=budget), root="a"), 500, 320)


def question(workspace: Workspace, picks: tuple[str, ...]) -> Slide:
    """Tells nothing of the optimum."""
    budget, pairs = workspace.settings.budget, evaluate(workspace.problem, picks).objective
    caption = scored(f"{len(picks)} of {budget} removed", pairs)
    caption += ". A further click replaces the earliest." * (len(picks) == budget)
    picture = Picture(
        caption, fitted(workspace, 820, 320), picks, click="Click a node to remove it or put it back."
    )
    return Slide(
        f"Which {counted(budget, 'node')} leave the fewest pairs connected?",
        "A piece of $s$ nodes holds $s(s-1)/2$ pairs. Agree on your nodes, then reveal the optimum.",
        [picture],
        None,
    )


def answer(workspace: Workspace, picks: tuple[str, ...]) -> Slide:
    pairs, best = evaluate(workspace.problem, picks).objective, solved(workspace).objective
    greedy, degree = rules_of_thumb.greedy(workspace), rules_of_thumb.highest_degree(workspace)
    if pairs == best:
        headline = f"Optimal! Nothing leaves fewer than your {counted(pairs, 'pair')}."
    else:
        headline = f"You left {counted(pairs, 'pair')}, {pairs - best} more than the optimum of {best}."
    beaten = " **You beat greedy.**" if pairs < greedy.pairs else ""
    return Slide(
        headline,
        f"Greedy takes {', then '.join(greedy.nodes)} and leaves **{greedy.pairs}** pairs. The nodes of "
        f"highest degree leave **{degree.pairs}**. Both had every tie broken in their favour.{beaten}",
        [
            Picture(scored("Your answer", pairs), workspace, picks),
            optimum(
                "Another optimum"
                if pairs == best and set(picks) != set(solved(workspace).removed_nodes)
                else "Optimum",
                workspace,
            ),
        ],
        workspace,
    )
