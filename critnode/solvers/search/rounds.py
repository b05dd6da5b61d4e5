"""Runs a search in rounds of growing work, on as many threads as it may use."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from critnode.model.control import Stopped
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner

_MESSAGE = "Searching for better answers"
#: Each run gets this share of the work that its thread has done so far.
_GROWTH = 0.15


class Plan(NamedTuple):
    work: float
    #: The runs in a round. The answer depends on this, but not on the threads.
    width: int = 1
    threads: int = 1


class Search(Protocol):
    #: What a run needs to get anywhere.
    least_work: int

    @property
    def finished(self) -> bool:
        """Whether nothing better can exist."""

    def answer(self) -> Answer: ...

    def next_run(self, work: int) -> Callable[[], Any]:
        """A run, which may go on beside others."""

    def absorb(self, result: Any) -> None: ...


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    cap = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return max(1, min(cores, int(cap))) if cap.isdecimal() else cores


def improve(search: Search, runner: Runner, plan: Plan) -> Answer:
    """The best answer after the planned work, or once stopped."""
    (work, width, threads), done = plan, 0
    with ThreadPoolExecutor(threads, "search") as pool, suppress(Stopped):
        while done < work and not search.finished and not runner.stop[0]:
            each = int(min(max(search.least_work, _GROWTH * done / width), (work - done) / width + 1))
            answer, fraction = search.answer(), done / work if work < float("inf") else None
            runs = [pool.submit(search.next_run(each)) for _ in range(width)]
            while True:
                runner.control.report(_MESSAGE, fraction, answer.value, elements=answer.elements)
                if not wait(runs, 0.05).not_done:
                    break
            for run in runs:
                search.absorb(run.result())
            done += each * width + search.least_work // 10
    return search.answer()
