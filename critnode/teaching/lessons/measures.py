"""One tree under every measure of damage: each has an optimum of its own."""

from dataclasses import replace

from critnode.model.evaluation import evaluate
from critnode.model.measures.registry import MEASURES
from critnode.model.numbers import show
from critnode.model.wording import outcome
from critnode.teaching.lessons.figures import fitted, removals, solved, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table

SOURCE = "j"
_PLAIN = fitted(
    tree("Measures of damage", "a-b-e-j-q j-r b-f-k f-l a-c-h c-i c-g-m g-n g-o g-p a-d"), 440, 290
)
TREE = _PLAIN.with_drawing(nodes={v: x._replace(source=v == SOURCE) for v, x in _PLAIN.drawing.nodes.items()})


def slide(ask: Inputs) -> Slide:
    by_title = {measure.title: name for name, measure in MEASURES.items()}
    chosen = by_title[ask.choice("Measure", list(by_title))]
    workspaces = {name: TREE.with_settings(measure=name) for name in MEASURES}
    best = {name: removals(solved(workspace))[0][0] for name, workspace in workspaces.items()}
    workspace, measure = workspaces[chosen], MEASURES[chosen]
    rows = [
        [
            v,
            *(
                _score(evaluate(workspaces[name].problem, [v]).objective, best[name] == v)
                for name in MEASURES
            ),
        ]
        for v in dict.fromkeys(best.values())
    ]
    picture = Picture(
        "Beside a node: the measure for which it is the most critical",
        workspace,
        [best[chosen]],
        notes={v: name for name, v in best.items()},
        lit=[v for name, v in best.items() if name != chosen],
        lit_means="most critical by another measure",
    )
    heading = ["Remove", *(name.capitalize() for name in MEASURES)]
    return Slide(
        f"Removing {best[chosen]} leaves {outcome(workspace.problem, solved(workspace).objective)}.",
        f"**{measure.title}.** {measure.explanation} The tree and the budget stay the same, and yet "
        f"**{len(rows)} different nodes** are the most critical, one for each measure. So choose the measure "
        f"that fits your question before you trust an answer. Supply comes from {SOURCE}.",
        [picture],
        replace(workspace, story="Change the measure, and another node is the most critical."),
        Table("★ marks the most harm that any one node does", [heading, *rows], [best[chosen]]),
    )


def _score(value: float, is_best: bool) -> str:
    return "★\u00a0" * is_best + show(round(value, 1))
