"""Pairwise connectivity, beside two other measures of damage."""

from collections.abc import Callable
from math import comb

from critnode.teaching.lessons.figures import fitted, listed, piece_sizes, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table

TREE = fitted(tree("Three measures", "a-b-e-j e-k b-f-l f-m a-c a-d-g d-h-n h-o d-i"), 560, 270)
#: Each measure as a function of the pieces' sizes, and how the attacker picks among its values.
_MEASURES: dict[str, tuple[Callable[[list[int]], int], Callable[..., str]]] = {
    "Pairs": (lambda sizes: sum(comb(size, 2) for size in sizes), min),
    "Largest piece": (max, min),
    "Pieces": (len, max),
}


def slide(ask: Inputs) -> Slide:
    sizes = {v: piece_sizes(TREE, [v]) for v in TREE.drawing.nodes}
    scores = {name: {v: measure(sizes[v]) for v in sizes} for name, (measure, _) in _MEASURES.items()}
    best = {name: pick(sizes, key=scores[name].get) for name, (_, pick) in _MEASURES.items()}
    chosen = ask.choice("Measure", list(_MEASURES))
    removed = ask.clicked([best[chosen]], most=1)
    left = piece_sizes(TREE, removed)
    terms = [comb(size, 2) for size in left]
    total = f"{' + '.join(map(str, terms))} = {sum(terms)}" if len(terms) > 1 else terms[0]
    picture = Picture(
        f"Beside each node: {chosen.lower()} left if it alone is removed",
        TREE,
        removed,
        notes={v: str(score) for v, score in scores[chosen].items()},
        lit=[best[chosen]],
        lit_means="most critical by this measure",
        click="Click a node to remove it instead.",
    )
    rivals = dict.fromkeys([*best.values(), *removed])
    rows = [[v, *(f"{scores[name][v]}{' ★' * (best[name] == v)}" for name in scores)] for v in rivals]
    return Slide(
        f"Removing {listed(removed)} leaves {'pieces' if len(left) > 1 else 'one piece'} of {listed(left)} "
        f"nodes: {total} pairs.",
        "**Pairwise connectivity** counts the pairs of nodes that can still reach each other. A piece of $s$ "
        "nodes holds $s(s-1)/2$ of them, so large pieces weigh most, yet every piece counts. The measure "
        f"decides who is critical: **{best['Pairs']}** leaves the fewest pairs, **{best['Largest piece']}** "
        f"makes the largest piece smallest, and **{best['Pieces']}** makes the most pieces.",
        [picture],
        TREE,
        Table("★ marks the best of all nodes", [["Remove", *scores], *rows], removed),
    )
