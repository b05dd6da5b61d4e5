"""The selected node or edge."""

import streamlit as st

from critnode.model.errors import InvalidProblem
from critnode.ui.parts import session
from critnode.ui.parts.text import element_name
from critnode.workspace import edits


def selection() -> str | tuple[str, str] | None:
    """The selected element, if it still exists."""
    visit = session.visit()
    try:
        return None if visit.selected is None else edits.find(visit.workspace.drawing, visit.selected)
    except InvalidProblem:
        return None


def inspector() -> None:
    key, workspace = selection(), session.current()
    if key is None:
        if workspace.drawing.nodes:
            st.caption("Select a node or an edge to set its weight and marks.")
        return
    settings = workspace.settings
    is_node = isinstance(key, str)
    item = workspace.drawing.nodes[key] if isinstance(key, str) else workspace.drawing.edges[key]
    numbers = ["weight"]
    numbers += ["population"] if is_node and settings.count == "population" else []
    numbers += ["length"] if not is_node and settings.windowed else []
    marks = ["important"] if is_node else []
    marks += ["protected", "forced"] if settings.removes("nodes" if is_node else "edges") else []

    def tied(field: str, value: object) -> dict:
        # Keyed by element: a value typed just before a click elsewhere must reach the element it was for.
        return session.bound(
            f"selected.{field}.{key!r}", value, lambda new: session.edit(edits.assign, field, {key: new})
        )

    with st.container(border=True, gap="xsmall"):
        if isinstance(key, str):
            st.text_input(
                "Selected node", **session.bound(f"selected.name.{key}", key, lambda new: _rename(key, new))
            )
        else:
            st.text(f"Edge {element_name(key)}")
        for column, field in zip(st.columns(len(numbers), gap="xsmall"), numbers, strict=True):
            column.number_input(
                field.capitalize(), 0.0, step=1.0, format="%g", **tied(field, float(getattr(item, field)))
            )
        with st.container(horizontal=True, gap="xsmall"):
            for mark in marks:
                st.checkbox(mark.capitalize(), **tied(mark, getattr(item, mark)))


def _rename(old: str, new: str) -> None:
    with session.refusals():
        session.update(edits.rename(session.current(), old, new))
        if session.visit().selected == old:
            session.visit().selected = new.strip()
