"""What is exported: a graph, its problem and, if there is one, the solution."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from critnode.model.errors import InvalidProblem
from critnode.model.network import Label
from critnode.model.numbers import Number, show, unscale
from critnode.model.problem import Problem
from critnode.model.solution import Solution
from critnode.workspace import edits
from critnode.workspace.drawing import node_names
from critnode.workspace.scene import Scene, build_scene
from critnode.workspace.state import Settings, Workspace


@dataclass(frozen=True)
class Report:
    """`source` is the workspace or graph that was solved; it supplies places, names and attributes.

    Each part is worked out when an export first asks for it.
    """

    source: Workspace | nx.Graph
    solution: Solution | None = None

    @property
    def answer(self) -> Solution:
        if self.solution is None:
            raise InvalidProblem("There is no solution to export; solve the problem first.")
        return self.solution

    @property
    def problem(self) -> Problem:
        if self.solution is None and isinstance(self.source, Workspace):
            return self.source.problem
        return self.answer.problem

    @property
    def title(self) -> str:
        """Empty when it has none."""
        title = self.source.title if isinstance(self.source, Workspace) else str(self.source.name)
        return "" if title == Workspace.title else title

    @property
    def verdict(self) -> str:
        """What the removals achieve, and whether that is proven to be the best; empty without a solution."""
        solution = self.solution
        if solution is None:
            return ""
        if solution.status == "optimal":
            return f"{solution.summary()} This is optimal."
        side = "at most" if solution.problem.sense == "max" else "at least"
        bound = "" if solution.bound is None else f": the optimum is {side} {show(solution.bound)}"
        return f"{solution.summary()} This is not proven to be the best{bound}."

    def weights(self) -> list[Number]:
        """What removing each element costs: the nodes in the problem's order, then the edges."""
        instance = self.problem.instance
        return [unscale(weight, instance.weight_scale) for weight in instance.weight.tolist()]

    @cached_property
    def scene(self) -> Scene:
        source, solution = self.source, self.solution
        nodes, edges = (solution.removed_nodes, solution.removed_edges) if solution else ((), ())
        if isinstance(source, Workspace):
            return build_scene(source, map(str, nodes), [(str(u), str(v)) for u, v in edges])
        name = node_names(source)
        workspace = _as_workspace(source, name, self.problem) if solution else Workspace.from_graph(source)
        scene = build_scene(workspace, map(name.__getitem__, nodes), [(name[u], name[v]) for u, v in edges])
        # A workspace counts pairs in one way at a time, but a problem may have important nodes as well.
        for node in (solution and not scene.overview and solution.problem.important) or ():
            scene.nodes[name[node]].important = True
        return scene


def _as_workspace(graph: nx.Graph, name: Mapping[Label, str], problem: Problem) -> Workspace:
    """The graph with the problem's weights and marks, to be drawn."""
    count = (
        "listed" if problem.pair_costs is not None else "all" if problem.population is None else "population"
    )
    settings = Settings(problem.remove, count=count, max_distance=1 if problem.instance.windowed else None)
    workspace = Workspace.from_graph(graph, settings=settings, pair_costs=problem.pair_costs)

    def named(values: Mapping[Any, Any], on_edges: bool) -> dict[Any, Any]:
        return {(name[key[0]], name[key[1]]) if on_edges else name[key]: x for key, x in values.items()}

    for argument in ("node_weight", "population", "edge_weight", "edge_length"):
        values = named(column(problem, argument), argument.startswith("edge"))
        workspace = edits.assign(workspace, argument.split("_")[-1], values)
    for argument in ("protected_nodes", "forced_nodes", "protected_edges", "forced_edges"):
        values = named(dict.fromkeys(getattr(problem, argument), True), argument.endswith("edges"))
        workspace = edits.assign(workspace, argument.split("_")[0], values)
    return workspace


def column(problem: Problem, argument: str) -> Mapping[Any, Any]:
    """The weights, populations or lengths of a problem by node or edge; empty if it has none."""
    given = getattr(problem, argument)
    if not isinstance(given, str):
        return given or {}
    read = nx.get_edge_attributes if argument.startswith("edge") else nx.get_node_attributes
    return read(problem.graph, given)
