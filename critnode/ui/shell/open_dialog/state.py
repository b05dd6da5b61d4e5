"""What the dialog remembers while it is open, so that a large file is read once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from critnode.formats.uploads import Refusal
from critnode.ui.parts import jobs
from critnode.ui.parts.jobs.slots import advance
from critnode.workers import Job

_SLOT = "opening"


@dataclass
class DialogState:
    """One file's visit to the dialog."""

    identity: str
    #: The reading options that the user has set.
    options: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    #: The notes that have been on the screen.
    seen: set[str] = field(default_factory=set)
    #: Whether Open was pressed, and the work for it still goes on.
    pressed: bool = False
    job: Job | None = None
    _asked: tuple[str, Hashable] = ("", None)
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def result(self, step: str, key: Hashable, task: Callable[..., Any], heavy: bool) -> Any:
        """The task's value or a `Refusal`, kept until `key` changes; None while `job` works on it."""
        if step in self._results and self._results[step][0] == key:
            return self._results[step][1]
        outcome = advance(_SLOT, (self.identity, step, key), task, heavy)
        if isinstance(outcome, Job):
            self.job, self._asked = outcome, (step, key)
            return None
        jobs.forget(_SLOT, (self.identity, step, key))
        problem = outcome.error or outcome.interruption
        self._results[step] = key, Refusal(problem, stopped=not outcome.error) if problem else outcome.value
        self.job = None
        return self._results[step][1]

    def cancel(self) -> None:
        """A part of a file is of no use, so nothing waits for the worker to stop."""
        if self.job:
            step, key = self._asked
            jobs.abandon(_SLOT)
            self._results[step] = key, Refusal("Cancelled. Your work is as it was.", stopped=True)

    def retry(self, step: str) -> None:
        self._results.pop(step, None)


def dialog_state(identity: str) -> DialogState:
    if "opening" not in st.session_state or st.session_state["opening"].identity != identity:
        jobs.abandon(_SLOT)
        st.session_state["opening"] = DialogState(identity)
    return st.session_state["opening"]


def widget_key(name: str) -> str:
    """Streamlit would hand a closed dialog's file to the next one, so each has keys of its own."""
    return f"opening.{name}.{st.session_state.get('opening.closed', 0)}"


def forget() -> None:
    st.session_state["opening.closed"] = st.session_state.get("opening.closed", 0) + 1
    st.session_state.pop("opening", None)
    jobs.abandon(_SLOT)
