"""What every view of the page is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.checking.claims import read_claim
from critnode.analysis.removal_effects import removal_effects
from critnode.model.errors import InvalidProblem
from critnode.model.numbers import Number, show
from critnode.model.problem import Problem
from critnode.model.removals import Removals
from critnode.ui.parts import session
from critnode.ui.parts.answer_view import OTHER, PageState, annotate, facts, highlight
from critnode.ui.parts.text import element_name
from critnode.workspace.scene import Scene
from critnode.workspace.state import Workspace


@dataclass
class ViewResult:
    scene: Scene
    hint: str = ""
    on_click: Callable[[Removals], object] | None = None
    #: Makes the workspace that Pin keeps under `title`.
    scenario: Callable[[], Workspace] | None = None
    title: str = ""


#: Fills the side panel and the headline's container. None while there is no answer to draw.
View = Callable[[Workspace, DeltaGenerator], ViewResult | None]


def changes(scene: Scene, before: Removals, after: Removals, since: str = "the set") -> None:
    """Mark on the tree, and list, what entered and what left the set of removals."""
    entered, left = after - before, before - after
    highlight(scene, entered, "in", "entered")
    highlight(scene, left, "out", "left", OTHER)
    facts([(f"Entered {since}", entered.phrase()), ("Left the set", left.phrase())])


def level_slider(state: PageState, name: str, label: str, levels: Sequence[Number], own: Number) -> int:
    """A slider over `levels` that starts at `own`, and the place of the last level within its value."""
    wanted = state.get(name, own)
    place = max(0, sum(level <= wanted for level in levels) - 1)
    if len(levels) > 1:
        st.select_slider(label, levels, format_func=show, **state.bound(name, levels[place]))
    return place


def by_name(workspace: Workspace, label: str, act: Callable[[Removals], object]) -> None:
    """The keyboard's way to click, and the only one on a tree that is too large to draw."""

    def receive() -> None:
        with session.refusals():
            if text := st.session_state[label].strip():
                claim = read_claim(workspace.problem, text)
                if claim.unknown:
                    raise InvalidProblem(str(claim.unknown[0]))
                act(Removals(claim.nodes, claim.edges))
            st.session_state[label] = ""

    example = "a-b for an edge" if workspace.settings.removes("edges") else "separated by commas"
    st.text_input(label, key=label, placeholder=f"Names, {example}", on_change=receive)


def effects_table(scene: Scene, problem: Problem, removals: Removals) -> None:
    """What comes back with each removal, beside it on the tree and in a table."""
    found = removal_effects(problem, removals.nodes, removals.edges)
    for _, element, gain in found:
        annotate(scene, element, f"{'+' if gain >= 0 else '−'}{show(abs(gain))}")
    if found:
        rows = [(element_name(element), gain) for _, element, gain in sorted(found, key=lambda row: -row[2])]
        table = pd.DataFrame(rows, columns=["Removed", "Comes back if it is put back"])
        st.dataframe(table, hide_index=True, height="content" if len(rows) < 8 else 280)
