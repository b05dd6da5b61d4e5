"""The table of methods.

A method is a module with two functions:

- `obstacle(instance) -> str | None`: why it does not apply or would blow up, as a clause that follows
  "cannot solve this problem:". It is quick, and imports neither Numba nor HiGHS.
- `run(instance, control) -> Answer`: it may raise `Stopped` through `control.check()`, or
  `UnsupportedProblem` with such a clause when it finds out midway that it would outgrow its limits.
"""

from dataclasses import dataclass
from importlib import import_module

from critnode.model.control import Control
from critnode.model.instance import Instance
from critnode.model.measures import MEASURES
from critnode.solvers.answer import Answer


@dataclass(frozen=True)
class Method:
    name: str
    #: Inside critnode.solvers; imported on first use.
    module: str
    exact: bool
    summary: str
    measures: tuple[str, ...] = ("pairs",)
    #: It has kernels, which are loaded before it is timed.
    compiled: bool = False

    def obstacle(self, instance: Instance) -> str | None:
        if instance.measure not in self.measures:
            return f"it only takes the measure {' or '.join(map(repr, self.measures))}"
        return import_module(f"critnode.solvers.{self.module}").obstacle(instance)

    def run(self, instance: Instance, control: Control) -> Answer:
        return import_module(f"critnode.solvers.{self.module}").run(instance, control)


_ALL = tuple(MEASURES)
_ROWS = (
    Method(
        "frontier",
        "frontier",
        True,
        "Keeps only the states of each subtree that could still be best.",
        compiled=True,
    ),
    Method("path", "thesis.path", True, "Spaces the removals evenly along a path (thesis, chapter 2)."),
    Method(
        "recurrence", "thesis.recurrence", True, "Fills the F and G tables of the thesis (chapters 3 and 5)."
    ),
    Method(
        "subdivision", "thesis.subdivision", True, "Puts a node on each edge, then removes nodes (chapter 4)."
    ),
    Method("leaves", "thesis.leaves", True, "Tracks the boundary of the root's component (chapter 6)."),
    Method("distance", "thesis.distance", True, "Counts the attached nodes at each depth (chapter 8)."),
    Method("mip", "mip", True, "Solves the strongest integer programme for the case with HiGHS."),
    Method("mip-textbook", "mip.textbook", True, "Solves the integer programmes as printed (chapter 7)."),
    Method("exhaustive", "exhaustive", True, "Tries every set of removals that the limits allow.", _ALL),
    Method("degree", "baselines.degree", False, "Removes the elements with the most neighbours first."),
    Method("betweenness", "baselines.betweenness", False, "Removes the elements on the most paths first."),
    Method("greedy", "baselines.greedy", False, "Takes the best single removal, again and again."),
)
METHODS = {method.name: method for method in _ROWS}
