"""The stand-ins for the Q-T line must hold everything that the paper prints about it."""

import numpy as np
import pytest

from repro import pipeline
from repro.ledger import published
from repro.papers.pipeline import case_study
from repro.papers.pipeline.claims_tables import by_station, prices, printed_viscosity

COLUMNS = {
    "flow_m3_h": ("Q (m³/h)", 1),
    "fixed_pumps": ("Fixed pumps", 1),
    "fixed_pump_head_m": ("Fixed head (m)", 1),
    "fixed_pump_efficiency": ("Fixed efficiency", 100),
    "variable_pumps": ("Variable pumps", 1),
    "variable_pump_min_head_m": ("Variable min (m)", 1),
    "variable_pump_max_head_m": ("Variable max (m)", 1),
    "variable_pump_efficiency": ("Variable efficiency", 100),
}


@pytest.mark.parametrize("name", ["qt-calibrated", "qt-both-schemes-feasible", "redrawn"])
def test_a_stand_in_has_the_printed_data(name):
    rng = np.random.default_rng(0)
    line = case_study.redrawn(rng)[0] if name == "redrawn" else case_study.stored(name)
    text = published("pipeline", "text")
    for column, (printed, scale) in COLUMNS.items():
        ours = scale * np.nan_to_num(line.stations[column][:-1])
        np.testing.assert_allclose(ours, by_station(printed))
    diameters = by_station("D (mm)")[line.section_of_segment]
    np.testing.assert_allclose(1000 * line.segments["inner_diameter_m"], diameters)
    lengths = line.segments["length_m"] / 1000
    assert lengths.max() <= text["longest segment (km)"].value
    ours = {
        "length (km)": lengths.sum(),
        "segments": len(lengths),
        "stations": line.sections + 1,
        "density (kg/m³)": line.density_kg_m3,
        "inlet head (m)": line.stations["min_inlet_head_m"][0],
        "inlet temperature (°C)": line.stations["min_inlet_temp_c"][0],
        "lowest head (m)": line.segments["min_head_m"].max(),
        "highest head (m)": line.segments["max_head_m"].min(),
        "lowest temperature (°C)": line.stations["min_inlet_temp_c"].min(),
        "β": line.friction_beta,
    }
    assert ours == pytest.approx({name: text[name].value for name in ours})
    assert line.viscosity == printed_viscosity()
    assert (line.electricity_price_per_kwh, line.heat_price_per_gj) == pytest.approx(prices(), 1e-3)


def test_the_practical_scheme_runs_on_only_one_stand_in():
    scheme = case_study.printed_scheme("practical")
    assert pipeline.simulate(case_study.fitted_line(), **scheme).violations
    assert not pipeline.simulate(case_study.stored("qt-both-schemes-feasible"), **scheme).violations


def test_updating_the_friction_heat_removes_its_error():
    line = case_study.fitted_line()
    before = case_study.friction_heat_errors(line, pipeline.solve(line))
    after = case_study.friction_heat_errors(*case_study.self_consistent(line))
    assert before.head_m.abs().max() > 1
    assert after.head_m.abs().max() < 0.01
