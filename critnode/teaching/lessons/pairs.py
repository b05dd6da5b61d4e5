"""What a connected pair is, and how the pairs are counted."""

from math import comb

from critnode.teaching.lessons.figures import fitted, listed, piece_sizes, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table

TREE = fitted(tree("Counting pairs", "a-b-e-j e-k b-f-l f-m a-c a-d-g d-h-n h-o d-i"), 560, 270)


def slide(ask: Inputs) -> Slide:
    scores = {v: sum(comb(size, 2) for size in piece_sizes(TREE, [v])) for v in TREE.drawing.nodes}
    best = min(scores, key=scores.__getitem__)
    removed = ask.clicked([best], most=1)
    left = piece_sizes(TREE, removed)
    terms = [comb(size, 2) for size in left]
    total = f"{' + '.join(map(str, terms))} = {sum(terms)}" if len(terms) > 1 else terms[0]
    picture = Picture(
        "Beside each node: the pairs left if it alone is removed",
        TREE,
        removed,
        notes={v: str(score) for v, score in scores.items()},
        lit=[best],
        lit_means="most critical",
        click="Click a node to remove it instead.",
    )
    rows: list[list[str | float]] = [
        [size, f"{size} × {size - 1} / 2 = {pairs}"] for size, pairs in zip(left, terms, strict=True)
    ]
    return Slide(
        f"Removing {listed(removed)} leaves {'pieces' if len(left) > 1 else 'one piece'} of {listed(left)} "
        f"nodes: {total} pairs.",
        "Two nodes are a **connected pair** while some path joins them, and **pairwise connectivity** is the "
        "number of such pairs. A piece of $s$ nodes holds $s(s-1)/2$ of them, so large pieces weigh most, "
        f"yet every piece counts. The most critical node leaves the fewest: here **{best}**. "
        "The last lesson compares this with other measures of damage.",
        [picture],
        TREE,
        Table("The pieces that are left", [["Nodes", "Pairs"], *rows]),
    )
