"""What the dialog remembers while it is open, so that a large file is read once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from critnode.model.errors import CritnodeError

T = TypeVar("T")


@dataclass
class DialogState:
    """One file's visit to the dialog."""

    identity: str
    #: The reading options that the user has set.
    options: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    #: The notes that have been on the screen.
    seen: set[str] = field(default_factory=set)
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def cached(self, slot: str, key: Hashable, work: Callable[[], T]) -> T:
        """The result of `work`, or its refusal, which is worked out again only when `key` changes."""
        if slot not in self._results or self._results[slot][0] != key:
            try:
                self._results[slot] = key, work()
            except CritnodeError as error:
                self._results[slot] = key, error
        result = self._results[slot][1]
        if isinstance(result, CritnodeError):
            raise result.with_traceback(None)
        return result


def dialog_state(identity: str) -> DialogState:
    if "opening" not in st.session_state or st.session_state["opening"].identity != identity:
        st.session_state["opening"] = DialogState(identity)
    return st.session_state["opening"]


def forget() -> None:
    st.session_state.pop("opening", None)
