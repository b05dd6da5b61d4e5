"""One piece of heavy work, as its visitor sees it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from critnode.model.control import Progress
from critnode.model.errors import CritnodeError
from critnode.workers.worker import Cancelled, Task


class Presence:
    """Whether a visitor is still there; without `alive`, they always are."""

    def __init__(self, alive: Callable[[], bool] | None) -> None:
        self._alive = alive
        self._seen = time.monotonic()

    def gone(self, patience: float) -> bool:
        """True once they have not been seen for `patience` seconds."""
        # One visitor's broken check must not stop the thread that serves all of them.
        with suppress(Exception):
            if self._alive is None or self._alive():
                self._seen = time.monotonic()
                return False
        return time.monotonic() - self._seen > patience


class Job:
    """Pages read and cancel a job; the pool moves it along through the methods at the end."""

    def __init__(self, task: Task, owner: str, alive: Callable[[], bool] | None) -> None:
        self.task: Task | None = task
        self.owner = owner
        self.progress: Progress | None = None
        #: Why it was asked to stop; its value, if it has one, is then only the best so far.
        self.interruption: CritnodeError | None = None
        #: It has given up its worker once, and now waits behind the jobs that have not had a turn.
        self.overtaken = False
        self._presence = Presence(alive)
        self._started: float | None = None
        self._ended: float | None = None
        self._value: Any = None
        self._error: CritnodeError | None = None
        self._wanted = True
        self._done = threading.Event()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def waiting(self) -> bool:
        """Queued behind others."""
        return self._started is None and not self.done

    @property
    def elapsed(self) -> float:
        """Seconds spent running; time in the queue does not count."""
        started = self._started
        return 0.0 if started is None else (self._ended or time.monotonic()) - started

    def wait(self, timeout: float | None = None) -> bool:
        """Whether it is done, after at most `timeout` seconds."""
        return self._done.wait(timeout)

    def result(self) -> Any:
        """Wait for the task's value, or raise a `CritnodeError` that says why there is none."""
        self.wait()
        if self._error is not None:
            raise self._error.with_traceback(None)
        return self._value

    def cancel(self) -> None:
        """Ask for the best answer so far. A task that does not respond is killed after a short grace."""
        self.interrupt(Cancelled("The work was cancelled before it had an answer."))

    def abandon(self) -> None:
        """Stop it and keep nothing: nobody wants the result."""
        self._wanted = False
        self.cancel()

    def interrupt(self, reason: CritnodeError) -> None:
        if not self.done and self.interruption is None:
            self.interruption = reason

    def look_for_visitor(self, patience: float) -> None:
        if self._presence.gone(patience):
            self._wanted = False
            self.interrupt(Cancelled("The work was stopped because its page was closed."))

    def begin(self) -> None:
        self._started = time.monotonic()

    def report(self, progress: Progress) -> None:
        self.progress = progress

    def start_over(self) -> None:
        self._started, self.progress, self.overtaken = None, None, True

    def end(self, value: Any, error: CritnodeError | None) -> None:
        self._value, self._error = (value, error) if self._wanted else (None, self.interruption or error)
        self._ended, self.task, self._presence = time.monotonic(), None, Presence(None)
        self._done.set()
