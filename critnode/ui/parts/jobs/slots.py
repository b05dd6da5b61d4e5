"""A visitor's tasks, one for each slot: their results, their progress and Cancel."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from critnode import workers
from critnode.model.control import Progress, Stopped
from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.ui.parts.text import duration, plain
from critnode.workers.worker import OutOfTime

T = TypeVar("T")
WAITING = "Waiting for a free worker"
_KEPT_RESULTS = 12
#: What a task may take before it moves to the background: seconds of this thread's work, and on the clock.
_INLINE_CPU, _INLINE_CLOCK = 0.35, 1.5
#: On the clock, once it has an answer that the page can show meanwhile.
_INLINE_WITH_ANSWER = 0.6
#: Work on the spot slows every visitor, so only two tasks at a time may go on past this many seconds.
_FREE_CPU = 0.05
_permits = threading.BoundedSemaphore(2)


@dataclass
class Outcome:
    value: Any = None
    error: str | None = None
    #: Why it was stopped early, if it was.
    interruption: str | None = None
    timed_out: bool = False
    seconds: float = 0.0


@dataclass
class _Jobs:
    outcomes: OrderedDict[tuple[str, Hashable], Outcome] = field(default_factory=OrderedDict)
    running: dict[str, tuple[Hashable, workers.Job]] = field(default_factory=dict)
    #: The slots that the current run has asked for.
    wanted: set[str] = field(default_factory=set)
    owner: str = field(default_factory=secrets.token_hex)
    connected: threading.Event = field(default_factory=threading.Event)


def _jobs() -> _Jobs:
    return st.session_state.setdefault("jobs", _Jobs())


@st.cache_resource(scope="session", show_spinner=False, on_release=threading.Event.clear)
def _set_while_connected(_flag: threading.Event) -> threading.Event:
    _flag.set()
    return _flag


def note_connection() -> threading.Event:
    """Streamlit releases a session's resources when it disconnects; the next call sets the flag again."""
    return _set_while_connected(_jobs().connected)


def visitor() -> tuple[str, Callable[[], bool]]:
    """The visitor's id, and a check for any thread that they are still connected."""
    return _jobs().owner, note_connection().is_set


def run(
    slot: str, key: Hashable, task: Callable[..., T], label: str = "Working", heavy: bool = False
) -> T | None:
    """The result of `task` for the inputs that `key` stands for, or None while its progress is shown here.

    `task` is picklable and takes `progress=` and `cancel=`. A slot runs one task at a time: a new key
    abandons the old one. `heavy` skips the attempt on the spot. The task's `CritnodeError` is raised here.
    Work that was stopped early gives what it had, or None, with a button to run it again.
    """
    state = advance(slot, key, task, heavy)
    if isinstance(state, workers.Job):
        _watch(slot, label)
        return None
    if state.interruption:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(state.interruption), width="content")
            st.button("Run again", key=f"{slot}.again", on_click=forget, args=(slot, key))
    elif state.error:
        raise CritnodeError(state.error)
    return state.value


def run_once(slot: str, key: Hashable, task: Callable[..., T], label: str) -> T | None:
    """`run` in a worker, for a result that is handed over once and not kept. Cancelled work gives None."""
    state = advance(slot, key, task, heavy=True)
    if isinstance(state, workers.Job):
        _watch(slot, label)
        return None
    forget(slot, key)
    if state.error or state.timed_out:
        raise CritnodeError(state.error or state.interruption)
    return None if state.interruption else state.value


def running(slot: str = "solve") -> bool:
    """After `run` or `solution`: whether that work is still going on."""
    return slot in _jobs().running


def forget(slot: str, key: Hashable) -> None:
    _jobs().outcomes.pop((slot, key), None)


def advance(
    slot: str,
    key: Hashable,
    task: Callable[..., Any],
    heavy: bool,
    on_unfinished: Callable[[Any], object] | None = None,
) -> Outcome | workers.Job:
    """The task's outcome, or its job while that runs. `on_unfinished` gets what a cut-short first try had."""
    jobs = _jobs()
    jobs.wanted.add(slot)
    if slot in jobs.running and jobs.running[slot][0] != key:
        jobs.running.pop(slot)[1].abandon()
    outcome = jobs.outcomes.get((slot, key))
    if outcome is None and slot not in jobs.running:
        outcome = None if heavy else _run_inline(task, on_unfinished)
        if outcome is None:
            jobs.running[slot] = key, workers.start(task, *visitor())
    if outcome is None:
        job = jobs.running[slot][1]
        if not job.done:
            return job
        outcome = _collect(job)
        del jobs.running[slot]
    return keep(jobs.outcomes, (slot, key), outcome)


def keep(recent: OrderedDict[Any, T], key: Hashable, value: T) -> T:
    """Store `value` as the latest, and drop the oldest."""
    recent[key] = value
    recent.move_to_end(key)
    while len(recent) > _KEPT_RESULTS:
        recent.popitem(last=False)
    return value


def abandon(slot: str) -> None:
    if entry := _jobs().running.pop(slot, None):
        entry[1].abandon()


def abandon_unwanted() -> None:
    """At the end of a run, stop the work that it no longer asked for."""
    jobs = _jobs()
    for slot in jobs.running.keys() - jobs.wanted:
        abandon(slot)
    jobs.wanted.clear()
    note_connection()


class _InlineLimit:
    """A cancel flag that sets itself once a task has run too long for the page's own thread."""

    def __init__(self) -> None:
        self.over = False
        self.permitted = False
        self._thread = threading.get_ident()
        self._worked, self._started = time.thread_time(), time.monotonic()
        self._seconds = _INLINE_CLOCK

    def hear(self, report: Progress) -> None:
        if report.elements:
            self._seconds = min(self._seconds, _INLINE_WITH_ANSWER)

    def is_set(self) -> bool:
        # A busy server slows the clock's measure, and must not push small solves into the background.
        worked = time.thread_time() - self._worked if threading.get_ident() == self._thread else 0
        if worked > _FREE_CPU and not (self.permitted or self.over):
            self.permitted = _permits.acquire(blocking=False)
            self.over = not self.permitted
        self.over = self.over or worked > _INLINE_CPU or time.monotonic() - self._started > self._seconds
        return self.over


def _run_inline(task: Callable[..., Any], on_unfinished: Callable[[Any], object] | None) -> Outcome | None:
    limit, started = _InlineLimit(), time.monotonic()
    progress = limit.hear if on_unfinished else None
    try:
        outcome = Outcome(task(progress=progress, cancel=limit), seconds=time.monotonic() - started)
    except (CritnodeError, Stopped) as error:
        outcome = Outcome(error=str(error))
    finally:
        if limit.permitted:
            _permits.release()
    if limit.over and on_unfinished:
        on_unfinished(outcome.value)
    return None if limit.over else outcome


def _collect(job: workers.Job) -> Outcome:
    outcome = Outcome(timed_out=isinstance(job.interruption, OutOfTime), seconds=job.elapsed)
    try:
        outcome.value = job.result()
    except CritnodeError as error:
        return replace(outcome, interruption=str(error)) if job.interruption else Outcome(error=str(error))
    if job.interruption is not None:
        cause = "This server's time limit stopped it" if outcome.timed_out else "Cancelled"
        outcome.interruption = f"{cause} after {duration(job.elapsed)}; this is the best so far."
    return outcome


def progress_bar(key: str, share: float | None, words: Iterable[str], cancel: Callable[[], None]) -> None:
    """How far some work is, beside its Cancel button."""
    note_connection()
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
