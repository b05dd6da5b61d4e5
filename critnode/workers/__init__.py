"""The pool of worker processes, whose time and memory are bounded. A server shares one among its visitors."""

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
    return shared_pool().start(task, owner, alive)


def warm_up() -> None:
    shared_pool().warm_up()
