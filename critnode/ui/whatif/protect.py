"""Protect elements, and see the best attack that remains."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.model.errors import CritnodeError
from critnode.model.numbers import show as number
from critnode.model.removals import Removals
from critnode.model.solution import Solution
from critnode.ui.parts import jobs, messages
from critnode.ui.parts.answer_view import PageState, facts, scene_of
from critnode.ui.parts.text import plain
from critnode.ui.whatif.view import ViewResult, by_name, changes, effects_table
from critnode.workspace import scenarios
from critnode.workspace.state import Workspace


def show(workspace: Workspace, head: DeltaGenerator) -> ViewResult:
    problem, state = workspace.problem, PageState.of("protect", workspace.title)

    def guarded() -> Removals:
        return scenarios.open_choices(problem, state.get("own", Removals()))

    def toggle(clicked: Removals) -> None:
        scenarios.require_open(problem, clicked)
        state.set(own=guarded() ^ clicked)

    chosen = guarded()
    scenario = scenarios.marked(workspace, "protected", chosen)
    with head:
        before, after = _answers(workspace, scenario, chosen)
    attack = Removals.of(after) if after else Removals()
    scene = scene_of(scenario, attack)
    if not chosen:
        st.markdown("Click what the attacker may not touch, and see the best attack that remains.")
    else:
        facts([("Protected", chosen.phrase())])
        if before and after:
            changes(scene, Removals.of(before), attack)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        by_name(workspace, "Protect or release by name", toggle)
        st.button("Release all", disabled=not chosen, on_click=state.values.clear)
    effects_table(scene, problem, attack)
    title = f"Protect {chosen.phrase(2)}" if chosen else workspace.title
    return ViewResult(
        scene, "Click to protect or release.", toggle, (lambda: scenario) if after else None, title
    )


def _answers(
    workspace: Workspace, scenario: Workspace, chosen: Removals
) -> tuple[Solution | None, Solution | None]:
    """The optimum without and with the protection, after the headline for them."""
    try:
        before = jobs.solution(workspace)
        after = jobs.solution(scenario, "protected") if before and chosen else before
    except CritnodeError as error:
        # The picture must stay clickable, so that a protection that leaves no answer can be released.
        st.warning(plain(error))
        return None, None
    if before and after and chosen and before.status == after.status == "optimal":
        old, new = number(before.objective), number(after.objective)
        effect = f"leaves the optimum at {old}" if old == new else f"takes the optimum from {old} to {new}"
        messages.headline(f"Protecting {chosen.phrase(2)} {effect}.", "Optimal")
    elif after:
        messages.verdict(after)
    return before, after
