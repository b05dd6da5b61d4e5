"""A solve in view: the best answer so far at once, better ones as they come, Stop and "Keep looking"."""

import time
from collections import OrderedDict
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from critnode.analysis import anytime
from critnode.model.control import Progress
from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.model.solution import Solution
from critnode.ui.parts.jobs import slots
from critnode.ui.parts.text import duration, plain
from critnode.workers import Job
from critnode.workspace.state import Workspace

#: "Keep looking" searches for this many seconds, and three times as long each further time.
_FIRST_SEARCH = 20
#: With more nodes than this, not even the first attempt is made on the spot.
_HEAVY = 50_000


@dataclass
class _Search:
    """All that has been tried on one problem."""

    best: Solution | None = None
    #: The time limit of the latest attempt; the first has none.
    seconds: float | None = None
    #: The last report that was looked at, and the earliest time for the next.
    seen: Progress | None = None
    next_look: float = 0.0

    def offer(self, found: Solution | None) -> None:
        self.best = anytime.best_of(self.best, found)

    def news(self, job: Job) -> Progress | None:
        report, seen = job.progress, self.seen
        if report is None or report.elements is None or time.monotonic() < self.next_look:
            return None
        return None if seen and (seen.best, seen.bound) == (report.best, report.bound) else report

    def extend(self, spent: float) -> None:
        self.seconds = max(_FIRST_SEARCH, 3 * (self.seconds or 0), round(2 * spent))


def solution(workspace: Workspace, slot: str = "solve") -> Solution | None:
    """The best answer so far by the workspace's method, or None before there is one.

    While the solve is `running`, Stop is shown here and the page is drawn again for each better answer.
    Once it has ended without a proof, "Keep looking" is shown.
    """
    st.session_state["solving.held"] = False
    problem, method = workspace.problem, workspace.settings.method
    searches = st.session_state.setdefault("solving.searches", OrderedDict())
    search: _Search = slots.keep(searches, workspace.key, searches.get(workspace.key) or _Search())
    task = partial(anytime.solve_in_view, problem, method, search.seconds)
    heavy = search.seconds is not None or len(workspace.drawing.nodes) > _HEAVY
    state = slots.advance(slot, (workspace.key, search.seconds), task, heavy, search.offer)
    if isinstance(state, Job):
        if report := search.news(state):
            started = time.monotonic()
            search.offer(anytime.reported(problem, report, method, state.elapsed))
            # Checking an answer can take long, and must leave the server time for everything else.
            search.seen, search.next_look = report, time.monotonic() + 0.5 + 5 * (time.monotonic() - started)
        _watch(slot, search, state)
        return search.best
    search.offer(state.value)
    if state.error and search.best is None:
        raise CritnodeError(state.error)
    unproven = search.best is None or search.best.status != "optimal"
    if unproven and (state.interruption or method in ("auto", "search")):
        with _row():
            ended = f"{'Stopped' if state.interruption else 'No proof'} after {duration(state.seconds)}"
            st.caption(
                plain(state.error or ended), width="content", help=plain(state.interruption or "") or None
            )
            st.button("Keep looking", key=f"{slot}.again", on_click=search.extend, args=(state.seconds,))
    return search.best


def hold() -> None:
    """Call on opening a dialog: better answers then wait until it is closed, since they would close it."""
    st.session_state["solving.held"] = True


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content")


@st.fragment(run_every=0.3)
def _watch(slot: str, search: _Search, job: Job) -> None:
    if not st.session_state["solving.held"] and (job.done or search.news(job)):
        st.rerun()
    slots.note_connection()
    doing = "Stopping" if job.interruption else "Looking for better" if search.best else "Solving"
    limit = "" if search.seconds is None else f" of {show(search.seconds)}"
    with _row():
        st.caption(slots.WAITING if job.waiting else f"{doing}: {job.elapsed:.0f}{limit} s", width="content")
        st.button("Stop", key=f"{slot}.cancel", on_click=job.cancel)
