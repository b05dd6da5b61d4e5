"""The tree coloured by `sensitivity`."""

import math
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.sensitivity import sensitivity, with_roles
from critnode.model.numbers import Number, counted
from critnode.model.numbers import show as number
from critnode.model.removals import Removals
from critnode.ui.parts import jobs, messages
from critnode.ui.parts.answer_view import PageState, annotate, facts, scene_of
from critnode.ui.parts.text import element_name
from critnode.ui.whatif.view import ViewResult
from critnode.workspace.scene import GREY, Scene
from critnode.workspace.state import Workspace

_MODES = {"role": "In an optimum", "protect_loss": "If protected", "force_loss": "If forced"}
_MEANINGS = {
    "role": "Which elements the optimal answers use.",
    "protect_loss": "How much worse the best attack gets when one element may not be removed.",
    "force_loss": "How much worse the best attack gets when one element must be removed.",
}
_ROLES = {"every": "#D55E00", "some": "#56B4E9"}
#: From light to dark, and visible on both themes.
_SHADES = ("#F7D070", "#F0A030", "#D55E00", "#9C2A5A")
_IMPOSSIBLE = "#7B5FC7"


def show(workspace: Workspace, head: DeltaGenerator) -> ViewResult | None:
    problem, state = workspace.problem, PageState.of("roles", workspace.key)
    mode = PageState.of("whatif").choice(
        "colour", _MODES, "Colour by", format_func=_MODES.get, width="stretch"
    )
    st.caption(_MEANINGS[mode])
    with head:
        best = jobs.solution(workspace)
        if best is None or best.status != "optimal":
            return None
        table = jobs.run("sensitivity", workspace.key, partial(sensitivity, problem), "Trying each element")
        if table is None:
            return None
        table = with_roles(table, problem, best.objective)
        messages.headline(_sentence(table, best.objective))
    scene = scene_of(workspace)
    if scene.overview:
        scene = scene_of(workspace, Removals.of(best))
    else:
        _colour(scene, table, mode)
    if clicked := state.get("clicked"):
        _one(table, clicked, best.objective)
    _table(table, mode, 400 if clicked else 520)
    hint = "" if scene.overview else "Click for an element's figures."
    return ViewResult(scene, hint, None if scene.overview else lambda clicked: state.set(clicked=clicked))


def _sentence(table: pd.DataFrame, optimum: Number) -> str:
    every, some = (int((table["role"] == role).sum()) for role in _ROLES)
    kinds = set(table["kind"])
    noun = kinds.pop() if len(kinds) == 1 else "element"
    first = f"{counted(every, noun)} {'is' if every == 1 else 'are'}" if every else f"No {noun} is"
    rest = f"{number(some)} {'is' if some == 1 else 'are'} in some" if some else "no other is in any"
    return f"{first} in every answer with the optimum of {number(optimum)}, and {rest}."


def _colour(scene: Scene, table: pd.DataFrame, mode: str) -> None:
    marks: dict[Any, Any] = {**scene.nodes, **{frozenset(ends): mark for ends, mark in scene.edges.items()}}
    for mark in marks.values():
        mark.colour = GREY
    values = table[mode].tolist()
    looks, legend = _role_looks(values) if mode == "role" else _loss_looks(values)
    for kind, element, value, colour in zip(table["kind"], table["element"], values, looks, strict=True):
        if colour == GREY:
            continue
        mark = marks[element if kind == "node" else frozenset(element)]
        mark.colour = colour
        if kind == "edge" or value == "every":
            mark.halo = colour
        annotate(scene, element, value if mode == "role" else _figure(value))
    scene.legend[:0] = [("dot", colour, meaning) for colour, meaning in legend.items() if colour in looks]


def _role_looks(roles: list[str]) -> tuple[list[str], dict[str, str]]:
    legend = {_ROLES["every"]: "in every optimum", _ROLES["some"]: "in some", GREY: "in none"}
    return [_ROLES.get(role, GREY) for role in roles], legend


def _loss_looks(losses: list[Number]) -> tuple[list[str], dict[str, str]]:
    """Each shade stands for an equal number of the different losses."""
    levels = sorted({loss for loss in losses if loss > 0})
    shade = {loss: _SHADES[-1 - i * len(_SHADES) // len(levels)] for i, loss in enumerate(reversed(levels))}
    legend = {GREY: "no loss"}
    for colour in _SHADES:
        if own := [loss for loss in levels if shade[loss] == colour]:
            legend[colour] = "–".join(dict.fromkeys(map(number, (own[0], own[-1]))))
    looks = [_IMPOSSIBLE if math.isnan(loss) else shade.get(loss, GREY) for loss in losses]
    return looks, legend | {_IMPOSSIBLE: "impossible"}


def _figure(value: Number) -> str:
    return "impossible" if math.isnan(value) else number(value)


def _one(table: pd.DataFrame, clicked: Removals, optimum: Number) -> None:
    keys = {*clicked.nodes, *clicked.edges, *(edge[::-1] for edge in clicked.edges)}
    row = next((row for row in table.itertuples() if row.element in keys), None)
    if row is None:
        st.caption(f"This problem removes no {'node' if clicked.nodes else 'edge'}s.")
        return
    figures = {"if it is protected": row.if_protected, "if it is forced": row.if_forced}
    rows = [(row.kind.capitalize(), element_name(row.element)), ("Optimum", number(optimum))]
    facts([*rows, *((name, _figure(value)) for name, value in figures.items())], strong=[rows[0][0]])


def _table(table: pd.DataFrame, mode: str, height: int) -> None:
    order = ["force_loss", "protect_loss"] if mode == "force_loss" else ["protect_loss", "force_loss"]
    ranked = table.sort_values(order, ascending=[name == "force_loss" for name in order], kind="stable")
    shown = {
        "Name": ranked["element"].map(element_name),
        "In": ranked["role"],
        "Loss if protected": ranked["protect_loss"].astype(float),
        "Loss if forced": ranked["force_loss"].astype(float),
    }
    tall: Any = height if 33 * (len(table) + 1) > height else "content"
    st.dataframe(pd.DataFrame(shown), hide_index=True, height=tall, placeholder="impossible")
