"""Changes to a problem that must not change its answer, on random problems with known futures."""

from dataclasses import replace

import numpy as np
import pytest

from repro import containers

each_seed = pytest.mark.parametrize("seed", range(8))
COSTS = ("load_cost", "unload_cost", "holding_cost", "shortage_cost")


def optimum(liner):
    plan = containers.solve(liner, "exact")
    assert containers.check(liner, plan)
    assert plan.bound == pytest.approx(plan.objective, rel=1e-6)
    return plan.objective


def scaled(table, factor, *columns):
    return {**table, **{name: factor * table[name] for name in columns}}


@each_seed
@pytest.mark.parametrize("factor", [1e-3, 1e4])
def test_another_currency_scales_the_cost(random_liner, seed, factor):
    liner = random_liner(seed, variation=0)
    ports, calls = scaled(liner.ports, factor, *COSTS), scaled(liner.calls, factor, "sailing_cost")
    found = optimum(replace(liner, ports=ports, calls=calls))
    assert found == pytest.approx(factor * optimum(liner), rel=1e-6)


@each_seed
def test_another_unit_of_slots_changes_nothing(random_liner, seed):
    liner = random_liner(seed, variation=0)
    calls = scaled(scaled(liner.calls, 4, "free_slots"), 1 / 4, "sailing_cost")
    found = optimum(replace(liner, sizes=scaled(liner.sizes, 4, "teu"), calls=calls))
    assert found == pytest.approx(optimum(liner), rel=1e-6)


@each_seed
def test_a_timetable_of_another_week_changes_nothing(random_liner, seed):
    liner = random_liner(seed, variation=0)
    later = replace(liner, calls={**liner.calls, "day": liner.calls["day"] + 7 * 40})
    assert optimum(later) == pytest.approx(optimum(liner), rel=1e-6)


@each_seed
def test_a_huge_port_that_no_vessel_calls_at_changes_nothing(random_liner, seed):
    """Its stock is free to keep, so any change in cost is an error in the other ports."""
    liner = random_liner(seed, variation=0)
    sizes = liner.sizes["size"]
    depot = {"port": "depot", "stock": 1e8, "supply": 7e6, "demand": 7e6, "shortage_cost": 1e4}
    ports = {
        name: np.append(column, sizes if name == "size" else [depot.get(name, 0)] * len(sizes))
        for name, column in liner.ports.items()
        if name not in ("latitude", "longitude")
    }
    assert optimum(replace(liner, ports=ports)) == pytest.approx(optimum(liner), rel=1e-6)
