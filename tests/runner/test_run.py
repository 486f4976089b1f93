import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from repro import InputError, InputWarning
from repro.runner import Results, executors
from repro.runner.cluster import on_cluster
from repro.runner.executors import in_children, in_process
from repro.runner.run import TasksFailedError, run

HERE = Path(__file__).parent
TWO_JOBS = partial(in_children, jobs=2)


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    return partial(import_module("toy").store, tmp_path)


def draws(store, executor=in_process):
    return run([store], executor)["toy.draws"]["draws"]


def started(folder):
    log = folder / "started"
    return (
        [tuple(map(int, line.split())) for line in log.read_text(encoding="utf-8").splitlines()]
        if log.exists()
        else []
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start_dask(role, file):
    """A scheduler or a worker on loopback, as a process of its own."""
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return subprocess.Popen(
        [sys.executable, "-m", "dask", *role, *shared, "--scheduler-file", file],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(HERE), *sys.path])},
        cwd=file.parent,
    )


def address_in(file):
    wait_for(lambda: file.exists() and file.read_text(encoding="utf-8").endswith("}"))
    return json.loads(file.read_text(encoding="utf-8"))["address"]


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers."""
    file = tmp_path / "scheduler.json"
    roles = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [start_dask(role, file) for role in roles]
    try:
        address = address_in(file)
        with import_module("distributed").Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_one_job_two_jobs_and_dask_agree_even_when_a_worker_is_lost(cli, store, cluster, tmp_path):
    alone = draws(store(out="one"))
    assert alone.value.is_unique
    assert set(alone.threads) == {1}
    assert not alone.equals(draws(store(seed=1, out="other")))

    command = "run", "speed.objectives", "--set", "instances=2", "--set", "nodes=10", "--out"
    assert cli(*command, tmp_path / "near", "--jobs", 1).code == 0
    assert cli(*command, tmp_path / "far", "--scheduler", cluster).code == 0
    near, far = (tmp_path / out / "speed/objectives/instances.csv" for out in ("near", "far"))
    assert near.read_bytes() == far.read_bytes()

    for out, executor in (("two", TWO_JOBS), ("dask", partial(on_cluster, address=cluster))):
        (tmp_path / "die-once-2").touch()
        assert draws(store(out=out), executor).equals(alone)
        assert not (tmp_path / "die-once-2").exists()


def test_a_worker_with_several_threads_is_noted(store):
    distributed = import_module("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        pytest.warns(InputWarning, match="has 2 threads"),
    ):
        draws(store(count=1), partial(on_cluster, address=cluster.scheduler_address))


def test_a_cluster_without_workers_says_so_and_a_lost_scheduler_is_one_sentence(tmp_path):
    file = tmp_path / "scheduler.json"
    scheduler = start_dask(["scheduler", "--port", "0"], file)
    try:
        command = ["run", "speed.objectives", "--scheduler", address_in(file)]
        with subprocess.Popen(
            [sys.executable, "-m", "repro", *command],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stderr=subprocess.PIPE,
            text=True,
        ) as client:
            assert any("the cluster has no worker" in line for line in client.stderr)
            scheduler.kill()
            said = client.communicate(timeout=120)[1]
    finally:
        scheduler.kill()
        scheduler.wait()
    assert client.returncode == 2
    assert [line.split()[-1] for line in said.splitlines()] == ["resumes", "answers"]


def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch):
    def refuse(processes, *_, **__):
        raise OverflowError(processes)

    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(executors, "ProcessPoolExecutor", refuse)
    with pytest.raises(OverflowError, match="61"):
        list(in_children([None, None], jobs=128))


def ctrl_c(process):
    if sys.platform == "win32":
        pytest.skip("Windows would send it to the tests too")
    os.killpg(process.pid, signal.SIGINT)


@pytest.mark.parametrize("stop", [ctrl_c, subprocess.Popen.kill])
def test_a_stopped_run_resumes_and_leaves_no_process(store, tmp_path, stop):
    (tmp_path / "hold").touch()
    process = subprocess.Popen([sys.executable, HERE / "toy.py", tmp_path], start_new_session=True)
    try:
        wait_for(lambda: len(store().missing()) == 3)
        children = psutil.Process(process.pid).children()
        stop(process)
        assert process.wait(60) != 0
        wait_for(lambda: not any(map(is_alive, children)))
    finally:
        (tmp_path / "hold").unlink()
    (tmp_path / "started").unlink()
    resumed = draws(store())
    assert [index for index, _ in started(tmp_path)] == [3, 4, 5]
    assert resumed.equals(draws(store(out="whole")))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_full_disk_loses_nothing_finished(store, tmp_path, monkeypatch):
    write = Path.write_text

    def fill_up(path, text, **options):
        if len(started(tmp_path)) > 2:
            write(path, text[:20], **options)
            raise OSError(28, "No space left on device")
        return write(path, text, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_text", fill_up)
        with pytest.raises(OSError, match="No space left"):
            draws(store())
    assert [task.key["index"] for task in store().missing()] == [2, 3, 4, 5]
    assert draws(store()).equals(draws(store(out="whole")))


@pytest.mark.parametrize(
    ("fault", "executor", "reason"),
    [("fail-1", in_process, "no luck"), ("die-1", TWO_JOBS, "died")],
)
def test_a_failed_task_is_reported_with_its_seed(store, tmp_path, fault, executor, reason):
    (tmp_path / fault).touch()
    with pytest.raises(TasksFailedError) as raised:
        draws(store(count=3), executor)
    (task,) = store(count=3).missing()
    assert f"index=1; seed {task.seed}" in str(raised.value)
    assert reason in str(raised.value)
    (tmp_path / fault).unlink()
    assert len(draws(store(count=3))) == 6


def test_other_results_are_never_mixed_in_or_overwritten(store, monkeypatch):
    draws(store())
    for other, message in (({"seed": 1}, "another seed"), ({"count": 7}, "other settings")):
        with pytest.raises(InputError, match=message):
            store(**other)
    monkeypatch.setattr("repro.runner.experiment.fingerprint", lambda *_: "changed")
    with pytest.raises(InputError, match="other code"):
        store()
    with pytest.raises(TasksFailedError, match="the worker has other code"):
        draws(store(out="new"))


def test_results_of_format_1_open_and_later_ones_are_refused(tmp_path):
    stored = HERE / "results-format-1.json"
    assert Results.load(stored)["draws"].to_dict("list") == {"index": [0, 0], "value": [0.5, 0.25]}
    (later := tmp_path / "results.json").write_text(
        stored.read_text(encoding="utf-8").replace('"format": 1', '"format": 2')
    )
    with pytest.raises(InputError, match="upgrade repro"):
        Results.load(later)
