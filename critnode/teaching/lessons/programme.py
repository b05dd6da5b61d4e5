"""The integer programme of one tree: its size, its rows, its relaxation and its optimum."""

from textwrap import shorten

from critnode.analysis.solve_batch import prove
from critnode.model.control import Control, Stopped
from critnode.model.errors import UnsupportedProblem
from critnode.model.numbers import counted, show
from critnode.solvers import mip
from critnode.teaching.lessons.figures import fitted, removals, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide, Table
from critnode.workspace.drawing import Ends

TREE = fitted(tree("An integer programme", "a-b-e-i e-j a-c-f-k c-g a-d-h", budget=2), 400, 290)
MOST_NODES = 40
_SECONDS = 5


def slide(ask: Inputs) -> Slide:
    textbook = ask.choice("Programme", ["Textbook", "Path model"]) == "Textbook"
    workspace = TREE if ask.choice("Tree", ["Example", "The workbench's"]) == "Example" else ask.workspace()
    if not 2 <= (size := len(workspace.drawing.nodes)) <= MOST_NODES:
        raise UnsupportedProblem(
            f"This lesson shows trees of 2 to {MOST_NODES} nodes, and the workbench's has {show(size)}; "
            "take a sample or the example."
        )
    if not workspace.problem.instance.counts_pairs:
        raise UnsupportedProblem(
            "These programmes count connected pairs, and the workbench has another measure; take the example."
        )
    problem, control = workspace.problem, Control(_SECONDS)
    try:
        found, best = mip.inspect(problem.instance, textbook, control), prove(problem, control)
    except Stopped:
        raise UnsupportedProblem(
            f"This problem takes over {_SECONDS} seconds; solve it in the workbench, or take the example."
        ) from None
    elements: list[str | Ends] = [*map(str, problem.instance.network.labels)]
    elements += [(str(u), str(v)) for u, v in problem.instance.network.edges]
    shares = {elements[x]: f"v = {share:.2g}" for x, share in found.fractions.items()}
    # The relaxation is good to about seven digits.
    tight = abs(found.relaxation - best.objective) <= 1e-6 * max(1, best.objective)
    rows = [
        [show(group.size), f"{group.meaning}\n{_brief(group.rows[0])}"]
        for group in found.groups
        if group.rows
    ]
    if textbook:
        how = "The thesis (chapters 7 and 8) passes connection along **one edge at a time**."
    else:
        how = "The path model asks each pair about its **whole path** at once."
    return Slide(
        f"{counted(found.variables, 'variable')} and {counted(found.constraints, 'row')}. The relaxation "
        f"gives {show(round(found.relaxation, 2))}, {'which is' if tight else 'but'} the optimum"
        f"{'' if tight else f' is {show(best.objective)}'}.",
        "$v=1$ removes an element, $u=1$ means that a pair is still connected, and the objective sums "
        f"over the pairs. {how} The **relaxation** may remove fractions. That is quick, and bounds the "
        "optimum; a solver closes any gap by branching.",
        [
            Picture(
                "An optimum, and the relaxation's removals",
                workspace,
                *removals(best),
                notes=shares,
                lit=list(shares),
                lit_means="removed in the relaxation, by the share v",
            )
        ],
        workspace,
        Table(found.title, [["Rows", "What they say, and the first of them"], *rows], wordy=True),
    )


def _brief(row: str) -> str:
    """
    >>> _brief(" + ".join(f"v[{x}]" for x in "abcdefghij") + " ≤ 2")
    'v[a] + v[b] + v[c] + v[d] + v[e] + v[f] + … ≤ 2'
    """
    terms, sign, side = row.rsplit(" ", 2)
    return f"{shorten(terms, 44, placeholder=' …')} {sign} {side}"
