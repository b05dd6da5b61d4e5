"""XML as a stream of elements, with line numbers and without anything that expands."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from critnode.formats.readers import limits
from critnode.formats.readers.limits import check, fault, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.values import number, scalar

_CHUNK = 2**20
_NUMERIC = ("int", "integer", "long", "short", "byte", "float", "double", "bigdecimal", "biginteger")
OWN_ENTITIES = (
    "the XML defines entities of its own, which can expand without limit; export it without a DOCTYPE"
)


@dataclass(slots=True)
class Element:
    """`owner` is the nearest node, edge, graph or declaration around it; readers collect in `values`."""

    tag: str
    attributes: dict[str, str]
    line: int
    owner: "Element | None"
    pieces: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def need(self, name: str) -> str:
        if name not in self.attributes:
            raise fault(self.line, f"<{self.tag}> has no {name}")
        return self.attributes[name].strip()


def has_root(source: Source, tag: str) -> bool:
    return source.head.startswith("<") and bool(
        re.search(rf"(?i)<(\w+:|!DOCTYPE\s+)?{tag}[\s>]", source.head)
    )


def elements(source: Source, owners: tuple[str, ...]) -> Iterator[Element]:
    """Each element as it closes, so children come before their owner. Tags have no prefix or capitals."""
    text = source.text
    # Nothing may come before the declaration, so the lines above it move below it.
    above = text.count("\n", 0, source.start)
    parser = expat.ParserCreate()
    opened: list[Element] = []
    closed: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        parent = opened[-1] if opened else None
        owner = parent if parent is None or parent.tag in owners else parent.owner
        opened.append(
            Element(tag.rpartition(":")[2].lower(), attributes, parser.CurrentLineNumber + above, owner)
        )
        check(len(opened), limits.MAX_DEPTH, "levels of nesting")

    def doctype(name: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if has_definitions:
            raise fault(parser.CurrentLineNumber + above, OWN_ENTITIES)

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: closed.append(opened.pop())
    parser.CharacterDataHandler = lambda piece: opened[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = doctype
    for at in range(source.start, len(text), _CHUNK):
        try:
            parser.Parse(text[at : at + _CHUNK], at + _CHUNK >= len(text))
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise fault(error.lineno + above, f"the XML is broken or cut short ({cause})") from None
        yield from closed
        closed.clear()


def typed(text: str, kind: str, name: str, line: int) -> Any:
    """The value of the attribute `name`, which is declared to be of type `kind`; None for a gap."""
    kind = kind.lower()
    if kind == "boolean":
        return text.lower() in ("true", "1") if text else None
    if kind not in _NUMERIC:
        return scalar(text) if name.lower() in ("weight", "length", "x", "y") else text
    value = number(text)
    if value is None and text.lower().lstrip("+-") not in ("", "nan", "na", "inf", "infinity"):
        raise fault(line, f"{quoted(name)} is {quoted(text)}; write a number such as 2 or 0.5")
    return value
