"""The vehicles that stand in the workshop, against a listing of every stay."""

from dataclasses import replace
from math import lcm

import numpy as np
import pytest

from repro.maintenance import Fleet, plot, solve

# Own cycles of 3, 3, 3 and 6 periods of 1, and stays of up to two and a half periods.
SLOW = Fleet(
    vehicles=[7, 5, 6, 3],
    downtime=[2.5, 1.0, 1.2, 0.4],
    running_cost=0,
    cost_growth=2,
    maintenance_cost=[2.75, 8, 7.56, 35.84],
    setup_cost=0.01,
    period_unit=1,
    max_cycle=[3, 3, 3, 6],
    workshop_capacity=9,
)


def standing_at(fleet, schedule, times):
    visits = schedule.first_slot + schedule.multiplier * np.arange(-5, 50)[:, None]
    since = times[:, None, None] - visits * schedule.period
    return ((since >= 0) & (since < fleet.downtime)).sum(axis=1) @ fleet.vehicles


def test_the_tables_count_those_that_are_still_there():
    schedule = solve(SLOW)
    load, rotation = schedule.tables["load"], lcm(*schedule.multiplier) * schedule.period
    assert load.in_workshop.tolist() == standing_at(SLOW, schedule, load.time.to_numpy()).tolist()
    assert load.vehicles.max() <= 9 < load.in_workshop.max()
    mean = standing_at(SLOW, schedule, (np.arange(600) + 0.5) * rotation / 600).mean()
    assert schedule.tables["overview"].mean_in_workshop[0] == pytest.approx(mean)
    assert f"On average {mean:.1f} vehicles stand in the workshop" in schedule.message
    assert plot(SLOW, schedule).axes[1].get_legend_handles_labels()[1][-1] == "still there"


def test_a_staggered_peak_also_says_that_it_counts_arrivals():
    assert (
        "Visits can overlap"
        in solve(
            replace(SLOW, workshop_capacity=None, max_cycle=[3, 3, 3, 2]), stagger=True
        ).message
    )


def test_the_advised_period_unit_prevents_any_overlap():
    assert "A period_unit of 2.5 or more" in solve(SLOW).message
    schedule = solve(replace(SLOW, period_unit=2.5, max_cycle=None))
    assert "overlap" not in schedule.message
    assert schedule.tables["load"].in_workshop.equals(schedule.tables["load"].vehicles)
