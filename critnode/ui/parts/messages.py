"""A page's headline, and errors in plain words."""

import html
import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from critnode.model.errors import CritnodeError
from critnode.model.numbers import show
from critnode.model.solution import Solution
from critnode.ui.parts.text import plain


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
