"""Programs and files of every release still work. Each folder here is one release, for good."""

import json
import shutil
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pandas as pd
import pytest

from repro.papers.paper import load_paper
from repro.runner import Results
from tests.guides import follow
from tests.released import surface

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
# These settings timed a benchmark against the first release, and changed no result.
WITHDRAWN = {f"/experiments/containers.benchmark/{name}" for name in ("release", "release_effort")}
each_topic = pytest.mark.parametrize("topic", surface.TOPICS)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def pinned(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


def lost(before, now, place=""):
    """All that was there and is not. Additions are welcome."""
    if isinstance(before, dict):
        return [
            loss
            for name, part in before.items()
            for loss in (lost(part, now[name], f"{place}/{name}") if name in now else [name])
        ]
    if isinstance(before, list):
        return [f"{place}/{item}" for item in before if item not in now]
    return [] if before == now else [f"{place}: {before!r} became {now!r}"]


def test_a_loss_is_seen_and_an_addition_is_not():
    before = {"a": ["x", "y"], "b": {"c": 1}, "d": []}
    assert lost(before, before | {"a": ["x", "z", "y"], "e": 2}) == []
    assert len(lost(before, {"a": ["x"], "b": {"c": 2}})) == 3


def test_every_call_still_binds_as_it_did(pinned):
    for name, before in pinned["signatures"].items():
        now = surface.parameters(resolve_name(name))
        by_position = [p["name"] for p in before if p["kind"].startswith("POSITIONAL")]
        assert [p["name"] for p in now[: len(by_position)]] == by_position, name
        unchanged = {p["name"]: p for p in now}
        for old in before:
            new = unchanged.pop(old["name"])
            assert new["kind"] == old["kind"], name
            assert old["default"] in (None, new["default"]), name
        assert all(p["default"] or p["kind"].startswith("VAR") for p in unchanged.values()), name


def test_no_member_method_flag_setting_or_claim_is_gone(pinned):
    assert set(lost(pinned["names"], surface.names())) <= WITHDRAWN


@each_topic
@pytest.mark.parametrize("suffix", ["", ".xlsx"], ids=["csv", "workbook"])
@pytest.mark.filterwarnings("error::repro.InputWarning")
def test_its_problem_files_open_whole(release, pinned, topic, suffix):
    problem = import_module(f"repro.{topic}").read(release / "problems" / f"{topic}{suffix}")
    assert lost(pinned[topic]["problem"], surface.contents(problem)) == []


@each_topic
def test_every_method_gives_its_tables_and_its_optimum(release, pinned, topic):
    problem = import_module(f"repro.{topic}").read(release / "problems" / topic)
    for method, before in pinned[topic]["answers"].items():
        now = surface.answer(topic, problem, method)
        if (optimum := before.pop("optimum")) is not None:
            assert now["optimum"] == pytest.approx(optimum, rel=2e-6), method
        assert lost(before, now, method) == []


@each_topic
def test_the_command_gives_its_keys_and_files(release, pinned, topic):
    now = surface.solve_command(topic, release / "problems" / topic)
    assert lost(pinned[topic]["command"], now) == []


def test_the_other_functions_give_their_columns(release, pinned):
    assert lost(pinned["other tables"], surface.other_tables(release / "problems")) == []


def test_bench_gives_its_keys(cli, monkeypatch):
    record = Results.load(Path(__file__).parents[2] / "data/speed/recorded/benchmark.json")
    monkeypatch.setattr("repro.cli.bench.run", lambda _: {"speed.benchmark": record})
    fields = ["topic", "label", "unit", "value", "low", "high", "at_least", "at_most", "met"]
    before = {"machine": ["processor", "cores", "system", "versions"], "measurements": fields}
    assert lost(before, surface.keys(json.loads(cli("bench", "speed", "--json").out))) == []


@pytest.mark.parametrize(
    "guide",
    [guide for folder in RELEASES for guide in sorted(folder.glob("guides/*.md"))],
    ids=lambda guide: f"{guide.parents[1].name}-{guide.stem}",
)
@pytest.mark.slow
def test_the_code_of_its_guides_runs(cli, guide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(guide, cli)


def test_its_stored_results_open_whole(release):
    files = list(release.glob("run/*/*/results.json"))
    assert len(files) == len(surface.RUNS)
    for file in files:
        results = Results.load(file)
        topic = results.identity["experiment"].partition(".")[0]
        assert results.identity["experiment"] in {e.id for e in load_paper(topic).runnable}
        tables = {**results.tables, "tasks": results.tasks}
        for exported in file.parent.glob("*.csv"):
            numbers = pd.read_csv(exported).select_dtypes("number")
            opened = tables[exported.stem][numbers.columns].astype(float)
            pd.testing.assert_frame_equal(opened, numbers, check_dtype=False)


@each_topic
@pytest.mark.slow
def test_its_run_directory_is_still_judged(cli, release, pinned, topic, tmp_path):
    """A verdict may differ on so small a run, but every claim gets one."""
    run = shutil.copytree(release / "run", tmp_path / "run")
    ran = cli("verify", topic, "--run", run, "--jobs", 1, "--json")
    assert ran.code in (0, 1)
    now = json.loads(ran.out)
    assert (
        lost(pinned["names"]["claims"][topic], [c["id"].split(".")[1] for c in now["claims"]]) == []
    )
    assert lost(pinned["verify"], surface.keys(now)) == []
