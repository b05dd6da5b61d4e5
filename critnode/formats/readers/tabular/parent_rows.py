"""Rows of a child and its parent, and the marks for "no parent"."""

import re
from collections import Counter
from collections.abc import Sequence

from critnode.formats.labels.lookup import likeness
from critnode.formats.readers.attribute_names import Attributes, of_link, words
from critnode.formats.readers.column_words import id_columns
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.limits import fault, on_line, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import MISSING, number
from critnode.formats.readers.tabular.columns import Columns
from critnode.model.numbers import counted


def read(table: Columns, child: int, parent: int) -> Draft:
    draft, lines = Draft(table.source), table.grid.lines
    children, parents = table[child], table[parent]
    if not table.is_key(child) and re.search(r"\b(name|label)\b", words(table.names[child])):
        keys = (i for i in id_columns(table.names) if i != parent and table.is_key(i))
        if (key := next(keys, None)) is not None:
            child, children, parents = key, table[key], _by_name(table[key], children, parents, lines)
    add_children(draft, children, parents, table.records(child, parent), lines, table.names[child])
    return draft


def add_children(
    draft: Draft,
    children: list[str],
    parents: list[str],
    records: list[Attributes],
    lines: Sequence[int | None],
    id_name: str,
) -> None:
    marks = no_parent(children, parents, True, id_name, draft.source)
    repeats = []
    for child, parent, attributes, line in zip(children, parents, records, lines, strict=True):
        if not child:
            raise fault(line, "the row has no id")
        if child in draft.nodes:
            repeats.append((child, line))
        draft.nodes.setdefault(child, attributes)
        if parent not in marks and parent != child:
            draft.edge(parent, child, of_link(attributes), line)
        elif draft.root is None:
            draft.root = child
    if repeats:
        draft.notes.append(
            f"The id {quoted(repeats[0][0])} is repeated{on_line(repeats[0][1])}; rows with one id were "
            f"read as one node with several parents ({counted(len(repeats), 'row')})."
        )
    absent = [name for name in dict.fromkeys(parents) if name not in marks and name not in draft.nodes]
    known = set(map(likeness, draft.nodes)) if absent else set()
    absent = [name for name in absent if likeness(name) not in known]
    if absent and draft.root is None:
        draft.root = absent.pop(0)
    if absent:
        draft.notes.append(f"Added {counted(len(absent), 'parent')} with no row (first {quoted(absent[0])}).")


def _by_name(ids: list[str], names: list[str], parents: list[str], lines: list[int]) -> list[str]:
    """The ids of parents that are given by name, where some rows share a name."""
    uses, named = Counter(names), dict(zip(names, ids, strict=True))
    for parent, line in zip(parents, lines, strict=True):
        if parent and uses[parent] > 1:
            raise fault(line, f"the parent {quoted(parent)} fits {uses[parent]} rows; give parents by id")
    return [parent and named.get(parent, parent) for parent in parents]


def no_parent(tails: list[str], heads: list[str], family: bool, id_name: str, source: Source) -> set[str]:
    """The values in the second column that mean "none". One that has a row of its own is a node."""
    if source.options.no_parent is not None:
        mark = likeness(str(source.options.no_parent))
        return {""} | {head for head in set(heads) if likeness(head) == mark}
    ids = set(tails)
    strangers = set(heads) - ids
    gaps = {head for head in strangers if head.lower() in MISSING}
    zeros = strangers & {"0", "0.0", "0,0"} if ids.isdisjoint({"0", "0.0"}) else set()
    minus = strangers & {"-1", "−1", "-1.0", "-1,0", "-9999", "-999"}
    if not (gaps - {""} or zeros or minus):
        return {""}
    one_row_each = len(ids) == len(tails)
    values = [number(name) for name in ids | strangers - gaps - zeros - minus]
    numbered = None not in values
    least = min((value for value in values if value is not None), default=0)
    marks = {""} | (gaps if family or one_row_each or numbered else set())
    marks |= minus if (family or one_row_each) and least >= 0 else set()
    # In a list of edges 0 is a node like any other, unless the other ids are nowhere near it.
    listed = family and "child" not in id_name.lower()
    if zeros and not marks & strangers and (listed or (one_row_each and least > max(len(ids), 100))):
        marks |= zeros
    if guessed := sorted((marks - {""}) & (zeros if family else strangers)):
        source.notes.append(
            f'{quoted(guessed[0])} was read as "no parent", not as a node (option no_parent).'
        )
    elif doubtful := sorted(gaps - marks or (zeros - marks if family or one_row_each else ())):
        source.notes.append(
            f'{quoted(doubtful[0])} was read as a node, not as "no parent" (option no_parent).'
        )
    return marks
