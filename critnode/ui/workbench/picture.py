"""The workbench's canvas: what it shows, and what its events do."""

from typing import Any

from critnode.formats.labels.lookup import Lookup
from critnode.model.errors import InvalidProblem
from critnode.model.removals import Removals
from critnode.model.solution import Solution
from critnode.ui.parts import session
from critnode.ui.parts.canvas import Event, canvas
from critnode.workspace import edits
from critnode.workspace.scene import DRAW_LIMIT, Scene, build_scene
from critnode.workspace.state import Workspace

CANVAS = "workbench"


def scene_of(workspace: Workspace, solution: Solution | None) -> Scene:
    removals: Any = Removals.of(solution) if solution else Removals()
    scene = build_scene(workspace, removals.nodes, removals.edges, session.visit().opened)
    node = session.selection()
    if solution and workspace.settings.windowed and isinstance(node, str) and not scene.overview:
        network = solution.problem.instance.network
        partners = removals.residual(solution.problem).partners(network.index[node])
        names = [str(network.labels[v]) for v in partners]
        scene.light(names, meaning=f"still counts with the selected node ({len(names):,})")
    return scene


def picture(workspace: Workspace, scene: Scene) -> None:
    visit, partial = session.visit(), len(workspace.drawing.nodes) > DRAW_LIMIT
    takes = workspace.settings.takes
    tools = {
        "select": True,
        "draw": not partial,
        "erase": not partial,
        "important": takes("important"),
        "source": takes("sources"),
        "protected": True,
        "pair": "pair_costs" in workspace.arguments,
    }
    canvas(
        scene,
        CANVAS,
        height="clamp(400px, min(100vh - 262px, 62vw), 900px)",
        on_event=_on_event,
        selected=None if scene.overview else session.selection(),
        hint="Click a disc to open that component." if scene.overview else "",
        tools=["select"] if scene.overview else [tool for tool, offered in tools.items() if offered],
        view=None if scene.overview else f"{visit.view} {visit.opened if partial else ''}",
        flight=visit.flight,
        partial=partial,
    )


def _on_event(event: Event) -> None:
    visit, kind = session.visit(), event["type"]
    if kind in ("undo", "redo"):
        (session.undo if kind == "undo" else session.redo)()
    elif kind == "select":
        element = event["element"]
        visit.selected = visit.first_row = (element[0], element[1]) if isinstance(element, list) else element
    elif kind == "open":
        visit.opened = event["node"]
    elif kind == "find":
        session.fly_to(_named(event["text"].strip()))
        visit.first_row = visit.selected
    else:
        session.update(edits.apply(visit.workspace, event))
        if kind == "rename":
            visit.selected = event["name"].strip()


def _named(text: str) -> Any:
    lookup = Lookup.of_drawing(session.current().drawing)
    nodes, edges = lookup.network.split((lookup.nodes(text) or lookup.edges(text))[:1])
    if not (nodes or edges):
        raise InvalidProblem(f"There is no node or edge named “{text}”.")
    return (*nodes, *edges)[0]
