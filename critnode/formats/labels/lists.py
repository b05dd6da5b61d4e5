"""Reads labels as people type them. The graph's own labels decide where one ends and the next begins."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from critnode.formats.labels.lookup import Names

_DASH = r"(?:<->|-+>?|[–—−→↔])"
_BREAK = re.compile(rf"[\s,;|:=()\[\]{{}}]|{_DASH}|[.!]?$")
_WORD = re.compile(rf"(?:(?!{_BREAK.pattern}).)+")
_QUOTED = re.compile(r"""(?:"((?:[^"\\]|""|\\.)*)"|'((?:[^'\\]|\\.)*)'|“(.*?)”|‘(.*?)’)(?![\w'"])""")
_JOINER = re.compile(_DASH)
#: Shortest first, and at every position, since the second end may itself start with a dash.
_EVERY_JOINER = re.compile("(?=(<->|->|[-–—−→↔]))")
_NUMPY = re.compile(r"""np\.\w+\(('[^']*'|"[^"]*"|[^()]*)\)""")
_FILLERS = re.compile(
    r"and|remove[ds]?|cut|solution|answer|with|(?:frozen)?set|array|source|target|labels?|[*•&]",
    re.IGNORECASE,
)
_NOTHING = re.compile("none|nothing", re.IGNORECASE)
_NEGATIVE = re.compile(r"(?:^|(?<=[,;(\[{])|(?<=[,;] ))-\d+")
_PUNCTUATION = dict.fromkeys("([{", "open") | dict.fromkeys(")]}", "close")
_HEADING = re.compile(r"(?:removed_)?(node|edge)s?", re.IGNORECASE)


class Token(NamedTuple):
    #: "label", "dash", "open", "close", "comma", "line", "nothing", or the heading "node" or "edge".
    kind: str
    text: str = ""


class Typed:
    """`expected` is "node" or "edge" while the problem or a heading says which is being listed."""

    def __init__(self, names: Names, expected: str | None = None) -> None:
        self.names = names
        self.expected = expected or {"nodes": "node", "edges": "edge"}.get(names.problem.remove)
        self._longest = 2 * max(map(len, names.spellings), default=0) + 8
        self._spaced = any(" " in text for text in names.spellings)

    def read(self, lines: list[str]) -> bool:
        """Add everything that `lines` name to `names`; False when they do not even say "none"."""
        tokens = [token for line in lines for token in (*self._tokens(line), Token("line"))]
        run: list[str] = []
        depth, opener, at = 0, "", 0
        while at < len(tokens):
            kind, text = tokens[at]
            if [token.kind for token in tokens[at : at + 3]] == ["label", "dash", "label"]:
                self.names.add_edge(text, tokens[at + 2].text)
                # In a-b-c, the b also starts an edge.
                at += 2 if [token.kind for token in tokens[at + 3 : at + 5]] == ["dash", "label"] else 3
                continue
            at += 1
            if kind == "label":
                run.append(text)
            elif kind not in ("dash", "comma") and not (kind == "line" and depth):
                self._add(run, opener if kind == "close" else "", depth)
                run, opener = [], text if kind == "open" else ""
                depth = max(0, depth + (kind == "open") - (kind == "close"))
                self.expected = kind if kind in ("node", "edge") else self.expected
        self._add(run, "", depth)
        return any(token.kind in ("label", "open", "nothing") for token in tokens)

    def _add(self, labels: list[str], opener: str, depth: int) -> None:
        """The labels of one line, or of the bracket that `opener` began."""
        if len(labels) == 2 and self._is_edge(labels, opener, depth):
            self.names.add_edge(*labels)
        else:
            for label in labels:
                self.names.add_node(label)

    def _is_edge(self, labels: list[str], opener: str, depth: int) -> bool:
        if self.expected == "edge":
            return True
        adjacent = self.names.adjacent(*labels)
        if opener and depth > 1:
            return adjacent or opener == "("
        return self.expected is None and opener == "(" and adjacent

    def _tokens(self, line: str) -> Iterator[Token]:
        line, at = _NUMPY.sub(r"\1", line).strip(), 0
        while at < len(line):
            # Straight after a label, a dash joins; elsewhere it may start a label such as -1.
            joins = at > 0 and line[at - 1] not in " \t,;|:=([{-–—>"
            dash = _JOINER.match(line, at)
            if line[at].isspace():
                at += 1
            elif not (dash and joins) and (known := self._known(line, at)):
                tokens, at = known
                yield from tokens
            elif quoted := _QUOTED.match(line, at):
                yield from self._quoted(quoted)
                at = quoted.end()
            elif negative := _NEGATIVE.match(line, at):
                yield Token("label", negative[0])
                at = negative.end()
            elif dash:
                yield Token("dash")
                at = dash.end()
            elif line[at] == "#":
                return
            elif word := _WORD.match(line, at):
                at = self._end_of_unknown(line, word)
                yield from _plain_word(line[word.start() : at])
            else:
                yield Token(_PUNCTUATION.get(line[at], "comma"), line[at])
                at += 1

    def _known(self, line: str, at: int) -> tuple[list[Token], int] | None:
        """The longest label or edge of the graph that starts at `at`, and where it ends."""
        ends = [match.start() for match in _BREAK.finditer(line, at + 1, at + self._longest + 1)]
        for end in reversed(ends):
            whole = _BREAK.match(line, end) and not line[end - 1].isspace()
            if whole and (tokens := self._meaning(line[at:end])):
                return tokens, end
        return None

    def _meaning(self, text: str) -> list[Token]:
        """A label such as a-b may also spell an edge, which wins only where edges are expected."""
        label = [] if self.names.node(text) is None else [Token("label", text)]
        if label and self.expected != "edge":
            return label
        for dash in _EVERY_JOINER.finditer(text):
            ends = text[: dash.start()].strip(), text[dash.end(1) :].strip()
            signed = text[dash.start() - 1] == " " and self.names.node(text[dash.start() :]) is not None
            if self.names.adjacent(*ends) and not signed:
                return [Token("label", ends[0]), Token("dash"), Token("label", ends[1])]
        return label

    def _quoted(self, quoted: re.Match[str]) -> list[Token]:
        text = next(group for group in quoted.groups() if group is not None)
        if self.names.node(text) is not None:
            return [Token("label", text)]
        if '""' in text:
            text = text.replace('""', '"')
        elif "\\" in text:
            with suppress(UnicodeError), warnings.catch_warnings(action="ignore"):
                text = text.encode("latin-1", "backslashreplace").decode("unicode-escape")
                text = text.encode("utf-16", "surrogatepass").decode("utf-16")
        return self._meaning(text) or _plain_word(text)

    def _end_of_unknown(self, line: str, word: re.Match[str]) -> int:
        """Where labels hold spaces, a misspelt one goes on over the unknown words that follow."""
        end = word.end()
        while (
            self._spaced and _plain_word(word[0]) == [Token("label", word[0])] and line[end : end + 1] == " "
        ):
            following = _WORD.match(line, end + 1)
            if not following or self._known(line, end + 1) or _FILLERS.fullmatch(following[0]):
                break
            end = following.end()
        return end


def _plain_word(text: str) -> list[Token]:
    """A word that is no label: a heading, a filler, or else a label that will be reported as unknown."""
    if heading := _HEADING.fullmatch(text):
        return [Token(heading[1].lower())]
    if _NOTHING.fullmatch(text):
        return [Token("nothing")]
    return [] if _FILLERS.fullmatch(text) or not text.strip() else [Token("label", text)]
