"""Work that may take a while: done on the spot when quick, else in a worker process."""

from critnode.ui.parts.jobs.slots import (
    WAITING,
    abandon,
    abandon_unwanted,
    forget,
    progress_bar,
    run,
    run_once,
    running,
    visitor,
)
from critnode.ui.parts.jobs.solving import hold, solution

__all__ = [
    "WAITING",
    "abandon",
    "abandon_unwanted",
    "forget",
    "hold",
    "progress_bar",
    "run",
    "run_once",
    "running",
    "solution",
    "visitor",
]
