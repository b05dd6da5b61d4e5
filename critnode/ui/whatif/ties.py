"""Step through the other optimal answers."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.ties import other_optima
from critnode.model.numbers import show as number
from critnode.model.removals import Removals
from critnode.ui.parts import jobs, messages
from critnode.ui.parts.answer_view import PageState, facts, scene_of
from critnode.ui.whatif.view import ViewResult, changes
from critnode.workspace import scenarios
from critnode.workspace.state import Workspace

_USUAL, _MOST = 10, 200


def show(workspace: Workspace, head: DeltaGenerator) -> ViewResult | None:
    state = PageState.of("ties", workspace.key)
    most = state.get("most", _USUAL)
    bar = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    bar.number_input("Look for up to", 1, _MOST, **state.bound("most", most))
    with head:
        task = partial(other_optima, workspace.problem, most)
        found = jobs.run("ties", (workspace.key, most), task, "Looking for other optima")
    if found is None:
        return None
    answers = [Removals.of(each) for each in found.solutions]
    total, value = len(answers), number(found.solutions[0].objective)
    place = min(state.get("place", 0), total - 1)
    for label, step in (("Previous", -1), ("Next", 1)):
        move = partial(state.set, place=(place + step) % total)
        bar.button(label, type="primary" if step > 0 else "secondary", disabled=total == 1, on_click=move)
    with head:
        if total == 1 and found.complete:
            messages.headline(f"No other answer reaches the optimum of {value}.", "Unique")
        else:
            count = f"{'exactly' if found.complete else 'more than'} {total}"
            messages.headline(
                f"This is answer {place + 1} of {count} with the optimum of {value}.", "Optimal"
            )
    scene = scene_of(workspace, answers[place])
    if place:
        changes(scene, answers[place - 1], answers[place], f"since answer {place}")
    start = max(0, min(place - _USUAL // 2, total - _USUAL))
    listed = [(f"Answer {i + 1}", answers[i].names(5)) for i in range(start, min(total, start + _USUAL))]
    facts(listed, strong=[f"Answer {place + 1}"])
    if workspace.settings.sense == "min":
        st.caption("An answer padded with needless removals does not count as another.")
    return ViewResult(
        scene, scenario=lambda: scenarios.fixed(workspace, answers[place]), title=f"Tie {place + 1}"
    )
