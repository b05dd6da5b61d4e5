"""Controls that give a role to a column of the user's file."""

import streamlit as st

from critnode.ui.parts import choosers, session
from critnode.workspace import attributes

_ROLES = {
    "population": (
        "Population",
        "How much each node counts. An edge's column gives half to each of its ends.",
    ),
    "node_weight": ("Node weight", "What removing a node costs."),
    "edge_weight": ("Edge weight", "What removing an edge costs."),
    "edge_length": ("Edge length", "Used when only the pairs within a distance count."),
}
#: Each mark's label, and its list in `Drawing.marks`.
_MARKS = {"important": ("Important nodes", "important"), "source": ("Sources", "sources")}


def all_columns() -> None:
    settings = session.current().settings
    shown = [amount_column(role, "menu") for role in _ROLES if settings.takes(role)]
    shown += [_mark_column(mark) for mark, (_, argument) in _MARKS.items() if settings.takes(argument)]
    if not any(shown):
        st.caption("None of the file's columns can be used here.")


def amount_column(role: str, place: str) -> bool:
    """False when no column could play `role`. `place` tells two of these on one page apart."""
    drawing = session.current().drawing
    names = attributes.numeric_columns(drawing, role)
    if names:
        label, meaning = _ROLES[role]
        now = drawing.headings.get(role)
        tie = session.bound(
            f"column.{place}.{role}",
            now if now in names else None,
            lambda name: session.edit(attributes.use_column, role, name),
        )
        otherwise = "As entered" if role in drawing.columns else "1 each"
        choosers.one(label, names, help=meaning, placeholder=otherwise, **session.clearable(tie))
    return bool(names)


def _mark_column(mark: str) -> bool:
    drawing = session.current().drawing
    columns = attributes.categories(drawing)
    if not columns:
        return False
    label, argument = _MARKS[mark]
    name = st.selectbox(
        label, list(columns), None, placeholder="By a column…", key=f"column.{mark}", persist_state="session"
    )
    if name in columns:
        marked = set(drawing.marks[argument])
        name = str(name)
        chosen = [value for value, nodes in columns[name].items() if marked.issuperset(nodes)]
        held = session.shown(f"column.{mark}.values", [])
        tie = session.bound(
            f"column.{mark}.values",
            held if sorted(held) == chosen else chosen,
            lambda values: session.edit(attributes.mark_by_column, mark, name, values),
        )
        choosers.several(f"{label} are those where it is", columns[name], placeholder="Choose values", **tie)
    return True
