"""Two reductions, built from typed input and solved: Partition and multicut in trees."""

import math
import re
from itertools import pairwise

from critnode.model.errors import InvalidProblem
from critnode.model.numbers import counted, show
from critnode.teaching.lessons.figures import listed, optimum, placed, removals, solved
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table
from critnode.workspace.drawing import Ends, amount
from critnode.workspace.edits import assign
from critnode.workspace.state import Workspace

#: As much as a slide has room for.
_MOST_NUMBERS, _LARGEST, _MOST_NAMES = 8, 999, 8
_HUB = "hub"


def slide(ask: Inputs) -> Slide:
    if ask.choice("What makes it hard", ["Two budgets", "Listed pairs"]) == "Two budgets":
        return _partition(read_numbers(ask.text("Numbers to split into equal sums", "5, 8, 4, 7, 6")))
    return _multicut(read_pairs(ask.text("Pairs to separate", "a-b, b-c, c-d, d-e, e-f, f-a, a-c")))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def read_numbers(text: str) -> list[int]:
    words = _words(text)
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word) or not 1 <= int(word) <= _LARGEST:
            raise InvalidProblem(
                f"“{word}” is not a whole number from 1 to {_LARGEST}; type a list such as 3, 1, 4."
            )
    if not 1 <= len(words) <= _MOST_NUMBERS:
        raise InvalidProblem(f"The picture has room for 1 to {_MOST_NUMBERS} numbers, not {len(words)}.")
    return list(map(int, words))


def read_pairs(text: str) -> list[Ends]:
    pairs: dict[frozenset[str], Ends] = {}
    for word in _words(text):
        match = re.fullmatch(r"(\w{1,2})[-–](\w{1,2})", word)
        if not match or match[1] == match[2]:
            raise InvalidProblem(
                f"“{word}” is not a pair; join two different names of 1 or 2 letters, as in a-b."
            )
        pairs.setdefault(frozenset(match.groups()), (match[1], match[2]))
    if not 2 <= (names := len(frozenset().union(*pairs))) <= _MOST_NAMES:
        raise InvalidProblem(f"The picture has room for pairs among 2 to {_MOST_NAMES} names, not {names}.")
    return list(pairs.values())


def partition_path(numbers: list[int]) -> Workspace:
    """The path u1, v1, u2, ... of Proposition 3.5.1, whose optimum is 0 just if the numbers split evenly."""
    half = amount(sum(numbers) / 2, "Half the sum")
    names = [f"{'uv'[i % 2]}{i // 2 + 1}" for i in range(2 * len(numbers) + 1)]
    step = min(140.0, 640 / len(numbers))
    # A square wave, in which the edges that cost something lie flat.
    places = {name: (step * ((i + 1) // 2), 150.0 * (i // 2 % 2)) for i, name in enumerate(names)}
    edges = list(pairwise(names))
    path = placed(
        "Partition as a path", places, edges,
        remove="both", separate_budgets=True, node_budget=half, edge_budget=half,
    )  # fmt: skip
    weights: dict[str | Ends, float] = dict.fromkeys(names[::2], half + 1)
    for number, v, before, after in zip(numbers, names[1::2], edges[::2], edges[1::2], strict=True):
        weights |= {v: number, before: number, after: 0}
    return assign(path, "weight", weights)


def _partition(numbers: list[int]) -> Slide:
    path = partition_path(numbers)
    best, half = solved(path), show(path.settings.node_budget)
    nodes, edges = removals(best)
    paid = [path.weight(v) for v in nodes], [path.weight(e) for e in edges if path.weight(e)]
    sums = [" + ".join(map(show, weights)) or "0" for weights in paid]
    if best.objective == 0:
        headline = f"No pair is left, so the numbers split evenly: {sums[0]} = {sums[1]}."
    else:
        headline = (
            f"The optimum leaves {counted(best.objective, 'pair')}, so the numbers do not split evenly."
        )
    # Only the numbers themselves are written out; the caption gives the other weights.
    notes: dict[str | Ends, str] = dict.fromkeys([*path.drawing.nodes, *path.drawing.edges], "")
    for i, number in enumerate(numbers, 1):
        notes[f"v{i}"] = notes[f"u{i}", f"v{i}"] = f"w {number}"
    caption = f"Each u weighs {show(path.weight('u1'))}, and each upright edge 0"
    rows = [[kind, half, text] for kind, text in zip(("Nodes", "Edges"), sums, strict=True)]
    return Slide(
        headline,
        "Each number $a_i$ is the weight of a node $v_i$ and of the edge before it. The edge after it is "
        "free, and no $u_i$ is affordable. To leave no pair, every $a_i$ must be paid **from the node budget "
        "or from the edge budget**, each half the sum. So an optimum of 0 solves Partition, which is "
        "NP-complete (thesis, Proposition 3.5.1).",
        [Picture(caption, path, nodes, edges, notes)],
        path,
        Table("The two budgets", [["Remove", "Budget", "Paid"], *rows]),
    )


def multicut_star(pairs: list[Ends], cuts: int) -> Workspace:
    """A star with a leaf for each name, in which the pairs cost 1 and all others nothing."""
    names = sorted({name for pair in pairs for name in pair})
    turn = math.tau / len(names)
    places = {v: (-150 * math.cos(i * turn), -140 * math.sin(i * turn)) for i, v in enumerate(names)}
    star = placed(
        "Multicut in a star", {_HUB: (0.0, 0.0)} | places, [(_HUB, v) for v in names],
        remove="edges", count="listed", budget=cuts,
    )  # fmt: skip
    # An arc bends to one side of its direction; this order takes it away from the hub.
    outward = [
        (u, v) if (names.index(v) - names.index(u)) * turn % math.tau > math.pi else (v, u) for u, v in pairs
    ]
    return star.with_drawing(pairs=dict.fromkeys(outward, 1))


def _multicut(pairs: list[Ends]) -> Slide:
    stars = [multicut_star(pairs, 0)]
    while solved(stars[-1]).objective:
        stars.append(multicut_star(pairs, len(stars)))
    star, cuts = stars[-1], len(stars) - 1
    cover = sorted(v for edge in removals(solved(star))[1] for v in edge if v != _HUB)
    rows = [[budget, solved(each).objective] for budget, each in enumerate(stars)]
    places = {v: (node.x, node.y) for v, node in star.drawing.nodes.items() if v != _HUB}
    return Slide(
        f"It takes {counted(cuts, 'cut')} to separate every listed pair: cut off {listed(cover)}.",
        "Let the listed pairs cost 1 and all others 0. The optimum is 0 just when the budget suffices to "
        "separate them all: **multicut in trees**, which is NP-complete (thesis, 5.1). Even a star is hard. "
        "A pair is separated only by cutting off one of its ends, so the leaves that are cut off form a "
        "**vertex cover** of the pairs.",
        [
            Picture(
                "The pairs as a graph",
                placed("Pairs", places, pairs),
                lit=cover,
                lit_means="a smallest cover",
            ),
            optimum(f"The star after {counted(cuts, 'cut')}", star),
        ],
        star,
        Table("Optimum by budget", [["Cuts", "Pairs left"], *rows], [cuts]),
    )
