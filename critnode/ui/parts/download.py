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
        made, token = make(), secrets.token_hex(6)
        content = base64.b64encode(made.encode() if isinstance(made, str) else made).decode()
        _sender(
            key=f"download-{token}", data={"token": token, "name": name, "mime": mime, "content": content}
        )
