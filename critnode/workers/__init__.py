"""The server-wide home of heavy work: a bounded set of low-priority processes, shared by all visitors."""

import threading
from collections.abc import Callable

from critnode.workers.job import Job
from critnode.workers.limits import Limits
from critnode.workers.pool import Pool
from critnode.workers.worker import Task

__all__ = ["Job", "shared_pool", "start", "warm_up"]

_creating = threading.Lock()
_pool: Pool | None = None


def shared_pool() -> Pool:
    global _pool
    with _creating:
        if _pool is None:
            _pool = Pool(Limits.from_environment())
        return _pool


def start(task: Task, owner: str, alive: Callable[[], bool] | None = None) -> Job:
    """Queue `task`, a picklable callable that takes the keywords `progress` and `cancel`.

    `owner` identifies the visitor. `alive` is asked, from another thread, whether they are still there.
    A task may be started over to let shorter ones pass, so it must have no side effects.
    """
    return shared_pool().start(task, owner, alive)


def warm_up() -> None:
    """Have one worker load and compile the solvers ahead of need; only the first call does anything."""
    shared_pool().warm_up()
