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
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def result(self, step: str, key: Hashable, task: Callable[..., Any], heavy: bool) -> Any:
        """The task's value or a `Refusal`, kept until `key` changes; None while `job` works on it."""
        if step in self._results and self._results[step][0] == key:
            return self._results[step][1]
        outcome = advance(_SLOT, (self.identity, step, key), task, heavy)
        if isinstance(outcome, Job):
            self.job = outcome
            return None
        jobs.forget(_SLOT, (self.identity, step, key))
        problem = (
            "The work was cancelled."
            if outcome.interruption and not outcome.timed_out
            else outcome.error or outcome.interruption
        )
        self._results[step] = key, Refusal(problem, stopped=not outcome.error) if problem else outcome.value
        self.job = None
        return self._results[step][1]

    def retry(self, step: str) -> None:
        self._results.pop(step, None)


def dialog_state(identity: str) -> DialogState:
    if "opening" not in st.session_state or st.session_state["opening"].identity != identity:
        forget()
        st.session_state["opening"] = DialogState(identity)
    return st.session_state["opening"]


def forget() -> None:
    if (state := st.session_state.pop("opening", None)) and state.job:
        state.job.abandon()
