"""Newick trees, alone or inside a NEXUS file. The usual libraries recurse, and fail on deep trees."""

import re
from itertools import chain

from critnode.formats.readers import limits
from critnode.formats.readers.draft import Attributes, Branch, Draft
from critnode.formats.readers.limits import check, fault, line_at, quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.tokens import tokens
from critnode.formats.readers.syntax.values import need_number, number, scalar

# An apostrophe opens a quotation only at the start of a name: witches'-broom is a name.
_QUOTED = r"""'(?:[^']|'')*+'|"[^"]*+\""""
_TOKEN = re.compile(
    rf"""(?P<mark>[(),:;])|(?P<skip>\s+)|(?P<comment>\[[^\]]*+\])|(?P<quoted>{_QUOTED})"""
    r"""|(?P<word>[^(),:;\[\]'"][^(),:;\[\]]*+)|(?P<stray>.)"""
)
_NEXUS = re.compile(r"\s*+#nexus|(?:\s*+\[[^\]]*+\])*+\s*+begin\s++\w++\s*+;", re.IGNORECASE)
_SUPPORT = re.compile(r"[0-9.]++(?:[eE]-?[0-9]+)?(?:/[0-9.]++)*+")
_ANNOTATION = re.compile(r"[&:,]([\w.%]++)=(\{[^{}]*+\}|[^:,\]]*+)")


def recognise(source: Source) -> bool:
    if _NEXUS.match(source.text):
        return True
    start = re.sub(r"^(?:\[[^\]]*+\]\s*+)++(?=\()", "", source.head)
    if not start.startswith("(") or re.match(r"\([^()]*+\);\([^()]*+\);\{", start):
        return False
    start = re.sub(rf"(?<=[(),])\s*+(?:{_QUOTED})", "name", start)
    # "(1, 2), (2, 3)" is a list of edges, and "(none),a" a row of a table.
    closed = re.match(r"\([^(),]*+,[^()]*+\)[^(),]*+", start)
    if closed and ":" in closed[0]:
        return True
    return bool(re.match(r"\([^()]*+(\(|\Z|\)[^(),;\n]*+\s*+;|\)\w++\s*+\Z)", start))


def read(source: Source) -> Draft:
    text = source.text
    start, names = _nexus(text) if _NEXUS.match(text) else (source.start, {})
    nodes = _parse(source, start)
    inner = {parent for _, parent, _, _ in nodes}
    _refuse_decimal_commas(text, start, nodes, inner)
    leaves = [names.get(node[0], node[0]) for i, node in enumerate(nodes) if i not in inner]
    supports = any(name and number(name) is None for name in leaves)
    for i, (name, parent, attributes, link) in enumerate(nodes):
        if i not in inner:
            nodes[i] = names.get(name, name), parent, attributes, link
        elif supports and _SUPPORT.fullmatch(name):
            nodes[i] = "", parent, attributes | {"support": scalar(name)}, link
    draft = Draft(source)
    draft.add_tree(nodes)
    return draft


def _refuse_decimal_commas(text: str, start: int, nodes: list[Branch], inner: set[int | None]) -> None:
    """In (a:0,5,b:1,25) the digits after each comma would pass for leaves without a length."""
    lengths = [link["length"] for *_, link in nodes if link]
    bare = [node[0] for i, node in enumerate(nodes) if i not in inner and not node[3]]
    suspect = bare and all(map(str.isdigit, bare)) and all(isinstance(x, int) for x in lengths)
    if suspect and (found := re.compile(r":\s*+([0-9]++,[0-9]++)\s*+[,)]").search(text, start)):
        raise fault(
            line_at(text, found.start()),
            f"{quoted(found[1])} looks like a length with a decimal comma; Newick needs a point",
        )


def _parse(source: Source, start: int) -> list[Branch]:
    nodes: list[Branch] = [("", None, {}, {})]
    opened: list[tuple[int, int]] = []
    at, line = 0, 1
    # What the node `at` has so far: nothing, children, a name, a colon or a length.
    stage = "nothing"
    stream = tokens(_TOKEN, source.text, start)
    for kind, text, line in stream:
        if kind == "comment":
            nodes[at][2].update(_annotations(text))
        elif kind == "stray":
            raise fault(line, f"{quoted(text)} has no partner; close the quotation or the comment")
        elif stage == "colon":
            nodes[at][3]["length"], stage = need_number(text.strip(), line, "a branch length"), "length"
        elif kind != "mark" and stage in ("nothing", "children"):
            nodes[at], stage = (_name(text), *nodes[at][1:]), "name"
        elif text == ":" and stage != "length":
            stage = "colon"
        elif (text == "(" and stage == "nothing") or (text == "," and opened):
            if text == "(":
                opened.append((at, line))
                check(len(opened), limits.MAX_DEPTH, "levels of nesting")
            at, stage = len(nodes), "nothing"
            nodes.append(("", opened[-1][0], {}, {}))
            check(len(nodes), limits.MAX_NODES, "nodes")
        elif text == ")" and opened:
            at, stage = opened.pop()[0], "children"
        elif text == ";":
            break
        else:
            raise fault(
                line, f"{quoted(text.strip())} is out of place; check the commas, brackets and quotes"
            )
    if opened:
        raise fault(opened[-1][1], "a bracket opens and is never closed; the tree may be cut short")
    if stage in ("colon", "nothing"):
        raise fault(line, "a branch length is missing" if stage == "colon" else "there is no tree")
    rest = (token for token in stream if token[0] != "comment" and token[1] != ";")
    if after := next(rest, None):
        if more := next((line for _, text, line in chain([after], rest) if text == "("), None):
            source.notes.append(f"Only the first tree was read; another starts on line {more}.")
        elif not _NEXUS.match(source.text):
            source.notes.append(f"Line {after[2]}: the text after the tree's semicolon was skipped.")
    return nodes


def _name(text: str) -> str:
    if text[0] in "'\"":
        return text[1:-1].replace("''", "'") if text[0] == "'" else text[1:-1]
    return text.replace("\n", "").strip()


def _annotations(comment: str) -> Attributes:
    """The values in [&&NHX:S=human] and in [&rate=0.5]."""
    found = _ANNOTATION.findall(comment) if comment.startswith("[&") else []
    return {key: scalar(value.strip('"')) for key, value in found}


def _nexus(text: str) -> tuple[int, dict[str, str]]:
    """Where the first tree starts, and the names that its numbers stand for."""
    block = re.search(r"(?i)\bbegin\s++trees\s*+;", text)
    pattern = re.compile(r"(?i)\bu?tree\s(?:[^=;\[]|\[[^\]]{0,1000}+\]){1,1000}+=")
    tree = pattern.search(text, block.end()) if block else None
    if not block or not tree:
        raise fault(None, "this NEXUS file has no tree; it needs a block that starts with BEGIN TREES")
    table = re.search(rf"(?i)\btranslate\s((?:(?<=\s){_QUOTED}|[^;])*+)", text[block.end() : tree.start()])
    pairs = re.findall(rf"(?<![^\s,])([^\s,]++)\s++({_QUOTED}|[^\s,]++)", table[1] if table else "")
    return tree.end(), {key: _name(name) for key, name in pairs}
