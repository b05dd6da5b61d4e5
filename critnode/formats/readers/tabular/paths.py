"""A column of paths, such as a/b/c and a.b.c, or of outline numbers, such as 1.2.3."""

import re
from collections.abc import Iterable, Iterator

from critnode.formats.readers import limits
from critnode.formats.readers.attribute_names import of_link
from critnode.formats.readers.column_words import ATTRIBUTE, PATH
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.evidence import CERTAIN, DOUBTFUL, LIKELY, Candidate
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.syntax.paths import separator, steps
from critnode.formats.readers.tabular.columns import Columns

_NUMBERED = re.compile(r"\d+([.-]\d+)*\.?")


def candidates(table: Columns) -> Iterator[Candidate]:
    for i in table.searched:
        named, cells = table.is_named(i, PATH), table.ids(i)
        if not named and (len(cells) < max(2, 0.9 * table.height) or table.kinds[i] == "date"):
            continue
        mark = separator(cells)
        if mark is None or any(
            2 * len(cells & table.ids(j)) > len(table.ids(j)) > 0 and separator(table.ids(j))
            for j in table.searched
            if j != i
        ):
            continue
        if not named and any(
            separator(table.ids(j)) == mark and table.kinds[j] == table.kinds[i] == "text"
            for j in table.searched[:2]
            if j != i
        ):
            continue
        nodes, ends = _walk(table[i], mark)
        inner = {parent for parent, _ in nodes if parent is not None}
        listed = 2 * len(inner.intersection(ends)) > len(inner)
        tops = sum(parent is None for parent, _ in nodes)
        if all(map(_NUMBERED.fullmatch, cells)):
            # Unlike measures and addresses, outline numbers count from 1 below each parent.
            firsts = {parent for parent, step in nodes if step.lstrip("0") == "1"}
            fits = 2 * len(inner & firsts) > len(inner) and (listed or named)
        else:
            # GO:0001 and john.smith have two steps as well.
            deep = mark not in ":." or any(nodes[k][0] is not None for k in inner)
            fits = listed or (deep and 2 * tops <= len(cells) and not any("@" in cell for cell in cells))
        if inner and (fits or named):
            sure = named or table.grid.width == 1 or (listed and i == 0)
            prior = (
                CERTAIN if sure else LIKELY if i == 0 or (listed and table.kinds[i] == "text") else DOUBTFUL
            )
            if table.is_named(i, ATTRIBUTE) and table.kinds[i] != "text" and not sure:
                continue
            links = [(parent, k) for k, (parent, _) in enumerate(nodes) if parent is not None]
            yield Candidate(f"the paths in {table.quoted(i)}", table.options("paths", i), links, prior, True)


def _walk(cells: Iterable[str], mark: str) -> tuple[list[tuple[int | None, str]], list[int | None]]:
    """Each node as its parent's position and its own step, and the node at which each cell ends."""
    nodes: dict[tuple[int | None, str], int] = {}
    ends = []
    for cell in cells:
        at = None
        for step in steps(cell, mark):
            at = nodes.setdefault((at, step), len(nodes))
        ends.append(at)
    return list(nodes), ends


def read(table: Columns, i: int) -> Draft:
    """A node's id is its whole path, and its label the last step; an outline number takes its row's name."""
    draft, mark = Draft(table.source), separator(table.ids(i)) or "/"
    nodes, ends = _walk(table[i], mark)
    numbered = all(map(_NUMBERED.fullmatch, table.ids(i)))
    title = next((table.names[j] for j in table.searched if j != i and table.kinds[j] == "text"), None)
    own: dict[int, dict[str, object]] = {}
    for end, record, cell, line in zip(ends, table.records(i), table[i], table.grid.lines, strict=True):
        if end is None:
            raise fault(line, "the row has no path")
        if own.setdefault(end, record) != record and numbered:
            raise fault(
                line, f"the number {quoted(cell)} is used twice; a spreadsheet may have turned 1.10 into 1.1"
            )
    ids: list[str] = []
    size = 0
    for k, (parent, step) in enumerate(nodes):
        ids.append(step if parent is None else ids[parent].removesuffix(mark) + mark + step)
        size += len(ids[k])
        check(size, min(limits.MAX_BYTES, 100 * len(table.source.data) + 10**6), "characters in its paths")
        record = own.get(k, {})
        label = str(record.get(title or "", ids[k])) if numbered else step
        named = any(key.lower() in ("name", "label") for key in record)
        draft.node(ids[k], record if named else {"label": label} | record)
        if parent is not None:
            draft.edge(ids[parent], ids[k], of_link(record))
    draft.root = ids[0]
    return draft
