"""The workbench's Export tab. A file is made only when someone asks for it."""

from functools import partial

import streamlit as st

from critnode.formats.exports import EXPORTS, Export, Report
from critnode.model.solution import Solution
from critnode.ui.parts import messages
from critnode.ui.parts.download import download_button
from critnode.ui.parts.text import file_stem
from critnode.workspace.state import Workspace

_ROWS = {"picture": "Picture", "answer": "Answer", "problem": "Problem"}
_PREVIEW = 20_000


def export_tab(workspace: Workspace, solution: Solution | None) -> None:
    if not workspace.drawing.nodes:
        st.caption("There is nothing to export yet.")
        return
    report = Report(workspace, solution)
    for shows, heading in _ROWS.items():
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{heading}**", width=70)
            for extension, export in EXPORTS.items():
                if export.shows == shows:
                    offer = _preview if shows == "problem" else _button
                    offer(export, report, f"{file_stem(workspace.title)}{export.suffix}.{extension}")
    if solution is None:
        st.caption("There is no answer yet, so the pictures show no removals.")


def _button(export: Export, report: Report, name: str) -> None:
    download_button(
        export.title,
        partial(export.make, report),
        name,
        export.mime,
        help=export.summary,
        icon=":material/download:",
        disabled=export.shows == "answer" and report.solution is None,
    )


def _preview(export: Export, report: Report, name: str) -> None:
    """A problem may be contradictory or its programme too large, and a bare download could not say so."""
    menu = st.popover(export.title, key=f"export.{export.title}", on_change="rerun")
    if not menu.open:
        return
    with menu, messages.plain_errors():
        with st.spinner("Writing it…"):
            content = export.make(report)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.download_button(
                "Download",
                content,
                name,
                export.mime,
                on_click="ignore",
                icon=":material/download:",
                type="primary",
            )
            cut = " Its first lines:" if len(content) > _PREVIEW else ""
            st.caption(export.summary + cut)
        start = content[:_PREVIEW].decode(errors="ignore")
        language = "python" if name.endswith(".py") else None
        st.code(start.rpartition("\n")[0], language, height=260, width=660)
