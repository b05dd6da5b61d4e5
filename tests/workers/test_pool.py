import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import networkx as nx
import psutil
import pytest

import critnode
from critnode.workers import worker
from critnode.workers.limits import Limits
from critnode.workers.pool import Pool
from tests import tasks
from tests.tasks import until


@pytest.fixture(scope="module")
def shared():
    return Pool(Limits())


@pytest.fixture
def pool_with(shared):
    """One pool under changing limits, so that the tests share its processes."""

    def limited(**limits):
        shared.limits = Limits(**{"workers": 2, "turn_seconds": 100} | limits)
        return shared

    return limited


def running(job):
    """The id of the job's process, once the task has begun."""
    return int(until(lambda: job.progress).message)


def ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def finish(*jobs):
    for job in jobs:
        job.abandon()
    assert all(job.wait(60) for job in jobs)


def test_a_job_returns_the_solution_or_the_tasks_own_error(pool_with):
    pool, problem = pool_with(), critnode.Problem(nx.path_graph(7), budget=1)
    job = pool.start(partial(critnode.solve, problem, "exhaustive"), "a")
    assert (job.result().removed_nodes, job.done, job.interruption) == ((3,), True, None)
    with pytest.raises(critnode.UnsupportedProblem, match="no method 'magic'"):
        pool.start(partial(critnode.solve, problem, "magic"), "a").result()


def test_a_process_is_reused_even_after_a_fault(pool_with):
    pool = pool_with()
    first = pool.start(tasks.process_id, "a").result()
    with pytest.raises(critnode.CritnodeError, match=r"crashed.*ZeroDivisionError"):
        pool.start(tasks.faulty, "a").result()
    with pytest.raises(critnode.CritnodeError, match="could not be run"):
        pool.start(lambda progress, cancel: 0, "a").result()
    assert pool.start(tasks.process_id, "b").result() == first


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has priority classes instead")
def test_workers_yield_to_the_server(pool_with):
    pid = pool_with().start(tasks.process_id, "a").result()
    assert psutil.Process(pid).nice() == min(19, psutil.Process().nice() + 10)


def test_cancel_and_the_time_limit_keep_the_best_answer(pool_with):
    job = pool_with().start(tasks.patient, "a")
    running(job)
    job.cancel()
    assert job.result() == "best so far"
    job = pool_with(job_seconds=0.2).start(tasks.patient, "a")
    assert job.result() == "best so far"
    assert "ran out of time" in str(job.interruption)


def test_work_stops_when_its_visitor_has_gone(pool_with):
    gone = threading.Event()
    job = pool_with(gone_seconds=0.1).start(tasks.patient, "a", lambda: not gone.is_set())
    running(job)
    assert not job.wait(0.4)
    gone.set()
    with pytest.raises(critnode.CritnodeError, match="page was closed"):
        job.result()


def test_a_free_worker_goes_to_the_owner_who_has_none(pool_with):
    pool = pool_with()
    first, second, third = (pool.start(tasks.patient, "greedy") for _ in range(3))
    other = pool.start(tasks.patient, "modest")
    assert [job.waiting for job in (first, second, third, other)] == [False, False, True, True]
    first.abandon()
    running(other)
    assert third.waiting
    third.cancel()
    with pytest.raises(critnode.CritnodeError, match="cancelled"):
        third.result()
    finish(second, other)


def test_long_jobs_cannot_keep_every_worker(pool_with):
    pool = pool_with(turn_seconds=0.2)
    older, younger = pool.start(tasks.patient, "a"), pool.start(tasks.patient, "b")
    running(older), running(younger)
    assert pool.start(tasks.process_id, "c").wait(60)
    assert (older.waiting, younger.waiting, younger.done) == (False, True, False)
    older.cancel()
    running(younger)
    younger.cancel()
    assert younger.result() == "best so far"


def test_a_task_that_ignores_the_time_limit_is_killed(pool_with, monkeypatch):
    monkeypatch.setattr(worker, "GRACE", 0.1)
    pool = pool_with()
    job = pool.start(tasks.deaf, "a")
    pid = running(job)
    pool_with(job_seconds=0.1)
    with pytest.raises(critnode.CritnodeError, match="ran out of time"):
        job.result()
    until(lambda: ended(pid))


@pytest.mark.parametrize(("task", "words"), [(tasks.hungry, "ran out of memory"), (tasks.dying, "crashed")])
def test_a_lost_process_is_explained_and_replaced(pool_with, task, words):
    pool = pool_with(job_megabytes=350)
    with pytest.raises(critnode.CritnodeError, match=words):
        pool.start(task, "a").result()
    assert psutil.pid_exists(pool.start(tasks.process_id, "a").result())


def test_workers_die_with_a_killed_server_and_never_run_its_script(tmp_path):
    script = tmp_path / "server.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(Path(tasks.__file__).parents[1])!r})\n"
        "from critnode import workers\n"
        "from tests import tasks\n"
        "job = workers.start(tasks.deaf, 'a')\n"
        "print(tasks.until(lambda: job.progress).message, 'streamlit' in sys.modules, flush=True)\n"
        "job.wait()\n"
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as server:
        pid, has_streamlit = server.stdout.readline().split()
        server.kill()
    assert has_streamlit == "False"
    until(lambda: ended(int(pid)))


def test_limits_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("CRITNODE_WORKERS", "7")
    monkeypatch.setenv("CRITNODE_JOB_SECONDS", " 1.5 ")
    assert Limits.from_environment() == Limits(workers=7, job_seconds=1.5)
    for bad in ("0", "many", "2.5"):
        monkeypatch.setenv("CRITNODE_WORKERS", bad)
        with pytest.raises(critnode.CritnodeError, match=f"CRITNODE_WORKERS is '{bad}'; set it to a whole"):
            Limits.from_environment()
