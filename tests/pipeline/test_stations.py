"""Furnace limits, prices by station, pump curves, the range of flows, and a variable heat."""

import json
import pickle
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

from repro import InfeasibleError, InputError, InputWarning, pipeline
from repro.papers.pipeline.peer_trials import beside_scip, equipped_line, warming_line
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline.hydraulics.plant import Plant
from repro.pipeline.instances import equipped, hilly
from repro.pipeline.ours import reduced, windows
from tests.pipeline.changes import changed, cost

CASES = Path(__file__).parents[1] / "cases" / "pipeline"


@pytest.mark.parametrize(
    "name", ["no-furnace", "furnaces-too-small", "station-prices", "pump-curves"]
)
@pytest.mark.parametrize("method", ["oap+ws", "oap", "nlp", "scip"])
def test_the_other_methods_solve_the_cases_too(case, name, method):
    expected = json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))["objective"]
    assert cost(case(name), method) == (expected and pytest.approx(expected, rel=2e-6))


@pytest.mark.parametrize("seed", [0, 1, 6, 9, 11])
def test_every_method_and_the_block_proof_agree_with_scip(seed):
    assert [row for row in beside_scip(equipped_line(seed)) if not row["agrees"]] == []


def test_a_long_line_with_limited_furnaces_has_the_optimum_of_one_tree(monkeypatch):
    line = equipped(21, 1, segments=2)
    by_blocks = cost(line)
    assert by_blocks is not None
    monkeypatch.setattr(reduced, "MOST_SECTIONS_IN_A_TREE", 20)
    monkeypatch.setattr(reduced, "solve_long_line", None)
    monkeypatch.setattr(windows, "MOST_PIVOTS", 10**7)
    assert cost(line) == pytest.approx(by_blocks, rel=1e-6)


def test_the_furnace_that_is_too_small_is_named(case):
    with pytest.raises(InfeasibleError, match="max_heat_kw of station Field"):
        pipeline.solve(case("furnaces-too-small"))


def test_check_holds_a_scheme_to_the_new_columns(case):
    line = changed(case("no-furnace"), {"max_heat_kw": np.inf})
    scheme = pipeline.solve(line)
    for columns, words in (
        ({"max_heat_kw": 0}, "station Booster: heat_kw is"),
        ({"heat_price_per_gj": [9, np.nan, np.nan, np.nan]}, "the scheme costs"),
        ({"electricity_price_per_kwh": 0.2}, "the scheme costs"),
        ({"pump_rated_flow_m3_h": 1400, "pump_shutoff_head_m": 250}, "its limit"),
        ({"pump_rated_flow_m3_h": 500, "pump_shutoff_head_m": 250}, "no head at this flow"),
    ):
        assert words in str(pipeline.check(changed(line, columns), scheme))
    warmed = pipeline.solve(with_variable_heat(line))
    assert pipeline.check(with_variable_heat(line), warmed)
    assert "inlet_temp_c is" in str(pipeline.check(line, warmed))


@pytest.mark.parametrize("method", ["reduced", "oap+ws", "scip"])
def test_pumps_whose_curve_ends_before_the_flow_stay_off(method):
    line = hilly(4, 1, segments=2)
    curves = {"pump_rated_flow_m3_h": [np.nan, 500, np.nan, np.nan]}
    curves["pump_shutoff_head_m"] = [np.nan, 300, np.nan, np.nan]
    kept = {name: line.stations[name] * [1, 0, 1, 1] for name in ("fixed_pumps", "variable_pumps")}
    assert cost(changed(line, curves), method) == pytest.approx(cost(changed(line, kept)), rel=2e-6)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"max_heat_kw": -1}, "max_heat_kw: must not be negative"),
        ({"heat_price_per_gj": -1}, "heat_price_per_gj: must not be negative"),
        ({"pump_rated_flow_m3_h": 2000}, "pump_shutoff_head_m: it is missing"),
        ({"pump_shutoff_head_m": 300}, "pump_rated_flow_m3_h: it is missing"),
        ({"pump_rated_flow_m3_h": 0, "pump_shutoff_head_m": 300}, "must be positive"),
        ({"pump_rated_flow_m3_h": 2000, "pump_shutoff_head_m": 100}, "greatest at no flow"),
    ],
)
def test_a_faulty_station_is_refused(columns, words):
    with pytest.raises(InputError, match=f"row 1, .*{words}"):
        changed(hilly(2, 0), columns)


def test_the_range_of_flows_is_that_found_by_hand(case):
    line = case("pump-curves")
    flows = pipeline.flow_range(line)
    assert (flows.min_flow_m3_h, flows.max_flow_m3_h) == pytest.approx((493.37, 2231.36), abs=0.005)
    assert "min_inlet_temp_c" in flows.below
    assert "every pump on" in flows.above
    for end, outwards in ((flows.min_flow_m3_h, -1), (flows.max_flow_m3_h, 1)):
        assert cost(line.at_flow(end - outwards), "scip") is not None
        assert cost(line.at_flow(end + outwards), "scip") is None


def test_a_window_of_flows_narrower_than_the_grid_is_found(case):
    line = case("pump-curves")
    arriving = pipeline.simulate(line.at_flow(2225), temp_rise_c=[22, 0, 0]).tables["stations"]
    lowest = [38, arriving.inlet_temp_c[1], 34, 34]
    flows = pipeline.flow_range(changed(line, {"min_inlet_temp_c": lowest}))
    assert (flows.min_flow_m3_h, flows.max_flow_m3_h) == pytest.approx((2225, 2231.36), abs=0.005)


def test_a_line_that_cannot_carry_its_flow_says_what_it_can(case):
    line = case("pump-curves")
    with pytest.raises(InfeasibleError, match=r"can carry 493\.37\d to 2,231\.36 m³/h"):
        pipeline.solve(line.at_flow(3000), flow_steps=2)
    with pytest.raises(InfeasibleError, match="runs at no flow"):
        pipeline.flow_range(changed(line, segments={"rise_m": 500}))


def test_the_cost_of_a_tonne_is_tabled_checked_and_drawn(case):
    line = case("pump-curves")
    scheme = pickle.loads(pickle.dumps(pipeline.solve(line, flow_steps=5)))
    flows = scheme.tables["flows"]
    assert list(flows.status) == ["optimal"] * 5
    middle = changed(line, *[{"flow_m3_h": flows.flow_m3_h[2]}] * 2)
    assert flows.cost_per_tonne[2] == pytest.approx(cost(middle) / (24 * 0.86 * flows.flow_m3_h[2]))
    assert pipeline.check(line, scheme)
    swapped = ((flows.flow_m3_h[3], scheme._other_flows[2][1]),)
    assert "m³/h, " in str(pipeline.check(line, replace(scheme, _other_flows=swapped)))
    figure = pipeline.plot(line, scheme)
    figure.savefig(BytesIO(), format="png")
    np.testing.assert_allclose(figure.axes[3].lines[0].get_ydata(), flows.cost_per_tonne)


@pytest.mark.parametrize("steps", [1, -1, 2.5, 10**6])
def test_an_absurd_number_of_flows_is_refused(steps):
    with pytest.raises(InputError, match="flow_steps"):
        pipeline.solve(hilly(2, 0), flow_steps=steps)


@pytest.mark.parametrize("seed", [0, 1, 4, 5, 7, 8])
def test_the_optimum_with_a_variable_heat_is_that_of_scip(seed):
    assert [row for row in beside_scip(warming_line(seed)) if not row["agrees"]] == []


@pytest.mark.parametrize("seed", range(4))
def test_the_curves_that_the_proof_takes_to_be_convex_are(case, seed):
    rng, heavy = np.random.default_rng(seed), case("laminar-heavy-crude")
    pipe = {
        "heat_transfer_w_m2_c": rng.uniform(0, 8, 6),
        "inner_diameter_m": rng.uniform(0.25, 0.4, 6),
    }
    sections = Plant(
        with_variable_heat(changed(heavy, segments=pipe, friction_law="laminar"))
    ).sections
    losses = np.array([sections.loss(0, u) for u in np.linspace(25, 85, 61)])[:, 1:]
    assert np.diff(losses, axis=0).max() < 0 < np.diff(losses, 2, axis=0).min()


def test_a_variable_heat_is_refused_where_its_proof_fails(case):
    with pytest.raises(InputError, match="oap needs a constant friction_heat"):
        pipeline.solve(warming_line(0), "oap")
    heavy = replace(case("laminar-heavy-crude"), friction_law="laminar", friction_heat="variable")
    with pytest.raises(InputError, match=r"segment 1 .* too long"):
        pipeline.solve(changed(heavy, segments={"length_m": 50_000, "heat_transfer_w_m2_c": 20}))


def test_a_variable_heat_that_is_stopped_is_not_called_optimal():
    line = with_variable_heat(hilly(400, 0, segments=2))
    scheme = pipeline.solve(line, time_limit=0.2)
    assert pipeline.check(line, scheme)
    assert scheme.status == "feasible"
    assert "time limit" in scheme.message


def test_a_file_has_its_doubts_noted_once_with_their_rows():
    line = hilly(3, 0, segments=2)
    stations = {**line.stations, "max_heat_kw": 9000}
    segments = {**line.segments, "length_m": line.segments["length_m"] / 1000}
    settings = {"density_kg_m3": 859, "specific_heat_j_kg_c": 2400, "viscosity_a1_mpa_s": 300}
    settings |= {
        "viscosity_b1_per_c": 0.05,
        "electricity_price_per_kwh": 1,
        "heat_price_per_gj": 40,
    }
    with pytest.warns(InputWarning) as caught:
        pipeline.read({"stations": stations, "segments": segments}, **settings)
    notes = "\n".join(str(each.message) for each in caught)
    assert notes.count("kilometres") == notes.count("the last station only receives") == 1
