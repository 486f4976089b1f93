"""Checking and pricing the moves of any method."""

import json
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest

from repro import InputError, containers, tables
from repro.containers.evaluation import common_scenarios
from repro.containers.evaluation.out_of_sample import margin
from repro.containers.model import scenarios
from repro.containers.peers.extensive_form import extensive_model
from repro.containers.two_stage.stages import Stages

COLUMNS = ["day", "service", "port", "size", "unload", "load"]
SHIPPED = (7, "Shuttle", "Pusan", "20ft", 0, 35)
pytestmark = pytest.mark.filterwarnings("error::repro.errors.InputWarning")


def answer(*rows):
    return {"moves": pd.DataFrame(rows, columns=COLUMNS)}


@pytest.fixture
def certain(example):
    return replace(example, variation=0)


@pytest.mark.parametrize("seed", range(6))
def test_our_own_tables_pass_with_our_objective(random_liner, with_history, seed):
    liner = with_history(random_liner(seed, weeks=2), seed)
    for method in containers.METHODS[seed % 3 :: 3]:
        plan = containers.solve(liner, method, iterations=5)
        report = containers.check(liner, plan.tables)
        assert (report.violations, report.margin) == ((), None)
        assert report.objective == pytest.approx(plan.objective, rel=1e-7)


@pytest.mark.parametrize("form", ["folder", "plan.xlsx", "plan.json", "folder/moves.csv"])
@pytest.mark.parametrize("method", ["exact", "myopic"])
def test_every_written_form_is_read_whatever_the_names(two_ports, tmp_path, form, method):
    names = {"Pusan": "=1+1", "Qingdao": "007", "Shuttle": "1e3", "20ft": "20"}
    renamed = {
        table: {
            name: [names.get(cell, cell) for cell in cells]
            for name, cells in getattr(two_ports, table).items()
        }
        for table in ("sizes", "ports", "services", "calls", "history")
    }
    liner = replace(two_ports, **renamed)
    plan = containers.solve(liner, method)
    assert len(plan.tables["moves"]) == (method == "exact")
    if form == "plan.json":
        records = {name: table.to_dict("records") for name, table in plan.tables.items()}
        (tmp_path / form).write_text(json.dumps({"objective": 0, "tables": records}))
    else:
        tables.write(plan.tables, tmp_path / form.partition("/")[0])
    report = containers.check(liner, tmp_path / form)
    assert (bool(report), report.objective) == (True, pytest.approx(plan.objective))


@pytest.mark.parametrize("seed", range(6))
def test_leases_are_completed_at_least_cost(random_liner, with_history, seed):
    """A linear program, with only the lifts of week 1 fixed, finds no cheaper leases."""
    liner = with_history(random_liner(seed, weeks=3), seed)
    plan = containers.solve(liner, "mean-value")
    # With empty yards and dearer leases, the same moves are still possible, but must lease more.
    dearer = np.random.default_rng(seed).uniform(0, 2) * liner.ports["shortage_cost"]
    poor = replace(liner, ports={**liner.ports, "stock": 0, "shortage_cost": dearer})
    stages = Stages(poor)
    model = extensive_model(stages, list(scenarios.futures(poor)), np.inf)
    columns = np.arange(stages.cost.size).reshape(stages.first.cost.shape)
    for kind in ("load", "unload"):
        lifts = getattr(plan, kind).ravel()
        model.set_bounds(columns[:, stages.first.arcs[kind][0]].ravel(), lifts, lifts)
    report = containers.check(poor, plan.tables)
    assert "includes leasing" in report.notes[0]
    assert report.objective == pytest.approx(model.solve().objective, rel=1e-7)


@pytest.mark.parametrize(
    ("unload", "load", "said", "cost"),
    [
        (0, 70, "70 TEU exceed the free slots, which are 60, by 10", 2100),
        (0, 35.5, "the load of the size 20ft is 35.5, but it must be a whole number", 1335),
        (0, -2, "the load of the size 20ft is -2, but it cannot be negative", np.nan),
        (5, 35, "more is unloaded than is aboard, by 5 of the size 20ft", np.nan),
        (
            0,
            1e12,
            "1,000,000,000,000 TEU exceed the free slots, which are 60, by 999,999,999,940",
            np.nan,
        ),
    ],
)
def test_a_violation_has_its_place_and_size(two_ports, unload, load, said, cost):
    report = containers.check(two_ports, answer((*SHIPPED[:4], unload, load)))
    assert report.violations == (f"Shuttle at Pusan on day 7: {said}",)
    assert report.objective == pytest.approx(cost, nan_ok=True)


def test_sizes_share_the_slots_that_week_1_has_and_ride_on(certain):
    busan = 2, "Yellow Sea", "Busan"
    report = containers.check(certain, answer((*busan, "20ft", 0, 30), (*busan, "40ft", 0, 40)))
    assert report.violations == (
        "Yellow Sea at Busan on day 2: 110 TEU exceed the free slots, which are 105, by 5",
        "Yellow Sea at Qingdao on day 4: 110 TEU exceed the free slots, which are 100, by 10",
        "Yellow Sea at Shanghai on day 6: 110 TEU exceed the free slots, which are 100, by 10",
    )


def test_every_violation_is_listed_once():
    liner = containers.instances.synthetic("P1")
    moves = {name: liner.calls[name] for name in ("service", "port")}
    moves |= {"day": liner.index.weekday + 1, "size": "20ft", "unload": 1, "load": 0}
    report = containers.check(liner, {"moves": pd.DataFrame(moves)})
    assert len(set(report.violations)) == len(liner.transit) > 10


@pytest.mark.parametrize("slots", [1235, 123_999_999])
def test_only_a_raised_tolerance_allows_for_rounded_counts(two_ports, slots):
    liner = replace(two_ports, calls={**two_ports.calls, "free_slots": slots})

    def passes(load, **tolerance):
        return bool(containers.check(liner, answer((*SHIPPED[:5], load)), **tolerance))

    assert passes(slots + 1e-7)
    assert not passes(slots + 1)
    assert passes(float(f"{slots:.3g}"), tolerance=0.005)
    assert not passes(round(1.02 * slots), tolerance=0.01)
    assert not passes(10.1, tolerance=0.1)


def test_a_rounded_unload_passes_too(certain):
    liner = replace(certain, aboard={**certain.aboard, "containers": [1236, 0]})
    moves = answer((2, "Japan Express", "Shanghai", "20ft", 1240, 0))
    assert "by 4 of the size 20ft" in str(containers.check(liner, moves))
    assert containers.check(liner, moves, tolerance=0.005)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ((7, "Shuttle", "Busan", "20ft", 0, 1), "column port: unknown port 'Busan'; did you mean"),
        ((7, "Ferry", "Pusan", "20ft", 0, 1), "column service: unknown service"),
        ((7, "Shuttle", "Pusan", "45ft", 0, 1), "column size: unknown size"),
        ((8, "Shuttle", "Qingdao", "20ft", 1, 0), "column day: must be from 1 to 7"),
        ((2, "Shuttle", "Qingdao", "20ft", 0, 0), "calls at Qingdao only on day 1 (its call 2)"),
        ((1, "Shuttle", "Qingdao", "20ft", 0, "many"), "column load"),
        ((1, "Shuttle", "Qingdao", "20ft", 0, np.nan), "column load"),
        ((1, "Shuttle", "Qingdao", "20ft", 1e300, 1), "column unload"),
        (SHIPPED, "an earlier row is about the same call and size"),
    ],
)
def test_bad_input_is_refused_with_its_file_and_row(two_ports, tmp_path, row, said):
    answer(SHIPPED, row)["moves"].to_csv(tmp_path / "moves.csv", index=False)
    with pytest.raises(InputError, match=r"moves\.csv, row 3") as refusal:
        containers.check(two_ports, tmp_path)
    assert said in str(refusal.value)


def test_the_call_is_needed_only_where_it_is_ambiguous(two_ports):
    calls = {"service": "Shuttle", "port": ["Pusan", "Qingdao"] * 2, "day": [1, 2, 8, 9]}
    services = {"service": "Shuttle", "weeks": 2}
    liner = replace(two_ports, calls={**calls, "free_slots": [60, 60, 9, 9]}, services=services)
    moves = answer((1, *SHIPPED[1:]))["moves"]
    with pytest.raises(InputError, match="say which call"):
        containers.check(liner, {"moves": moves})
    assert containers.check(liner, {"moves": moves.assign(call=1)})
    assert "Pusan (its call 3)" in str(containers.check(liner, {"moves": moves.assign(call=3)}))


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": 0.5}, {"tolerance": 2}])
def test_a_wrong_option_is_refused(two_ports, options):
    with pytest.raises(InputError, match=next(iter(options))):
        containers.check(two_ports, answer(SHIPPED), **options)


def test_no_stream_of_a_method_has_the_scenarios_that_price_it(example):
    def drawn(sample):
        return {scenario.demand.tobytes() for scenario in islice(sample, 20)}

    pricing = drawn(common_scenarios.common_scenarios(example, 1))
    assert pricing == drawn(common_scenarios.common_scenarios(example, 1))
    assert pricing.isdisjoint(drawn(common_scenarios.common_scenarios(example, 2)))
    for seed in (0, 1, 2, 1 + (4 << 32), 1 + (4 << 96)):
        for stream in range(4):
            assert pricing.isdisjoint(drawn(scenarios.draw(example, seed, stream)))


def with_a_rare_shortage(two_ports, past_weeks):
    demand = [0] * (past_weeks - 1) + [500]
    history = {"week": range(past_weeks), "port": "Qingdao", "size": "20ft", "supply": 0}
    return replace(two_ports, history={**history, "demand": demand}, weeks=3)


def test_a_long_history_gets_ten_scenarios_for_each_week(two_ports):
    assert common_scenarios.count_scenarios(with_a_rare_shortage(two_ports, 300)) == 3000


@pytest.mark.slow
def test_the_margin_covers_a_rare_shortage(two_ports):
    """With nothing at Pusan, each of the two later weeks leases 500 at 80, once in 60 weeks."""
    liner = with_a_rare_shortage(two_ports, 60)
    liner = replace(liner, ports={**liner.ports, "stock": 0})

    def by_hand(seed):
        costs = [80 * each.demand.sum() for each in common_scenarios.common_scenarios(liner, seed)]
        return np.mean(costs), margin(costs)

    report = containers.check(liner, answer())
    assert (report.objective, report.margin) == pytest.approx(by_hand(0))
    means, margins = np.transpose([by_hand(seed) for seed in range(60)])
    assert np.mean(np.abs(means - 2 * 500 * 80 / 60) <= margins) >= 0.88


@pytest.mark.slow
def test_a_margin_that_a_few_scenarios_decide_is_doubted(two_ports):
    notes = containers.check(with_a_rare_shortage(two_ports, 300), answer()).notes
    assert any("margin may be too narrow" in note for note in notes)
