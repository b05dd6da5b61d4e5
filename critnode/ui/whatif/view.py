"""What every view of the page is made of."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.checking.claims import read_claim
from critnode.analysis.objectives import NEGLIGIBLE, share_averted
from critnode.analysis.removal_effects import removal_effects
from critnode.formats.labels.lookup import Lookup
from critnode.model.errors import InvalidProblem
from critnode.model.numbers import Number, percent, show
from critnode.model.removals import Removals
from critnode.model.wording import intact_value
from critnode.ui.parts import jobs, session
from critnode.ui.parts.answer_view import OTHER, PageState, facts, highlight, number_column
from critnode.ui.parts.user_terms import Words
from critnode.workspace.scene import Scene
from critnode.workspace.state import Workspace

T = TypeVar("T")
#: An analysis gets this many seconds, and four times as many at each "Look longer".
SECONDS = 15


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


class Analysis(Generic[T]):
    """Runs `task`, which takes a `time_limit`, for the inputs that `key` stands for.

    `result` is None while the progress is shown in its place.
    """

    def __init__(self, slot: str, key: Hashable, task: Callable[..., T], label: str) -> None:
        self._slot, self._state = slot, PageState.of(f"{slot}.time", key)
        self.seconds: int = self._state.get("seconds", SECONDS)
        self.result = jobs.run(slot, (key, self.seconds), partial(task, time_limit=self.seconds), label)

    def offer_more_time(self, lack: str = "Not proven") -> None:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(f"{lack} within {show(self.seconds)} s.", width="content")
            longer = partial(self._state.set, seconds=4 * self.seconds)
            st.button("Look longer", key=f"{self._slot}.longer", on_click=longer)


def badge(proven: bool) -> tuple[str, str]:
    return ("Optimal", "green") if proven else ("Not proven", "orange")


def changes(words: Words, scene: Scene, before: Removals, after: Removals, compared: str) -> None:
    """Mark on the picture, and list, how the removals differ from those `compared` ("at budget 2")."""
    entered, left = after - before, before - after
    highlight(scene, entered, "new", f"not removed {compared}")
    highlight(scene, left, "spared", f"removed only {compared}", OTHER)
    rows = (("Newly removed", entered), ("No longer removed", left))
    facts((name, words.phrase(chosen)) for name, chosen in rows if chosen)


def worth(workspace: Workspace, before: Number, after: Number, subject: str, advice: str = "") -> str:
    """What `subject` buys by moving the worst attack from `before` to `after`, as a sentence in Markdown."""
    if workspace.problem.instance.same(before, after):
        return f"**{subject} buys nothing:** another attack does as much damage. {advice}"
    share = share_averted(intact_value(workspace.problem), before, after)
    if share < NEGLIGIBLE:
        return f"**{subject} buys almost nothing:** it averts {percent(share, 1)} of the damage. {advice}"
    return f"{subject} averts **{percent(min(share, 1), 1)}** of the damage."


def level_slider(state: PageState, name: str, label: str, levels: Sequence[Number], own: Number) -> int:
    """A slider over `levels` that starts at `own`, and the place of the last level within its value."""
    wanted = state.get(name, own)
    place = max(0, sum(level <= wanted for level in levels) - 1)
    if len(levels) > 1:
        st.select_slider(label, levels, format_func=show, **state.bound(name, levels[place]))
    return place


def by_name(workspace: Workspace, label: str, act: Callable[[Removals], object]) -> None:
    """The keyboard's way to click, and the only one on a network that is too large to draw."""

    def receive() -> None:
        with session.refusals():
            if text := st.session_state[label].strip():
                claim = read_claim(workspace.problem, text, Lookup.of_drawing(workspace.drawing))
                if claim.unknown:
                    raise InvalidProblem(str(claim.unknown[0]))
                act(Removals(claim.nodes, claim.edges))
            st.session_state[label] = ""

    example = ", or a-b for an edge" if workspace.settings.removes("edges") else ", separated by commas"
    st.text_input(label, key=label, placeholder=f"Names{example}", on_change=receive)


def effects_table(workspace: Workspace, removals: Removals) -> None:
    """How much less damage the attack would do without each of its removals."""
    problem = workspace.problem
    effects: list[Any] = removal_effects(problem, removals.nodes, removals.edges)
    rows = [(workspace.drawing.name_of(x), float(problem.instance.sign * rise)) for _, x, rise in effects]
    if rows:
        table = pd.DataFrame(sorted(rows, key=lambda row: -row[1]), columns=["Removed", "Damage it adds"])
        meaning = "How much less damage the attack would do without this one removal."
        st.dataframe(
            table,
            hide_index=True,
            height="content" if len(rows) < 7 else 245,
            column_config={"Damage it adds": number_column(meaning)},
        )
