"""JSON of any depth, JSON Lines and pasted Python literals, as plain values."""

import ast
import json
import math
import re
import warnings
from typing import Any

from critnode.formats.readers import limits
from critnode.formats.readers.limits import check, fault, line_at, quoted
from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError

_WORDS = {"true": True, "false": False, "null": None}
_SPACE = re.compile(r"\s*+")
#: Python's own parser needs much memory, and is only for what people paste.
_MOST_PYTHON = 1_000_000


def load(source: Source) -> Any:
    """The value in the file; several in a row make a list."""
    text, at, values = source.text, source.start, []
    try:
        while at < len(text):
            try:
                value, at = _DECODER.raw_decode(text, at)
            except RecursionError:
                value, at = _deep(text, at)
            values.append(value)
            at = _skip(text, at)
    except json.JSONDecodeError as error:
        if len(text) <= _MOST_PYTHON and (value := _python(text[source.start :])) is not None:
            return value
        cause = (
            "it is cut short" if error.pos >= len(text.rstrip()) else error.msg.lower().removesuffix(" at")
        )
        line = line_at(text, min(error.pos, len(text.rstrip())))
        raise fault(line, f"this is not valid JSON ({cause}, column {error.colno})") from None
    except FormatError:
        raise
    except ValueError:
        raise FormatError("The JSON holds a number of thousands of digits; write it as text.") from None
    return values[0] if len(values) == 1 else values


def id_text(value: Any) -> str:
    """An id as text, and none as the empty text. D3 replaces the ends of a link with whole nodes."""
    if isinstance(value, dict):
        value = next((x for key, x in value.items() if key.lower() == "id"), None)
    if isinstance(value, list) and not any(isinstance(part, list | dict) for part in value):
        return f"({', '.join(map(str, value))})"
    if isinstance(value, list | dict):
        raise FormatError("An id in the JSON is a nested list or object; write it as text or a number.")
    if isinstance(value, float) and (value.is_integer() or math.isnan(value)):
        return "" if math.isnan(value) else str(int(value))
    return "" if value is None else str(value).strip()


def python_dict(text: str, line: int) -> dict[str, Any]:
    """An edge's attributes as networkx writes them."""
    value = {} if text == "{}" else _python(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text[:_MOST_PYTHON]))
    if not isinstance(value, dict):
        raise fault(line, f"expected an edge's attributes, as in {{'weight': 2}}, not {quoted(text)}")
    return value


def _skip(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at


def _object(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    """JSON would silently keep the last of two values for one key."""
    found = dict(pairs)
    if len(found) < len(pairs):
        for key, value in pairs:
            if value is not found[key] and (isinstance(value, list | dict) or value != found[key]):
                raise FormatError(f"The key {quoted(key)} has two values in one object; keep one of them.")
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_object, strict=False)


def _deep(text: str, at: int) -> tuple[Any, int]:
    """`raw_decode` without recursion: brackets are followed here, and the rest is left to the decoder."""
    opened: list[tuple[str, list[Any]]] = []
    while True:
        at = _skip(text, at)
        closer, items = opened[-1] if opened else ("", [])
        if closer == "}" and len(items) % 2 == 0 and not text.startswith(('"', "}"), at):
            raise json.JSONDecodeError("Expecting a key in double quotes", text, at)
        if text.startswith(("[", "{"), at):
            opened.append(("]" if text[at] == "[" else "}", []))
            check(len(opened), limits.MAX_DEPTH, "levels of nesting")
            at += 1
            continue
        if not (closer and not items and text.startswith(closer, at)):
            value, at = _DECODER.raw_decode(text, at)
            items.append(value)
        while opened:
            at = _skip(text, at)
            closer, items = opened[-1]
            wants_value = closer == "}" and len(items) % 2
            if text.startswith(":" if wants_value else ",", at):
                at += 1
                break
            if wants_value or not text.startswith(closer, at):
                raise json.JSONDecodeError(f"Expecting {':' if wants_value else ','!r}", text, at)
            opened.pop()
            at += 1
            value = items if closer == "]" else _object(list(zip(items[::2], items[1::2], strict=True)))
            if opened:
                opened[-1][1].append(value)
        if not opened:
            return value, at


def _python(text: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
            return _plain(ast.parse(f"({text}\n)", mode="eval").body)
    except FormatError:
        raise
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None


def _plain(node: Any, bare: bool = False) -> Any:
    """Names may be `bare` inside a tuple, as in (a, b)."""
    if isinstance(node, ast.List | ast.Tuple | ast.Set):
        return [_plain(item, isinstance(node, ast.Tuple)) for item in node.elts]
    if isinstance(node, ast.Dict):
        return _object(
            [(str(ast.literal_eval(k or "")), _plain(v)) for k, v in zip(node.keys, node.values, strict=True)]
        )
    if isinstance(node, ast.Name) and (bare or node.id in _WORDS):
        return _WORDS.get(node.id, node.id)
    value = ast.literal_eval(node)
    return value if value is None or isinstance(value, int | float) else str(value)
