"""Finds the edges that an attribute marks as out of service."""

import re
import unicodedata
from functools import cache
from itertools import chain, islice
from typing import Any

from critnode.formats.readers.attribute_names import Attributes, words
from critnode.formats.readers.limits import quoted

# All patterns are matched against the whole of a `_plain` text.
_OF = r"((is|line|branch|link|edge|pipe|cable|switch) )?"
_WORKS = (
    r"in ?(service|use|operation|betrieb|bedrijf|servizio|esercizio)|e[nm] (service|servi[cz]i?o|operacao)|"
    r"a[ck]?ti[ev]?[vf][eao]?|attiv[oa]|enabled|energi[sz]ed|online|operational|operating|connected|в работе"
)
_FAILS = (
    r"out ?of ?(service|use|order)|not in (service|use)|oos|ina[ck]?ti[ev]?[vf][eao]?|disabled|offline|"
    r"outage|abandoned|decommissioned|disconnected|de ?energi[sz]ed|normally open|ausser betrieb|"
    r"stillgelegt|hors service|f(ue|o)ra de servici?o|fuori servizio|buiten bedrijf|отключена?"
)
_OPEN = r"open(ed)?|offen|geoffnet|ouverte?|abi?ert[oa]|apert[oa]"
_CLOSED = r"closed|geschlossen|fermee?|cerrad[oa]|fechad[oa]|chius[oa]|gesloten"
_STATE = (
    r"(.* )?(status|state?|switch|breaker|tie|service|lifecycle|\w*zustand|schalter|etat|statut|estado|stato|"
    r"состояние|статус)|normal position"
)
_OUT = rf"{_FAILS}|out|off|aus|false|down|retired|removed|planned|proposed|under construction|geplant|n o"
_TELLING = re.compile(f"{_OF}({_WORKS}|{_FAILS}|{_OPEN}|{_CLOSED})|{_STATE}")
#: These mark a link in a column of any name.
_UNMISTAKABLE = re.compile(r"(?i)out.of.service|not.in.service|normally.open")
_MOST_COLUMNS = 40
_TICKS = str.maketrans("✔✘❌", "✓✗✗")
_NO = {
    "false",
    "0",
    "no",
    "n",
    "f",
    "off",
    "nein",
    "falsch",
    "non",
    "faux",
    "falso",
    "nao",
    "nee",
    "нет",
    "✗",
}
_YES = {"true", "1", "yes", "y", "t", "x", "on", "ja", "j", "wahr", "oui", "vrai", "si", "sim", "да", "✓"}
#: Normally open and normally closed, and the like; one of a pair alone could mean anything.
_INITIALS = (("no", "nc"), ("o", "c"))
_ELECTRIC = re.compile(r"\b([ft]?bus|switch|breaker|schalter|feeder|kv|ohms?)\b")
_FLOWING = re.compile(r"\b(pipe|valve|diameter|road|street|bridge)\b")


def out_of_service(edges: list[Attributes], columns: list[str], notes: list[str]) -> list[bool]:
    """For each edge, whether it is marked. A column that would leave no edge says something else."""
    keys = {key: _plain(key) for key in dict.fromkeys(chain.from_iterable(edges))}
    header = " ".join([*keys.values(), *map(_plain, columns)])
    marked = [False] * len(edges)
    telling = (item for item in keys.items() if _TELLING.fullmatch(item[1]))
    for key, name in islice(telling, _MOST_COLUMNS):
        values = list(map(cache(_plain), (_text(edge.get(key)) for edge in edges)))
        marks = _marks(name, values, header)
        if not marks.issuperset(values):
            marked = [before or value in marks for before, value in zip(marked, values, strict=True)]
        elif re.fullmatch(f"{_OF}({_WORKS}|{_FAILS})", name):
            notes.append(f"By {quoted(key)} no link at all is in service, so it was ignored.")
    for key in islice(keys, _MOST_COLUMNS):
        texts = {x for edge in edges if isinstance(x := edge.get(key), str)}
        marks = {text for text in texts if len(text) > 9 and _UNMISTAKABLE.fullmatch(text)}
        if marks and not all(said := [str(edge.get(key)) in marks for edge in edges]):
            marked = list(map(max, marked, said))
    return marked


def _text(value: Any) -> str:
    return "" if value is None else str(int(value)) if value in (0, 1) else str(value)


def _plain(text: str) -> str:
    """Lower-case words without accents."""
    return re.sub(
        "[\u0300-\u036f]", "", unicodedata.normalize("NFD", words(text).casefold() or text.translate(_TICKS))
    )


def _marks(name: str, values: list[str], header: str) -> set[str]:
    """The values that mean "out of service" in the column `name`."""
    distinct = set(values) - {""}

    def spelt(pattern: str) -> set[str]:
        return {value for value in distinct if re.fullmatch(pattern, value)}

    if re.fullmatch(f"{_OF}({_WORKS})", name):
        return _NO | spelt(_OUT)
    if re.fullmatch(f"{_OF}({_FAILS})", name):
        return _YES
    marks: set[str] = set()
    if re.fullmatch(f"{_OF}({_OPEN})", name):
        opened, closed = _YES, _NO
    elif re.fullmatch(f"{_OF}({_CLOSED})", name):
        opened, closed = _NO, _YES
    else:
        opened, closed, marks = spelt(_OPEN), spelt(_CLOSED), spelt(_OUT)
        if distinct <= {"0", "1"} and not name.endswith(("switch", "breaker", "schalter", "service")):
            marks.add("0")
        if pair := next((pair for pair in _INITIALS if distinct == set(pair)), None):
            opened, closed = {pair[0]}, {pair[1]}
        if not opened and spelt(_WORKS):
            return marks | closed
    # An open switch carries nothing, while an open valve or road does. Else the rarer state is the exception.
    if _ELECTRIC.search(header) or _FLOWING.search(header):
        return marks | (opened if _ELECTRIC.search(header) else closed)
    rare = (
        state for state in (opened, closed) if 0 < 2 * sum(map(state.__contains__, values)) <= len(values)
    )
    return marks | next(rare, set())
