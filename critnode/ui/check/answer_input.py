"""The answer under review. Its text is all there is: a click or a file only rewrites it."""

from dataclasses import replace

import streamlit as st

from critnode.analysis.checking.claims import Claim, read_claim, read_number, write_claim
from critnode.formats.readers.options import Options
from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError
from critnode.model.numbers import show
from critnode.model.problem import Problem
from critnode.model.removals import Removals
from critnode.ui.parts import session
from critnode.ui.parts.answer_view import PageState

_MEGABYTES = 20


class AnswerInput:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.state = problem, PageState.of("answer")

    def claim(self) -> Claim | None:
        """None while nothing is written; raises `FormatError` when it cannot be read."""
        claim, value = self._written(), read_number(self.state.get("value"), "The claimed value")
        if claim is None or value is None:
            return claim
        if claim.objective not in (None, value):
            raise FormatError(
                f"The answer claims {show(claim.objective)}, but the box says {show(value)}; empty the box."
            )
        return replace(claim, objective=value)

    def _written(self) -> Claim | None:
        text = self.state.get("text", "")
        return read_claim(self.problem, text) if text.strip() else None

    def toggle(self, clicked: Removals) -> None:
        claim = self._written() or Claim()
        chosen = Removals(claim.nodes, claim.edges) ^ clicked
        self.state.set(text=write_claim(self.problem, replace(claim, nodes=chosen.nodes, edges=chosen.edges)))

    def boxes(self) -> None:
        state, edges = self.state, self.problem.remove != "nodes"
        text, value = st.columns([3, 1.1], gap="xsmall")
        text.text_area(
            "Their removals",
            height=98,
            placeholder=f"Labels, with commas, spaces or lines{'; a-b for an edge' if edges else ''}",
            **state.bound("text", state.get("text", "")),
        )
        with value.container(gap="xxsmall"):
            st.text_input(
                "Claimed value", placeholder="If any", **state.bound("value", state.get("value", ""))
            )
            # Pressing it takes the focus from the text, which is what sends it.
            st.button("Check", type="primary", width="stretch")

    def buttons(self) -> None:
        with st.popover("Upload", icon=":material/upload:", key="menu.upload", on_change="rerun"):
            # A new key empties the uploader, so that the next file, or the same one, can follow.
            key = f"answer.file.{self.state.get('uploads', 0)}"
            label = "Labels, the JSON of critnode solve, or an exported solution CSV"
            st.file_uploader(label, key=key, max_upload_size=_MEGABYTES, on_change=self._load, args=(key,))
        st.button("Clear", on_click=lambda: self.state.set(text="", value=""))

    def _load(self, key: str) -> None:
        if (file := st.session_state[key]) is None:
            return
        self.state.set(uploads=self.state.get("uploads", 0) + 1)
        st.session_state["menu.upload"] = False
        with session.refusals():
            claim = read_claim(self.problem, Source(file.getvalue(), file.name, Options()).text)
            self.state.set(text=write_claim(self.problem, claim), value="")
