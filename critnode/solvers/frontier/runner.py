"""Runs kernels within a memory limit, in a thread that can be stopped."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import numpy as np

from critnode.model.control import Control, Progress, Stopped
from critnode.model.instance import Instance
from critnode.model.numbers import unscale
from critnode.solvers.frontier import compiling
from critnode.solvers.frontier.kernels.types import DONE, STOPPED, Points

T = TypeVar("T")

#: A state takes 40 bytes, and scratch space a tenth more.
MOST_STATES = 30_000_000
_POLL_SECONDS = 0.05
#: How long stopped work has to hand in its best answer.
_GRACE_SECONDS = 0.6
#: Loading the compiled kernels takes about as long as plain Python does on this many nodes, or seconds.
_MOST_INTERPRETED, _PATIENCE = 2000, 0.5
_interpreted_seconds = 0.0


class TooLarge(Exception):
    """The work or the memory allowed is used up."""


class Runner:
    """What the search needs from its surroundings. `kernels` are compiled or not, with the same results."""

    def __init__(self, kernels: Any) -> None:
        self.kernels = kernels
        self.stop = np.zeros(1, np.uint8)
        self.control = Control(progress=self._note, cancel=lambda: bool(self.stop[0]))
        self.latest = Progress("Preparing the tree")

    def _note(self, progress: Progress) -> None:
        self.latest = progress

    def finished(self, status: int) -> bool:
        """Whether a kernel got to its end; False when it needs more room."""
        if status == STOPPED:
            raise Stopped
        return status == DONE


def perform(work: Callable[[Runner], T], instance: Instance, control: Control) -> T:
    """The result of `work`, which is the same whichever kernels it gets.

    It starts on plain Python rather than wait for the compiler, and starts over once that is done.
    """
    while True:
        control.check()
        slow = instance.network.n > _MOST_INTERPRETED or _interpreted_seconds > _PATIENCE
        if slow and compiling.cached():
            compiling.load()
        runner = Runner(compiling.current())
        outcome = _in_thread(work, runner)
        try:
            overtaken = _watch(outcome, runner, instance.cost_scale, control)
        finally:
            runner.stop[0] = 1
        if not overtaken:
            break
    if not wait([outcome], _GRACE_SECONDS).done:
        raise Stopped
    return outcome.result()


def _in_thread(work: Callable[[Runner], T], runner: Runner) -> Future[T]:
    """The caller's thread stays free for its hooks and for Ctrl-C."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work(runner))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, name="frontier", daemon=True).start()
    return outcome


def _watch(outcome: Future[Any], runner: Runner, cost_scale: int, control: Control) -> bool:
    """Pass progress on until the work ends or must stop; True if it should move to compiled kernels."""
    global _interpreted_seconds
    interpreted = runner.kernels is compiling.INTERPRETED
    while True:
        started = time.perf_counter()
        done = wait([outcome], min(_POLL_SECONDS, control.remaining)).done
        _interpreted_seconds += interpreted * (time.perf_counter() - started)
        if done or control.should_stop():
            return False
        if interpreted and _interpreted_seconds > _PATIENCE and compiling.cached():
            return True
        latest = runner.latest
        costs = (None if x is None else unscale(int(x), cost_scale) for x in (latest.best, latest.bound))
        control.report(latest.message, latest.fraction, *costs)


def more_room(states: int, in_use: int = 0) -> int:
    """The size to try next. Memory that is never written is never taken, so the steps can be large."""
    if states >= MOST_STATES - in_use:
        raise TooLarge
    return min(8 * states, MOST_STATES - in_use)


def points(size: int) -> Points:
    return Points(np.empty(size), np.empty(size), np.empty(size, np.int32), np.empty(size, np.int32))
