"""The controls that set the problem. Those that do not apply are hidden."""

import math
from typing import Any

import streamlit as st

from critnode.model.errors import CritnodeError
from critnode.model.generators import random_subset
from critnode.model.numbers import Number
from critnode.solvers.registry import METHODS
from critnode.solvers.solve import methods
from critnode.ui.parts import choosers, session
from critnode.workspace import edits
from critnode.workspace.drawing import amount
from critnode.workspace.state import CHOICES, Workspace

_COUNTS = {
    "all": "All pairs",
    "important": "The important set",
    "population": "By population",
    "listed": "Listed pairs",
}
#: Each kind of window, with the settings that its numbers go into.
_WINDOWS = {
    "Any": (),
    "At most L": ("max_distance",),
    "At least L": ("min_distance",),
    "Exactly L": ("min_distance", "max_distance"),
    "From L₁ to L₂": ("min_distance", "max_distance"),
}


def problem_controls() -> None:
    settings = session.current().settings
    choosers.buttons(
        "Remove",
        CHOICES["remove"],
        format_func=str.capitalize,
        width="stretch",
        **session.setting("remove"),
    )
    if settings.remove == "both" and settings.sense == "min":
        st.toggle("Separate budgets", **session.setting("separate_budgets"))
    budget_controls()
    choosers.one(
        "Which pairs count", list(_COUNTS), format_func=_COUNTS.__getitem__, **session.setting("count")
    )
    _count_helpers(session.current())
    _window()


def budget_controls() -> None:
    settings = session.current().settings
    if settings.two_budgets:
        _budget("Node budget", "node_budget", ["nodes"])
        _budget("Edge budget", "edge_budget", ["edges"])
    else:
        label = "Remove exactly" if settings.sense == "max" else "Budget"
        _budget(label, "budget", list(filter(settings.removes, ("nodes", "edges"))))


def _change(**changes: Any) -> None:
    session.edit(Workspace.with_settings, **changes)


def _budget(label: str, name: str, kinds: list[str]) -> None:
    workspace = session.current()
    value: Number = getattr(workspace.settings, name)
    columns = [workspace.arguments.get(f"{kind[:-1]}_weight") for kind in kinds]
    weights = [w for column in columns for w in (column.values() if column else [1])]
    whole = all(isinstance(number, int) for number in (value, *weights))
    mean = sum(weights) / len(weights) or 1
    # The slider covers the budgets at which much still happens; the box beside it takes any.
    size = len(workspace.drawing.nodes)
    top = mean * max(5, min(size, max(10, 4 * math.sqrt(size))))
    step = max(10.0 ** (math.floor(math.log10(mean)) - 1), 1 if whole else 0)
    top = step * math.ceil(top * 2 ** max(0, math.ceil(math.log2(max(value / top, 1)))) / step)

    def tied(widget: str) -> dict[str, Any]:
        return session.bound(
            f"{name}.{widget}",
            float(value),
            lambda new: _change(**{name: amount(float(f"{new:.15g}"), label)}),
        )

    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        # Streamlit makes a new slider for another range, so that gets a key of its own.
        st.slider(label, 0.0, float(top), step=float(step), format="plain", **tied(f"slider.{top}.{step}"))
        st.number_input(
            f"{label}, typed",
            0.0,
            step=float(step),
            format="%g",
            label_visibility="collapsed",
            width=76,
            **tied("box"),
        )


def _count_helpers(workspace: Workspace) -> None:
    count, drawing = workspace.settings.count, workspace.drawing
    if count == "important":
        sets = {
            "All leaves": lambda now: edits.leaves(now),
            "Random": lambda now: random_subset(now.drawing.nodes, 0.4, session.next_seed()),
            "None": lambda now: (),
        }
        with st.container(horizontal=True, gap="xsmall"):
            for label, choose in sets.items():
                mark = (lambda now, choose: edits.mark_important(now, choose(now)), choose)
                st.button(label, width="stretch", on_click=session.edit, args=mark)
        if not drawing.marks["important"]:
            st.caption("No node is important yet: click some with the Important tool.")
    elif count == "listed" and not drawing.pairs:
        st.caption("No pair is listed yet: use the Pair tool, or the Pairs tab below.")
    elif count == "population" and "population" not in drawing.columns:
        st.caption("Every population is 1 so far: select a node, or use the Nodes tab below.")


def _window() -> None:
    settings = session.current().settings
    low, high = settings.min_distance, settings.max_distance
    kinds = list(_WINDOWS)
    if low is None or high is None:
        kind = kinds[0 if low is None and high is None else 1 if low is None else 2]
    else:
        # Typing L₁ = L₂ on the way to another range must not take the two boxes away.
        kind = kinds[3 if low == high and session.shown("window") != kinds[4] else 4]

    def choose(new: str) -> None:
        reach = next(x for x in (high, low, 2) if x is not None)
        ends = dict.fromkeys(("min_distance", "max_distance")) | dict.fromkeys(_WINDOWS[new], reach)
        _change(**ends | ({"max_distance": reach + 1} if new == kinds[4] else {}))

    def box(label: str, *names: str) -> None:
        value = float(getattr(settings, names[0]))
        tied = session.bound(
            f"window.{label}", value, lambda x: _change(**dict.fromkeys(names, amount(x, label)))
        )
        st.number_input(label, 0.0, step=1.0, format="%g", width="stretch", **tied)

    picker, *boxes = st.columns([3, 2.6] if kind in kinds[1:4] else 1, gap="xsmall")
    with picker:
        choosers.one("Distance", kinds, **session.bound("window", kind, choose))
    if kind == kinds[4]:
        for column, label, name in zip(
            st.columns(2, gap="xsmall"), ("L₁", "L₂"), _WINDOWS[kind], strict=True
        ):
            with column:
                box(label, name)
    elif boxes:
        with boxes[0]:
            box("L", *_WINDOWS[kind])


def more_controls() -> None:
    """The goal, the limit on the count, and the method."""
    workspace = session.current()
    goals = {"min": "Break the most", "max": "Keep the most"}
    choosers.buttons(
        "Goal",
        CHOICES["sense"],
        format_func=goals.__getitem__,
        width="stretch",
        help="Minimise or maximise the pairs that count. Maximising ignores weights.",
        **session.setting("sense"),
    )
    if workspace.settings.sense == "min":
        st.number_input(
            "Most removals, whatever they weigh",
            0,
            placeholder="No limit",
            **session.clearable(session.setting("max_removals")),
        )
    try:
        usable = methods(workspace.problem)
    except CritnodeError:
        usable = []
    names = list(dict.fromkeys(["auto", *usable, workspace.settings.method]))
    choosers.one("Method", names, format_func=_method_name, **session.setting("method"))


def _method_name(name: str) -> str:
    if name == "auto":
        return "auto (the fastest exact one)"
    return f"{name} (no proof)" if name in METHODS and not METHODS[name].exact else name
