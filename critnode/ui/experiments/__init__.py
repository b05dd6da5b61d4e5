"""The Experiments page: describe runs, make them in the background, and plot the rows."""

import time
from functools import partial

import streamlit as st

from critnode.analysis.experiments.results import to_csv
from critnode.analysis.experiments.runs import Row
from critnode.analysis.experiments.spec import Spec
from critnode.model.numbers import counted
from critnode.ui import frame, jobs, session
from critnode.ui.experiments import form, views
from critnode.ui.experiments.batch import Batch
from critnode.ui.experiments.lab import Lab, current, settings_of
from critnode.ui.experiments.presets import PRESETS, Preset

#: Seconds between two drawings of the plots while rows come in.
_REDRAW = 2.0


def show() -> None:
    lab = current()
    # Noted before the rows are read, so that a row which ends in between is not left undrawn.
    batch = lab.batch if lab.running else None
    done = batch.done if batch else 0
    top = st.container(key="headline")
    results, panel = st.columns([2.75, 1])
    buttons = panel.container(gap="xsmall")
    with panel.container(gap="xsmall"):
        form.controls(lab)
    finding = None
    with results.container(gap="xsmall"):
        questions, status = st.container(), st.container()
        rows = []
        with frame.plain_errors():
            spec = lab.spec()
            rows = lab.rows(spec)
            with buttons:
                _buttons(lab, spec, rows)
            with status:
                if batch:
                    _watch(batch, done, len(rows) - done, spec.count, time.monotonic())
                elif 0 < len(rows) < spec.count:
                    st.caption(f"The results so far, from {len(rows):,} of {counted(spec.count, 'run')}.")
            finding = _results(lab, spec, rows) if rows or batch else None
        with questions:
            _questions(lab, explained=not (rows or batch))
        if not (rows or batch):
            st.info(
                "An experiment solves generated trees: one run for each family, size, budget, seed and "
                "method. It plots how the time grows, how far rules of thumb are from the optimum, and how "
                "fragile each family is. Each question above takes less than a minute.",
                icon=":material/science:",
            )
    with top:
        frame.headline(finding or "Pick a question, or set up an experiment of your own.")


def _questions(lab: Lab, explained: bool) -> None:
    def ask(preset: Preset) -> None:
        lab.settings, lab.view = settings_of(preset.spec), preset.view
        with session.refusals():
            lab.start()

    for column, (question, preset) in zip(
        st.columns(len(PRESETS), gap="xsmall"), PRESETS.items(), strict=True
    ):
        column.button(question, icon=":material/play_arrow:", width="stretch", on_click=ask, args=(preset,))
        if explained:
            column.caption(preset.about, text_alignment="center")


def _buttons(lab: Lab, spec: Spec, rows: list[Row]) -> None:
    def start(afresh: bool) -> None:
        # A box that was still being typed in may have changed the settings with this very click.
        with session.refusals():
            lab.start(afresh and lab.spec() == spec)

    missing = spec.count - len(rows)
    label = "Run again" if not missing else f"Run the other {missing:,}" if rows else f"Run all {missing:,}"
    st.button(
        "Running…" if lab.running else label,
        key="lab.run",
        type="primary",
        width="stretch",
        disabled=lab.running,
        on_click=start,
        args=(not missing,),
    )
    files = {
        "Rows (CSV)": (partial(to_csv, rows), "experiment.csv", "text/csv"),
        "Spec file": (spec.to_toml, "experiment.toml", "application/toml"),
    }
    with st.container(horizontal=True, gap="xsmall"):
        for (name, file), ready in zip(files.items(), (bool(rows), True), strict=True):
            st.download_button(
                name,
                *file,
                icon=":material/download:",
                on_click="ignore",
                width="stretch",
                disabled=not ready,
            )


@st.fragment(run_every=0.5)
def _watch(batch: Batch, drawn: int, earlier: int, total: int, drawn_at: float) -> None:
    if not batch.running or (batch.done > drawn and time.monotonic() - drawn_at > _REDRAW):
        st.rerun()
    done = min(total, earlier + batch.done)
    words = [f"{done:,} of {total:,} done", jobs.WAITING if batch.waiting else str(batch.current)]
    jobs.progress_bar("lab", done / total, words, batch.cancel)


def _results(lab: Lab, spec: Spec, rows: list[Row]) -> str:
    finding = None
    tabs = st.tabs(list(views.VIEWS), **session.bound("lab.view", lab.view, partial(setattr, lab, "view")))
    for tab, view in zip(tabs, views.VIEWS.values(), strict=True):
        if tab.open and rows:
            with tab, st.container(gap="xsmall"):
                finding = view(spec, rows)
                views.unanswered(rows)
    return finding or f"{len(rows):,} of {counted(spec.count, 'run')} done."
