"""The Help dialog."""

from pathlib import Path

import streamlit as st

from critnode.model.measures.registry import MEASURES
from critnode.ui.parts import jobs

PURPOSE = "critnode finds the few nodes or edges whose removal breaks a network apart the most."
_TEXT = Path(__file__).with_name("guide.md").read_text("utf-8")


def help_button() -> None:
    if st.button("Help", icon=":material/help:", type="tertiary"):
        _guide()


@st.dialog("How critnode works", width="medium", on_dismiss="rerun")
def _guide() -> None:
    jobs.hold()
    measures = "\n".join(f"- **{each.title}.** {each.explanation}" for each in MEASURES.values())
    st.markdown(_TEXT.format(purpose=PURPOSE, measures=measures))
