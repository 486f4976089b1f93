import shutil

import numpy as np
import pandas as pd
import pytest

from repro import InputError, pipeline
from repro._support.datafiles import data_path
from repro.errors import InputWarning
from repro.pipeline.viscosity import Viscosity, fit_viscosity


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_path("pipeline", "problems", "example"), tmp_path / "line")


def edit(folder, table, old, new):
    file = folder / f"{table}.csv"
    assert old in file.read_text(encoding="utf-8")
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def measure(folder, temperatures, viscosities):
    settings = pd.read_csv(folder / "settings.csv")
    settings[~settings.name.str.startswith("viscosity")].to_csv(
        folder / "settings.csv", index=False
    )
    measured = pd.DataFrame({"temp_c": temperatures, "viscosity_mpa_s": viscosities})
    measured.to_csv(folder / "viscosity.csv", index=False)


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("stations", "0.79", "79", "row 2, column fixed_pump_efficiency: must be at most 1"),
        ("stations", "3,230", "3,", "row 2, column fixed_pump_head_m"),
        ("stations", "60,60", "60,70", "row 2, column max_inlet_head_m: the first station"),
        ("stations", "River", "Ridge", "row 4, column station: an earlier row"),
        ("stations", "Refinery,,", "Refinery,,2", "row 5, column fixed_pumps: the last station"),
        ("stations", "1,100,225", "1,300,225", "row 3, column variable_pump_min_head_m"),
        ("segments", "Ridge,10000,90", "Rigde,10000,90", "row 8, .*did you mean 'Ridge'"),
        ("segments", "River,12000,5,", "Field,12000,5,", "row 17, .*order of the flow"),
        ("segments", "River,", "Ridge,", "stations.csv, row 4, .*no segment leaves"),
        ("segments", "20,0.7,0.716", "20,700,716", "row 2, column inner_diameter_m: .*metre"),
        ("segments", "9000,45", "0,45", "row 3, column length_m: must be positive"),
        ("settings", "2400", "2.4", "row 3, .*specific_heat_j_kg_c: must be at least 100"),
        ("settings", "viscosity_b2_per_c,0.02882\n", "", "viscosity_b2_per_c: it is missing"),
    ],
)
def test_a_fault_is_reported_where_it_is(folder, table, old, new, words):
    edit(folder, table, old, new)
    with pytest.raises(InputError, match=words):
        pipeline.read(folder)


def test_all_faults_come_at_once(folder):
    edit(folder, "stations", "0.79", "79")
    edit(folder, "segments", "9000,45", "0,45")
    edit(folder, "settings", "viscosity_b2_per_c,0.02882\n", "")
    with pytest.raises(InputError) as raised:
        pipeline.read(folder)
    assert len(raised.value.faults) == 3


def test_names_and_percentages_are_kept(folder):
    expected = pipeline.solve(pipeline.read(folder)).objective
    names = {"Field": "NA", "Ridge": "007", "River": "大庆"}
    edit(folder, "stations", "0.79", "79%")
    for table in ("stations", "segments"):
        text = (folder / f"{table}.csv").read_text(encoding="utf-8")
        for old, new in names.items():
            text = text.replace(old, new)
        (folder / f"{table}.csv").write_text(text, encoding="utf-8")
    scheme = pipeline.solve(pipeline.read(folder))
    assert list(scheme.tables["stations"].station[:3]) == list(names.values())
    assert scheme.objective == pytest.approx(expected)


@pytest.mark.parametrize(
    ("curve", "reason"),
    [
        ((10, -0.01, 0, 0), "does not fall"),
        ((10, 0, 0, 0), "does not fall"),
        ((100, 0.01, -50, 0), "is not convex"),
        ((100, 0.1, -50, 0), "is not a positive number"),
    ],
)
def test_a_curve_that_breaks_assumption_3_is_refused(folder, curve, reason):
    names = ("a1_mpa_s", "b1_per_c", "a2_mpa_s", "b2_per_c")
    settings = {f"viscosity_{name}": value for name, value in zip(names, curve, strict=True)}
    with pytest.raises(InputError, match=f"{reason}.*Assumption 3"):
        pipeline.read(folder, **settings)


def test_measurements_give_the_cost_of_their_curve(folder):
    line, temperatures = pipeline.read(folder), np.arange(34.0, 60, 2)
    measure(folder, temperatures, line.viscosity(temperatures))
    fitted = pipeline.solve(pipeline.read(folder))
    assert fitted.objective == pytest.approx(pipeline.solve(line).objective, rel=1e-6)
    with pytest.raises(InputError, match="keep either"):
        pipeline.read(folder, viscosity_a1_mpa_s=5)


def test_two_measurements_give_one_exponential():
    curve = fit_viscosity(np.array([30.0, 50.0]), np.array([80.0, 20.0]))
    assert curve == pytest.approx(Viscosity(640, np.log(4) / 20), rel=1e-6)


def test_rising_measurements_are_refused(folder):
    measure(folder, [30, 40, 50], [20, 30, 40])
    with pytest.raises(InputError, match="must fall"):
        pipeline.read(folder)


def test_a_poor_fit_is_announced(folder):
    measure(folder, [30, 35, 40, 45, 50], [100, 98, 95, 30, 10])
    with pytest.warns(InputWarning, match="misses the measurement"):
        pipeline.read(folder)
