"""The saved workspace: versioned JSON, also packed small for links and the browser's storage."""

import base64
import binascii
import json
import math
import zlib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from critnode.model.drawing import Drawing, Ends, Link, Node, amount, stored
from critnode.model.errors import FormatError, InvalidProblem
from critnode.model.layout import layout
from critnode.model.workspace import CHOICES, Settings, Workspace

FORMAT = "critnode-workspace"
VERSION = 1
#: Bytes of JSON that a packed workspace may expand to.
UNPACKED_LIMIT = 500_000_000


def dumps(workspace: Workspace, readable: bool = True) -> str:
    """`readable` puts each node, edge and pair on a line of its own."""
    document = {"format": FORMAT, "version": VERSION} | _scenario(workspace)
    document["pins"] = [_scenario(pin) for pin in workspace.pins]
    encode = json.JSONEncoder(ensure_ascii=False, default=str).encode
    if not readable:
        return encode(document)

    def entry(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            return f'  "{key}": [\n' + ",\n".join(f"    {encode(item)}" for item in value) + "\n  ]"
        return f'  "{key}": {encode(value)}'

    return "{\n" + ",\n".join(entry(*item) for item in document.items()) + "\n}\n"


def _scenario(workspace: Workspace) -> dict[str, Any]:
    drawing = workspace.drawing
    return {
        "title": workspace.title,
        "story": workspace.story,
        "problem": asdict(workspace.settings),
        "nodes": [
            {"name": v, "x": node.x, "y": node.y} | _unusual(node) for v, node in drawing.nodes.items()
        ],
        "edges": [{"ends": ends} | _unusual(link) for ends, link in drawing.edges.items()],
        "pairs": [{"ends": ends, "cost": cost} for ends, cost in drawing.pairs.items()],
    }


def _unusual(item: Node | Link) -> dict[str, Any]:
    usual = item._field_defaults
    changed = {name: value for name, value in zip(item._fields, item, strict=True) if value != usual[name]}
    if item.data:
        # JSON has no NaN or infinity.
        changed["data"] = {
            str(k): str(v) if isinstance(v, float) and not math.isfinite(v) else v
            for k, v in item.data.items()
        }
    return changed


def loads(text: str) -> Workspace:
    try:
        document = json.loads(text.removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        raise FormatError(f"Line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise FormatError(
            "This JSON is nested too deeply, or has too long a number, to be a workspace."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FormatError(f'This is not a saved workspace: it lacks "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise FormatError(f'The workspace\'s "version" is {version!r}; it should be {VERSION}.')
    if version > VERSION:
        raise FormatError(
            f"This workspace has format version {version}, and this critnode reads up to {VERSION}; "
            "update critnode to open it."
        )
    try:
        return replace(_read_scenario(document), pins=tuple(map(_read_scenario, _entries(document, "pins"))))
    except InvalidProblem as error:
        raise FormatError(f"The workspace is damaged. {error}") from None


def _entries(document: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    entries = document.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InvalidProblem(f'"{key}" should be a list of objects.')
    return entries


def _read_scenario(document: Mapping[str, Any]) -> Workspace:
    nodes: dict[str, Node] = {}
    node_entries = _entries(document, "nodes")
    for entry in node_entries:
        name = entry.get("name")
        if not isinstance(name, str) or not name or name in nodes:
            raise InvalidProblem(f"The node name {name!r} is missing, repeated or not text.")
        nodes[name] = Node(**_checked(entry, Node._fields, "name", f"node {name!r}"))
    edges: dict[Ends, Link] = {}
    for entry in _entries(document, "edges"):
        ends = _ends(entry, nodes, edges, "edge")
        edges[ends] = Link(**_checked(entry, Link._fields, "ends", f"edge {ends!r}"))
    pairs: dict[Ends, Any] = {}
    for entry in _entries(document, "pairs"):
        ends = _ends(entry, nodes, pairs, "pair")
        pairs[ends] = _checked(entry, ("cost",), "ends", f"pair {ends!r}").get("cost", 1)
    if not all("x" in entry and "y" in entry for entry in node_entries):
        places = layout(Drawing(nodes, edges).graph)
        nodes = {v: node._replace(x=places[v][0], y=places[v][1]) for v, node in nodes.items()}
    problem = document.get("problem", {})
    if not isinstance(problem, dict):
        raise InvalidProblem('"problem" should be an object.')
    settings = Settings(**_checked(problem, tuple(f.name for f in fields(Settings)), None, "the problem"))
    title, story = str(document.get("title", "Untitled")), str(document.get("story", ""))
    return Workspace(Drawing(nodes, edges, pairs), settings, title, story)


def _ends(entry: Mapping[str, Any], nodes: Mapping[str, Node], seen: Mapping[Ends, Any], kind: str) -> Ends:
    ends = entry.get("ends")
    if not (
        isinstance(ends, list) and len(ends) == 2 and all(isinstance(v, str) and v in nodes for v in ends)
    ):
        raise InvalidProblem(f"The {kind} {ends!r} should name two of the nodes.")
    if ends[0] == ends[1] or stored(seen, *ends) in seen:
        raise InvalidProblem(f"The {kind} {ends!r} is repeated, or joins a node to itself.")
    return ends[0], ends[1]


_FLAGS = ("important", "protected", "forced", "separate_budgets", "allow_cycles")
_OPTIONAL = ("max_removals", "min_distance", "max_distance", "data")


def _checked(entry: Mapping[str, Any], known: tuple[str, ...], key: str | None, owner: str) -> dict[str, Any]:
    """The entry without its `key`. An unknown field is refused: dropping it would lose it silently."""
    values = {name: value for name, value in entry.items() if name != key}
    for name, value in values.items():
        if name not in known:
            raise InvalidProblem(f"{name!r} in {owner} is not a field; choose from {', '.join(known)}.")
        if not _fits(name, value, f"The {name} of {owner}"):
            raise InvalidProblem(f"The {name} of {owner} cannot be {value!r}.")
    return values


def _fits(name: str, value: Any, what: str) -> bool:
    if value is None:
        return name in _OPTIONAL
    if name in CHOICES:
        return value in CHOICES[name]
    if name in _FLAGS or name in ("data", "method"):
        return isinstance(value, {"data": dict, "method": str}.get(name, bool))
    if name in ("x", "y"):
        return type(value) in (int, float) and abs(value) < 1e15
    if type(value) is not int or value < 0:
        amount(value, what)
    return type(value) is int or (type(value) is float and name != "max_removals")


def pack(workspace: Workspace) -> str:
    """The workspace as compressed text that is safe in an address."""
    text = dumps(workspace, readable=False).encode(errors="surrogatepass")
    return base64.urlsafe_b64encode(zlib.compress(text, 9 if len(text) < 50_000 else 1)).decode().rstrip("=")


def unpack(packed: str, limit: int = UNPACKED_LIMIT) -> Workspace:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "=" * (-len(packed) % 4)), limit)
        text = data.decode(errors="surrogatepass")
    except (binascii.Error, zlib.error, ValueError):
        raise FormatError("It is damaged; ask for it again, or for a saved file.") from None
    if inflater.unconsumed_tail:
        raise FormatError(f"It expands past the limit of {limit:,} bytes.")
    if not inflater.eof:
        raise FormatError("It is cut short; copy the whole of it.")
    return loads(text)
