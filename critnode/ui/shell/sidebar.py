"""The sidebar: the pages, and where a tree comes from and goes."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from critnode.model.generators import FAMILIES, generate
from critnode.model.numbers import counted
from critnode.ui.parts import choosers, session
from critnode.ui.parts.download import download_button
from critnode.ui.parts.text import file_stem, plain
from critnode.ui.shell import autosave
from critnode.ui.shell.open_dialog import open_dialog
from critnode.workspace import edits
from critnode.workspace.samples import samples
from critnode.workspace.scene import DRAW_LIMIT
from critnode.workspace.state import Settings, Workspace
from critnode.workspace.storage import dumps

PAGES = {
    "Workbench": ("app.py", "account_tree"),
    "What if": ("pages/1_What_if.py", "query_stats"),
    "Check": ("pages/2_Check.py", "fact_check"),
    "Learn": ("pages/3_Learn.py", "school"),
    "Experiments": ("pages/4_Experiments.py", "science"),
}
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
_LAYOUTS = {"tidy": "Tidy, top-down", "radial": "Radial", "force": "Force", "file": "As in the file"}
_MOST_NODES = 200_000


def navigation() -> None:
    with st.sidebar.container(gap="xsmall"):
        for label, (script, icon) in PAGES.items():
            st.page_link(script, label=label, icon=f":material/{icon}:")


def open_in_workbench(workspace: Workspace) -> None:
    """Call this from a page's script, not from a callback."""
    session.replace(workspace)
    st.switch_page(PAGES["Workbench"][0])


def tree_tools() -> None:
    workspace = session.current()
    with st.sidebar.container(gap="xsmall"):
        _sample_picker(workspace)
        _menu("Generate", "casino", _generator)
        if st.button("Open or paste", icon=":material/folder_open:", width="stretch"):
            open_dialog()
        if st.button("Clear and draw", icon=":material/draw:", width="stretch"):
            open_in_workbench(Workspace())
        if 0 < len(workspace.drawing.nodes) <= DRAW_LIMIT:
            _menu("Layout", "schema", _layouts)
        with st.container(horizontal=True, gap="xsmall"):
            name, content = f"{file_stem(workspace.title)}.critnode.json", partial(dumps, workspace)
            download_button("Save", content, name, "application/json", width="stretch")
            _menu("Share", None, _share)
        st.toggle("Allow cycles", **session.setting("allow_cycles"))
        drawing = workspace.drawing
        size = f"{counted(len(drawing.nodes), 'node')}, {counted(len(drawing.edges), 'edge')}"
        st.caption(plain(workspace.story or f"{workspace.title}: {size}."))


def _sample_picker(workspace: Workspace) -> None:
    """A sample that was changed is no longer the chosen one, so that picking it brings it back."""
    sample = samples().get(workspace.title)
    intact = sample and (sample.settings, sample.drawing) == (workspace.settings, workspace.drawing)

    def pick(title: str | None) -> None:
        if title:
            session.replace(samples()[title])

    chosen = session.bound("sample", workspace.title if intact else None, pick)
    hint = "A changed sample" if sample else "Pick a sample"
    choosers.one("Tree", samples(), placeholder=hint, **chosen)


def _menu(label: str, icon: str | None, content: Callable[[], None]) -> None:
    """A popover whose content is only made while it is open."""
    menu = st.popover(
        label, icon=icon and f":material/{icon}:", width="stretch", key=f"menu.{label}", on_change="rerun"
    )
    if menu.open:
        with menu:
            content()


def _generator() -> None:
    keep: dict[str, Any] = {"persist_state": "session"}
    family = st.selectbox(
        "Family", list(FAMILIES), format_func=FAMILY_NAMES.__getitem__, key="generate.family", **keep
    )
    st.number_input("Nodes", 1, _MOST_NODES, 30, key="generate.nodes", **keep)
    _, meaning, default = FAMILIES[family]
    if meaning:
        st.number_input(meaning.capitalize(), 1, _MOST_NODES, default, key=f"generate.{family}", **keep)
    st.number_input(
        "Seed", 0, None, 1, key="generate.seed", help="The same seed gives the same tree.", **keep
    )
    st.button("Generate tree", type="primary", width="stretch", on_click=_generate)


def _generate() -> None:
    family, n, seed = (st.session_state[f"generate.{name}"] for name in ("family", "nodes", "seed"))
    with session.refusals():
        graph = generate(family, n, seed, st.session_state.get(f"generate.{family}"))
        settings = Settings(session.current().settings.remove, budget=max(1, round(n**0.5 / 2)))
        title = f"{FAMILY_NAMES[family]} {n}, seed {seed}"
        root = 0 if family in ("balanced", "spider") else None
        session.replace(Workspace.from_graph(graph, title, settings, root=root))
        st.session_state["menu.Generate"] = False


def _layouts() -> None:
    visit = session.visit()
    nodes = visit.workspace.drawing.nodes
    root = visit.selected if isinstance(visit.selected, str) and visit.selected in nodes else None

    def arrange(kind: str) -> None:
        session.update(edits.arrange(session.current(), kind, root), refit=True)
        st.session_state["menu.Layout"] = False

    for kind, label in _LAYOUTS.items():
        if kind != "file" or all(node.data and "x" in node.data for node in nodes.values()):
            st.button(label, width="stretch", on_click=arrange, args=(kind,))
    st.caption("Select a node first to hang the tree from it." if root is None else f"From “{plain(root)}”.")


def _share() -> None:
    link = autosave.share_link(session.current())
    if link is None:
        st.write("This tree is too large for a link. Use Save, and hand out the file.")
    else:
        st.write("This link holds the tree and the problem. Whoever opens it gets a copy of their own.")
        st.code(link, language=None, width=420)
        if urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"):
            st.caption(
                "It opens only where critnode runs on the same computer. For a class, start critnode with "
                "`--host 0.0.0.0`, open it by this computer's name, and share from there.",
                width=420,
            )
