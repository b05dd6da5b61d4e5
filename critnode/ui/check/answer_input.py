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
from critnode.ui.parts.answer_view import Memory

_MEGABYTES = 20


class Sheet:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.memory = problem, Memory.of("sheet")

    def claim(self) -> Claim | None:
        """None while nothing is written; raises `FormatError` when it cannot be read."""
        claim, value = self._written(), read_number(self.memory.get("value"), "The claimed value")
        if claim is None or value is None:
            return claim
        if claim.objective not in (None, value):
            raise FormatError(
                f"The answer claims {show(claim.objective)}, but the box says {show(value)}; empty the box."
            )
        return replace(claim, objective=value)

    def _written(self) -> Claim | None:
        text = self.memory.get("text", "")
        return read_claim(self.problem, text) if text.strip() else None

    def toggle(self, clicked: Removals) -> None:
        claim = self._written() or Claim()
        chosen = Removals(claim.nodes, claim.edges) ^ clicked
        self.memory.set(
            text=write_claim(self.problem, replace(claim, nodes=chosen.nodes, edges=chosen.edges))
        )

    def boxes(self) -> None:
        memory, edges = self.memory, self.problem.remove != "nodes"
        text, value = st.columns([3, 1.1], gap="xsmall")
        text.text_area(
            "Their removals",
            height=98,
            placeholder=f"Labels, with commas, spaces or lines{'; a-b for an edge' if edges else ''}",
            **memory.tied("text", memory.get("text", "")),
        )
        with value.container(gap="xxsmall"):
            st.text_input(
                "Claimed value", placeholder="If any", **memory.tied("value", memory.get("value", ""))
            )
            # Pressing it takes the focus from the text, which is what sends it.
            st.button("Check", type="primary", width="stretch")

    def buttons(self) -> None:
        with st.popover("Upload", icon=":material/upload:", key="menu.upload", on_change="rerun"):
            # A new key empties the uploader, so that the next file, or the same one, can follow.
            key = f"sheet.file.{self.memory.get('uploads', 0)}"
            label = "Labels, the JSON of critnode solve, or an exported solution CSV"
            st.file_uploader(label, key=key, max_upload_size=_MEGABYTES, on_change=self._load, args=(key,))
        st.button("Clear", on_click=lambda: self.memory.set(text="", value=""))

    def _load(self, key: str) -> None:
        if (file := st.session_state[key]) is None:
            return
        self.memory.set(uploads=self.memory.get("uploads", 0) + 1)
        st.session_state["menu.upload"] = False
        with session.refusals():
            claim = read_claim(self.problem, Source(file.getvalue(), file.name, Options()).text)
            self.memory.set(text=write_claim(self.problem, claim), value="")
