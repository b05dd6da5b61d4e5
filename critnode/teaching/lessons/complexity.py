"""The map of complexity, with a small example of each variant and the visitor's own problem marked."""

from dataclasses import replace
from itertools import cycle
from typing import Any

from critnode.model.errors import CritnodeError
from critnode.solvers.registry import METHODS
from critnode.solvers.solve import methods
from critnode.teaching.complexity_map import VARIANTS, classify
from critnode.teaching.lessons.figures import fitted, removals, solved, tree
from critnode.teaching.lessons.slide import Board, Inputs, Picture, Slide
from critnode.workspace.edits import assign
from critnode.workspace.state import Workspace

_BUSHY = "a-b-e b-f a-c-g c-h a-d-i d-j"
_SLIM = "a-b-d-g b-e a-c-f-h"
_RINGS = "a-b-c-a c-d-e-f-d f-g-h-e"
_MESH = "a-b-e-h a-c-f-h a-d-g-h b-c-d e-f-g b-f d-f"
_TWO = {"remove": "both", "separate_budgets": True}
#: For each variant: the graph, the fields that are not 1 everywhere, and the settings.
_EXAMPLES: dict[str, tuple[str, tuple[str, ...], dict[str, Any]]] = {
    "path": ("a-b-c-d-e-f-g", (), {}),
    "unit": (_SLIM, (), {"budget": 2}),
    "weighted": (_SLIM, ("weight",), {"budget": 3}),
    "weight-and-count": (_SLIM, ("weight",), {"budget": 3, "max_removals": 1}),
    "two-counts": (_BUSHY, (), _TWO),
    "keep-most": (_BUSHY, (), {"sense": "max", "budget": 3}),
    "by-component": (_BUSHY, (), {"measure": "largest", "budget": 2}),
    "few-leaves": (_SLIM, (), {"count": "listed"}),
    "near": (_BUSHY, (), {"max_distance": 2}),
    "far": (_BUSHY, (), {"min_distance": 3}),
    "few-loops": (_RINGS, (), {}),
    "populations": (_BUSHY, ("population",), {"count": "population"}),
    "lengths": (_BUSHY, ("length",), {"max_distance": 4}),
    "efficiency": (_BUSHY, (), {"measure": "efficiency", "budget": 2}),
    "two-budgets": (_SLIM, ("weight",), _TWO | {"node_budget": 2, "edge_budget": 2}),
    "knapsack": (_SLIM, ("weight", "population"), {"count": "population", "budget": 3}),
    "weighted-measure": (
        _SLIM,
        ("weight", "population"),
        {"measure": "largest", "count": "population", "budget": 3},
    ),
    "listed": (_BUSHY, (), {"count": "listed"}),
    "cycles": (_MESH, (), {"budget": 3}),
    "cycles-max": (_RINGS, (), {"sense": "max", "budget": 2}),
}


def example(key: str) -> Workspace:
    walks, fields, settings = _EXAMPLES[key]
    workspace = fitted(tree(VARIANTS[key].title, walks, **settings), 230, 290, sideways=True)
    drawing = workspace.drawing
    for field in fields:
        elements = [*drawing.nodes] * (field != "length") + [*drawing.edges] * (field != "population")
        workspace = assign(workspace, field, dict(zip(elements, cycle((3, 2, 1, 2)))))
    if workspace.settings.count == "listed":
        workspace = workspace.with_drawing(pairs=dict.fromkeys([("g", "e"), ("e", "h"), ("c", "h")], 1))
    return replace(workspace, story="An example from the map of complexity.")


def _place_of(workspace: Workspace) -> str:
    try:
        return classify(workspace.problem.instance) if workspace.drawing.nodes else ""
    except CritnodeError:
        return ""


def _in_practice(workspace: Workspace) -> str:
    """Which methods take such a problem."""
    usable = [METHODS[name] for name in methods(workspace.problem)]
    exact = [f"*{method.title}*" for method in usable if method.exact]
    searches = [f"*{method.title}*" for method in usable if method.name == "search"]
    proof = f"critnode proves such problems by {' or '.join(exact[:2])}"
    return proof + (f"; past their reach, {searches[0]} gives an answer without proof." if searches else ".")


def slide(ask: Inputs) -> Slide:
    yours = _place_of(ask.workspace())
    start = yours or "unit"
    (key,) = ask.clicked([start], most=1) or [start]
    variant, rows = VARIANTS[key], dict[str, dict[str, str]]()
    for each in VARIANTS.values():
        rows.setdefault(each.difficulty[0].upper() + each.difficulty[1:], {})[each.key] = each.title
    workspace = example(key)
    return Slide(
        f"{'Your problem · ' * (key == yours)}{variant.title}: {variant.difficulty}.",
        f"{variant.complexity}\n\n{_in_practice(workspace)} On a tree, what decides is how much a subtree "
        "must tell the rest: while a few small counts suffice, the tables stay polynomial.",
        [Picture("An example, solved", workspace, *removals(solved(workspace)))],
        workspace,
        Board("Click a variant" + "; the pin marks the workbench's problem" * bool(yours), rows, key, yours),
    )
