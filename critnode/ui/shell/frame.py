"""What every page shares: set-up, the sidebar, autosave, and errors in plain words."""

import html
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st

from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.model.solution import Solution
from critnode.solvers import frontier
from critnode.solvers.compiled.kernels import failure
from critnode.ui import jobs, keeping, session, sidebar, workers
from critnode.ui.text import plain

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'frame.css').read_text('utf-8')}</style>"
_ICON = (_HERE / "icon.svg").read_text("utf-8")
_LOGO = (_HERE / "logo.svg").read_text("utf-8")


@contextmanager
def page(title: str, tree_tools: bool = True) -> Iterator[None]:
    """Wraps a page's script; `tree_tools=False` leaves only the navigation in the sidebar."""
    st.set_page_config(f"{title} · critnode", _ICON, layout="wide", initial_sidebar_state=240)
    st.html(_STYLE)
    st.logo(_LOGO, icon_image=_ICON)
    _warm_up()
    sidebar.navigation()
    with st.container():
        ready = keeping.keep()
    if not ready:
        st.caption("Opening your work…")
        st.stop()
    if slow := failure():
        st.warning(plain(slow), icon=":material/speed:")
    with plain_errors():
        yield
    # After the page, so that its picture reaches the browser first.
    if tree_tools:
        with plain_errors():
            sidebar.tree_tools()
    complaints = session.visit().complaints
    while complaints:
        st.toast(plain(complaints.pop(0)), icon=":material/block:", duration="long")
    jobs.abandon_unwanted()


@contextmanager
def plain_errors() -> Iterator[None]:
    """Shows an error from the block as a sentence, and lets the rest of the page go on."""
    try:
        yield
    except CritnodeError as error:
        st.warning(plain(error))
    except Exception:
        logging.getLogger("critnode").exception("A page failed")
        st.error("Something went wrong in critnode. Your work is safe; the details are in the server's log.")


def headline(text: str, badge: str = "", colour: str = "green") -> None:
    """A page's one-sentence verdict, with a badge in green, orange or red."""
    mark = f' <span class="{colour}">{html.escape(badge)}</span>' if badge else ""
    st.html(f'<div class="critnode-headline" role="status">{html.escape(text)}{mark}</div>')


def verdict(solution: Solution) -> None:
    """The headline for a solution."""
    if solution.status == "optimal":
        headline(solution.summary(), "Optimal")
    else:
        side = "at most" if solution.problem.sense == "max" else "at least"
        bound = "" if solution.bound is None else f": the optimum is {side} {show(solution.bound)}"
        headline(solution.summary(), f"Not proven{bound}", "orange")


@cache
def _warm_up() -> None:
    threading.Thread(target=_warm_up_solvers, daemon=True).start()


def _warm_up_solvers() -> None:
    # Loaded now, so that the first programme does not spend its moment on imports.
    import_module("scipy.sparse.csgraph")
    import_module("highspy")
    frontier.warm_up()
    workers.warm_up()
