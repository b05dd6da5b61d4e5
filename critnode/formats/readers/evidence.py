"""The one place where the possible readings of a file are scored, and one is chosen or all are refused."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import networkx as nx

from critnode.model.errors import FormatError

Link = tuple[Hashable, Hashable]
#: The least score that is believed, and the lead that it needs over a reading with other edges.
CONVINCING, LEAD = 0.6, 0.15
#: Priors: what the header or the form of the cells says before the graph is looked at.
CERTAIN, LIKELY, DOUBTFUL, LAST_RESORT = 0.6, 0.3, -0.2, -1.0
_MOST_OFFERED, _MOST_DRAWN = 4, 80


@dataclass(frozen=True)
class Candidate:
    """One way to read a file. `title` completes "read as …", and `options` ask for it."""

    title: str
    options: dict[str, Any]
    links: Sequence[Link]
    prior: float = 0
    #: Whether the ends are ids of one kind by construction, as in an outline.
    one_id_set: bool = False
    #: How many rows should each give a link, if some may give none.
    rows: int = 0


@dataclass(frozen=True)
class Counts:
    nodes: int
    edges: int
    components: int
    loops: int
    repeats: int

    @property
    def cycles(self) -> int:
        return self.edges - self.nodes + self.components


class AmbiguousFile(FormatError):
    """No reading of a file is convincing, or several are. Each candidate keeps enough links for a picture."""

    candidates: tuple[tuple[Candidate, Counts], ...] = ()


def count(links: Sequence[Link]) -> Counts:
    """A link that is listed from both ends is no repeat.

    >>> count([(1, 2), (2, 1), (1, 2), (3, 3), (4, 5)])
    Counts(nodes=5, edges=2, components=3, loops=1, repeats=1)
    """
    above = {end: end for link in links for end in link}
    seen: set[Link] = set()
    edges = joins = loops = repeats = 0
    for u, v in links:
        if u == v:
            loops += 1
        elif (u, v) in seen:
            repeats += 1
        else:
            edges += (v, u) not in seen
            seen.add((u, v))
            while above[u] != u:
                above[u], u = above[above[u]], above[u]
            while above[v] != v:
                above[v], v = above[above[v]], above[v]
            joins += u != v
            above[v] = u
    return Counts(len(above), edges, len(above) - joins, loops, repeats)


def overlap(first: set[Any], second: set[Any]) -> float:
    """From 0 to 1: how far two columns draw on one set of ids. In a tree about half are leaves."""
    return min(1, 2 * len(first & second) / math.sqrt(len(first) * len(second) or 1))


def score(candidate: Candidate) -> float:
    """The prior, and up to 1.2 for ends from one set of ids that give a tree without loops or repeats."""
    links, found = candidate.links, count(candidate.links)
    if not found.edges:
        return candidate.prior
    shared = candidate.one_id_set or overlap({u for u, _ in links}, {v for _, v in links})
    # 1 for a connected graph, and 0 if no two edges share a node.
    joined = max(0, 1 - (found.components - 1) / max(1, found.nodes / 2 - 1))
    shape = 0.4 * joined + 0.35 * shared + 0.25 * (1 - found.cycles / found.edges)
    used = (len(links) - found.loops - found.repeats / 2) / max(len(links), candidate.rows - 1)
    # Columns that overlap by chance seldom avoid every loop, and hardly ever give exactly a tree.
    exact = found.components == 1 and not (found.cycles or found.repeats) and found.loops <= 1
    return candidate.prior + used * (shape + 0.2 * exact) - 0.15 * bool(found.loops)


def best(candidates: Iterable[Candidate]) -> Candidate:
    return max(candidates, key=score)


def choose(candidates: Sequence[Candidate], doubt: str) -> Candidate:
    """The one convincing candidate. `doubt` is the refusal if there is none, with the option at its end."""
    if len(candidates) == 1 and candidates[0].prior >= CERTAIN:
        return candidates[0]
    scored = sorted(((score(each), each) for each in candidates), key=lambda pair: -pair[0])
    ranked = [each for _, each in scored]
    if not scored or scored[0][0] < CONVINCING:
        raise refusal(doubt, ranked)
    first = ranked[0]
    close = [each for value, each in scored if value > scored[0][0] - LEAD]
    if rival := next((each for each in close[1:] if _edges(each) != _edges(first)), None):
        raise tie([first, rival, *(each for each in ranked[1:] if each is not rival)])
    return next(each for each in candidates if any(each is other for other in close))


def tie(candidates: Sequence[Candidate]) -> AmbiguousFile:
    """The refusal where the first two candidates are both convincing."""
    first, second = candidates[:2]
    option = next(
        key for key in first.options | second.options if first.options.get(key) != second.options.get(key)
    )
    return refusal(
        f"The file could be read as {first.title}, or as {second.title}; say which (option {option}).",
        candidates,
    )


def refusal(message: str, candidates: Sequence[Candidate]) -> AmbiguousFile:
    error = AmbiguousFile(message)
    error.candidates = tuple(
        (replace(each, links=_excerpt(each.links)), count(each.links))
        for each in candidates[:_MOST_OFFERED]
        if each.links
    )
    return error


def _edges(candidate: Candidate) -> set[frozenset[Hashable]]:
    return {frozenset(link) for link in candidate.links if link[0] != link[1]}


def _excerpt(links: Sequence[Link]) -> list[Link]:
    """Breadth first, as the first rows alone of a large tree would look like loose pairs."""
    graph = nx.Graph(link for link in links[:100_000] if link[0] != link[1])
    found: list[Link] = []
    for component in nx.connected_components(graph):
        found += islice(nx.edge_bfs(graph, min(component, key=str)), _MOST_DRAWN - len(found))
        if len(found) == _MOST_DRAWN:
            break
    return found
