"""The checks can fail."""

import json
import sys
from dataclasses import replace

import pytest

from repro.papers.speed import experiments, paper
from repro.papers.speed.experiments import ACCURACY, OBJECTIVES, SCALE, THEORY, TIMING


@pytest.fixture
def verify(cli, data_copy, monkeypatch):
    """Verify the speed paper, with the slow comparison to CVXPY cut to small routes."""
    monkeypatch.setitem(ACCURACY.quick, "nodes", (10,))
    monkeypatch.setitem(ACCURACY.quick, "instances", 2)
    monkeypatch.setitem(THEORY.quick, "routes", 1)
    return lambda *options: cli("verify", "speed", "--jobs", 1, *options)


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_the_unchanged_paper_passes(verify):
    ran = verify("--json")
    claims = json.loads(ran.out)["claims"]
    assert ran.code == 0
    assert all(claim["verdict"] == claim["expected"] for claim in claims)
    assert {claim["basis"] for claim in claims} == {"computed", "recorded"}
    assert {"id", "topic", "source", "note", "cells"} <= claims[0].keys()
    assert {"label", "printed", "ours"} <= claims[0]["cells"][0].keys()


def raise_the_costs(monkeypatch, factor):
    right = experiments.compiled_algorithm_1

    def wrong(route):
        found = right(route)
        return found._replace(objective=found.objective * factor)

    monkeypatch.setattr(experiments, "compiled_algorithm_1", wrong)


def test_a_slightly_wrong_solver_fails(verify, monkeypatch):
    raise_the_costs(monkeypatch, 1.0002)
    ran = verify()
    assert ran.code == 1
    assert "speed.same-objectives: it was replicated, and is now differs" in ran.err


def test_a_changed_published_number_fails(verify, data_copy):
    published = data_copy / "speed" / "published"
    edit(published / "table-2.csv", "12.3", "12.4")
    edit(published / "table-3.csv", "794250", "794251")
    edit(published / "text.csv", "bottleneck,", "a new number,1\nbottleneck,")
    ran = verify()
    assert ran.code == 1
    assert "speed.table-2-speeds: it was reproduced, and is now differs" in ran.err
    assert "speed.maritime-objectives: a published value has changed" in ran.err
    assert "a new number, belongs to no claim" in ran.err


@pytest.mark.slow
def test_our_value_may_not_move_under_a_disagreement(verify, monkeypatch):
    raise_the_costs(monkeypatch, 1.001)
    assert "speed.road-objectives: our value for" in verify().err


def test_a_stale_record_fails(cli, data_copy, monkeypatch):
    monkeypatch.setattr(paper, "PAPER", replace(paper.PAPER, experiments=[SCALE]))
    monkeypatch.setattr("repro.runner.recorded.SLICE_TASKS", 1)
    file = data_copy / "speed" / "recorded" / "scale.json"
    record = json.loads(file.read_text(encoding="utf-8"))
    for task in record["tasks"]:
        task["tables"]["routes"]["objective"][0] *= 1.00001
    file.write_text(json.dumps(record), encoding="utf-8")
    ran = cli("verify", "speed", "--profile", "full", "--jobs", 1)
    assert ran.code == 1
    assert "no longer gives its record: routes.objective" in ran.err


@pytest.mark.slow
def test_without_the_peers_their_claims_rest_on_records(verify, monkeypatch):
    monkeypatch.setattr(paper, "PAPER", replace(paper.PAPER, experiments=[OBJECTIVES, TIMING]))
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    ran = verify("--json")
    basis = {claim["id"]: claim["basis"] for claim in json.loads(ran.out)["claims"]}
    assert (ran.code, basis["speed.same-objectives"]) == (0, "recorded")
    assert "pip install" in ran.err


@pytest.mark.slow
def test_a_sceptic_can_run_and_judge_another_seed(cli, verify, tmp_path):
    out = tmp_path / "run"
    command = "run", "speed.objectives", "--seed", 7, "--set", "instances=80", "--jobs", 1
    assert cli(*command, "--out", out).code == 0
    folder = out / "speed" / "objectives"
    about = json.loads((folder / "about.json").read_text(encoding="utf-8"))
    assert (about["seed"], about["settings"]["instances"]) == (7, 80)
    assert about["machines"][0]["versions"]["numba"]
    assert (
        len((folder / "instances.csv").read_text(encoding="utf-8").splitlines()) == 1 + 3 * 4 * 80
    )
    figures = {file.stem for file in (out / "speed" / "figures").iterdir()}
    assert "objectives" in figures
    assert "figure-2" not in figures
    assert verify("--run", out).code == 0

    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    for task in results["tasks"]:
        task["tables"]["instances"]["objective"] = [1.0, 2.0]
    (folder / "results.json").write_text(json.dumps(results), encoding="utf-8")
    assert verify("--run", out).code == 1
    assert verify("--run", tmp_path).code == 2


@pytest.mark.slow
def test_results_of_other_code_are_named(cli, verify, data_copy, tmp_path, monkeypatch):
    command = "run", "speed.objectives", "--set", "instances=2", "--set", "nodes=10", "--jobs", 1
    cli(*command, "--out", tmp_path / "run")
    assert "objectives came from other code" not in verify("--run", tmp_path / "run").err
    monkeypatch.setattr("repro.runner.experiment.fingerprint", lambda *_: "changed")
    monkeypatch.setattr("repro.runner.worker.fingerprint", lambda *_: "changed")
    assert "speed.objectives came from other code" in verify("--run", tmp_path / "run").err


@pytest.mark.slow
def test_a_file_managers_litter_is_ignored(cli, verify, data_copy, tmp_path):
    for folder in ("published", "problems/example"):
        for name in (".DS_Store", "._route.csv"):
            (data_copy / "speed" / folder / name).write_bytes(b"\0\xff")
    assert cli("example", "speed", tmp_path / "route").code == 0
    assert not list((tmp_path / "route").glob(".*"))
    assert verify("--profile", "quick").code == 0
