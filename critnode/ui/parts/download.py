"""A download that is made after its click has arrived.

Streamlit's own button prepares its file beforehand. A click that also ends some typing then gets the file
without that entry, or none at all.
"""

import base64
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

_sender = st.components.v2.component(
    "critnode_download", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)


def download_button(label: str, make: Callable[[], str | bytes], name: str, mime: str, **looks: Any) -> None:
    if st.button(label, **looks):
        send_file(make(), name, mime)


def send_file(content: str | bytes, name: str, mime: str) -> None:
    """Start a download in the browser, once for each call."""
    token = secrets.token_hex(6)
    encoded = base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
    _sender(key=f"download-{token}", data={"token": token, "name": name, "mime": mime, "content": encoded})
