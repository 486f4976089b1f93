"""A record says whether today's code made it, confirmed it, or did neither."""

from dataclasses import replace

import pytest
from typer.testing import CliRunner

from repro.papers.speed.experiments import OBJECTIVES
from repro.runner import Results
from repro.runner.executors import in_process
from repro.runner.recorded import confirm, from_other_code, record_file, vouching
from repro.runner.run import run
from repro.runner.store import Store
from repro.site import upkeep

SMALL = replace(OBJECTIVES, full={"nodes": (10, 20), "instances": 2})


@pytest.fixture
def made(tmp_path):
    results = run([Store(tmp_path, SMALL.job("full"))])[SMALL.id]
    return replace(results, outcomes=[outcome | {"seconds": 1.0} for outcome in results.outcomes])


@pytest.fixture
def older(made):
    return replace(made, identity=made.identity | {"code": "earlier"})


def test_a_sample_confirms_a_record_and_is_stated(made, older, tmp_path):
    assert vouching(SMALL, made) == "Made by today's code."
    assert from_other_code(SMALL, older)
    assert "not confirmed" in vouching(SMALL, older)

    confirmed, faults = confirm(SMALL, older, 3, in_process)
    confirmed.save(tmp_path / "record.json")
    stored = Results.load(tmp_path / "record.json")
    assert (faults, stored.identity["code"], stored.outcomes) == ([], "earlier", made.outcomes)
    assert not from_other_code(SMALL, stored)
    assert f"running 3 of its {len(made.outcomes)} tasks" in vouching(SMALL, stored)
    assert len({key["family"] for key in stored.confirmed["tasks"]}) == 3
    assert from_other_code(replace(SMALL, seeded_by=lambda _: ("other",)), stored)


def test_a_record_that_is_not_given_again_stays_flagged(older):
    _, (fault,) = confirm(SMALL, older, 0.01, in_process)
    assert "allow more time" in fault
    _, (fault,) = confirm(replace(SMALL, full={"instances": 3}), older, 1, in_process)
    assert "not of the full profile's settings" in fault
    for outcome in older.outcomes:
        outcome["tables"]["instances"]["objective"][1] *= 1.00001
    record, (fault,) = confirm(SMALL, older, 1, in_process)
    assert "no longer gives its record: instances.objective, row 2" in fault
    assert record.confirmed is None


def test_times_alone_are_not_said_to_be_confirmed(older):
    timed = replace(SMALL, measured=tuple(older.outcomes[0]["tables"]["instances"]), timed=True)
    assert "could not be compared" in vouching(timed, confirm(timed, older, 1, in_process)[0])


def test_upkeep_confirms_the_stored_record(older, data_copy, monkeypatch):
    for name, value in SMALL.full.items():
        monkeypatch.setitem(OBJECTIVES.full, name, value)
    older.save(record_file(OBJECTIVES))
    ran = CliRunner().invoke(upkeep.app, ["confirm", OBJECTIVES.id])
    assert (ran.exit_code, "confirmed by running 5" in ran.output) == (0, True)
    assert not from_other_code(OBJECTIVES, Results.load(record_file(OBJECTIVES)))
