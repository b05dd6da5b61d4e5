"""The Generate menu. A large tree is made in a worker, with progress and Cancel."""

from functools import partial
from typing import Any

import streamlit as st

from critnode.model.generators import FAMILIES
from critnode.ui.parts import choosers, jobs, session
from critnode.ui.parts.number_box import number_box
from critnode.workspace.generated import generated

FAMILY_NAMES = {
    "random": "Uniform random",
    "path": "Path",
    "star": "Star",
    "caterpillar": "Caterpillar",
    "spider": "Spider",
    "broom": "Broom",
    "balanced": "Balanced",
    "preferential": "Preferential attachment",
    "leaves": "Given number of leaves",
}
_MOST_NODES = 200_000
#: Up to this many nodes, a tree is made at once.
_QUICK = 2000
_SLOT = "generate"


def menu() -> None:
    usual = {"family": next(iter(FAMILIES)), "nodes": 30, "seed": 1}
    form: dict[str, Any] = st.session_state.setdefault("generate.form", usual)

    def box(label: str, name: str, default: int | None = None, **looks: Any) -> None:
        value = form.setdefault(name, default)
        number_box(label, f"generate.{name}", value, partial(form.__setitem__, name), whole=True, **looks)

    family = form["family"]
    chosen = session.bound("generate.family", family, partial(form.__setitem__, "family"))
    choosers.one("Family", FAMILIES, format_func=FAMILY_NAMES.__getitem__, **chosen)
    box("Nodes", "nodes", low=1, high=_MOST_NODES)
    _, meaning, default = FAMILIES[family]
    if meaning:
        box(meaning.capitalize(), f"shape.{family}", default, low=1, high=_MOST_NODES)
    box("Seed", "seed", help="The same seed gives the same tree.")
    st.button("Generate tree", type="primary", width="stretch", on_click=_order, args=(form,))


def _order(form: dict[str, Any]) -> None:
    # An entry that was refused with this very click must not give way to the one before it.
    if session.visit().complaints:
        return
    family, n, seed = form["family"], form["nodes"], form["seed"]
    title = f"{FAMILY_NAMES[family]} {n:,}, seed {seed}"
    order = title, session.current().settings.remove, family, n, seed, form.get(f"shape.{family}")
    with session.refusals():
        if n <= _QUICK:
            session.replace(generated(*order))
        st.session_state["generate.order"] = None if n <= _QUICK else (order, session.visit().view)
        st.session_state["menu.Generate"] = False


def progress() -> None:
    """Shows how far a large tree is, and opens it once it is made."""
    order, view = st.session_state.get("generate.order") or (None, None)
    workspace = None
    # Another network that was opened meanwhile is the later wish.
    if order and view == session.visit().view:
        with session.refusals(), st.container(key="generating"):
            workspace = jobs.run_once(_SLOT, order, partial(generated, *order), "Generating")
        if jobs.running(_SLOT):
            return
    st.session_state["generate.order"] = None
    if workspace:
        session.replace(workspace)
