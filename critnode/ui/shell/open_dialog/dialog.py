"""The dialog's layout: what to open on the left, how it was understood on the right."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import networkx as nx
import streamlit as st

from critnode.formats import reading as readers
from critnode.formats.readers import attribute_mapping, limits
from critnode.formats.reading import Reading
from critnode.model.errors import CritnodeError
from critnode.model.numbers import counted
from critnode.ui.parts import session
from critnode.ui.parts.messages import plain_errors
from critnode.ui.parts.text import plain
from critnode.ui.shell.open_dialog import choices, preview
from critnode.ui.shell.open_dialog.state import DialogState, dialog_state, forget
from critnode.workspace.state import Workspace

_EXAMPLE = "plant north\nplant south\nnorth school"
_MEGABYTES = limits.MAX_BYTES // 2**20


@dataclass(frozen=True)
class _File:
    identity: str
    name: str
    data: bytes


@dataclass(frozen=True)
class _Parsed:
    reading: Reading
    pair_costs: readers.PairCosts
    attributes: dict[str, dict[str, attribute_mapping.Attribute]]
    parts: int
    cycles: int


@st.dialog("Open or paste", width="large", on_dismiss=forget)
def open_dialog() -> None:

    left, right = st.columns([1, 2], gap="medium")
    with left:
        file = _upload("Open a file")
        text = st.text_area(
            "Or type the edges, one a line",
            placeholder=_EXAMPLE,
            height=150,
            disabled=bool(file),
            key="opening.text",
        )
        # Always enabled and never moved, so that a click straight after typing lands.
        pressed = st.button("Open", type="primary", width="stretch")
        with st.expander("Add a table of nodes or pairs"):
            nodes = _upload(
                "Node attributes", "A column of ids and one for each attribute, or one weight a line."
            )
            pairs = _upload(
                "Pair costs", "Two nodes and a cost in each row, or a matrix. Other pairs cost 0."
            )
    if file is None and text.strip():
        data = text.encode(errors="replace")
        file = _File(hashlib.sha256(data).hexdigest(), "", data)
    with right, plain_errors():
        if file is None:
            if pressed:
                st.info("Choose a file, or type some edges, first.")
            preview.welcome()
        elif workspace := _review(dialog_state(file.identity), file, nodes, pairs, pressed):
            session.replace(workspace)
            forget()
            st.rerun()


def _upload(label: str, meaning: str | None = None) -> _File | None:
    file = st.file_uploader(label, help=meaning, max_upload_size=_MEGABYTES, key=f"opening.{label}")
    return _File(file.file_id, file.name, file.getvalue()) if file else None


def _review(
    state: DialogState, file: _File, nodes: _File | None, pairs: _File | None, pressed: bool
) -> Workspace | None:
    """Shows the preview; returns the workspace once Open is pressed and every note has been on the screen."""
    key = repr((state.options, nodes and nodes.identity, pairs and pairs.identity))
    top, middle, bottom = st.container(), st.container(), st.container()
    found, problem = None, ""
    try:
        with bottom, st.spinner("Reading…"):
            found = state.cached("file", key, lambda: _parse(file, nodes, pairs, state.options))
    except CritnodeError as error:
        problem = str(error)
        top.error(plain(choices.naming_controls(problem)))
    if found and (saved := found.reading.workspace):
        with top:
            preview.summary(found.reading, found.parts, found.cycles)
            st.caption(f"It opens whole: places, problem and {counted(len(saved.pins), 'pinned scenario')}.")
            preview.notes(["A saved workspace takes no further tables."] if nodes or pairs else [])
        return saved if pressed else None
    table = found.reading.table if found else None
    with middle:
        if found:
            preview.first_rows(found.reading)
        with st.container(horizontal=True):
            choices.sheet(state, table, file.data.startswith(b"PK"))
            if table:
                choices.ends(state, table)
    with bottom:
        if found is None:
            choices.reading_options(state, problem)
            return None
        with st.container(horizontal=True):
            chosen = choices.roles(found.attributes, file.identity)
        as_tree = found.cycles > 0 and _wants_tree(found.cycles, chosen)
        choices.reading_options(state, "")
    notes = [*found.reading.notes, *attribute_mapping.gaps(found.reading.graph, found.attributes, chosen)]
    unseen, state.seen = set(notes) - state.seen, set(notes)
    with top:
        preview.summary(found.reading, found.parts, found.cycles)
        if found.pair_costs:
            st.caption(f"Only the {counted(len(found.pair_costs), 'pair')} in the table of costs will count.")
        preview.notes(notes)
        if pressed and unseen:
            st.info("Check the notes above, then press Open again.")
        elif pressed:
            with st.spinner("Laying it out…"):
                return _workspace(found, PurePath(file.name).stem or "Typed edges", chosen, as_tree)
    return None


def _wants_tree(cycles: int, chosen: attribute_mapping.Roles) -> bool:
    rule = "Keeps the shortest edges." if "edge_length" in chosen.amounts else "Grows from the first node."
    return st.checkbox(
        f"Take a spanning tree instead, which drops {counted(cycles, 'edge')}",
        help=f"{rule} A graph with cycles is solved as it is, but a tree is solved much faster.",
        key="opening.tree",
    )


def _parse(file: _File, nodes: _File | None, pairs: _File | None, options: dict[str, Any]) -> _Parsed:
    reading = readers.read_bytes(file.data, file.name, **options)
    graph, notes = reading.graph, list(reading.notes)
    costs: readers.PairCosts = {}
    shared = {name: options.get(name) for name in readers.SHARED_OPTIONS}
    if nodes and not reading.workspace:
        with readers.naming(nodes.name):
            more = readers.add_node_table(graph, nodes.data, nodes.name, **shared)
        notes += [f"{nodes.name}: {note}" for note in more]
    if pairs and not reading.workspace:
        with readers.naming(pairs.name):
            costs, more = readers.pair_costs_from_bytes(graph, pairs.data, pairs.name, **shared)
        notes += [f"{pairs.name}: {note}" for note in more]
    parts = nx.number_connected_components(graph)
    cycles = graph.number_of_edges() - len(graph) + parts
    return _Parsed(
        replace(reading, notes=tuple(notes)), costs, attribute_mapping.survey(graph), parts, cycles
    )


def _workspace(found: _Parsed, title: str, chosen: attribute_mapping.Roles, as_tree: bool) -> Workspace:
    graph = found.reading.graph
    root = next(iter(graph)) if found.reading.rooted else None
    if as_tree:
        graph = readers.spanning_tree(
            attribute_mapping.filled(graph, chosen), chosen.amounts.get("edge_length")
        )
    return attribute_mapping.to_workspace(
        graph, title, chosen, session.current().settings.remove, found.pair_costs, root
    )
