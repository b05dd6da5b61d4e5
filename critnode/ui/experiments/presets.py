"""Experiments that answer one question each, in well under a minute."""

from typing import NamedTuple

from critnode.analysis.experiments.spec import Spec


class Preset(NamedTuple):
    about: str
    #: The view that answers the question.
    view: str
    spec: Spec


PRESETS = {
    "How does the time grow?": Preset(
        "The thesis's tables, an integer programme and the frontier method on ever larger random trees.",
        "Time",
        Spec("random", [25, 50, 100, 200, 400], 5, ["frontier", "recurrence", "mip"], seeds=3, time_limit=5),
    ),
    "How good are the shortcuts?": Preset(
        "Three common rules of thumb against the proven optimum, on four kinds of tree.",
        "Gap",
        Spec(
            ["random", "preferential", "caterpillar", "balanced"],
            200,
            "5%",
            ["frontier", "greedy", "betweenness", "degree"],
            seeds=5,
            time_limit=5,
        ),
    ),
    "Which trees break first?": Preset(
        "The pairs that stay connected in five kinds of tree, as more and more nodes may be removed.",
        "Fragility",
        Spec(
            ["path", "caterpillar", "random", "balanced", "preferential"],
            200,
            [1, 2, 4, 8, 16, 32],
            "frontier",
            seeds=3,
            time_limit=5,
        ),
    ),
}
