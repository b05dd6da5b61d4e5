"""Scenarios' settings in words, and what differs between two."""

from collections.abc import Sequence

from critnode.model.measures.registry import MEASURES
from critnode.model.numbers import counted, show
from critnode.model.removals import LIMIT_NAMES, Removals
from critnode.workspace.state import Workspace

#: How a setting is told in a sentence, and its absence, where "budget 3" and "no budget" would not do.
_PHRASES = {
    "Remove": "{} to remove",
    "Counting": "{} counted",
    "Protected": "{} protected",
    "Forced": "{} forced",
    "Sources": "{} as the source",
    "Goal": "the goal to {}",
    "Measure": "the measure “{}”",
}
_WITHOUT = {
    "Measure": "the measure “connected pairs”",
    "Goal": "the goal to leave the least",
    "Weights on": "no weights",
    "Counting": "all nodes counted alike",
    "Distance": "no distance bound",
    "Protected": "nothing protected",
    "Forced": "nothing forced",
    "Removals allowed": "no limit on the count",
    "Method": "method auto",
}
_VALUES = {
    "node_weight": "node weights",
    "edge_weight": "edge weights",
    "edge_length": "lengths",
    "population": "populations",
    "pair_costs": "pair costs",
    "important": "important nodes",
}


def additions(first: Workspace, other: Workspace) -> Removals:
    """What `other` has and `first` lacks; nothing if they are different networks altogether."""
    old, new = first.drawing, other.drawing
    if not related(first, other):
        return Removals()
    nodes = tuple(v for v in new.nodes if v not in old.nodes)
    return Removals(nodes, tuple(edge for edge in new.edges if old.edge(*edge) not in old.edges))


def related(first: Workspace, other: Workspace) -> bool:
    """Whether they are versions of one network."""
    old, new = first.drawing, other.drawing
    shared = len(old.nodes.keys() & new.nodes.keys()) + sum(old.edge(*e) in old.edges for e in new.edges)
    return 3 * shared >= 2 * max(len(each.nodes) + len(each.edges) for each in (old, new))


def differences(first: Workspace, other: Workspace) -> list[str]:
    """How the problem of `other` differs from that of `first`, as phrases that follow "It has"."""
    found = [] if related(first, other) else ["another network"]
    for chosen, owner, phrase in (
        (additions(first, other), other, "{} added"),
        (additions(other, first), first, "no {}"),
    ):
        if chosen:
            found.append(phrase.format(chosen.phrase(2, owner.drawing.name_of)))
    old, new = _settings(first), _settings(other)
    for name in list(old)[1:]:
        if old[name] != new[name]:
            found.append(
                _PHRASES.get(name, f"{name.lower()} {{}}").format(new[name])
                if new[name]
                else _WITHOUT.get(name, f"no {name.lower()}")
            )
    for argument, what in _VALUES.items():
        if related(first, other) and (changed := _changed(first, other, argument)):
            found.append(f"other {what} ({show(changed)} changed)")
    return found


def _changed(first: Workspace, other: Workspace, argument: str) -> int:
    """How many of the elements that both have got another value, or another mark."""
    old, new = (each.arguments.get(argument) for each in (first, other))
    if old is None or new is None:
        return 0
    if isinstance(old, list):
        # A change in their number is told by the settings.
        return len(set(map(_unordered, old)) ^ set(map(_unordered, new))) * (len(old) == len(new))
    old, new = ({_unordered(key): value for key, value in each.items()} for each in (old, new))
    keys = old.keys() | new.keys() if argument == "pair_costs" else old.keys() & new.keys()
    return sum(old.get(key) != new.get(key) for key in keys)


def _unordered(element: str | tuple[str, str]) -> object:
    return element if isinstance(element, str) else frozenset(element)


def settings_table(scenarios: Sequence[Workspace]) -> dict[str, list[str]]:
    """Each setting in words for every scenario; one that none of them uses is left out."""
    columns = [_settings(each) for each in scenarios]
    rows = {name: [column[name] for column in columns] for name in columns[0]}
    return {name: [cell or "–" for cell in row] for name, row in rows.items() if any(row)}


def _settings(workspace: Workspace) -> dict[str, str]:
    settings, used, drawing = workspace.settings, workspace.arguments, workspace.drawing
    ends = (("from", "min_distance"), ("up to", "max_distance"))
    window = [f"{word} {show(used[name])}" for word, name in ends if name in used]
    counting = [
        *([counted(len(used["important"]), "important node")] if "important" in used else []),
        *([drawing.headings.get("population", "population")] if "population" in used else []),
        *([counted(len(used["pair_costs"]), "listed pair")] if "pair_costs" in used else []),
    ]
    marks = {
        mark.capitalize(): Removals(*(tuple(used.get(f"{mark}_{kind}", ())) for kind in ("nodes", "edges")))
        for mark in ("protected", "forced")
    }
    marks["Sources"] = Removals(tuple(used.get("sources", ())))
    return {
        "Network": f"{counted(len(drawing.nodes), 'node')}, {counted(len(drawing.edges), 'edge')}",
        "Measure": MEASURES[settings.measure].title.lower() if "measure" in used else "",
        "Remove": "nodes and edges" if settings.remove == "both" else settings.remove,
        "Goal": "keep the most" if settings.maximises else "",
        **{words: show(used[name]) if name in used else "" for name, words in LIMIT_NAMES.items()},
        "Weights on": " and ".join(f"{kind}s" for kind in ("node", "edge") if f"{kind}_weight" in used),
        "Counting": " ".join(counting),
        "Distance": " ".join(window) + (" by length" if "edge_length" in used else ""),
        **{name: chosen.phrase(4, drawing.name_of) if chosen else "" for name, chosen in marks.items()},
        "Method": "" if settings.method == "auto" else settings.method,
    }
