"""The tabs below the picture. Only the open one is computed."""

import pandas as pd
import streamlit as st

from critnode.analysis.removal_effects import put_back
from critnode.model.numbers import counted, show
from critnode.model.solution import Solution
from critnode.solvers.registry import METHODS
from critnode.teaching.problem_statement import describe
from critnode.ui.parts import messages
from critnode.ui.parts.canvas import component_cards
from critnode.ui.parts.text import duration, element_name, plain
from critnode.ui.workbench import tables
from critnode.ui.workbench.export_tab import export_tab
from critnode.workspace.scene import Scene
from critnode.workspace.state import Workspace

CANVAS = "workbench"


def details(workspace: Workspace, solution: Solution | None, scene: Scene) -> None:
    contents = {
        "Components": lambda: _components(solution, scene),
        "Removed": lambda: _removed(workspace, solution),
        "Nodes": tables.node_table,
        "Edges": tables.edge_table,
        "Pairs": tables.pair_table,
        "Method": lambda: _method(workspace, solution),
        "Export": lambda: export_tab(workspace, solution),
    }
    if workspace.settings.count != "listed":
        del contents["Pairs"]
    tabs = st.tabs(list(contents), key="details", on_change="rerun")
    for tab, content in zip(tabs, contents.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"), messages.plain_errors():
                content()


def _components(solution: Solution | None, scene: Scene) -> None:
    if solution:
        problem = solution.problem
        budget = "" if problem.budget is None else f" of {show(problem.budget)}"
        st.caption(
            f"{counted(len(scene.components), 'component')} · budget spent: {show(solution.spent)}{budget} · "
            f"method: {solution.method} · {duration(solution.runtime)}"
        )
    component_cards(scene, CANVAS)


def _removed(workspace: Workspace, solution: Solution | None) -> None:
    if solution is None or not (solution.removed_nodes or solution.removed_edges):
        st.caption("Nothing is removed.")
        return
    rows = [
        (kind, element_name(element), workspace.weight(element), gain)
        for kind, element, gain in put_back(solution)
    ]
    columns = ["Kind", "Name", "Weight", "Pair cost that returns if it is put back"]
    st.dataframe(pd.DataFrame(rows, columns=columns), hide_index=True, width="content")


def _method(workspace: Workspace, solution: Solution | None) -> None:
    description = describe(workspace.problem)
    st.markdown(f"**{plain(description.name)}**")
    st.latex(description.statement)
    st.markdown(description.complexity)
    if solution:
        st.markdown(
            f"**Method: {solution.method}**, {duration(solution.runtime)}. "
            f"{plain(METHODS[solution.method].summary)} {plain(solution.reason)}"
        )
