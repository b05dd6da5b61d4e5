"""Work that may take a while: done on the spot when quick, else in the background with Cancel."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from critnode import workers
from critnode.model.control import Progress, Stopped
from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.model.solution import Solution
from critnode.solvers.solve import solve
from critnode.ui.parts.text import duration, plain
from critnode.workers.worker import OutOfTime
from critnode.workspace.state import Workspace

T = TypeVar("T")
WAITING = "Waiting for a free worker"
_KEPT_RESULTS = 12
#: What a task may take before it moves to the background: seconds of this thread's work, and on the clock.
_MOMENT, _LONGEST_MOMENT = 0.35, 1.5
#: Work on the spot slows every visitor, so only two tasks at a time may go on past this many seconds.
_BLINK = 0.05
_seats = threading.BoundedSemaphore(2)


@dataclass
class _Outcome:
    value: Any = None
    error: str | None = None
    #: Why it was stopped early, if it was.
    interruption: str | None = None


@dataclass
class _Desk:
    outcomes: OrderedDict[tuple[str, Hashable], _Outcome] = field(default_factory=OrderedDict)
    running: dict[str, tuple[Hashable, workers.Job]] = field(default_factory=dict)
    #: The slots that the current run has asked for.
    wanted: set[str] = field(default_factory=set)


def _desk() -> _Desk:
    return st.session_state.setdefault("jobs", _Desk())


def visitor() -> tuple[str, Callable[[], bool]]:
    """The visitor's id, and a check for any thread that they are still connected."""
    context = get_script_run_ctx()
    name = context.session_id if context else ""
    server = runtime.get_instance() if runtime.exists() else None
    return name, lambda: server is None or server.is_active_session(name)


def run(
    slot: str, key: Hashable, task: Callable[..., T], label: str = "Working", heavy: bool = False
) -> T | None:
    """The result of `task` for the inputs that `key` stands for, or None while its progress is shown here.

    `task` is picklable and takes `progress=` and `cancel=`. A slot runs one task at a time: a new key
    abandons the old one. `heavy` skips the attempt on the spot. The task's `CritnodeError` is raised here.
    Work that was stopped early gives what it had, or None, with a button to run it again.
    """
    desk = _desk()
    desk.wanted.add(slot)
    if slot in desk.running and desk.running[slot][0] != key:
        desk.running.pop(slot)[1].abandon()
    outcome = desk.outcomes.pop((slot, key), None)
    if outcome is None and slot not in desk.running:
        outcome = None if heavy else _on_the_spot(task)
        if outcome is None:
            desk.running[slot] = key, workers.start(task, *visitor())
    if outcome is None:
        job = desk.running[slot][1]
        if not job.done:
            _watch(slot, label)
            return None
        outcome = _collect(job)
        del desk.running[slot]

    desk.outcomes[slot, key] = outcome
    while len(desk.outcomes) > _KEPT_RESULTS:
        desk.outcomes.popitem(last=False)
    if outcome.interruption:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(outcome.interruption), width="content")
            st.button("Run again", key=f"{slot}.again", on_click=_forget, args=(slot, key))
    elif outcome.error:
        raise CritnodeError(outcome.error)
    return outcome.value


def solution(workspace: Workspace, slot: str = "solve") -> Solution | None:
    """The workspace's answer by its chosen method, through `run`."""
    task = partial(solve, workspace.problem, workspace.settings.method)
    return run(slot, workspace.key, task, "Solving", heavy=len(workspace.drawing.nodes) > 50_000)


def abandon_unwanted() -> None:
    """At the end of a run, stop the work that it no longer asked for."""
    desk = _desk()
    for slot in desk.running.keys() - desk.wanted:
        desk.running.pop(slot)[1].abandon()
    desk.wanted.clear()


class _Moment:
    """A cancel flag that sets itself once a task has had its moment."""

    def __init__(self) -> None:
        self.over = False
        self.seated = False
        self._thread = threading.get_ident()
        self._worked, self._started = time.thread_time(), time.monotonic()

    def is_set(self) -> bool:
        # A busy server slows the clock's measure, and must not push small solves into the background.
        worked = time.thread_time() - self._worked if threading.get_ident() == self._thread else 0
        if worked > _BLINK and not (self.seated or self.over):
            self.seated = _seats.acquire(blocking=False)
            self.over = not self.seated
        self.over = self.over or worked > _MOMENT or time.monotonic() - self._started > _LONGEST_MOMENT
        return self.over


def _on_the_spot(task: Callable[..., Any]) -> _Outcome | None:
    moment = _Moment()
    try:
        outcome = _Outcome(task(progress=None, cancel=moment))
    except (CritnodeError, Stopped) as error:
        outcome = _Outcome(error=str(error))
    finally:
        if moment.seated:
            _seats.release()
    return None if moment.over else outcome


def _collect(job: workers.Job) -> _Outcome:
    try:
        value = job.result()
    except CritnodeError as error:
        return _Outcome(interruption=str(error)) if job.interruption else _Outcome(error=str(error))
    if job.interruption is None:
        return _Outcome(value)
    cause = "This server's time limit stopped it" if isinstance(job.interruption, OutOfTime) else "Cancelled"
    return _Outcome(value, interruption=f"{cause} after {duration(job.elapsed)}; this is the best so far.")


def _forget(slot: str, key: Hashable) -> None:
    _desk().outcomes.pop((slot, key), None)


def progress_bar(key: str, share: float | None, words: Iterable[str], cancel: Callable[[], None]) -> None:
    """How far some work is, beside its Cancel button."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(1.0, max(0.0, share or 0.0)), plain(" · ".join(words)))
        st.button("Cancel", key=f"{key}.cancel", on_click=cancel)


@st.fragment(run_every=0.4)
def _watch(slot: str, label: str) -> None:
    entry = _desk().running.get(slot)
    if entry is None or entry[1].done:
        st.rerun()
    job = entry[1]
    report = job.progress or Progress(label)
    if job.waiting:
        words = [WAITING]
    else:
        known = {"best": report.best, "bound": report.bound}
        numbers = [f"{name} {show(value)}" for name, value in known.items() if value is not None]
        words = ["Stopping" if job.interruption else report.message, *numbers, f"{job.elapsed:.0f} s"]
    progress_bar(slot, report.fraction, words, job.cancel)
