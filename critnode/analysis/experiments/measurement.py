"""Times one run inside a worker process, and turns whatever goes wrong there into a row."""

import math
import sys
import time
from collections.abc import Callable
from functools import cache, partial

from critnode.analysis.experiments.runs import Row, Run, Status
from critnode.model.control import CancelHook, Control, Progress, ProgressHook
from critnode.model.errors import CritnodeError, UnsupportedProblem
from critnode.model.solution import Solution
from critnode.model.wording import intact_value
from critnode.solvers.compiled.warm_up import warm_solvers
from critnode.solvers.registry import METHODS
from critnode.solvers.solve import STAND_IN, solve
from critnode.workers.job import Job
from critnode.workers.limits import Limits
from critnode.workers.pool import Pool
from critnode.workers.worker import Cancelled, OutOfMemory, OutOfTime

_PREPARING, _SOLVING = "Preparing", "Solving"
#: Seconds for building the tree and compiling, and for a method to notice its time limit.
_PREPARATION, _OVERRUN = 600.0, 3.0
#: A run below this many seconds is mostly noise, so the fastest of three counts.
_BRIEF = 0.1


def measure(run: Run, progress: ProgressHook = None, cancel: CancelHook = None) -> Row:
    """Solve and time `run` in this process, leaving out imports, compiling and building the tree."""
    if run.method == "auto" or METHODS[run.method].compiled:
        _warm_once()
    rows: list[Row] = []
    while len(rows) < 3:
        loaded = len(sys.modules)
        rows.append(_attempt(run, progress, cancel))
        if len(sys.modules) == loaded and (rows[-1].seconds or 0) > _BRIEF:
            break
    return min(rows, key=lambda row: row.seconds or 0)


_warm_once = cache(warm_solvers)


def _attempt(run: Run, progress: ProgressHook, cancel: CancelHook) -> Row:
    announce = progress or (lambda _: None)
    announce(Progress(_PREPARING))
    # Built afresh, since a problem remembers what an earlier solve worked out about it.
    problem = run.problem()
    announce(Progress(_SOLVING))
    cpu = time.process_time()
    solution = solve(problem, run.method, run.time_limit, cancel=cancel)
    cpu = time.process_time() - cpu
    Control(cancel=cancel).check()
    limits = problem.instance.limits
    return Row(
        run,
        _status(run, solution),
        objective=solution.objective,
        bound=solution.bound,
        intact=intact_value(problem),
        spent=solution.spent,
        allowed=sum(limit.cap for limit in limits),
        total_weight=sum(int(limit.usage.sum()) for limit in limits),
        solved_by=solution.method,
        seconds=round(solution.runtime, 6),
        cpu_seconds=round(cpu, 6),
    )


def _status(run: Run, solution: Solution) -> Status:
    stood_in = solution.method == STAND_IN != run.method
    # HiGHS gives up a moment before its limit.
    # The search takes all the time that it gets, which is no time-out.
    cut_short = solution.status != "optimal" and solution.runtime >= 0.95 * run.time_limit
    cut_short &= run.method != "search"
    return "timeout" if stood_in or cut_short else solution.status


def _failure(run: Run, error: CritnodeError) -> Row:
    """The row of a run that ended without an answer."""
    kinds: dict[type, Status] = {
        OutOfTime: "timeout",
        OutOfMemory: "memory",
        UnsupportedProblem: "unsupported",
    }
    return Row(run, kinds.get(type(error), "failed"), note=" ".join(str(error).split()))


class Deadline:
    """Follows the reports of `measure` from outside, for a method that ignores its time limit."""

    def __init__(self, run: Run) -> None:
        self._limit = run.time_limit
        self._heard: Progress | None = None
        self._due = time.monotonic() + _PREPARATION

    def hear(self, report: Progress | None) -> None:
        if report is not self._heard:
            solving = report is not None and report.message == _SOLVING
            self._heard = report
            self._due = time.monotonic() + (self._limit + _OVERRUN if solving else _PREPARATION)

    def missed(self) -> OutOfTime | None:
        if time.monotonic() <= self._due:
            return None
        return OutOfTime("The run did not end at its time limit and was stopped.")


def finished(run: Run, job: Job, unwanted: Callable[[], bool]) -> Row:
    """The row of a job that `start` gave; raises `Cancelled` once it is `unwanted`."""
    deadline = Deadline(run)
    while not job.wait(0.1):
        if unwanted():
            job.abandon()
        elif job.waiting:
            deadline = Deadline(run)
        else:
            deadline.hear(job.progress)
            if late := deadline.missed():
                job.interrupt(late)
    try:
        return job.result()
    except Cancelled:
        raise
    except CritnodeError as error:
        return _failure(run, error)


def start(run: Run, pool: Pool, owner: str = "") -> Job:
    return pool.start(partial(measure, run), owner)


def own_pool(megabytes: float) -> Pool:
    """Outside the app, an executor decides how many runs go at once, and `Deadline` for how long."""
    limits = Limits(sys.maxsize, job_seconds=math.inf, job_megabytes=megabytes, turn_seconds=math.inf)
    return Pool(limits, low_priority=False)


_executors_pool = cache(own_pool)


def measure_apart(run: Run, pool: Pool | None = None, unwanted: Callable[[], bool] = lambda: False) -> Row:
    """`measure` in a worker process, so that no run can harm an executor."""
    return finished(run, start(run, pool or _executors_pool(run.memory_limit)), unwanted)
