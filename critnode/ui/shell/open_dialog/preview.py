"""How the file was understood."""

from itertools import islice

import networkx as nx
import pandas as pd
import streamlit as st

from critnode.formats.readers.draft import Table
from critnode.formats.readers.registry import FORMATS
from critnode.formats.reading import Reading
from critnode.model.numbers import counted
from critnode.ui.parts.text import plain
from critnode.ui.shell.open_dialog.choices import naming_controls

_LAYOUTS = {"edges": "Edge list", "parents": "Child and parent table", "matrix": "Adjacency matrix"}
_ROWS, _COLUMNS, _IN_SIGHT = 4, 12, 6


def welcome() -> None:
    st.markdown(
        "**Tables**: CSV, TSV or Excel, as a list of edges, as children and parents, or as a matrix.\n\n"
        "**Networks**: GraphML, GML, GEXF, Pajek, DOT, JSON, METIS, DIMACS, Matrix Market, "
        "adjacency lists.\n\n"
        "**From the field**: Newick and NEXUS trees, SWC neurons, MATPOWER cases.\n\n"
        "**Your own work**: a file from Save opens whole."
    )
    st.caption("The format is found from the content. You will see here how it was understood.")


def summary(reading: Reading, parts: int, cycles: int) -> None:
    graph = reading.graph
    if reading.workspace:
        kind = f"Saved workspace “{plain(reading.workspace.title)}”"
    else:
        kind = _LAYOUTS[reading.table.layout] if reading.table else FORMATS[reading.format].title
    if cycles:
        shape = "1 cycle" if cycles == 1 else counted(cycles, "independent cycle")
        shape += f", {counted(parts, 'component')}" if parts > 1 else ""
    else:
        shape = "a tree" if parts == 1 else f"a forest of {counted(parts, 'tree')}"
    size = f"{counted(len(graph), 'node')}, {counted(graph.number_of_edges(), 'edge')}"
    st.markdown(f"**{kind}**: {size}" + (f", {shape}." if graph else "."))


def notes(found: list[str]) -> None:
    if found:
        st.warning("\n".join(f"- {plain(naming_controls(note))}" for note in found))


def first_rows(reading: Reading) -> None:
    frame = _table(reading.table) if reading.table else _edges(reading.graph)
    if len(frame):
        st.dataframe(frame.iloc[:_ROWS, :_COLUMNS], hide_index=True, row_height=28)


def _table(table: Table) -> pd.DataFrame:
    width = len(table.columns)
    frame = pd.DataFrame([(row + [""] * width)[:width] for row in table.first_rows], columns=table.columns)
    # In a wide table the ends could otherwise be out of sight.
    ends = [name for name in (table.source, table.target) if name is not None]
    return frame[list(dict.fromkeys(ends + table.columns))] if width > _IN_SIGHT else frame


def _edges(graph: nx.Graph) -> pd.DataFrame:
    rows = [
        {"One end": graph.nodes[u].get("label") or u, "Other end": graph.nodes[v].get("label") or v} | data
        for u, v, data in islice(graph.edges(data=True), _ROWS)
    ]
    return pd.DataFrame([{name: str(value) for name, value in row.items()} for row in rows]).fillna("")
