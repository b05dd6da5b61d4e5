"""Runs a method on its kernels, in a thread that can be stopped."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import numpy as np

from critnode.model.control import Control, Progress, Stopped
from critnode.model.instance import Instance
from critnode.model.numbers import unscale
from critnode.solvers.compiled.kernels import Kernels, warn_once
from critnode.solvers.compiled.types import DONE, STOPPED

T = TypeVar("T")

_POLL_SECONDS = 0.05
#: How long stopped work has to hand in its best answer.
_GRACE_SECONDS = 0.6
#: Loading the compiled kernels takes about as long as plain Python does on this many nodes, or seconds.
_MOST_INTERPRETED, _PATIENCE = 2000, 0.5
_COMPILER_START_SECONDS = 5.0
_interpreted_seconds = 0.0
_STILL_COMPILING = (
    "The time limit ran out while the solvers were being compiled, so they ran as plain Python. "
    "That happens once for each installation; solve again in a minute."
)


class TooLarge(Exception):
    """The work or the memory allowed is used up."""


class Runner:
    """What a method needs from its surroundings. `kernels` are compiled or not, with the same results.

    It reports to `control` in the instance's integer units.
    """

    def __init__(self, kernels: Any) -> None:
        self.kernels = kernels
        self.stop = np.zeros(1, np.uint8)
        self.control = Control(progress=self._note, cancel=lambda: bool(self.stop[0]))
        self.latest = Progress("Preparing the network")

    def _note(self, progress: Progress) -> None:
        self.latest = progress

    def finished(self, status: int) -> bool:
        """Whether a kernel got to its end; False when it needs more room."""
        if status == STOPPED:
            raise Stopped
        return status == DONE


def perform(kernels: Kernels, work: Callable[[Runner], T], instance: Instance, control: Control) -> T:
    """The result of `work`, which is the same whichever kernels it gets.

    It starts on plain Python rather than wait for the compiler, and starts over once that is done.
    """
    control.check()
    large = instance.network.n > _MOST_INTERPRETED
    if large or _interpreted_seconds > _PATIENCE:
        _load(kernels, control)
    while True:
        runner = Runner(kernels.current())
        outcome = _in_thread(work, runner)
        try:
            overtaken = _watch(outcome, runner, kernels, instance, control)
        finally:
            runner.stop[0] = 1
        if not overtaken:
            break
    if not wait([outcome], _GRACE_SECONDS).done:
        raise Stopped
    if large and not control.should_stop():
        kernels.hear_compiler(min(control.remaining, _COMPILER_START_SECONDS))
    return outcome.result()


def _load(kernels: Kernels, control: Control, lost: float = 0.0) -> bool:
    """The time limit is for solving: loading is added to it, and so are the seconds `lost` before."""
    started = time.perf_counter()
    if loaded := kernels.load():
        control.extend(time.perf_counter() - started + lost)
    return loaded


def _in_thread(work: Callable[[Runner], T], runner: Runner) -> Future[T]:
    """The caller's thread stays free for its hooks and for Ctrl-C."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work(runner))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, name="kernels", daemon=True).start()
    return outcome


def _watch(
    outcome: Future[Any], runner: Runner, kernels: Kernels, instance: Instance, control: Control
) -> bool:
    """Pass progress on until the work ends or must stop; True if it should move to compiled kernels."""
    global _interpreted_seconds
    interpreted, waited = runner.kernels is kernels.interpreted, 0.0
    while True:
        started = time.perf_counter()
        if wait([outcome], min(_POLL_SECONDS, control.remaining)).done:
            _interpreted_seconds += interpreted * (time.perf_counter() - started)
            return False
        if interpreted:
            waited += (lap := time.perf_counter() - started)
            _interpreted_seconds += lap
            late = not control.remaining
            if (late or _interpreted_seconds > _PATIENCE) and _load(kernels, control, min(waited, _PATIENCE)):
                return True
            if late and kernels.compiling:
                warn_once(_STILL_COMPILING)
        if control.should_stop():
            return False
        latest, scale = runner.latest, instance.cost_scale
        best, bound = (None if x is None else unscale(x, scale) for x in (latest.best, latest.bound))
        control.report(latest.message, latest.fraction, best, bound, latest.elements)
