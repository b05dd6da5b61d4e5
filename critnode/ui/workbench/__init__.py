"""The workbench: draw a tree, set the problem, see the answer."""

import streamlit as st

from critnode.model.errors import CritnodeError
from critnode.model.evaluation import Residual
from critnode.model.numbers import counted
from critnode.model.solution import Solution
from critnode.ui.parts import controls, jobs, messages, session
from critnode.ui.parts.canvas import Event, canvas
from critnode.ui.parts.text import plain
from critnode.ui.workbench.details import CANVAS, details
from critnode.ui.workbench.inspector import inspector, selection
from critnode.workspace import edits
from critnode.workspace.scene import Scene, build_scene
from critnode.workspace.state import Workspace


def show() -> None:
    workspace = session.current()
    with st.container(key="headline", gap="xsmall"):
        solution = _answer(workspace)
    picture, panel = st.columns([2.75, 1])
    scene = build_scene(workspace, *((solution.removed_nodes, solution.removed_edges) if solution else ()))
    with picture:
        _picture(workspace, solution, scene)
    with panel.container(gap="xsmall"):
        controls.problem_controls()
        _more(workspace)
        inspector()
    details(workspace, solution, scene)


def _answer(workspace: Workspace) -> Solution | None:
    if not workspace.drawing.nodes:
        messages.headline("Draw a tree below, or take one from the sidebar.")
        return None
    try:
        solution = jobs.solution(workspace)
    except CritnodeError as error:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(error))
            if workspace.settings.method != "auto":
                st.button("Use auto", on_click=lambda: session.edit(Workspace.with_settings, method="auto"))
        return None
    if solution:
        messages.verdict(solution)
    return solution


def _more(workspace: Workspace) -> None:
    settings = workspace.settings
    limit = workspace.arguments.get("max_removals")
    unusual = [
        *(["Keep the most"] if settings.sense == "max" else []),
        *([] if limit is None else [f"At most {counted(limit, 'removal')}"]),
        *([] if settings.method == "auto" else [settings.method]),
    ]
    label = plain(" · ".join(unusual)) or "Goal, count limit, method"
    menu = st.popover(label, icon=":material/tune:", width="stretch", key="menu.more", on_change="rerun")
    if menu.open:
        with menu:
            controls.more_controls()


def _picture(workspace: Workspace, solution: Solution | None, scene: Scene) -> None:
    selected = selection()
    if solution and workspace.settings.windowed and isinstance(selected, str) and not scene.overview:
        _light_partners(scene, solution, selected)
    tools = ["select", "draw", "erase", "important", "protected"]
    tools += ["pair"] if workspace.settings.count == "listed" else []
    canvas(
        scene,
        CANVAS,
        height="clamp(380px, min(100vh - 250px, 62vw), 900px)",
        on_event=_on_event,
        selected=selected,
        hint="Too large to draw node by node; edit it in the tables below." if scene.overview else "",
        tools=["select"] if scene.overview else tools,
        view=None if scene.overview else session.visit().view,
    )


def _light_partners(scene: Scene, solution: Solution, node: str) -> None:
    instance = solution.problem.instance
    network = instance.network
    residual = Residual(instance, network.elements(solution.removed_nodes, solution.removed_edges))
    partners = [str(network.labels[v]) for v in residual.partners(network.index[node])]
    scene.light(partners, meaning=f"still counts with the selected node ({len(partners)})")


def _on_event(event: Event) -> None:
    visit = session.visit()
    if event["type"] in ("undo", "redo"):
        (session.undo if event["type"] == "undo" else session.redo)()
    elif event["type"] == "select":
        element = event["element"]
        visit.selected = (element[0], element[1]) if isinstance(element, list) else element
    else:
        session.update(edits.apply(visit.workspace, event))
        if event["type"] == "rename":
            visit.selected = event["name"].strip()
