"""What a reviewer does: one claim, other seeds, a report, and a few slips."""

import csv
import json
from dataclasses import replace

import pytest
from bs4 import BeautifulSoup
from typer.testing import CliRunner

import repro
from repro.ledger import Finding, Printed, claim, holds
from repro.ledger.entries import write_expectations
from repro.papers.evidence import Evidence
from repro.papers.judging import judge
from repro.papers.seeds import recorded_seeds
from repro.papers.speed import paper
from repro.papers.speed.experiments import OBJECTIVES, TIMING
from repro.runner import Results
from repro.runner.recorded import record_file
from repro.site import upkeep


def finding(condition):
    cell = holds(Printed("text", "<b>row</b>", "value", "as printed"), "as computed", condition)
    return Finding([cell], "The <i>test</i>.", "random")


@claim("§1", "It draws routes.")
def steady(evidence):
    return finding(evidence[OBJECTIVES]["instances"].objective.min() > 0)


@claim("§2", "It fails on one seed.")
def lucky(evidence):
    return finding(evidence.seed != 2)


@claim("§3", "It reads a record.")
def timed(evidence):
    return finding(evidence[TIMING].outcomes)


@claim("§4", "It draws nothing.")
def plain(_):
    return finding(True)


@pytest.fixture
def verify(cli, data_copy, monkeypatch):
    """The command, on a paper with the four claims above and no printed table."""
    small = replace(
        paper.PAPER,
        claims=[steady, lucky, timed, plain],
        experiments=[OBJECTIVES, TIMING],
        conclusions=[replace(paper.PAPER.conclusions[0], claims=("steady", "timed"))],
    )
    monkeypatch.setattr(paper, "PAPER", small)
    monkeypatch.setitem(OBJECTIVES.quick, "nodes", (10,))
    monkeypatch.setitem(OBJECTIVES.quick, "instances", 2)
    for file in (data_copy / "speed" / "published").iterdir():
        file.unlink()
    write_expectations("speed", dict.fromkeys(("quick", "full"), judge(small, Evidence())))
    return lambda *arguments: cli("verify", *arguments, "--jobs", 1)


def test_one_claim_is_shown_whole_and_nothing_else_is_computed(cli, monkeypatch):
    monkeypatch.setattr("repro.runner.executors.perform", pytest.fail)
    ran = cli("verify", "speed.table-2-times", "--jobs", 1)
    assert ran.code == 0
    for part in ("reproduced", "567.3 ", "567.37", "Test: ", "Code: repro/papers/speed/"):
        assert part in ran.out
    assert "table-2-speeds" not in ran.out
    ran = cli("verify", "speed.table-2-time")
    assert (ran.code, "did you mean 'speed.table-2-times'" in ran.err) == (2, True)


def test_the_start_of_an_id_suggests_a_claim_that_begins_so(cli):
    ran = cli("verify", "speed.table-2")
    assert ran.code == 2
    assert "did you mean 'speed.table-2-" in ran.err


def test_a_verdict_that_flips_on_a_seed_fails(verify):
    assert verify("speed", "--seeds", 2).code == 0
    ran = verify("speed", "--seeds", 4, "--json")
    assert ran.code == 1
    assert "speed.lucky: it is differs on seed 2, and not replicated" in ran.err
    assert [claim["seeds"]["note"] for claim in json.loads(ran.out)["claims"]] == [
        "holds on 4 of 4 seeds",
        "holds on 3 of 4 seeds",
        "not redrawn: it reads a record",
        "nothing random",
    ]
    assert "holds on 3 of 3 seeds" in verify("speed.steady", "--seeds", 3).out
    assert verify("speed", "--seeds", 2, "--profile", "full").code == 2


def test_the_seeds_are_recorded(verify, tmp_path, monkeypatch):
    monkeypatch.setenv("REPRO_CACHE", str(tmp_path / "cache"))
    assert CliRunner().invoke(upkeep.app, ["seeds", "speed", "--jobs", "1"]).exit_code == 0
    assert recorded_seeds("speed") == {"steady": (10, 10), "lucky": (9, 10)}
    draws = [Results.load(file)["instances"] for file in tmp_path.glob("cache/*/*/*/results.json")]
    assert len({table.objective[0] for table in draws}) == len(draws) == 10


@pytest.mark.parametrize("profile", ["quick", "full"])
def test_a_record_of_other_code_is_noted(verify, profile, monkeypatch):
    monkeypatch.setattr("repro.cli.verify.stale_records", lambda *_: [])
    record = replace(Results.load(record_file(TIMING)), confirmed=None)
    for code in (TIMING.code, "earlier"):
        replace(record, identity=record.identity | {"code": code}).save(record_file(TIMING))
        for name in ("speed", "speed.timed"):
            assert (TIMING.id in verify(name, "--profile", profile).err) == (code == "earlier")
    assert TIMING.id not in verify("speed.plain", "--profile", profile).err


def test_a_record_whose_data_is_not_at_hand_is_named_and_left_alone(verify, monkeypatch):
    lacking = replace(TIMING, full_data="REPRO_ABSENT_DATA")
    monkeypatch.setattr(paper, "PAPER", replace(paper.PAPER, experiments=[lacking]))
    monkeypatch.setattr("repro.runner.executors.perform", pytest.fail)
    ran = verify("speed", "--profile", "full")
    assert ran.code == 0
    assert "without the data in REPRO_ABSENT_DATA, speed.timing is not recomputed" in ran.err


def test_the_report_holds_everything_and_loads_nothing(verify, tmp_path):
    file = tmp_path / "new folder" / "report.html"
    assert verify("speed", "--seeds", 3, "--report", file).code == 1
    page = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    assert page.select("script, link, img, iframe, a, i, td b") == []
    text = " ".join(page.get_text(" ").split())
    for part in (
        "The verification failed",
        "it is differs on seed 2",
        "Command repro verify speed --seeds 3 --report",
        f"Version {repro.__version__} Commit",
        "numpy",
        "<b>row</b> as printed as computed yes",
        "The <i>test</i>.",
        "recomputed here (speed.objectives)",
        "read from a record (speed.timing)",
        f"{paper.PAPER.conclusions[0].statement} stands",
    ):
        assert part in text
    assert verify("speed", "--report", tmp_path / "report.pdf").code == 2


def test_a_run_is_found_from_any_folder_that_it_printed(cli, verify, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = cli("run", "speed.objectives", "--jobs", 1).out.splitlines()
    assert printed
    for folder in (*printed, f"{printed[0]}/..", f"{printed[0]}/results.json"):
        assert verify("--run", folder).code == 0, folder
    assert "did you mean runs/quick-seed-0?" in verify("--run", "runs").err.replace("\\", "/")
    assert "it has a run of speed" in verify("flows", "--run", printed[0]).err
    assert "no such folder" in verify("--run", "nowhere").err


def saved_again(file, change=lambda row: row, encoding="utf-8", **dialect):
    rows = list(csv.reader(file.read_text(encoding="utf-8").splitlines()))
    with file.open("w", encoding=encoding, newline="") as opened:
        csv.writer(opened, **dialect).writerows([*map(change, rows), [], ["", ""]])


def replaced(old, new):
    return lambda row: [cell.replace(old, new) for cell in row]


@pytest.mark.parametrize(
    ("how", "said"),
    [
        ({}, None),
        ({"delimiter": ";", "encoding": "utf-8-sig"}, None),
        ({"delimiter": "\t", "change": lambda row: [*row, ""]}, None),
        ({"delimiter": ";", "change": replaced(".", ",")}, "decimal comma"),
        ({"change": replaced(":", "")}, "no header ends in a colon"),
        ({"encoding": "utf-16"}, "UTF-8"),
        ({"change": replaced("567.3", "567.3 h")}, "expected a number"),
        ({"change": lambda row: [*row, *["1"] * ("567.3" in row)]}, "more cells"),
    ],
)
def test_a_printed_table_that_was_saved_again_is_read_or_refused(cli, data_copy, how, said):
    saved_again(data_copy / "speed" / "published" / "table-2.csv", **how)
    ran = cli("verify", "speed.table-2-times")
    assert ran.code == (2 if said else 0)
    assert not said or (said in ran.err and "table-2.csv" in ran.err)
