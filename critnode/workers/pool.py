"""Who gets a worker, and for how long."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from critnode.model.errors import CritnodeError
from critnode.model.numbers import counted
from critnode.solvers.compiled.warm_up import warm_solvers
from critnode.workers.job import Job
from critnode.workers.limits import Limits
from critnode.workers.worker import Cancelled, Crashed, OutOfTime, Task, Worker

_TICK = 0.1


class Pool:
    """A free worker goes to the owner with the fewest jobs running, and among those to the first comer.

    When long jobs hold every worker and a new job waits, the youngest of them gives way. It starts over
    once it can do so and still leave one worker to short jobs.
    """

    def __init__(self, limits: Limits, low_priority: bool = True) -> None:
        self.limits, self._low_priority = limits, low_priority
        self._lock = threading.RLock()
        self._queue: list[Job] = []
        self._running: list[Job] = []
        self._idle: list[Worker] = []
        self._giving_way: Job | None = None
        self._watching = False
        self._used = False

    def start(self, task: Task, owner: str, alive: Callable[[], bool] | None = None) -> Job:
        """Queue `task`, a picklable callable that takes the keywords `progress` and `cancel`.

        `owner` identifies the visitor. `alive` is asked, from another thread, whether they are still there.
        A task may be started over to let shorter ones pass, so it must have no side effects.
        """
        job = Job(task, owner, alive)
        with self._lock:
            self._used = True
            self._queue.append(job)
            self._dispatch()
            if not self._watching:
                self._watching = True
                threading.Thread(target=self._watch, name="critnode-pool", daemon=True).start()
        return job

    def warm_up(self) -> None:
        """Have one worker load and compile the solvers ahead of need; only the first call does anything."""
        with self._lock:
            if not self._used:
                self.start(warm_solvers, owner="")

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                jobs = self._queue + self._running
                if not jobs:
                    self._watching = False
                    return
            for job in jobs:
                job.look_for_visitor(self.limits.gone_seconds)
            with self._lock:
                self._dispatch()

    def _dispatch(self) -> None:
        for job in [job for job in self._queue if job.interruption is not None]:
            self._queue.remove(job)
            job.end(None, job.interruption)
        while len(self._running) < self.limits.workers and (chosen := self._next()) is not None:
            self._queue.remove(chosen)
            self._running.append(chosen)
            chosen.begin()
            threading.Thread(target=self._attend, args=(chosen,), name="critnode-job", daemon=True).start()
        blocked = self._long_jobs() == self.limits.workers > 1
        if blocked and self._giving_way is None and any(not job.overtaken for job in self._queue):
            self._giving_way = self._running[-1]

    def _long_jobs(self) -> int:
        turn = self.limits.turn_seconds
        return sum(
            job.interruption is None and (job.overtaken or job.elapsed > turn) for job in self._running
        )

    def _next(self) -> Job | None:
        held = Counter(job.owner for job in self._running)
        room_for_long = self._long_jobs() < self.limits.workers - 1
        ready = [job for job in self._queue if room_for_long or not job.overtaken]
        return min(ready, key=lambda job: held[job.owner], default=None)

    def _attend(self, job: Job) -> None:
        gave_way = False

        def stop() -> CritnodeError | None:
            nonlocal gave_way
            if job.elapsed > self.limits.job_seconds:
                job.interrupt(self._out_of_time())
            gave_way = job.interruption is None and job is self._giving_way
            return Cancelled("It gave way.") if gave_way else job.interruption

        value, error = self._run(job, stop)
        with self._lock:
            self._running.remove(job)
            if job is self._giving_way:
                self._giving_way = None
            if gave_way and job.interruption is None:
                job.start_over()
                self._queue.append(job)
            else:
                job.end(value, error)
            self._dispatch()

    def _run(self, job: Job, stop: Callable[[], CritnodeError | None]) -> tuple[Any, CritnodeError | None]:
        assert job.task is not None
        worker = None
        try:
            worker = self._take_worker()
            return worker.run(job.task, stop, self.limits.job_megabytes, job.report), None
        except CritnodeError as error:
            return None, error
        except Exception as error:
            logging.getLogger(__name__).exception("A job could not be run")
            return None, Crashed(f"The work could not be run ({type(error).__name__}: {error}).")
        finally:
            if worker is not None:
                self._put_back(worker)

    def _take_worker(self) -> Worker:
        with self._lock:
            while self._idle:
                if (worker := self._idle.pop()).usable:
                    return worker
        return Worker(self._low_priority)

    def _put_back(self, worker: Worker) -> None:
        # Memory that one job left behind would count against the next.
        if worker.usable and worker.megabytes < self.limits.job_megabytes / 2:
            with self._lock:
                self._idle.append(worker)
        else:
            worker.close()

    def _out_of_time(self) -> OutOfTime:
        return OutOfTime(
            f"The work ran out of time (this server allows {counted(self.limits.job_seconds, 'second')}); "
            "try a smaller graph or budget, or use the command line."
        )
