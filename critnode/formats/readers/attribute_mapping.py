"""From a file's attributes to a workspace: which one is the weight, the length, the population."""

import math
import statistics
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import networkx as nx

from critnode.formats.readers.attribute_names import LENGTH
from critnode.formats.readers.gis.places import drawable
from critnode.formats.readers.limits import quoted
from critnode.model.numbers import counted, show
from critnode.workspace.state import Settings, Workspace

#: The roles that take a number: whose attribute it is, its usual name, and the value where it is missing.
AMOUNTS = {
    "node_weight": ("node", "weight", 1),
    "population": ("node", "population", 0),
    "edge_weight": ("edge", "weight", 1),
    "edge_length": ("edge", "length", 1),
}
_DEMANDS = ("demand", "dry_weather_flow")
_MOST_LISTED = 1000
_NO = ("", "0", "0.0", "false", "no", "n", "none", "na", "-")


@dataclass(frozen=True)
class Attribute:
    """Of its `present` values, `amounts` are numbers of at least 0; `values` are the first distinct ones."""

    present: int
    amounts: int
    values: list[str]

    @property
    def affirmative(self) -> list[str]:
        return [value for value in self.values if value.lower() not in _NO]


@dataclass(frozen=True)
class Roles:
    """Attributes' names for keys of `AMOUNTS`, and the attribute whose `marks` make a node important."""

    amounts: Mapping[str, str] = field(default_factory=dict)
    important: str | None = None
    marks: frozenset[str] = frozenset()


def survey(graph: nx.Graph) -> dict[str, dict[str, Attribute]]:
    """The attributes of each kind, "node" and "edge"; of Weight and weight only the first is listed."""
    found: dict[str, dict[str, Attribute]] = {"node": {}, "edge": {}}
    for kind, attributes in found.items():
        spelt: dict[str, list[Any]] = {}
        for record in _records(graph, kind):
            for name, value in record.items():
                if name != "bends":
                    spelt.setdefault(name, []).append(value)
        columns: dict[str, list[Any]] = {}
        for name, values in spelt.items():
            if columns.setdefault(name.lower(), values) is values or columns[name.lower()] != values:
                distinct = list(islice(dict.fromkeys(map(str, values)), _MOST_LISTED))
                attributes[name] = Attribute(len(values), sum(map(_is_amount, values)), distinct)
    return found


def usual_roles(attributes: dict[str, dict[str, Attribute]]) -> Roles:
    """The attributes whose names say what they are, if their values can be used."""
    amounts = {
        role: name
        for role, (kind, usual, _) in AMOUNTS.items()
        for name, attribute in attributes[kind].items()
        if name.lower() == usual and attribute.amounts == attribute.present
    }
    nodes = attributes["node"]
    for name, attribute in attributes["edge"].items():
        if LENGTH.fullmatch(name) and attribute.amounts == attribute.present:
            amounts.setdefault("edge_length", name)
    if "population" in amounts:
        # A water model's population is a copy of its demands, and is better known by that name.
        copied = nodes[amounts["population"]]
        amounts["population"] = next((x for x in _DEMANDS if nodes.get(x) == copied), amounts["population"])
    important = next(
        (name for name in nodes if name.lower() == "important" and nodes[name].affirmative), None
    )
    return Roles(amounts, important, frozenset(nodes[important].affirmative if important else ()))


def gaps(sizes: Mapping[str, int], attributes: dict[str, dict[str, Attribute]], roles: Roles) -> list[str]:
    """Notes on missing values and on unusable attributes; `sizes` counts each "node" and "edge"."""
    notes = []
    for role, (kind, usual, default) in AMOUNTS.items():
        if (name := roles.amounts.get(role)) and (missing := sizes[kind] - attributes[kind][name].present):
            notes.append(
                f"Where {quoted(name)} is missing ({counted(missing, kind)}), it counts as {default}."
            )
        notes += [
            f"The {kind}s' {quoted(other)} is not used: {show(attribute.present - attribute.amounts)} of its "
            "values are text or below 0."
            for other, attribute in attributes[kind].items()
            if name is None and other.lower() == usual and attribute.amounts < attribute.present
        ]
    return notes


def filled(graph: nx.Graph, roles: Roles) -> nx.Graph:
    """`graph`, or a copy of it in which no element lacks an attribute that has a role."""
    whole = graph
    for role, name in roles.amounts.items():
        kind, _, default = AMOUNTS[role]
        if any(name not in record for record in _records(whole, kind)):
            whole = whole.copy()
            for record in _records(whole, kind):
                record.setdefault(name, default)
    return whole


def to_workspace(
    graph: nx.Graph,
    title: str,
    roles: Roles,
    remove: str,
    pair_costs: Mapping[Any, Any] | None = None,
    root: Hashable | None = None,
) -> Workspace:
    """A workspace that counts what the roles describe, with a budget that removes a few elements."""
    important = [
        node
        for node, data in graph.nodes(data=True)
        if roles.important in data and str(data[roles.important]) in roles.marks
    ]
    workspace = Workspace.from_graph(
        _told_apart(drawable(filled(graph, roles))),
        title,
        Settings(remove),
        important=important,
        pair_costs=pair_costs,
        root=root,
        **roles.amounts,
    )
    drawing = workspace.drawing
    counts = {"listed": pair_costs, "important": important, "population": "population" in drawing.columns}
    workspace = workspace.with_settings(count=next((name for name, used in counts.items() if used), "all"))
    if workspace.settings.count == "population" and drawing.marks["sources"]:
        workspace = workspace.with_settings(measure="supplied")
    workspace = workspace.with_drawing(nodes=_marked(drawing.nodes), edges=_marked(drawing.edges))
    items: Iterable[Any] = drawing.edges.values() if remove == "edges" else drawing.nodes.values()
    typical = statistics.median([item.weight for item in items if item.weight] or [1])
    # With cycles or listed pairs, each further removal makes the first answer much slower.
    few = 2 if workspace.settings.allow_cycles or pair_costs else round(math.sqrt(len(graph)) / 2)
    budget = float(f"{max(1, min(few, len(graph) // 4)) * typical:.3g}")
    return workspace.with_settings(budget=int(budget) if budget.is_integer() else budget)


def _told_apart(graph: nx.Graph) -> nx.Graph:
    """`graph`, or a copy in which IT#4 and IT#7 of an outline are IT (Sales) and IT (Works)."""
    labels, wanted = dict(graph.nodes(data="label")), {}
    order = {v: k for k, v in enumerate(graph)}
    for v, label in labels.items():
        parent = next(iter(graph[v]), v)
        if label and str(v).startswith(f"{label}#") and order[parent] < order[v] and labels[parent]:
            wanted[v] = f"{label} ({labels[parent]})"
    uses = Counter(wanted.values())
    if distinct := {v: name for v, name in wanted.items() if uses[name] == 1}:
        graph = graph.copy()
        nx.set_node_attributes(graph, distinct, "label")
    return graph


def _marked(items: Mapping[Any, Any]) -> dict[Any, Any]:
    """Attributes named protected and forced that are true, as an export writes them, become those marks."""
    marked = dict(items)
    for key, item in items.items():
        if mark := next((m for m in ("protected", "forced") if item.data and item.data.get(m) is True), None):
            marked[key] = item._replace(**{mark: True}, data=item.data | {mark: False})
    return marked


def _records(graph: nx.Graph, kind: str) -> list[dict[str, Any]]:
    return [item[-1] for item in (graph.nodes(data=True) if kind == "node" else graph.edges(data=True))]


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < math.inf
