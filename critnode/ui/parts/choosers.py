"""Streamlit's choosers, taking `value` as its other widgets do, so that `session.bound` fits them all."""

from collections.abc import Iterable
from typing import Any

import streamlit as st


def one(label: str, options: Iterable[Any], value: Any, **looks: Any) -> None:
    listed = list(options)
    st.selectbox(label, listed, listed.index(value) if value in listed else None, **looks)


def buttons(label: str, options: Iterable[Any], value: Any, **looks: Any) -> None:
    st.segmented_control(label, list(options), default=value, required=True, wrap=True, **looks)


def several(label: str, options: Iterable[Any], value: list[Any], **looks: Any) -> None:
    st.multiselect(label, list(options), value, **looks)
