"""The What-if page: question the optimum."""

import streamlit as st

from critnode.model.errors import CritnodeError
from critnode.ui.parts import session
from critnode.ui.parts.answer_view import PageState, checked_workspace, picture, problem_menu, scene_of
from critnode.ui.parts.text import plain
from critnode.ui.whatif import budget, by_hand, compare, links, protect, sensitivity, sweeps, ties
from critnode.ui.whatif.view import View, ViewResult
from critnode.workspace import scenarios
from critnode.workspace.state import Workspace

_COMPARE = "Compare"


def show() -> None:
    head = st.container(key="headline", gap="xsmall")
    views, pins = _views(session.current()), len(session.current().pins)
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with bar:
        name = PageState.of("whatif").choice("view", [*views, _COMPARE], "Question")
        st.space("stretch")
    if name == _COMPARE:
        compare.show(head)
        return
    with bar:
        problem_menu()
    with head:
        workspace = checked_workspace()
    if workspace is None:
        return
    left, panel = st.columns([1.5, 1])
    with panel.container(gap="xsmall"):
        try:
            shown = views[name](workspace, head)
        except CritnodeError as error:
            shown = None
            head.warning(plain(error))
    shown = shown or ViewResult(scene_of(workspace))
    with left:
        picture(workspace, shown.scene, "whatif", 184, shown.on_click, shown.hint, views[name] is links.show)
    bar.button(
        f"Pin ({pins})" if pins else "Pin",
        key="pin",
        icon=":material/push_pin:",
        help="Keep this scenario, to see it beside others under Compare.",
        disabled=shown.scenario is None,
        on_click=lambda: (
            session.edit(scenarios.pin, shown.scenario(), shown.title) if shown.scenario else None
        ),
    )


def _views(workspace: Workspace) -> dict[str, View]:
    settings = workspace.settings
    views: dict[str, View] = {
        "Budget": budget.show,
        "What should I protect?": protect.show,
        "What if I add a link?": links.show,
    }
    if settings.two_budgets or "max_removals" in workspace.arguments:
        views["Heat map"] = sweeps.show_grid
    if settings.windowed:
        views["Distance"] = sweeps.show_distances
    return views | {
        "By hand": by_hand.show,
        "Sensitivity": sensitivity.show,
        "Ties": ties.show,
    }
