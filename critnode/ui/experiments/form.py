"""The controls that describe an experiment. They are locked while it runs."""

from functools import partial
from typing import Any

import streamlit as st

from critnode import workers
from critnode.analysis.experiments.spec import meaningless
from critnode.model.generators import FAMILIES
from critnode.model.measures.registry import MEASURES
from critnode.solvers.registry import title
from critnode.ui.experiments.state import MOST_RUNS, Experiment
from critnode.ui.parts import choosers, session
from critnode.ui.parts.number_box import number_box
from critnode.workspace.state import CHOICES

_SIZES = ["10", "25", "50", "100", "200", "400", "1000", "2000", "5000", "10000", "100000"]
_BUDGETS = ["1", "2", "3", "5", "10", "20", "50", "1%", "2%", "5%", "10%", "20%"]
_GOALS = {"min": "Break the most", "max": "Keep the most"}


def _tied(experiment: Experiment, name: str) -> dict[str, Any]:
    bound = session.bound(f"experiment.{name}", experiment.settings[name], partial(experiment.change, name))
    return bound | {"disabled": experiment.running}


def controls(experiment: Experiment) -> None:
    def several(label: str, name: str, usual: list[str], hint: str | None = None) -> None:
        options = list(dict.fromkeys([*usual, *experiment.settings[name]]))
        choosers.several(label, options, accept_new_options=bool(hint), help=hint, **_tied(experiment, name))

    settings = experiment.settings
    menu = st.popover(
        "Variant", icon=":material/tune:", width="stretch", key="experiment.menu", on_change="rerun"
    )
    st.caption(_variant_name(experiment.in_use), text_alignment="center")
    if menu.open:
        with menu:
            _variant(experiment)
    several("Tree families", "families", list(FAMILIES), "Type `spider:6` for a spider with six legs.")
    several("Sizes", "sizes", _SIZES, "Numbers of nodes. Type any other.")
    several("Budgets", "budgets", _BUDGETS, "Type any whole number, or a share of all the weight: `2.5%`.")
    choosers.several("Methods", experiment.methods_offered, format_func=title, **_tied(experiment, "methods"))
    longest = workers.shared_pool().limits.job_seconds
    settings["time_limit"] = min(settings["time_limit"], longest)
    seeds, limit = st.columns(2, gap="xsmall")
    with seeds:
        hint = "Trees of each family and size."
        _number(experiment, "Seeds", "seeds", low=1, high=MOST_RUNS, whole=True, help=hint)
    with limit:
        _number(experiment, "Seconds a run", "time_limit", low=min(0.1, longest), high=longest)


def _number(experiment: Experiment, label: str, name: str, **options: Any) -> None:
    value, store = experiment.settings[name], partial(experiment.change, name)
    number_box(label, f"experiment.{name}", value, store, disabled=experiment.running, **options)


def _variant(experiment: Experiment) -> None:
    choosers.buttons(
        "Remove",
        CHOICES["remove"],
        format_func=str.capitalize,
        width="stretch",
        **_tied(experiment, "remove"),
    )
    choosers.one("Measure", MEASURES, format_func=lambda x: MEASURES[x].title, **_tied(experiment, "measure"))
    unused = meaningless(experiment.settings["measure"])
    if "sense" not in unused:
        choosers.buttons(
            "Goal",
            CHOICES["sense"],
            format_func=_GOALS.__getitem__,
            width="stretch",
            **_tied(experiment, "sense"),
        )
    if experiment.in_use["sense"] == "min":
        if experiment.settings["remove"] == "both":
            st.toggle("Separate budgets", **_tied(experiment, "separate_budgets"))
        _number(experiment, "Random weights from 1 to", "max_weight", low=1, high=1_000_000, whole=True)
    if "important_share" not in unused:
        label = "Share of the nodes that are important"
        _number(experiment, label, "important_share", low=0.01, high=1, optional=True, placeholder="All")
    ends = {"min_distance": "Least distance", "max_distance": "Greatest distance"}
    if not unused.keys() & ends:
        for column, (name, label) in zip(st.columns(2, gap="xsmall"), ends.items(), strict=True):
            with column:
                _number(experiment, label, name, low=1, whole=True, optional=True, placeholder="Any")


def _variant_name(settings: dict[str, Any]) -> str:
    minimising = settings["sense"] == "min"
    traits = {
        MEASURES[settings["measure"]].title.lower(): settings["measure"] != "pairs",
        "keep the most": not minimising,
        "two budgets": minimising and settings["remove"] == "both" and settings["separate_budgets"],
        "weights": minimising and settings["max_weight"] > 1,
        "important set": settings["important_share"],
        "distance": settings["min_distance"] or settings["max_distance"],
    }
    return ", ".join([f"Remove {settings['remove']}", *filter(traits.get, traits)])
