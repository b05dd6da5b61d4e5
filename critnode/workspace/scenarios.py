"""Variations on a workspace, and the pinned ones."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from critnode.model.errors import InvalidProblem
from critnode.model.numbers import counted, show
from critnode.model.problem import Problem
from critnode.model.removals import LIMIT_NAMES, Removals
from critnode.workspace import edits
from critnode.workspace.state import Workspace

MOST_PINS = 4


def marked(workspace: Workspace, mark: str, chosen: Removals) -> Workspace:
    """`workspace` with more elements "protected" or "forced"."""
    if not chosen:
        return workspace
    return edits.assign(workspace, mark, dict.fromkeys((*chosen.nodes, *chosen.edges), True))


def fixed(workspace: Workspace, chosen: Removals) -> Workspace:
    """A workspace whose only answer is `chosen`, which must be feasible."""
    return marked(workspace, "forced", chosen).with_settings(max_removals=len(chosen))


def open_choices(problem: Problem, chosen: Removals) -> Removals:
    """Those of `chosen` that the graph still has, and whose removal the problem leaves open."""
    network, free = problem.instance.network, problem.instance.free
    nodes = [v for v in chosen.nodes if v in network.index]
    edges = [edge for edge in chosen.edges if problem.graph.has_edge(*edge)]
    return Removals.numbered(problem, [x for x in network.elements(nodes, edges) if free[x]])


def require_open(problem: Problem, chosen: Removals) -> None:
    """Raise `InvalidProblem`, saying why, unless the problem leaves each of these removals open."""
    instance, network = problem.instance, problem.instance.network
    for element in network.elements(chosen.nodes, chosen.edges):
        if problem.remove == ("edges" if element < network.n else "nodes"):
            raise InvalidProblem(f"Only {problem.remove} may be removed in this problem.")
        if not instance.free[element]:
            name, mark = Removals.numbered(problem, [element]).names(), instance.forced[element]
            raise InvalidProblem(f"“{name}” is {'forced' if mark else 'protected'} on the workbench.")


def pin(workspace: Workspace, scenario: Workspace, title: str) -> Workspace:
    """`workspace` with one more pin; a title that is taken gets a number."""
    if len(workspace.pins) >= MOST_PINS:
        raise InvalidProblem(f"There are {MOST_PINS} pins already; unpin one under Compare first.")
    taken = {each.title for each in workspace.pins}
    titles = (title if number == 1 else f"{title} ({number})" for number in count(1))
    pinned = replace(scenario, title=next(each for each in titles if each not in taken), pins=())
    return replace(workspace, pins=(*workspace.pins, pinned))


def unpin(workspace: Workspace, place: int) -> Workspace:
    return replace(workspace, pins=workspace.pins[:place] + workspace.pins[place + 1 :])


def rename_pin(workspace: Workspace, place: int, title: str) -> Workspace:
    if not title.strip():
        raise InvalidProblem("A pin needs a name.")
    pins = (
        replace(each, title=title.strip()) if i == place else each for i, each in enumerate(workspace.pins)
    )
    return replace(workspace, pins=tuple(pins))


def settings_table(scenarios: Sequence[Workspace]) -> dict[str, list[str]]:
    """Each setting in words for every scenario; one that none of them uses is left out."""
    columns = [_settings(each) for each in scenarios]
    rows = {name: [column[name] for column in columns] for name in columns[0]}
    return {name: [cell or "–" for cell in row] for name, row in rows.items() if any(row)}


def _settings(workspace: Workspace) -> dict[str, str]:
    settings, used, drawing = workspace.settings, workspace.arguments, workspace.drawing
    low, high = settings.min_distance, settings.max_distance
    window = [f"{word} {show(end)}" for word, end in (("from", low), ("up to", high)) if end is not None]
    counts = {
        "all": "",
        "important": counted(len(drawing.marks["important"]), "important node"),
        "population": "by population",
        "listed": counted(len(drawing.pairs), "listed pair"),
    }
    marks = {
        mark.capitalize(): Removals(*(tuple(used.get(f"{mark}_{kind}", ())) for kind in ("nodes", "edges")))
        for mark in ("protected", "forced")
    }
    return {
        "Graph": counted(len(drawing.nodes), "node"),
        "Remove": settings.remove,
        "Goal": "keep the most" if settings.sense == "max" else "",
        **{words: show(used[name]) if name in used else "" for name, words in LIMIT_NAMES.items()},
        "Weights on": " and ".join(f"{kind}s" for kind in ("node", "edge") if f"{kind}_weight" in used),
        "Counting": counts[settings.count],
        "Distance": " ".join(window),
        **{name: chosen.phrase(4) if chosen else "" for name, chosen in marks.items()},
        "Method": "" if settings.method == "auto" else settings.method,
    }
