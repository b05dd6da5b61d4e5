"""The possible readings of an unclear file, as small pictures to pick from."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
import streamlit as st

from critnode.formats.readers.evidence import Candidate, Counts, Link
from critnode.ui.parts.text import plain
from critnode.ui.shell.open_dialog.preview import size_and_shape
from critnode.ui.shell.open_dialog.state import DialogState
from critnode.workspace.layout import layout

_WIDTH, _HEIGHT, _MARGIN = 220, 120, 8


def offer(state: DialogState, candidates: Sequence[tuple[Candidate, Counts]]) -> None:
    for k, (column, (candidate, counts)) in enumerate(
        zip(st.columns(max(3, len(candidates))), candidates, strict=False)
    ):
        with column.container(border=True, gap="xsmall", height="stretch"):
            st.image(_picture(candidate.links), width="stretch")
            st.markdown(plain(candidate.title[0].upper() + candidate.title[1:]))
            st.caption(size_and_shape(counts))
            st.space("stretch")
            st.button(
                "Read it this way",
                key=f"opening.candidate{k}",
                width="stretch",
                on_click=state.options.update,
                args=(candidate.options,),
            )


def _picture(links: Sequence[Link]) -> str:
    """An SVG image, in colours that show on light and dark pages."""
    graph = nx.convert_node_labels_to_integers(nx.Graph(links))
    places = layout(graph) if graph else {}
    points = np.array([places[v] for v in graph] or [(0, 0)], float)
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    room = np.array([_WIDTH, _HEIGHT]) / 2 - _MARGIN
    points = (points * np.minimum(room / np.maximum(points.max(axis=0), 1), 1)).round(1).tolist()
    lines = "".join("M{} {}L{} {}".format(*points[u], *points[v]) for u, v in graph.edges)
    dots = "".join("M{} {}h0".format(*points[v]) for v in graph)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-_WIDTH / 2} {-_HEIGHT / 2} {_WIDTH} {_HEIGHT}">'
        f'<path d="{lines}" stroke="#8A949E" stroke-width="1.2"/>'
        f'<path d="{dots}" stroke="#2F86C4" stroke-width="{9 if len(graph) < 25 else 5}" '
        'stroke-linecap="round"/></svg>'
    )
