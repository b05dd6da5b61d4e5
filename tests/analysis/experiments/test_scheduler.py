import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest

import critnode
from critnode.analysis.experiments import Spec, measurement, run_experiment
from critnode.analysis.experiments.results import open_results, to_csv
from critnode.analysis.experiments.runs import Row
from critnode.workers import worker
from tests import tasks

SPEC = Spec(["path", "random"], [7, 9], 1, ["exhaustive", "degree"], seeds=2)
TIMES = ["seconds", "cpu_seconds"]


class Recorder(Executor):
    """Answers at once without solving, and notes what it was asked."""

    def __init__(self, status="optimal", fail_after=None):
        self.runs, self.status, self.fail_after = [], status, fail_after

    def submit(self, task):
        future, run = Future(), task.args[0]
        if len(self.runs) == self.fail_after:
            future.set_exception(ConnectionError("gone"))
        else:
            self.runs.append(run)
            future.set_result(Row(run, self.status, 10**30, seconds=0.25, note='naïve, "quoted"'))
        return future


@pytest.fixture(scope="module")
def thread():
    with ThreadPoolExecutor(1) as executor:
        yield executor


def test_rows_hold_the_answers_and_the_file_gives_them_back(tmp_path, thread):
    counts = []
    rows = run_experiment(SPEC, tmp_path / "a.csv", thread, progress=lambda *count: counts.append(count))
    assert rows.objective.tolist() == [critnode.solve(r.problem(), r.method).objective for r in SPEC.runs()]
    first = rows.iloc[0]
    assert (first.status, first.objective, first.intact, first.allowed, first.total_weight) == (
        "optimal", 6, 21, 1, 7,
    )  # fmt: skip
    assert counts == [(done, 16) for done in range(17)]
    again = Recorder()
    assert run_experiment(SPEC, tmp_path / "a.csv", again).equals(rows)
    assert again.runs == []


def test_a_file_cut_at_any_byte_resumes_to_the_same_file(tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)
    path, spec = tmp_path / "a.csv", Spec("path", [5, 6], "10%")
    run_experiment(spec, path, Recorder())
    whole = path.read_bytes()
    for cut in range(len(whole) + 1):
        path.write_bytes(whole[:cut])
        run_experiment(spec, path, resumed := Recorder())
        assert path.read_bytes() == whole
        assert resumed.runs == spec.runs()[max(0, whole[:cut].count(b"\n") - 1) :]


def test_a_file_without_the_measure_column_resumes(tmp_path):
    old = (
        "family,size,budget,seed,method,remove,separate_budgets,max_weight,important_share,min_distance,"
        "max_distance,sense,time_limit,memory_limit,status,objective,bound,intact,spent,allowed,"
        "total_weight,solved_by,seconds,cpu_seconds,note\n"
        "path,7,1,1,auto,nodes,False,1,,,,min,60,4096,optimal,6,6,21,1,1,7,path,0.001,0.001,\n"
    )
    (path := tmp_path / "a.csv").write_text(old)
    for made in ([9], []):
        rows = run_experiment(Spec("path", [7, 9], 1), path, executor := Recorder())
        assert ([run.size for run in executor.runs], rows.objective[0]) == (made, 6)
    with pytest.raises(critnode.FormatError, match="no column for the measure"):
        run_experiment(Spec("path", 7, 1, measure="largest"), path, Recorder())
    assert path.read_text().startswith(old)


def test_a_changed_spec_adds_only_what_is_new(tmp_path):
    path = tmp_path / "a.csv"
    run_experiment(SPEC, path, Recorder())
    before = path.read_bytes()
    rows = run_experiment(replace(SPEC, sizes=[9, 11], time_limit=99), path, second := Recorder())
    assert ({run.size for run in second.runs}, set(rows["size"]), len(rows)) == ({11}, {9, 11}, 16)
    assert path.read_bytes().startswith(before)
    for change in ({"remove": "edges"}, {"measure": "largest"}):
        for made in (16, 0):
            run_experiment(replace(SPEC, **change), path, third := Recorder())
            assert len(third.runs) == made


@pytest.mark.parametrize(("status", "limit"), [("timeout", "time_limit"), ("memory", "memory_limit")])
def test_a_run_that_hit_a_limit_is_repeated_only_under_a_higher_one(tmp_path, status, limit):
    for value, expected in ((100, 16), (100, 0), (50, 0), (200, 16), (150, 0)):
        run_experiment(replace(SPEC, **{limit: value}), tmp_path / "a.csv", executor := Recorder(status))
        assert len(executor.runs) == expected


def test_a_failing_executor_loses_no_row_and_invents_none(tmp_path):
    with pytest.raises(critnode.CritnodeError, match=r"executor failed \(ConnectionError: gone\)"):
        run_experiment(SPEC, tmp_path / "a.csv", Recorder(fail_after=5))
    run_experiment(SPEC, tmp_path / "a.csv", resumed := Recorder())
    assert resumed.runs == SPEC.runs()[5:]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"my notes", "not a results file"),
        (b"a,b\n1,2", "not a results file"),
        (to_csv([]) + b"path,7\n", "Line 2 of a.csv is damaged"),
        (to_csv([Row(SPEC.runs()[0], "fine")]), "Line 2 of a.csv is damaged"),
    ],
)
def test_a_foreign_or_damaged_file_is_left_as_it_is(tmp_path, content, words):
    (path := tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(critnode.FormatError, match=words):
        run_experiment(SPEC, path, Recorder())
    assert path.read_bytes() == content


def test_two_experiments_cannot_write_one_file(tmp_path):
    with open_results(tmp_path / "a.csv"), pytest.raises(critnode.CritnodeError, match="Another experiment"):
        run_experiment(SPEC, tmp_path / "a.csv", Recorder())


def test_refused_impossible_and_slow_runs_are_rows(thread):
    spec = Spec(["random", "leaves:500"], 100, [2, 40], "exhaustive", time_limit=0.02)
    rows = run_experiment(spec, executor=thread)
    assert rows.status.tolist() == ["timeout", "unsupported", "failed", "failed"]
    assert rows.objective[0] < rows.intact[0]
    assert "too many sets" in rows.note[1]
    assert "not 500" in rows.note[2]


@pytest.mark.parametrize(
    ("task", "status"), [(tasks.dying, "failed"), (tasks.hungry, "memory"), (tasks.deaf, "timeout")]
)
def test_a_run_that_takes_its_process_down_is_a_row(monkeypatch, thread, task, status):
    monkeypatch.setattr(measurement, "partial", lambda *_: task)
    if task is tasks.deaf:
        monkeypatch.setattr(measurement, "_PREPARATION", 0.1)
        monkeypatch.setattr(worker, "GRACE", 0.1)
    rows = run_experiment(Spec("path", 5, 1, memory_limit=350), executor=thread)
    assert rows.status.tolist() == [status]


def test_the_deadline_counts_only_the_solve(monkeypatch):
    def missed_at(now, report):
        monkeypatch.setattr(measurement, "time", SimpleNamespace(monotonic=lambda: now))
        deadline.hear(report)
        return deadline.missed() is not None

    deadline = measurement.Deadline(Spec("path", 5, 1, time_limit=10).runs()[0])
    preparing, solving = critnode.Progress("Preparing"), critnode.Progress("Solving")
    assert [missed_at(now, preparing) for now in (0, 100)] == [False, False]
    assert [missed_at(now, solving) for now in (100, 110, 120)] == [False, False, True]


def test_a_solve_that_imported_something_is_timed_again(monkeypatch):
    runtimes = iter([30.0, 2.0])

    def solve(problem, *args, **options):
        monkeypatch.setitem(sys.modules, "a_compiler", time)
        return replace(critnode.solve(problem, "exhaustive"), runtime=next(runtimes))

    monkeypatch.setattr(measurement, "solve", solve)
    assert measurement.measure(SPEC.runs()[0]).seconds == 2.0


def test_cancelling_keeps_the_finished_rows_and_no_half_run(tmp_path):
    stop, spec = threading.Event(), Spec("random", [8, 110], 3, "exhaustive")
    rows = run_experiment(
        spec, tmp_path / "a.csv", jobs=1, progress=lambda n, _: n and stop.set(), cancel=stop
    )
    assert rows["size"].tolist() == [8]
    assert (tmp_path / "a.csv").read_bytes().count(b"\n") == 2


def test_the_command_resumes_after_being_killed(tmp_path):
    spec = Spec("random", 24, 2, "exhaustive", seeds=40)
    (tmp_path / "s.toml").write_text(spec.to_toml())
    path = tmp_path / "s.csv"
    command = [
        sys.executable,
        "-c",
        "from critnode.cli import main; main()",
        "experiment",
        tmp_path / "s.toml",
    ]
    with subprocess.Popen([*command, "--jobs", "1"]) as first:
        tasks.until(lambda: path.exists() and path.read_bytes().count(b"\n") > 2)
        first.kill()
    kept = path.read_bytes()
    said = subprocess.run([*command, "--jobs", "1"], capture_output=True, text=True, check=True).stdout
    earlier = kept.count(b"\n") - 1
    assert said == f"40 runs in {path} ({earlier} from before): 40 optimal.\n"
    assert path.read_bytes().startswith(kept)
    with open_results(path) as file:
        assert sorted(row.run.seed for row in file.rows) == list(range(1, 41))


def test_a_dask_cluster_gives_the_same_rows(tmp_path, thread):
    distributed = pytest.importorskip("distributed")
    from critnode.cli import main

    spec = replace(SPEC, families=["random", "leaves:8"], max_weight=3, budgets="30%")
    (tmp_path / "s.toml").write_text(spec.to_toml())
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **loopback
    ) as cluster:
        assert main(["experiment", str(tmp_path / "s.toml"), "--scheduler", cluster.scheduler_address]) == 1
        assert cluster.scheduler.n_tasks == 16
    remote = run_experiment(spec, tmp_path / "s.csv", unused := Recorder())
    local = run_experiment(spec, executor=thread)
    assert unused.runs == []
    assert remote.drop(columns=TIMES).equals(local.drop(columns=TIMES))
    assert {"optimal", "failed"} <= set(remote.status)
