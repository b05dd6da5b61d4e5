"""The Learn page: a bar to choose what is shown, and the presentation switch."""

from importlib import import_module
from pathlib import Path

import streamlit as st

_PRESENTING = f"<style>{(Path(__file__).parent / 'presenting.css').read_text('utf-8')}</style>"


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="learn-bar"):
        st.segmented_control(
            "Section", ["Step through"], default="Step through", required=True, label_visibility="collapsed"
        )
        st.space("stretch")
        presenting = st.toggle("Present", key="present", bind="query-params")
    if presenting:
        st.html(_PRESENTING)
    import_module("critnode.ui.stepper").show(presenting)
