"""On a path, balanced pieces are optimal; a distance window only lets others tie with them."""

from collections import Counter
from itertools import combinations, pairwise

from critnode.model.numbers import counted, show
from critnode.solvers.thesis.path import piece_pairs
from critnode.teaching.lessons.figures import listed, optimum, placed, removals, scored, solved
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table

_N = 14
_NAMES = [str(i + 1) for i in range(_N)]
PATH = placed("A path", {v: (50 * i, 0) for i, v in enumerate(_NAMES)}, pairwise(_NAMES))


def slide(ask: Inputs) -> Slide:
    count = ask.number("Nodes to remove", 1, 3, 2)
    low, high = ask.span("Distances that count", 1, _N - 1)
    workspace = PATH.with_settings(
        budget=count, min_distance=low if low > 1 else None, max_distance=high if high < _N - 1 else None
    )
    yours = ask.clicked(_NAMES[2::3][:count], most=count)

    def pairs(places: tuple[int, ...]) -> int:
        return sum(piece_pairs(size, low, high) for size in _sizes(places))

    values = Counter(map(pairs, combinations(range(_N), count)))
    best = solved(workspace)
    # The solver drops removals that gain nothing; the lesson is about where all of them go.
    even = removals(solved(PATH.with_settings(budget=count)))[0]
    places, balanced = (tuple(sorted(map(_NAMES.index, nodes))) for nodes in (yours, even))
    counts = [piece_pairs(size, low, high) for size in range(9)]
    rows = [(size, counts[size], f"+{counts[size] - counts[size - 1]}") for size in range(1, len(counts))]
    ties = values[int(best.objective)]
    return Slide(
        f"Balanced pieces leave {counted(best.objective, 'pair')}. Of the {show(values.total())} ways "
        f"to remove {counted(count, 'node')}, {show(ties)} {'is' if ties == 1 else 'are'} optimal.",
        "A piece of $s$ nodes has $s-d$ pairs at distance $d<s$, so each further node adds at least as many "
        "pairs as the one before. Moving a node from a long piece to a short one thus never hurts: "
        "**balanced pieces are optimal**. A distance window keeps that true, but some steps become equal, "
        "and uneven pieces may tie. Try distances 1 to 2.",
        [
            Picture(
                scored(f"Your pieces of {listed(filter(None, _sizes(places)))}", pairs(places)),
                workspace,
                yours,
                click="Click a node to remove it in place of your earliest.",
            ),
            optimum(f"Balanced pieces of {listed(_sizes(balanced))}", workspace, removed_nodes=even),
        ],
        workspace,
        Table("What one piece costs", [["Nodes", "Pairs", "Step"], *rows], _sizes(balanced)),
        stacked=True,
    )


def _sizes(places: tuple[int, ...]) -> list[int]:
    return [right - left - 1 for left, right in pairwise((-1, *places, _N))]
