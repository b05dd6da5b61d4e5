"""When only the pairs inside a set count, other nodes become critical."""

from math import comb

from critnode.model.evaluation import evaluate
from critnode.model.numbers import counted
from critnode.teaching.lessons.figures import fitted, optimum, removals, scored, solved, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide
from critnode.workspace.edits import mark_important

TREE = fitted(tree("An important set", "a-b-d-i d-j b-e-k e-l b-f a-c-g c-h-m-o m-p h-n"), 420, 280)


def slide(ask: Inputs) -> Slide:
    plain = TREE.with_settings(budget=ask.number("Nodes to remove", 1, 3, 1))
    important = ask.clicked(["g", "i", "n", "o", "p"])
    workspace = mark_important(plain, important).with_settings(count="important")
    blind = removals(solved(plain))[0]
    missed, best = evaluate(workspace.problem, blind).objective, solved(workspace).objective
    click = "Click a node to make it important, or not."
    if len(important) < 2:
        headline = "No pair counts yet: click at least two nodes."
    else:
        total = counted(comb(len(important), 2), "important pair")
        other = (
            "So does the answer for all pairs." if missed == best else f"Ignoring the set leaves {missed}."
        )
        headline = f"The optimum leaves {best} of {total}. {other}"
    return Slide(
        headline,
        "Often only some nodes matter, such as the servers among the routers. A pair then counts only if "
        "**both ends are important** (the diamonds). The other nodes still carry paths, and may be the best "
        "ones to remove. The problem stays easy: a table need only know *how many* of them hang on "
        "a subtree's root.",
        [
            Picture(
                scored("The best for all pairs, judged on the set", missed), workspace, blind, click=click
            ),
            optimum("The best for the set", workspace, click=click),
        ],
        workspace,
    )
