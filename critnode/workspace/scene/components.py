"""The surviving components of a drawing: their members, colours and captions."""

from collections import Counter, defaultdict
from functools import cached_property

import networkx as nx
import numpy as np

from critnode.model.numbers import percent, rounded, show, unscale
from critnode.model.subgraph import Subgraph
from critnode.workspace.scene.marks import GREY, PALETTE, SUPPLIED
from critnode.workspace.state import Workspace


class Components:
    """They are numbered from the one with the most nodes."""

    def __init__(self, workspace: Workspace, left: Subgraph) -> None:
        self.workspace, self.left = workspace, left
        network = left.instance.network
        alive = ~left.gone[: network.n]
        sizes = np.bincount(left.piece[alive], minlength=network.n)
        self._pieces = np.argsort(-sizes, kind="stable")
        #: Each node's component, or -1 if it is removed.
        self.group: list[int] = np.where(alive, np.argsort(self._pieces)[left.piece], -1).tolist()
        self.members: list[list[str]] = [[] for _ in range(np.count_nonzero(sizes))]
        for label, number in zip(network.labels, self.group, strict=True):
            if number >= 0:
                self.members[number].append(str(label))
        sources = workspace.arguments.get("sources", ())
        #: Those that hold a source; empty unless sources count.
        self.fed = {self.group[network.index[v]] for v in sources} - {-1}

    def cut_off(self, number: int) -> bool:
        return bool(self.fed) and number >= 0 and number not in self.fed

    @cached_property
    def broken(self) -> list[tuple[int, int]]:
        """The ends of the edges that are cut or lost."""
        network, broken = self.left.instance.network, ~self.left.kept_edges
        return list(zip(network.tail[broken].tolist(), network.head[broken].tolist(), strict=True))

    def colours(self) -> list[str]:
        """Components that meet at a removal get different colours, as far as the palette goes."""
        group, members = self.group, self.members
        if self.fed:
            return [SUPPLIED if number in self.fed else GREY for number in range(len(members))]
        # A meeting is a cut edge or a removed node; its negative number tells it from the components.
        meetings = nx.empty_graph(len(members))
        for place, (u, v) in enumerate(self.broken, len(group)):
            for near, far in ((u, v), (v, u)):
                if group[near] >= 0 and len(members[group[near]]) > 1:
                    meetings.add_edge(group[near], ~(place if group[far] >= 0 else far))
        colours = [GREY] * len(members)
        overall: Counter[str] = Counter()
        uses: defaultdict[int, Counter[str]] = defaultdict(Counter)
        for first, names in enumerate(members):
            if len(names) > 1 and colours[first] == GREY:
                # Spreading outward, each component of a tree has just one meeting with colours in it.
                for number in (first, *(x for _, x in nx.bfs_edges(meetings, first) if x >= 0)):
                    around = [uses[meeting] for meeting in meetings[number]]
                    colours[number] = min(
                        PALETTE, key=lambda c: (sum(each[c] for each in around), overall[c])
                    )
                    for each in (overall, *around):
                        each[colours[number]] += 1
        return colours

    def captions(self) -> list[str]:
        used, instance, count = self.workspace.arguments, self.left.instance, len(self.members)
        columns = []
        if self.fed:
            columns.append(["cut off" if self.cut_off(number) else "supplied" for number in range(count)])
        if "population" in used:
            word, total = population_name(self.workspace), int(instance.mass.sum())
            masses = self.left.piece_mass[self._pieces[:count]].tolist()
            scale = round(instance.cost_scale**0.5)
            words = {x: f"{word} {rounded(unscale(x, scale))} ({percent(x, total)})" for x in set(masses)}
            columns.append([words[mass] for mass in masses])
        elif "important" in used:
            inside = Counter(self.group[instance.network.index[v]] for v in used["important"])
            columns.append([f"{show(inside[number])} important" for number in range(count)])
        return list(map(" · ".join, zip(*columns, strict=True))) or [""] * count


def population_name(workspace: Workspace) -> str:
    return workspace.drawing.headings.get("population", "population")
