"""The parent's handle on one reusable worker process.

`multiprocessing` would run the main script again in each child, which under Streamlit is a page, and its
pools can neither kill one task nor survive its crash. So a worker is a plain subprocess on two pipes.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, cast

import psutil

from critnode.model.control import ProgressHook
from critnode.model.errors import CritnodeError
from critnode.workers.child import received, send

#: Picklable, and called with the keywords `progress` and `cancel`.
Task = Callable[..., Any]

#: Seconds that a task has to end by itself once it is asked to.
GRACE = 2.0
_POLL = 0.05
# Ctrl+C reaches every process of a terminal, but what it means is for the parent to decide.
_BOOT = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from critnode.workers.child import serve; serve()"
)
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class Cancelled(CritnodeError):
    """The work was stopped on request before it had an answer."""


class OutOfTime(CritnodeError):
    """The work reached its time limit without an answer."""


class OutOfMemory(CritnodeError):
    """The work outgrew its memory limit."""


class Crashed(CritnodeError):
    """The work raised an unexpected exception, or its process died."""


class Worker:
    """Runs one task at a time. The process ends with `close`, with this object, or with its parent."""

    def __init__(self, low_priority: bool = False) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ, PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path))),
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) if low_priority else 0,
        )
        self._orders = cast(IO[bytes], self._process.stdin)
        self._pid = self._process.pid
        self.close = weakref.finalize(self, _kill, self._process, self._orders)
        if low_priority and sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._pid, min(19, os.nice(0) + 10))
        self._replies: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
        threading.Thread(target=_relay, args=(self._process.stdout, self._replies), daemon=True).start()

    @property
    def usable(self) -> bool:
        return self._process.poll() is None

    @property
    def megabytes(self) -> float:
        try:
            return psutil.Process(self._pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0.0

    def run(
        self,
        task: Task,
        stop: Callable[[], CritnodeError | None],
        megabytes: float,
        progress: ProgressHook = None,
    ) -> Any:
        """The task's value; whatever goes wrong is a `CritnodeError`.

        Once `stop` returns an error the task is cancelled. That error is raised if the task then ends
        without a value, or has to be killed.
        """
        self._tell("run", task)
        reason, kill_at = None, 0.0
        while True:
            kind, value = self._next_reply()
            if kind == "value":
                return value
            if kind == "error":
                raise value
            if kind == "crashed":
                raise Crashed(f"The work crashed, which is a bug in critnode ({value}).")
            if kind == "progress" and progress is not None:
                progress(value)
            if kind == "memory" or self.megabytes > megabytes:
                self.close()
                raise OutOfMemory(
                    f"The work ran out of memory (the limit is {megabytes:,.0f} MB); "
                    "try a smaller graph or budget."
                )
            if kind == "stopped":
                raise reason or Cancelled("The work was stopped before it had an answer.")
            if kind == "ended" or (reason is not None and time.monotonic() > kill_at):
                self.close()
                raise reason or Crashed("The work crashed: its process ended without an answer.")
            if reason is None and (reason := stop()) is not None:
                kill_at = time.monotonic() + GRACE
                self._tell("cancel")

    def _tell(self, kind: str, value: object = None) -> None:
        # A dead process is noticed, and reported, where its replies end.
        with suppress(OSError):
            send(self._orders, kind, value)

    def _next_reply(self) -> tuple[str, Any]:
        try:
            kind, payload = self._replies.get(timeout=_POLL)
        except Empty:
            return "silent", None
        value = pickle.loads(payload)
        if kind == "ready":
            # In a virtual environment on Windows, the process that was started is only a launcher.
            self._pid = value
        return kind, value


def _relay(pipe: IO[bytes], replies: SimpleQueue[tuple[str, bytes]]) -> None:
    for message in received(pipe):
        replies.put(message)
    replies.put(("ended", pickle.dumps(None)))


def _kill(process: subprocess.Popen[bytes], orders: IO[bytes]) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        orders.close()
