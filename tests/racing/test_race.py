import json
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import psutil
import pytest

from repro import racing

ROUTE = "stop,earliest,latest,distance,max_speed,c2\nA,0,0,{},20,1\nB,0,30,,,\n"
METHODS = """
import ctypes, os, sys
import helper

def steady(route):
    with open("calls.txt", "a") as calls:
        print(route.legs, file=calls)
    print("noise on standard output")
    return {"legs": {"speed": helper.FACTOR * route.distance / 30}}

def awkward(route):
    distance = route.distance[0]
    if distance == 30: return {"legs": {"speed": [0.5]}}
    if distance == 60: raise KeyError("no idea")
    if distance == 90: ctypes.string_at(0)
    if distance == 120: sum(range(10**12))
    if distance == 150: sys.exit(3)
    if distance == 180: return {"legs": {"sped": "x"}}
    return {"legs": {"speed": [20]}}

def compiling(route):
    import numba, time
    with numba.core.compiler_lock.global_compiler_lock:
        time.sleep(1.5 * (route.legs == 1 and not os.path.exists("compiled")))
    if route.legs == 1: open("compiled", "w")
    return steady(route)

def endless(route):
    if route.legs == 1:
        open("pid.txt", "w").write(str(os.getpid()))
        while True: pass
"""
OURS = "--method", "divide-and-conquer"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(METHODS)
    (tmp_path / "helper.py").write_text("FACTOR = 1")
    for number in range(1, 8):
        (tmp_path / f"problems/r{number}").mkdir(parents=True)
        (tmp_path / f"problems/r{number}/route.csv").write_text(ROUTE.format(30 * number))
    return tmp_path


@pytest.fixture
def race(cli, folder):
    def run(*options):
        ran = cli("race", "speed", "--problems", "problems", "--out", "out", *options)
        assert ran.code == 0, ran.err
        return pd.read_csv("out/results.csv").set_index(["method", "instance"]).sort_index()

    return run


@pytest.mark.slow
def test_no_fault_of_a_method_stops_the_race_and_each_has_its_reason(race, folder):
    rows = race("--method", "mine.py:awkward", *OURS, "--time-limit", 1, "--jobs", 2)
    assert set(rows.loc["divide-and-conquer", "status"]) == {"optimal"}
    expected = [
        ("rejected", "stop B"),
        ("failed", "KeyError: 'no idea' (mine.py, line 14)"),
        ("failed", "SIGSEGV"),
        ("timeout", "1 s"),
        ("failed", "SystemExit: 3"),
        ("failed", "cannot be read"),
        ("feasible", "above the bound"),
    ]
    mine = rows.loc["mine.py:awkward"]
    assert mine["status"].tolist() == [status for status, _ in expected]
    assert all(part in reason for (_, part), reason in zip(expected, mine["reason"], strict=True))
    assert mine["gap"].dropna().tolist() == [pytest.approx(1 - (7 / 20) ** 2)]
    assert (folder / "out/profile.pdf").read_bytes().startswith(b"%PDF")
    assert "mine.py:awkward & 0 & 1 & 1 & 4 & 1 " in (folder / "out/summary.tex").read_text()


def test_a_race_resumes_and_runs_a_changed_method_again(race, folder):
    def run():
        rows = race("--method", "mine.py:steady", *OURS, "--only", "r[12]", "--jobs", 1)
        return rows, (folder / "calls.txt").read_text().split().count("1")

    (first, calls), (second, calls_after) = run(), run()
    assert calls == calls_after > 0
    assert first.equals(second)
    assert set(first["status"]) == {"optimal"}
    (folder / "helper.py").write_text("FACTOR = 2")
    third, _ = run()
    assert third.loc["mine.py:steady", "gap"].tolist() == pytest.approx([0.75, 0.75])
    assert third.loc["divide-and-conquer"].equals(first.loc["divide-and-conquer"])


@pytest.mark.slow
def test_a_race_resumes_inside_the_folder_of_its_problems(cli, folder, monkeypatch):
    monkeypatch.chdir(folder / "problems")
    for _ in range(2):
        ran = cli("race", "speed", "--problems", ".", *OURS, "--jobs", 1)
        assert ran.code == 0, ran.err
        assert "on 7 instances" in ran.out


PACKAGED = """
import pickle
from dataclasses import dataclass
from kit import tools as absolute
from . import tools

@dataclass
class Plan:
    speed: list

def solve(route):
    plan = pickle.loads(pickle.dumps(Plan([tools.SPEED])))
    if route.distance[0] == 60: return plan
    return {"legs": vars(plan), "plan": plan, "log": (line for line in ()), "message": "Tired."}
"""


@pytest.mark.slow
def test_a_method_may_lie_in_a_package_and_return_more_than_its_tables(race, folder):
    (folder / "kit").mkdir()
    for name, text in {"__init__": "", "tools": "SPEED = 1", "my v1.2": PACKAGED}.items():
        (folder / f"kit/{name}.py").write_text(text)
    rows = race("--method", "kit/my v1.2.py", *OURS, "--only", "r[12]", "--jobs", 1)
    mine = rows.loc["my v1.2.py:solve"]
    assert mine["status"].tolist() == ["optimal", "failed"]
    assert mine.loc["r1", "reason"].endswith("(The method says: Tired.)")
    assert "a class of its own" in mine.loc["r2", "reason"]


@pytest.mark.slow
def test_a_timeout_is_run_again_when_a_module_imported_during_the_call_changes(race, folder):
    (folder / "late.py").write_text("def solve(route):\n    import slow\n    return slow.answer()")
    options = "--method", "late.py", *OURS, "--only", "r1", "--time-limit", 0.3, "--jobs", 1
    for body, status in {"while True: pass": "timeout", "return {'speed': [1]}": "optimal"}.items():
        (folder / "slow.py").write_text(f"def answer():\n    {body}")
        assert race(*options).loc["late.py:solve", "status"].item() == status


@pytest.mark.slow
def test_compiling_does_not_count_against_the_time_limit(race):
    rows = race("--method", "mine.py:compiling", *OURS, "--only", "r1", "--time-limit", 0.5)
    assert set(rows["status"]) == {"optimal"}


@pytest.mark.slow
def test_answers_from_elsewhere_race_beside_the_papers_methods(race, folder):
    (folder / "julia").mkdir()
    (folder / "julia/r1.csv").write_text("speed\n1\n")
    (folder / "julia/r2.json").write_text(json.dumps({"legs": [{"speed": 1}]}))
    rows = race("--answers", "julia", "--only", "r[123]", "--jobs", 1)
    assert rows.loc["julia", "status"].tolist() == ["optimal", "rejected", "failed"]
    assert rows.loc["julia", "seconds"].isna().all()
    assert {"divide-and-conquer", "algorithm-1"} <= set(rows.index.get_level_values("method"))


@pytest.mark.slow
def test_a_cluster_gives_the_same_results(race):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        rows = race("--method", "mine.py:steady", *OURS, "--scheduler", cluster.scheduler_address)
    assert rows["status"].tolist() == ["optimal"] * 14


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_method_does_not_outlive_its_race(folder, ending):
    command = "race speed --problems problems --only r1 --method mine.py:endless --jobs 1"
    process = subprocess.Popen([sys.executable, "-m", "repro", *command.split()])
    while not ((folder / "pid.txt").exists() and (folder / "pid.txt").read_text()):
        assert process.poll() is None
        time.sleep(0.1)
    method = psutil.Process(int((folder / "pid.txt").read_text()))
    process.send_signal(ending)
    assert process.wait(30) == (130 if ending == signal.SIGINT else -ending)
    _, alive = psutil.wait_procs([method], timeout=5)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--method other.py:solve", "other.py: there is no such file"),
        ("--method mine.py:stady", "did you mean 'steady'"),
        ("--method algorithm-2", "did you mean 'algorithm-1'"),
        ("--method mine:x:y", "unknown method"),
        ("--problems problems/r1", "it holds no problem"),
        ("--answers problems", "no instance has its name"),
        ("--time-limit 0", "time limit"),
        ("--out mine.py", "it is a file"),
        ("--jobs 2 --scheduler nowhere", "not both"),
    ],
)
def test_a_slip_in_the_command_is_refused_before_the_race(cli, folder, options, named):
    ran = cli("race", "speed", *options.split())
    assert (ran.code, (folder / "runs").exists()) == (2, False)
    assert named in ran.err


@pytest.fixture
def finished():
    rows = [
        ("a", "quick_$x$", "optimal", 100, 1.0),
        ("a", "slow", "optimal", 100, 4.0),
        ("a", "elsewhere", "feasible", 200, np.nan),
        ("b", "quick_$x$", "feasible", 125, 1.0),
        ("b", "slow", "optimal", 100, 9.0),
        ("b", "elsewhere", "rejected", 50, np.nan),
    ]
    results = pd.DataFrame(rows, columns=["instance", "method", "status", "objective", "seconds"])
    results = results.assign(gap=0.0, ours=100.0, statistical_bound=False, fitted=True)
    return racing.Race("speed", results, time_limit=10, tolerance=1e-6, gap=0.01)


def test_the_profiles_follow_their_definitions(finished):
    assert finished.time_ratio.to_dict("list") == {"quick_$x$": [1, np.inf], "slow": [4, 1]}
    assert finished.cost_excess.to_numpy().tolist() == [[0, 0, 0.5], [0.2, 0, np.inf]]
    quick, slow = finished.profile().axes[0].lines
    assert quick.get_ydata().tolist() == [0.5, 0.5]
    assert slow.get_xydata()[:2].tolist() == [[1, 0.5], [4, 1]]


def test_the_summary_keeps_a_name_as_text_and_says_what_is_fitted(finished, tmp_path):
    finished.write(tmp_path)
    latex = (tmp_path / "summary.tex").read_text()
    assert r"quick\_\$x\$ & 1 & 1 & 0 & 0 & 0" in latex
    assert "on 2 instances rest on an input fitted" in latex
