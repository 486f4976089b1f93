"""Changes to a line that must not change its answer, on seeded random lines.

A line has no clock, so its zeros of temperature and of head are shifted in its place.
"""

from dataclasses import replace

import numpy as np
import pytest

from repro import pipeline
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline.instances import equipped, hilly, steep
from tests.pipeline.changes import changed, cost

pytestmark = pytest.mark.filterwarnings("ignore::repro.InputWarning")
each_seed = pytest.mark.parametrize("seed", range(9))
each_solver = pytest.mark.parametrize("solver", ["reduced", "oap+ws", "variable heat"])


def drawn(seed):
    kinds = (
        lambda: hilly(3, seed, segments=3, relief_m=80),
        lambda: steep(3, seed),
        lambda: equipped(3, seed, segments=2, relief_m=80),
    )
    return kinds[seed % 3]()


def optimum(line, solver):
    return cost(with_variable_heat(line)) if solver == "variable heat" else cost(line, solver)


def assert_same(line, other, solver, factor=1.0):
    expected = optimum(line, solver)
    assert optimum(other, solver) == (expected and pytest.approx(factor * expected, rel=2e-6))


def moved(table, ending, change):
    return {name: change(cells) for name, cells in table.items() if name.endswith(ending)}


@each_seed
@each_solver
def test_a_free_and_far_larger_section_downstream_changes_nothing(seed, solver):
    line = drawn(seed)
    stations = {name: np.append(cells, cells[-1:]) for name, cells in line.stations.items()}
    segments = {name: np.append(cells, cells[-1:]) for name, cells in line.segments.items()}
    stations["station"][-1], segments["from_station"][-1] = "far", line.stations["station"][-1]
    stations["flow_m3_h"][-2], stations["max_heat_kw"][-2] = 1e6, np.inf
    stations["min_inlet_head_m"][-1] = stations["min_outlet_head_m"][-2] = 0
    stations["min_inlet_temp_c"][-1], stations["max_inlet_temp_c"][-1] = 0, np.inf
    for name, value in {"length_m": 10, "rise_m": -5, "min_head_m": 0}.items():
        segments[name][-1] = value
    segments["inner_diameter_m"][-1] = segments["outer_diameter_m"][-1] = 9
    assert_same(line, changed(line, stations, segments), solver)


@each_seed
@each_solver
def test_another_currency_only_scales_the_cost(seed, solver):
    line, rate = drawn(seed), 10.0 ** (3 * seed - 11)
    prices = ("electricity_price_per_kwh", "heat_price_per_gj")
    settings = {name: rate * getattr(line, name) for name in prices}
    stations = moved(line.stations, prices, lambda price: rate * price)
    assert_same(line, changed(line, stations, **settings), solver, rate)


@each_seed
@each_solver
def test_other_zeros_of_temperature_and_head_change_nothing(seed, solver):
    line, degrees, metres = drawn(seed), 10.0 * (seed - 4.5), 10.0 ** (seed % 5)
    stations, segments = (
        moved(table, "temp_c", lambda cells: cells + degrees)
        | moved(table, ("let_head_m", *heads), lambda cells: cells + metres)
        for table, heads in ((line.stations, ()), (line.segments, ("_head_m",)))
    )
    a1, b1, a2, b2 = line.viscosity
    oil = {
        "viscosity_a1_mpa_s": a1 * np.exp(b1 * degrees),
        "viscosity_a2_mpa_s": a2 * np.exp(b2 * degrees),
    }
    assert_same(line, changed(line, stations, segments, **oil), solver)


def lopsided(seed):
    """Three stations with a variable heat, whose prices lie many orders of magnitude apart."""
    rng, inf = np.random.default_rng(seed), np.inf

    def one(*values):
        return values[rng.integers(len(values))]

    def each(*values, count=3):
        return [one(*values) for _ in range(count)]

    head, temp = one(40, 100), one(35, 45)
    stations = {
        "station": list("ABC"),
        "flow_m3_h": each(600, 1200, 2400),
        "fixed_pumps": [*each(0, 1, 3, count=2), 0],
        "fixed_pump_head_m": each(150, 220),
        "fixed_pump_efficiency": each(0.5, 0.8),
        "variable_pumps": [one(0, 1, 2), one(0, 1), 0],
        "variable_pump_min_head_m": each(0, 100, 220),
        "variable_pump_max_head_m": 220,
        "variable_pump_efficiency": each(0.6, 0.8),
        "min_inlet_head_m": [head, *each(0, 35, count=2)],
        "max_inlet_head_m": [head, one(300, 750), inf],
        "min_inlet_temp_c": [temp, *each(20, 33, count=2)],
        "max_inlet_temp_c": [temp, one(38, 48, 70), one(38, 48)],
        "max_outlet_head_m": each(750, inf),
        "max_outlet_temp_c": each(48, 70),
        "max_heat_kw": each(0, 3000, 13_760, inf, inf),
        "heat_price_per_gj": each(np.nan, np.nan, 1e4, 0, 1e6),
    }
    starts = np.repeat(["A", "B"], each(1, 1, 2, 3, count=2)).tolist()
    segments = {
        "from_station": starts,
        "length_m": each(5e3, 3e4, 6e4, count=len(starts)),
        "rise_m": each(0, 0, -250, 150, count=len(starts)),
        "inner_diameter_m": 0.6,
        "outer_diameter_m": 0.62,
        "heat_transfer_w_m2_c": each(0, 1.5, 2, count=len(starts)),
        "ground_temp_c": one(5, 15),
        "min_head_m": each(0, 35, count=len(starts)),
        "max_head_m": each(600, 750, count=len(starts)),
    }
    return replace(
        hilly(2, 0),
        stations=stations,
        segments=segments,
        density_kg_m3=860,
        electricity_price_per_kwh=one(0.65, 0.65, 0.001, 50),
        heat_price_per_gj=one(1, 43),
        friction_heat="variable",
    )


def test_a_variable_heat_is_proven_however_dear_the_heat_is():
    assert sum(cost(lopsided(seed)) is not None for seed in range(60)) >= 15


@pytest.mark.parametrize("seed", [71, 217, 751, 810, 878, 1136])
def test_so_it_is_where_a_rounding_error_of_heat_is_worth_more_than_the_gap(seed):
    assert cost(lopsided(seed)) is not None


@pytest.mark.parametrize("seed", [68, 349])
def test_so_it_is_where_free_heat_makes_many_temperatures_tie(seed):
    assert cost(lopsided(seed)) is not None


def test_a_furnace_earns_nothing_by_cooling_within_its_tolerance(case):
    line = case("variable-heat-bound-refuted")
    assert cost(line) == pytest.approx(29_246.88, rel=1e-9)
    assert pipeline.solve(line).temp_rise_c.tolist() == [0, 0]
