"""Work that may take a while: done on the spot when quick, else in the background with Cancel."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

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
_INLINE_CPU, _INLINE_CLOCK = 0.35, 1.5
#: Work on the spot slows every visitor, so only two tasks at a time may go on past this many seconds.
_FREE_CPU = 0.05
_permits = threading.BoundedSemaphore(2)


@dataclass
class _Outcome:
    value: Any = None
    error: str | None = None
    #: Why it was stopped early, if it was.
    interruption: str | None = None


@dataclass
class _Jobs:
    outcomes: OrderedDict[tuple[str, Hashable], _Outcome] = field(default_factory=OrderedDict)
    running: dict[str, tuple[Hashable, workers.Job]] = field(default_factory=dict)
    #: The slots that the current run has asked for.
    wanted: set[str] = field(default_factory=set)
    owner: str = field(default_factory=secrets.token_hex)
    connected: threading.Event = field(default_factory=threading.Event)


def _jobs() -> _Jobs:
    return st.session_state.setdefault("jobs", _Jobs())


@st.cache_resource(scope="session", show_spinner=False, on_release=threading.Event.clear)
def _note_connection(_connected: threading.Event) -> threading.Event:
    """Streamlit releases a session's resources when it disconnects; the next call sets the flag again."""
    _connected.set()
    return _connected


def visitor() -> tuple[str, Callable[[], bool]]:
    """The visitor's id, and a check for any thread that they are still connected."""
    jobs = _jobs()
    return jobs.owner, _note_connection(jobs.connected).is_set


def run(
    slot: str, key: Hashable, task: Callable[..., T], label: str = "Working", heavy: bool = False
) -> T | None:
    """The result of `task` for the inputs that `key` stands for, or None while its progress is shown here.

    `task` is picklable and takes `progress=` and `cancel=`. A slot runs one task at a time: a new key
    abandons the old one. `heavy` skips the attempt on the spot. The task's `CritnodeError` is raised here.
    Work that was stopped early gives what it had, or None, with a button to run it again.
    """
    jobs = _jobs()
    jobs.wanted.add(slot)
    if slot in jobs.running and jobs.running[slot][0] != key:
        jobs.running.pop(slot)[1].abandon()
    outcome = jobs.outcomes.pop((slot, key), None)
    if outcome is None and slot not in jobs.running:
        outcome = None if heavy else _run_inline(task)
        if outcome is None:
            jobs.running[slot] = key, workers.start(task, *visitor())
    if outcome is None:
        job = jobs.running[slot][1]
        if not job.done:
            _watch(slot, label)
            return None
        outcome = _collect(job)
        del jobs.running[slot]

    jobs.outcomes[slot, key] = outcome
    while len(jobs.outcomes) > _KEPT_RESULTS:
        jobs.outcomes.popitem(last=False)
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
    jobs = _jobs()
    for slot in jobs.running.keys() - jobs.wanted:
        jobs.running.pop(slot)[1].abandon()
    jobs.wanted.clear()
    _note_connection(jobs.connected)


class _InlineLimit:
    """A cancel flag that sets itself once a task has run too long for the page's own thread."""

    def __init__(self) -> None:
        self.over = False
        self.permitted = False
        self._thread = threading.get_ident()
        self._worked, self._started = time.thread_time(), time.monotonic()

    def is_set(self) -> bool:
        # A busy server slows the clock's measure, and must not push small solves into the background.
        worked = time.thread_time() - self._worked if threading.get_ident() == self._thread else 0
        if worked > _FREE_CPU and not (self.permitted or self.over):
            self.permitted = _permits.acquire(blocking=False)
            self.over = not self.permitted
        self.over = self.over or worked > _INLINE_CPU or time.monotonic() - self._started > _INLINE_CLOCK
        return self.over


def _run_inline(task: Callable[..., Any]) -> _Outcome | None:
    limit = _InlineLimit()
    try:
        outcome = _Outcome(task(progress=None, cancel=limit))
    except (CritnodeError, Stopped) as error:
        outcome = _Outcome(error=str(error))
    finally:
        if limit.permitted:
            _permits.release()
    return None if limit.over else outcome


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
    _jobs().outcomes.pop((slot, key), None)


def progress_bar(key: str, share: float | None, words: Iterable[str], cancel: Callable[[], None]) -> None:
    """How far some work is, beside its Cancel button."""
    _note_connection(_jobs().connected)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(1.0, max(0.0, share or 0.0)), plain(" · ".join(words)))
        st.button("Cancel", key=f"{key}.cancel", on_click=cancel)


@st.fragment(run_every=0.4)
def _watch(slot: str, label: str) -> None:
    entry = _jobs().running.get(slot)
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
