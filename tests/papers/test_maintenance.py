"""The instruments that the maintenance chapter's claims rest on."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from repro import maintenance
from repro.maintenance.cost_curve.batch import curve_in, curve_of, pack_fleets
from repro.maintenance.cost_curve.curve import cost_at, costs_at, piece_at
from repro.maintenance.cost_curve.relaxation import relaxed_period
from repro.maintenance.cost_curve.trace import JUMP
from repro.maintenance.instances import random_fleet
from repro.papers.maintenance.capacity import occupancy_bound
from repro.papers.maintenance.comparison import both_searches, random_fleets
from repro.papers.maintenance.example import SYMBOLS, five_groups
from repro.papers.maintenance.experiments import RANDOM, READINGS, SITUATIONS, fleets
from repro.papers.maintenance.printed_tables import mean_cells, printed_column
from repro.papers.maintenance.situations import Walk, pieces, walk
from repro.papers.maintenance.slip import (
    AS_PRINTED,
    SUMS_NOT_CLEARED,
    lemma_2_as_a_program,
    relaxed_periods,
)
from repro.papers.maintenance.timing import SECONDS, TIMING


def test_pieces_match_the_cost_curve():
    curve = curve_of(random_fleet(6, 10, seed=0))
    ends, minima = pieces(curve, 0.5, 7.0)
    sums = np.array([piece_at(curve, middle) for middle in (ends[:-1] + ends[1:]) / 2])
    assert minima == pytest.approx(np.sqrt(sums[:, 0] / sums[:, 1]))
    assert (np.diff(sums[:, 2]) == -1).all()


def test_an_overshooting_jump_would_be_seen():
    curve = curve_of(random_fleet(1, 10, seed=0))
    ends, minima = pieces(curve, 0.5, 20.0)
    periods = minima[-1] * np.array([0.9, 1.1])
    assert cost_at(curve, minima[-1]) < costs_at(curve, periods).min()
    forged = Walk(curve, 20, periods, costs_at(curve, periods), np.array([0, JUMP]), ends, minima)
    found = forged.situations()
    assert list(found["a jump lands on a rising slope"]) == [0]
    assert list(found["a jump passes a local minimum"]) == [0]


def test_two_jumps_are_found_where_the_first_begins():
    found = walk(pack_fleets([five_groups()])[0], 0)
    (first,) = found.situations()["one jump follows another"]
    assert list(found.move[first + 1 : first + 3]) == [JUMP, JUMP]


@pytest.mark.parametrize(
    ("shift", "fleets", "agrees"), [(1, 20_000, True), (2, 20_000, False), (0, 100, False)]
)
def test_a_mean_agrees_only_if_it_is_near_and_its_sample_is_large(shift, fleets, agrees):
    mean = pd.Series({key: cell.value for key, cell in printed_column("Dynamic steps").items()})
    rows = pd.DataFrame({"mean_dynamic": mean + shift}).assign(
        dynamic_spread=10, fleets=fleets, searched=fleets
    )
    assert {cell.agrees for cell in mean_cells(rows, "dynamic", "searched")} == {agrees}


@pytest.mark.parametrize(("groups", "setup"), [(1, 10), (3, 1000), (5, 100), (25, 10)])
def test_the_slip_as_a_program_is_the_variant_that_the_tables_use(groups, setup):
    batch = random_fleets(groups, setup, 50, seed=0)
    curves = [curve_in(batch, index) for index in range(50)]
    for variant, cleared in ((AS_PRINTED, True), (SUMS_NOT_CLEARED, False)):
        by_program = [lemma_2_as_a_program(curve, cleared) for curve in curves]
        assert relaxed_periods(batch, variant) == pytest.approx(by_program)
    assert relaxed_periods(batch, AS_PRINTED) == pytest.approx(list(map(relaxed_period, curves)))


def test_the_fitted_readings_give_the_steps_of_the_worked_example():
    batch = pack_fleets([five_groups()])[0]
    assert relaxed_periods(batch, SUMS_NOT_CLEARED) == pytest.approx([12.534864], abs=1e-6)
    improved, dynamic = both_searches(batch, SUMS_NOT_CLEARED, from_lower_end=False, cut=True)
    assert (improved.steps[0], dynamic.steps[0]) == (74, 157)


@pytest.mark.parametrize("experiment", [RANDOM, READINGS, SITUATIONS, SECONDS, TIMING])
def test_the_seed_of_a_task_draws_its_fleets(experiment):
    task = experiment.job("quick", seed=3).tasks[9]
    groups, setup = task.key["groups"], task.key["setup"]
    first = random_fleet(groups, setup, task.seed).coefficients[0]
    assert (fleets(task).fixed[:groups] == first).all()
    assert (random_fleets(groups, setup, 1, seed=3).fixed == first).all()


def test_the_bound_on_occupancy_is_reached_by_a_single_group():
    """Ten vehicles that stay for 1 must come in at most once in 5, if only two may stand there."""
    data = {"running_cost": 3, "cost_growth": 2, "maintenance_cost": 6, "setup_cost": 10}
    fleet = maintenance.Fleet(vehicles=10, downtime=1, **data)
    slowed = maintenance.solve(replace(fleet, period_unit=5))
    assert slowed.period == 5 > maintenance.solve(fleet).period
    assert occupancy_bound(fleet, capacity=2) == pytest.approx(slowed.objective, rel=1e-8)


def test_the_proofs_use_the_example_of_table_1():
    fleet = five_groups()
    columns = np.array([getattr(fleet, name) for name in SYMBOLS]).T
    for name in ("relaxation", "upper-end", "overshoot"):
        source = (Path(__file__).parents[2] / f"book/proofs/maintenance.{name}.py").read_bytes()
        (rows,) = (
            ast.literal_eval(node.value)
            for node in ast.parse(source).body
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "TABLE_1"
        )
        assert np.array([row.split() for row in rows], float).tolist() == columns.tolist()
