"""The stand-ins for the Q-T line must hold everything that the paper prints about it."""

import numpy as np
import pyscipopt
import pytest

from repro import InputWarning, pipeline
from repro.ledger import published
from repro.papers import table
from repro.papers.evidence import Evidence
from repro.papers.pipeline import geography, qt_line, studies
from repro.papers.pipeline.costs import implied_prices
from repro.papers.pipeline.experiments import GEOGRAPHIES, LEMMAS
from repro.papers.pipeline.peer_trials import STATIONS, VARIABLE_HEAT, beside_scip, warming_line
from repro.papers.pipeline.printed import by_station, printed_viscosity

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


@pytest.mark.parametrize("name", ["stored", "refitted", "redrawn"])
def test_a_stand_in_has_the_printed_data(name):
    line = {
        "stored": geography.GEOGRAPHY.use,
        "refitted": lambda: geography.search_geography(0, steps=10).line,
        "redrawn": lambda: qt_line.redrawn(np.random.default_rng(0))[0],
    }[name]()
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
    assert (line.electricity_price_per_kwh, line.heat_price_per_gj) == pytest.approx(
        implied_prices(), 1e-3
    )


def test_the_stored_line_has_the_printed_stations():
    stored = pipeline.solve(geography.GEOGRAPHY.use()).objective
    assert stored == pytest.approx(pipeline.solve(geography.fitted_line()).objective, rel=1e-9)


def test_a_fit_that_fails_says_so():
    with pytest.warns(InputWarning, match="no line that fits Table 5 within 3 steps"):
        assert not geography.fit_geography(3, steps=3).matches


def test_a_number_of_lines_is_not_rounded_up_to_whole_batches():
    tasks = LEMMAS.job("quick", changes={"lines": 12}).tasks
    assert [len(LEMMAS.run(task)["lines"]) for task in tasks] == [10, 2]


def test_table_5_has_the_printed_costs_though_only_its_prices_were_taken_from_them():
    ours, printed = table("pipeline", "table-5"), published("pipeline", "table-5")
    for column in ("Power cost", "Fuel cost"):
        np.testing.assert_allclose(ours[column][:16], printed.values(column), rtol=2e-3)


def test_the_constant_decides_the_sign_of_the_gain_from_a_variable_heat():
    effects = Evidence().full(GEOGRAPHIES)["friction_heat"]
    assert (effects.cost_percent < effects.cost_percent_mean).all()
    assert effects.cost_percent.median() < 0 < effects.cost_percent_cooler.median()


def test_the_fitted_lines_differ_but_the_practical_scheme_is_too_cold_on_all():
    sections = Evidence().full(GEOGRAPHIES)["sections"]
    assert sections.guess.nunique() >= 3
    assert np.ptp(sections[sections.section == 1].length_km) > 20
    assert sections.practical_arrival_m.min() >= 35.6
    assert (sections[sections.section == 8].practical_arrival_c < 34).all()


def test_the_optimum_with_a_variable_heat_is_proven_on_every_fitted_line():
    recorded = Evidence().full(GEOGRAPHIES)
    assert recorded["friction_heat"].proven.sum() == recorded["fits"].matches.sum()
    stored = studies.effect_of_variable_heat(geography.fitted_line())
    assert stored["proven"]
    assert stored["head_error"] > 1


def test_every_recorded_line_with_real_stations_agrees_with_scip():
    runs = Evidence().full(STATIONS)["runs"]
    assert runs.agrees.all()
    assert runs.groupby("method").size().tolist() == [300] * 5
    assert 0.5 < runs.feasible.mean() < 1


def test_with_a_variable_heat_scip_differs_only_by_its_own_tolerance(monkeypatch):
    class Strict(pyscipopt.Model):
        def optimize(self):
            self.setParam("numerics/feastol", 1e-8)
            super().optimize()

    monkeypatch.setattr(pyscipopt, "Model", Strict)
    recorded = Evidence().full(VARIABLE_HEAT)
    runs, seeds = recorded["runs"], recorded.tasks.set_index("batch").seed
    assert runs.agrees.sum() >= 99
    for run in runs[~runs.agrees].itertuples():
        assert beside_scip(warming_line(int(seeds[run.batch]) + run.line))[0]["agrees"]
