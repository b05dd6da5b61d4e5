"""One visitor's experiment: its settings, the rows so far, and the runs under way."""

from dataclasses import asdict, dataclass, field
from typing import Any

import streamlit as st

from critnode import workers
from critnode.analysis.experiments.runs import Row, Run, settled
from critnode.analysis.experiments.spec import Spec, meaningless
from critnode.model.errors import InvalidProblem
from critnode.solvers.registry import METHODS
from critnode.ui.experiments.batch import Batch
from critnode.ui.experiments.presets import PRESETS
from critnode.ui.parts import jobs

MOST_RUNS = 2000
MOST_NODES = 100_000


def settings_of(spec: Spec) -> dict[str, Any]:
    """A spec as the page's controls hold it."""
    lists = {
        name: list(map(str, getattr(spec, name))) for name in ("families", "sizes", "budgets", "methods")
    }
    return asdict(spec) | lists | {"seeds": len(spec.seeds)}


@dataclass
class Experiment:
    settings: dict[str, Any] = field(default_factory=lambda: settings_of(next(iter(PRESETS.values())).spec))
    #: Rows by their runs' identities. They outlast a change of settings, so only what is new is run.
    known: dict[Run, Row] = field(default_factory=dict)
    batch: Batch | None = None
    view: str = "Time"

    @property
    def running(self) -> bool:
        return self.batch is not None and self.batch.running

    @property
    def in_use(self) -> dict[str, Any]:
        return self.settings | meaningless(self.settings["measure"])

    @property
    def methods_offered(self) -> list[str]:
        return [
            "auto",
            *(name for name, each in METHODS.items() if self.settings["measure"] in each.measures),
        ]

    def change(self, name: str, value: Any) -> None:
        """The methods that a new measure rules out give way to `auto`."""
        self.settings[name] = value
        offered = self.methods_offered
        kept = (each if each in offered else "auto" for each in self.settings["methods"])
        self.settings["methods"] = list(dict.fromkeys(kept))

    def spec(self) -> Spec:
        """Raises `InvalidProblem`. A setting that does not apply is left out, but keeps its value."""
        limits, given = workers.shared_pool().limits, self.in_use
        minimising = given["sense"] == "min"
        given["separate_budgets"] &= minimising and given["remove"] == "both"
        given["max_weight"] = given["max_weight"] if minimising else 1
        given["time_limit"] = min(given["time_limit"], limits.job_seconds)
        given["memory_limit"] = limits.job_megabytes
        spec = Spec(**given)
        if spec.count > MOST_RUNS or max(spec.sizes) > MOST_NODES:
            raise InvalidProblem(
                f"This page takes up to {MOST_RUNS:,} runs on trees of up to {MOST_NODES:,} nodes; "
                "choose less, or use the command critnode experiment."
            )
        return spec

    def rows(self, spec: Spec) -> list[Row]:
        return list(settled(spec.runs(), self.known).values())

    def start(self, afresh: bool = False) -> None:
        """Make the runs that have no row yet, or all of them."""
        self.cancel()
        runs = self.spec().runs()
        kept = {} if afresh else settled(runs, self.known)
        wanted = {run.identity for run in runs}
        others = [(identity, row) for identity, row in list(self.known.items()) if identity not in wanted]
        self.known = dict(others[-MOST_RUNS:]) | {run.identity: row for run, row in kept.items()}
        if missing := [run for run in runs if run not in kept]:
            self.batch = Batch(missing, self.known, *jobs.visitor())

    def cancel(self) -> None:
        if self.batch is not None:
            self.batch.cancel()


def current() -> Experiment:
    if "experiment" not in st.session_state:
        st.session_state["experiment"] = Experiment()
    return st.session_state["experiment"]
