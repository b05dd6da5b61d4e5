"""Trees in JSON: objects with their children, or names that are the keys of what lies below them."""

from itertools import chain
from typing import Any

from critnode.formats.readers import limits
from critnode.formats.readers.attribute_names import of_link, words
from critnode.formats.readers.column_words import named_ends
from critnode.formats.readers.draft import Attributes, Branch, Draft
from critnode.formats.readers.json_objects import flatten, get_any
from critnode.formats.readers.limits import check
from critnode.formats.readers.syntax.json_values import id_text
from critnode.formats.readers.trees.nesting import add_nested

CHILDREN = ("children", "_children", "branchset", "subtrees")
_LINKS = ("links", "edges", "arcs", "adjacency")
_SIDES = ("left", "right")
_NAMES = ("id", "name", "label", "title", "text", "titel", "nom", "nombre", "nome", "naam")
#: Beside the names below a node, these keys describe the node itself.
_OWN = (
    "data",
    "weight",
    "length",
    "distance",
    "size",
    "value",
    "count",
    "population",
    "cost",
    "id",
    "label",
    "type",
)


def is_nested(item: dict[str, Any]) -> bool:
    children = get_any(item, CHILDREN)
    if isinstance(children, list):
        return not children or any(isinstance(child, dict) for child in children) or "name" in item
    return has_sides(item)


def has_sides(item: dict[str, Any]) -> bool:
    return isinstance(get_any(item, _SIDES[:1]), dict) or isinstance(get_any(item, _SIDES[1:]), dict)


def add_other_children(draft: Draft, value: Any) -> bool:
    """False unless named objects list further ones, under keys that are not the usual ones."""
    roots = value if isinstance(value, list) else [value]
    # The command tree -J ends with a report.
    roots = [root for root in roots if not (isinstance(root, dict) and root.get("type") == "report")]
    if keys := _child_keys(roots):
        add_children(draft, roots, keys)
    return bool(keys)


def _child_keys(roots: list[Any]) -> tuple[str, ...]:
    keys: dict[str, None] = {}
    level, depth = roots, 0
    while level:
        if not all(isinstance(item, dict) and _name(item) for item in level):
            return ()
        names = list(dict.fromkeys(chain.from_iterable(level)))
        ends = named_ends(names)
        if (ends and not ends.weak) or any(name.lower() in CHILDREN + _LINKS for name in names):
            return ()
        lists = [
            (key.lower(), x)
            for item in level
            for key, x in item.items()
            if isinstance(x, list) and x and isinstance(x[0], dict)
        ]
        keys.update((key, None) for key, _ in lists)
        level, depth = [child for _, x in lists for child in x], depth + 1
    # One object with one list is a table with a title.
    return tuple(keys) if depth > 2 or len(roots) > 1 else ()


def _name(item: dict[str, Any]) -> str:
    named = (get_any(item, (key,)) for key in _NAMES)
    return next((text for x in named if not _is_deep(x) and (text := id_text(x))), "")


def _is_deep(value: Any) -> bool:
    return isinstance(value, dict) or (
        isinstance(value, list) and any(isinstance(x, list | dict) for x in value)
    )


def add_children(draft: Draft, roots: list[Any], keys: tuple[str, ...] = ()) -> None:
    """`keys` hold the children, if the usual ones do not."""
    below = {*keys} or {*CHILDREN, *_SIDES}
    without = below | {"parent"}
    nodes: list[Branch] = []
    waiting: list[tuple[Any, int | None]] = [(root, None) for root in reversed(roots)]
    while waiting:
        item, parent = waiting.pop()
        item = item if isinstance(item, dict) else {"name": item}
        values = flatten(item, draft, without)
        name = _name(values)
        if label := id_text(get_any(values, ("label",)) or get_any(values, ("name",))):
            values["label"] = label
        for key, inner in reversed(item.items()):
            if key.lower() in below and inner is not None:
                waiting += [
                    (child, len(nodes))
                    for child in (inner[::-1] if isinstance(inner, list) else [inner])
                    if child is not None
                ]
        nodes.append((name, parent, values, of_link(values)))
        check(len(nodes), limits.MAX_NODES, "nodes")
    if keys:
        add_nested(draft, nodes)
    else:
        draft.add_tree(nodes)


def has_named_children(value: Any) -> bool:
    """Whether it holds a list as treelib writes one: names, and objects whose one key is a name."""
    inner = next(iter(value.values()), None) if isinstance(value, dict) else value
    items = get_any(inner, CHILDREN) if isinstance(inner, dict) else inner
    if not isinstance(items, list) or not all(isinstance(item, str) or _is_named(item) for item in items):
        return False
    named = not isinstance(value, dict) or get_any(value, CHILDREN) is None
    return named and (
        any(map(_is_named, items))
        or (isinstance(inner, dict) and inner.keys() <= {*CHILDREN, *_OWN} - {"id", "label"})
    )


def _is_named(item: Any) -> bool:
    if not isinstance(item, dict) or len(item) != 1:
        return False
    ((key, below),) = item.items()
    return isinstance(below, list | dict | None) and key.lower() not in (*CHILDREN, *_OWN)


def add_names(draft: Draft, value: Any) -> bool:
    """False if a value shows that the keys are not names, as in a file of settings."""
    nodes: list[Branch] = []
    waiting: list[tuple[str | None, Any, int | None]] = [(None, value, None)]
    while waiting:
        name, below, parent = waiting.pop()
        own: Attributes = {}
        if name is not None:
            if isinstance(below, dict):
                own = {key: x for key, x in below.items() if _describes(key, x, below)}
                below = {key: x for key, x in below.items() if key not in own}
            elif isinstance(below, int | float):
                own, below = {"value": below}, None
            own = flatten(own, draft)
            nodes.append((name, parent, own, of_link(own)))
            check(len(nodes), limits.MAX_NODES, "nodes")
            parent = len(nodes) - 1
        if isinstance(below, dict):
            waiting += [
                (None if key.lower() in CHILDREN else key, x, parent) for key, x in reversed(below.items())
            ]
        elif isinstance(below, list):
            waiting += [
                (None, x, parent) if isinstance(x, dict | list) else (id_text(x), None, parent)
                for x in reversed(below)
            ]
        elif below:
            return False
    leaves = [name for name, _, own, _ in nodes if "value" in own]
    # The same few keys with numbers below each name are the columns of a table.
    if len(leaves) >= 2 * len(set(leaves)) > 0 or all(parent is None for _, parent, *_ in nodes):
        return False
    add_nested(draft, nodes)
    return True


def _describes(key: str, value: Any, item: dict[str, Any]) -> bool:
    if key.lower() in CHILDREN:
        return False
    if any(name in item for name in CHILDREN):
        return True
    if key == "data" and isinstance(value, dict):
        return bool(value) and all(isinstance(x, str | int | float) for x in value.values())
    if key == "data" and len(item) == 1 and value is None:
        return True
    return words(key) in _OWN and isinstance(value, str | int | float)
