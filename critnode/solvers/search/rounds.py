"""Runs a search in rounds of growing work, on as many threads as it may use."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import cycle
from typing import Any, NamedTuple, Protocol

from critnode.model.control import Stopped
from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner

_MESSAGE = "Searching for better answers"
#: Each run gets this share of the work that its thread has done so far.
_GROWTH = 0.15
#: Rounds take these shares of `most_work` in turn, since the best length differs between graphs.
_LENGTHS = (0.4, 1.0, 2.5)


class Plan(NamedTuple):
    work: float
    #: The runs in a round. The answer depends on this, but not on the threads.
    width: int = 1
    threads: int = 1


class Search(Protocol):
    #: What a run needs to get anywhere, and beyond what more runs are better than longer ones.
    least_work: int
    most_work: float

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
    lengths = cycle(_LENGTHS)
    with ThreadPoolExecutor(threads, "search") as pool:
        while done < work and not search.finished and not runner.stop[0]:
            length = max(search.least_work, min(_GROWTH * done / width, search.most_work * next(lengths)))
            each = int(min(length, (work - done) / width + 1))
            answer, fraction = search.answer(), done / work if work < float("inf") else None
            runs = [pool.submit(search.next_run(each)) for _ in range(width)]
            while True:
                runner.control.report(_MESSAGE, fraction, answer.value, elements=answer.elements)
                if not wait(runs, 0.05).not_done:
                    break
            for run in runs:
                with suppress(Stopped):
                    search.absorb(run.result())
            done += each * width + search.least_work // 10
    return search.answer()
