"""Editable tables: the keyboard's way to do everything that the mouse does."""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import Any

import pandas as pd
import streamlit as st

from critnode.model import edits
from critnode.model.numbers import show
from critnode.model.workspace import Workspace
from critnode.ui import session

Row = dict[str, Any]
#: (workspace, a row's key, its changed cells or None if it was deleted) -> workspace
RowEdit = Callable[[Workspace, Any, Row | None], Workspace]
_MOST_ROWS = 5000
_TEXT, _MARKS = ("name", "from", "to"), ("important", "protected", "forced")


def node_table() -> None:
    workspace = session.current()
    nodes = workspace.drawing.nodes
    columns = ["name", "weight", "population", *_MARKS, "x", "y"]
    _table("nodes", nodes, columns, lambda name: nodes[name]._asdict() | {"name": name}, _edit_node)
    with st.form("add.node", border=False, clear_on_submit=True), _row():
        st.text_input("New node", placeholder="Name (optional)", key="add.node.name")
        st.text_input("Joined to", placeholder="An existing node (optional)", key="add.node.parent")
        st.form_submit_button("Add node", on_click=_add_node)
    _randomiser({"weights": "node_weight", "populations": "population"})


def edge_table() -> None:
    edges = session.current().drawing.edges
    columns = ["from", "to", "weight", "length", "protected", "forced"]
    _table("edges", edges, columns, lambda e: edges[e]._asdict() | {"from": e[0], "to": e[1]}, _edit_edge)
    _two_names("edge", edits.join)
    _randomiser({"weights": "edge_weight", "lengths": "edge_length"})


def pair_table() -> None:
    pairs = session.current().drawing.pairs
    _table(
        "pairs",
        pairs,
        ["from", "to", "cost"],
        lambda p: {"from": p[0], "to": p[1], "cost": pairs[p]},
        _edit_pair,
    )
    _two_names("pair", lambda workspace, u, v: edits.set_pair(workspace, u, v, 1))


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def _table(
    name: str, items: Mapping[Any, Any], columns: Sequence[str], row: Callable[[Any], Row], edit: RowEdit
) -> None:
    keys = list(items)
    if len(keys) > _MOST_ROWS:
        wanted = st.text_input(f"Find among {show(len(keys))} {name}", key=f"table.{name}.find").strip()
        keys = list(
            islice((k for k in keys if wanted in (k if isinstance(k, str) else " ".join(k))), _MOST_ROWS)
        )
        st.caption(f"Showing {show(len(keys))}.")
    kinds = {c: str if c in _TEXT else bool if c in _MARKS else float for c in columns}
    table = pd.DataFrame(map(row, keys), columns=list(columns)).astype(kinds)
    widget = f"table.{name}.{st.session_state.setdefault('table.round', 0)}"

    def change(workspace: Workspace) -> Workspace:
        changes = st.session_state[widget]
        for position, cells in changes["edited_rows"].items():
            if any(table.at[int(position), column] != value for column, value in cells.items()):
                workspace = edit(workspace, keys[int(position)], cells)
        for position in changes["deleted_rows"]:
            workspace = edit(workspace, keys[position], None)
        return workspace

    def receive() -> None:
        session.edit(change)
        # The editor keeps showing its own changes, refused or since undone, until it gets a new key.
        st.session_state["table.round"] += 1

    config: dict[str, Any] = {c: c.capitalize() if len(c) > 1 else c for c in columns}
    height = 38 + 35 * min(max(len(keys), 1), 8)
    st.data_editor(
        table,
        height=height,
        hide_index=True,
        num_rows="delete",
        column_config=config,
        key=widget,
        on_change=receive,
    )


def _assign(workspace: Workspace, key: Any, cells: Row) -> Workspace:
    for field, value in cells.items():
        if field not in _TEXT:
            workspace = edits.assign(workspace, field, {key: value})
    return workspace


def _new_ends(key: tuple[str, str], cells: Row) -> tuple[str, str]:
    return (cells.get("from", key[0]) or "").strip(), (cells.get("to", key[1]) or "").strip()


def _edit_node(workspace: Workspace, name: str, cells: Row | None) -> Workspace:
    if cells is None:
        return edits.erase(workspace, name)
    return edits.rename(_assign(workspace, name, cells), name, cells.get("name", name) or "")


def _edit_edge(workspace: Workspace, key: tuple[str, str], cells: Row | None) -> Workspace:
    if cells is None:
        return edits.erase(workspace, key)
    return edits.rejoin(_assign(workspace, key, cells), key, *_new_ends(key, cells))


def _edit_pair(workspace: Workspace, key: tuple[str, str], cells: Row | None) -> Workspace:
    if cells is None:
        return edits.set_pair(workspace, *key, None)
    ends, cost = _new_ends(key, cells), cells.get("cost", workspace.drawing.pairs[key])
    return edits.set_pair(workspace if ends == key else edits.set_pair(workspace, *key, None), *ends, cost)


def _add_node() -> None:
    name, parent = (st.session_state[f"add.node.{field}"].strip() or None for field in ("name", "parent"))
    with session.refusals():
        # The new node may land outside what the picture shows.
        session.update(edits.add(session.current(), name, parent=parent), refit=True)


def _two_names(kind: str, change: Callable[[Workspace, str, str], Workspace]) -> None:
    def add() -> None:
        session.edit(change, *(st.session_state[f"add.{kind}.{end}"].strip() for end in ("from", "to")))

    with st.form(f"add.{kind}", border=False, clear_on_submit=True), _row():
        st.text_input(f"New {kind} from", placeholder="A node's name", key=f"add.{kind}.from")
        st.text_input("To", placeholder="Another node's name", key=f"add.{kind}.to")
        st.form_submit_button(f"Add {kind}", on_click=add)


def _randomiser(columns: dict[str, str]) -> None:
    def fill(random: bool) -> None:
        column = columns[st.session_state[f"random.{first}"]]
        low, high = (st.session_state[f"random.{end}"] for end in ("low", "high")) if random else (1, 1)
        session.edit(edits.randomise, column, low, high, session.next_seed())

    first = next(iter(columns.values()))
    with _row():
        st.selectbox("Set all", list(columns), key=f"random.{first}")
        st.number_input("From", 0, value=1, key="random.low")
        st.number_input("Up to", 0, value=9, key="random.high")
        st.button("Random", on_click=fill, args=(True,))
        st.button("All 1", on_click=fill, args=(False,))
