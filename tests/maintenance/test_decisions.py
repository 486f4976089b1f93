"""Checking the schedule of any method, and the fleets on which to try one."""

import json
from dataclasses import replace
from fnmatch import fnmatch

import numpy as np
import pytest
from scipy.integrate import quad

from repro import InputError, maintenance, tables
from repro.cli.summary import as_object
from repro.maintenance.instances import random_batch, random_fleet
from repro.papers.maintenance.experiments import RANDOM, READINGS
from repro.papers.maintenance.testbed import TESTBED

pytestmark = pytest.mark.filterwarnings("error::repro.errors.InputWarning")

FLEET = maintenance.Fleet(
    group=["vans", "lorries", "buses"],
    vehicles=[40, 12, 20],
    downtime=[0.5, 1, 2],
    utilization=0.9,
    running_cost=[60, 210, 100],
    cost_growth=[0.3, 2.5, 1],
    maintenance_cost=[350, 900, 700],
    setup_cost=1500,
)


def check(fleet, period, multiplier, tolerance=None, **columns):
    groups = {"group": fleet.group, "multiplier": multiplier, **columns}
    answer = {"overview": {"period": np.atleast_1d(period)}, "groups": groups}
    return maintenance.check(fleet, answer, tolerance=tolerance)


def assert_passes(fleet, schedule, answer, tolerance=None):
    report = maintenance.check(fleet, answer, tolerance=tolerance)
    assert report, report
    assert report.objective == pytest.approx(schedule.objective, rel=1e-12)


@pytest.mark.parametrize("method", maintenance.METHODS)
def test_every_method_passes_at_its_own_cost(method):
    for seed in range(3):
        fleet = random_fleet(7, 10, seed)
        schedule = maintenance.solve(fleet, method)
        assert_passes(fleet, schedule, schedule.tables)


@pytest.mark.parametrize(
    "limits",
    [
        {"period_unit": 0.1},
        {"max_cycle": [11.1111, 12, 20.2222, 30, 30]},
        {"stagger": True, "setup_cost": 10},
        {"workshop_capacity": 70, "period_unit": 7, "start_date": "2027-03-01"},
    ],
)
def test_a_schedule_within_limits_passes_exactly_and_when_rounded(example, limits):
    fleet = replace(example, **limits)
    schedule = maintenance.solve(fleet)
    assert_passes(fleet, schedule, schedule, tolerance=0)
    rounded = float(f"{schedule.period:.3g}")
    assert check(fleet, rounded, schedule.multiplier, 0.005, first_slot=schedule.first_slot)


@pytest.mark.parametrize("form", ["folder", "schedule.xlsx", "schedule.json"])
@pytest.mark.parametrize("names", [None, ["=A1", "007", "7", "1.50"], ["-", "n/a", " b ", "Total"]])
def test_every_written_form_passes(form, names, tmp_path):
    costs = {"running_cost": 5, "cost_growth": 2, "maintenance_cost": [100, 100, 100, 950]}
    fleet = maintenance.Fleet(group=names, vehicles=1, **costs, setup_cost=10)
    schedule, path = maintenance.solve(fleet), tmp_path / form
    # The last row is the sum of the others, but it is no total.
    assert schedule.multiplier.tolist() == [1, 1, 1, 3]
    if form == "schedule.json":
        path.write_text(json.dumps(as_object(schedule)))
    else:
        tables.write(schedule.tables, path)
    assert_passes(fleet, schedule, path)


def test_the_cost_is_that_of_the_model_in_any_order_of_rows():
    expected = 1500 / 9
    for i, cycle in enumerate([27, 9, 18]):
        rate = np.poly1d([FLEET.cost_growth[i], FLEET.running_cost[i]])
        running = quad(rate, 0, 0.9 * (cycle - FLEET.downtime[i]))[0]
        expected += FLEET.vehicles[i] * (FLEET.maintenance_cost[i] + running) / cycle
    report = check(FLEET, 9, [2, 3 - 1e-8, 1], group=["buses", "vans", "lorries"])
    assert report
    assert report.objective == pytest.approx(expected, rel=1e-12)


def test_each_violation_has_its_place_and_size():
    limited = replace(FLEET, period_unit=7, max_cycle=[28, None, None])
    report = check(limited, 15, [2, 1.5, 2], first_slot=[1, 1, 3])
    assert report.objective > 0
    assert report.violations == (
        "group lorries: its multiplier of 1.5 is not a whole number of at least 1",
        "group buses: its first visit is in period 3, which is not a whole number from 1 to its "
        "multiplier of 2",
        "the period 15 is not a multiple of 7, the period_unit; it is 1 from the nearest, 14",
        "group vans: its cycle of 30 is 2 beyond its max_cycle of 28",
    )
    assert len(check(random_fleet(30, 10, 0), 0.1, [1] * 30).violations) == 30


@pytest.mark.parametrize(
    ("period", "multiplier", "words"),
    [
        (0, [1, 1, 1], "the period 0 is not positive"),
        (-9, [-1, -1, -1], "the period -9 is not positive"),
        (9, [1, 0, 1], "lorries: its multiplier of 0"),
        (1.5, [1, 1, 1], "buses: its cycle of 1.5 is 0.5 shorter than its downtime of 2"),
        (1e300, [1, 1, 1e300], "too extreme"),
    ],
)
def test_a_schedule_outside_the_model_has_no_cost(period, multiplier, words):
    report = check(FLEET, period, multiplier)
    assert words in str(report)
    assert np.isnan(report.objective)


def test_the_tolerance_is_a_share_of_the_period_alone():
    weekly = replace(FLEET, period_unit=7, max_cycle=14)
    assert check(weekly, 7.000005, [2, 1, 1])
    assert len(check(weekly, 7.0001, [2, 1, 1]).violations) == 2
    assert check(weekly, 7.05, [2, 1, 1], tolerance=0.01)
    assert not check(weekly, 7, [1.999, 1, 1], tolerance=0.01)
    assert not check(replace(FLEET, workshop_capacity=71.9), 7, [2, 1, 1], tolerance=0.01)


def test_the_overloaded_periods_are_those_of_the_calendar():
    rng, fleet = np.random.default_rng(0), replace(FLEET, workshop_capacity=55)
    for _ in range(30):
        multiplier = rng.integers(1, 7, 3)
        first = rng.integers(1, multiplier + 1)
        slots = range(1, np.lcm.reduce(multiplier) + 1)
        loads = {slot: fleet.vehicles @ ((slot - first) % multiplier == 0) for slot in slots}
        expected = [f"period {slot}: {load:.0f}" for slot, load in loads.items() if load > 55]
        violations = check(fleet, 9, multiplier, first_slot=first).violations
        assert [violation.split(" vehicles")[0] for violation in violations] == expected


@pytest.mark.parametrize("capacity", [np.inf, 70])
def test_a_calendar_too_long_to_check_matters_only_to_a_limited_workshop(capacity):
    fleet = replace(FLEET, workshop_capacity=capacity)
    report = check(fleet, 1, [10**8, 10**8, 3], first_slot=[1, 2, 3])
    assert bool(report) == (capacity == np.inf)
    assert report or "too many ways" in str(report)


def test_groups_without_first_visits_all_meet_however_late():
    report = check(replace(FLEET, workshop_capacity=70), 1, [101, 103, 107])
    assert report.violations == (
        "the busiest period, which comes after period 10,000: 72 vehicles come in at once, which "
        "is 2 beyond the workshop_capacity of 70",
    )
    assert "visits can overlap" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("period", "columns", "words"),
    [
        ([9, 9], {}, "row 2, column period"),
        ("weekly", {}, "column period"),
        (np.nan, {}, "overview"),
        (9, {"multiplier": [1, "two", 1]}, "row 2, column multiplier"),
        (9, {"multiplier": [1, None, 1]}, "row 2, column multiplier"),
        (9, {"group": ["vans", "lories", "buses"]}, "row 2, column group.*mean 'lorries'"),
        (9, {"group": ["vans", "vans", "buses"]}, "row 2, column group.*has a row already"),
        (9, {"group": ["vans", "buses"], "multiplier": [1, 1]}, "group lorries has no row"),
    ],
)
def test_bad_input_is_refused_with_its_place(period, columns, words):
    with pytest.raises(InputError, match=words):
        check(FLEET, period, **{"multiplier": [1, 1, 1]} | columns)


def test_a_seed_and_a_number_draw_any_fleet_of_a_batch():
    fixed = random_batch(40, 5, 10, seed=3).fixed.reshape(40, 5)
    for number in (1, 2, 40):
        assert np.array_equal(random_fleet(5, 10, 3, number).coefficients[0], fixed[number - 1])
    with pytest.raises(InputError, match="number"):
        random_fleet(5, 10, 3, 0)


def test_the_instances_give_the_results_of_their_task():
    (task,) = RANDOM.job("quick", 4, {"groups": [5], "setups": [10], "instances": 25}).tasks
    drawn = list(TESTBED.drawn[RANDOM](task))
    assert (drawn[6].name, drawn[6].seed) == ("groups-5-setup-10-0007", task.seed)
    steps = [maintenance.solve(instance.build(), "dynamic-lipschitz").steps for instance in drawn]
    results = RANDOM.run(task)["methods"].set_index("method")
    assert np.mean(steps) == results.all_steps["dynamic-lipschitz"]


def test_the_experiments_share_their_instances_and_a_race_takes_one_of_each_setting():
    def first_task(experiment):
        return [i[:3] for i in TESTBED.drawn[experiment](experiment.job("full").tasks[0])]

    assert first_task(READINGS) == first_task(RANDOM)
    raced = [name for name, *_ in first_task(RANDOM) if fnmatch(name, *TESTBED.raced)]
    assert raced == ["groups-3-setup-10-0001"]
