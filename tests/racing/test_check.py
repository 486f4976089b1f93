import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest

from repro import containers, flows, maintenance, speed
from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.papers.testbed import Reference
from repro.racing.attempts import judge_answer
from repro.racing.standings import Standing

ROUTE = "stop,earliest,latest,distance,max_speed,c2\nA,0,0,100,20,1\nB,0,30,200,20,1\nC,0,30,,,\n"


@pytest.fixture
def check(cli, tmp_path):
    """Check speeds on a route whose optimum is a steady 10, at a cost of 30,000."""
    (tmp_path / "route.csv").write_text(ROUTE)

    def run(speeds, *options, **others):
        legs = [{"speed": value, "cost": 0} for value in speeds]
        (tmp_path / "answer.json").write_text(json.dumps({"tables": {"legs": legs}, **others}))
        return cli("check", "speed", tmp_path / "route.csv", tmp_path / "answer.json", *options)

    return run


def test_it_believes_only_the_decisions(check):
    ran = check([20, 20], "--json", objective=1.0, bound=1.0, status="optimal")
    found = json.loads(ran.out)
    assert (ran.code, found["feasible"], found["status"]) == (0, True, "feasible")
    expected = {"objective": 120_000, "bound": 30_000, "gap": 0.75, "gap_to_ours": 0.75}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_a_violation_has_its_place_and_size_and_the_answer_no_gap(check):
    found = json.loads(check([10, 8], "--json").out)
    assert (found["feasible"], found["gap"], len(found["violations"])) == (False, None, 1)
    ran = check([10, 8])
    assert ran.code == 1
    assert "stop C" in ran.out
    assert "--tolerance" in ran.out
    assert "--tolerance" not in check([10, 8], "--tolerance", 0.01).out
    assert " 5 " in found["violations"][0]


def test_an_answer_that_needs_a_wide_tolerance_is_not_called_optimal(check):
    assert "feasible and optimal" in check([10, 10]).out
    assert check([9.99, 9.99]).code == 1
    ran = check([9.99, 9.99], "--tolerance", 0.01)
    assert ran.code == 0
    assert "optimal" not in ran.out
    assert "only within the tolerance" in ran.out


@pytest.mark.parametrize(
    ("speeds", "options", "named"),
    [
        ([10, "fast"], (), "answer.json, legs, row 2, column speed"),
        ([10], (), "answer.json"),
        ([10, 10], ("--tolerance", 2), "tolerance"),
        ([10, 10], ("--tolerance", "nan"), "tolerance"),
    ],
)
def test_bad_input_is_named(check, speeds, options, named):
    ran = check(speeds, *options)
    assert (ran.code, ran.out) == (2, "")
    assert named in ran.err


@pytest.mark.parametrize(
    "text",
    ["{", "[]", '{"tables": {}}', '{"legs": "route.csv"}', pytest.param("1" * 5000, id="long")],
)
def test_json_without_an_answer_is_refused(cli, tmp_path, text):
    (tmp_path / "a.json").write_text(text)
    ran = cli("check", "speed", data_path("speed", "problems", "example"), tmp_path / "a.json")
    assert ran.code == 2
    assert "a.json" in ran.err


def test_python_takes_frames_columns_and_records():
    route = speed.instances.road(stops=5, seed=1)
    frame = pd.DataFrame({"speed": route.max_speed})
    forms = frame, frame.to_dict("list"), frame.to_dict("records")
    assert len({speed.check(route, {"legs": form}).objective for form in forms}) == 1


@pytest.mark.parametrize(
    ("cost", "reference", "status"),
    [
        (100, Reference(100, 100), "optimal"),
        (-100, Reference(-100, -100), "optimal"),
        (0, Reference(0, 0), "optimal"),
        (100.001, Reference(100, 100), "feasible"),
        (99.999, Reference(100, 100), "feasible"),
        (100, Reference(100, None), "feasible"),
        (100, Reference(100, 100, is_statistical=True), "feasible"),
    ],
)
def test_only_a_proven_bound_that_is_met_makes_an_answer_optimal(cost, reference, status):
    standing = Standing(cost, False, reference)
    assert standing.status == status
    assert standing.reason or standing.caveats


def test_sampling_cannot_explain_a_cost_below_the_bound_of_the_same_sample():
    standing = Standing(99, True, Reference(100, 100, is_statistical=True))
    assert "only the tolerance" in standing.caveats[-1]


@pytest.mark.parametrize("name", [" Le Havre ", "Le\xa0Havre", "Go\u0308teborg", "'=A1"])
def test_an_answer_may_spell_a_name_as_its_problem_does(name):
    costs = {"running_cost": 5, "cost_growth": 2, "maintenance_cost": 99, "setup_cost": 45}
    fleet = maintenance.Fleet(group=[name], vehicles=1, **costs)
    groups = {"group": [name], "multiplier": [1]}
    assert maintenance.check(fleet, {"overview": {"period": [12]}, "groups": groups})

    arc = {"from": [name], "to": ["B"], "name": [name]}
    network = flows.Network(
        arcs=arc | {"transit_time": 1, "capacity": 1, "cost": 3},
        nodes={"node": [name, "B"], "initial_storage": 2},
        horizon=5,
    )
    report = flows.check(network, {"flows": arc | {"start": 0, "end": 2, "rate": 1}})
    assert report.objective == pytest.approx(6)

    trade = {"stock": 5, "supply": 0, "demand": 0, "holding_cost": 0, "shortage_cost": 9}
    liner = containers.Liner(
        sizes={"size": name, "teu": 1},
        ports={"port": [name, "B"], "size": name, "load_cost": 2, "unload_cost": 0, **trade},
        services={"service": name, "weeks": 1},
        calls={"service": name, "port": [name, "B"], "day": [1, 4], "free_slots": 5},
        weeks=2,
        variation=0,
    )
    move = {"day": 1, "service": name, "port": name, "size": name, "unload": 0, "load": 3}
    assert containers.check(liner, {"moves": [move]}).objective == 6


@pytest.mark.slow
@pytest.mark.parametrize("topic", TOPICS)
@pytest.mark.parametrize("out", ["answer", "answer.xlsx", "answer.json"])
def test_every_form_that_solve_writes_passes_with_our_cost(cli, tmp_path, topic, out):
    problem = data_path(topic, "problems", "example")
    assert cli("solve", topic, problem, "--out", tmp_path / out).code == 0
    found = json.loads(cli("check", topic, problem, tmp_path / out, "--json").out)
    assert found["violations"] == []
    assert found["objective"] == pytest.approx(found["ours"], rel=1e-9)
    assert found["status"] == ("feasible" if topic == "containers" else "optimal")


def test_a_race_keeps_what_the_checker_says_of_an_accepted_answer():
    route = replace(speed.instances.maritime(stops=5, seed=1), time_cost=100.0)
    answer = {"legs": {"speed": route.max_speed}}
    judging = {"topic": "speed", "problem": pickle.dumps(route), "tolerance": 1e-6, "seed": 0}
    notes = list(speed.check(route, answer).notes)
    assert notes
    assert judge_answer(answer=answer, **judging)["notes"] == notes
