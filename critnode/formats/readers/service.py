"""Finds the edges that an attribute marks as out of service."""

import re
from itertools import chain
from typing import Any

from critnode.formats.readers.attribute_names import Attributes, words

_WORKING = re.compile(
    r"(is )?(in ?service|in use|in operation|in betrieb|en service|active|enabled|energi[sz]ed|online|"
    r"operational)"
)
_IDLE = re.compile(
    r"(is )?(out ?of ?service|oos|inactive|disabled|offline|outage|abandoned|decommissioned|normally open)"
)
_STATE = re.compile(r"(.* )?(status|state|switch|breaker|service|lifecycle|zustand)|normal position")
_SWITCH = re.compile(r"(is |switch )?(open|closed)")
_NO, _YES = (
    {"false", "0", "no", "n", "f", "off", "nein", "falsch", "non", "faux"},
    {"true", "1", "yes", "y", "t", "x", "on", "ja", "wahr", "oui", "vrai"},
)
_OUT = re.compile(
    r"out|(out of|not in) (service|use)|oos|off|offline|false|down|inactive|disabled|disconnected|"
    r"de ?energi[sz]ed|"
    r"abandoned|retired|removed|decommissioned|planned|proposed|normally open|n o"
)
_ELECTRIC = re.compile(r"\b([ft]?bus|switch|breaker|feeder|kv|ohms?)\b")
_FLOWING = re.compile(r"\b(pipe|valve|diameter|road|street|bridge)\b")


def out_of_service(edges: list[Attributes], columns: list[str]) -> list[bool]:
    """For each edge, whether it is marked. A column that would leave no edge says something else."""
    keys = {key: words(key) for key in dict.fromkeys(chain.from_iterable(edges))}
    marked = [False] * len(edges)
    for key, name in keys.items():
        if any(pattern.fullmatch(name) for pattern in (_WORKING, _IDLE, _STATE, _SWITCH)):
            values = [_plain(edge.get(key)) for edge in edges]
            marks = _marks(name, values, " ".join([*keys.values(), *map(words, columns)]))
            if not marks.issuperset(values):
                marked = [before or value in marks for before, value in zip(marked, values, strict=True)]
    return marked


def _plain(value: Any) -> str:
    return "" if value is None else str(int(value)) if value in (0, 1) else words(str(value))


def _marks(name: str, values: list[str], header: str) -> set[str]:
    """The values that mean "out of service" in the column `name`."""
    if _WORKING.fullmatch(name):
        return _NO
    if _IDLE.fullmatch(name):
        return _YES
    if _SWITCH.fullmatch(name):
        opened, closed = (_YES, _NO) if name.endswith("open") else (_NO, _YES)
        marks = set()
    else:
        opened, closed = {"open", "opened"}, {"closed"}
        marks = {value for value in set(values) if _OUT.fullmatch(value)}
        marks |= {"0"} if set(values) <= {"0", "1", ""} and name.endswith(("status", "state")) else set()
    # An open switch carries nothing, while an open valve or road does. Else the rarer state is the exception.
    if _ELECTRIC.search(header) or _FLOWING.search(header):
        return marks | (opened if _ELECTRIC.search(header) else closed)
    return marks | (opened if 2 * sum(value in opened for value in values) <= len(values) else closed)
