"""Anyone's answer, checked from its decisions alone."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from repro import InputError, pipeline, tables
from repro.papers.pipeline import theory
from repro.pipeline import instances
from tests.pipeline.changes import changed
from tests.pipeline.test_simulation import pipe

FIGURES = ["variable_head_m", "temp_rise_c", "throttled_m"]
COLUMNS = ["station", "fixed_pumps", "variable_pumps", *FIGURES]
VARIABLE_PUMPS = {
    "variable_pumps": [2, 0],
    "variable_pump_min_head_m": 30,
    "variable_pump_max_head_m": 40,
    "variable_pump_efficiency": 0.5,
}


def decisions_of(line):
    return pipeline.solve(line).tables["stations"][COLUMNS]


def checked(line, table, **options):
    return pipeline.check(line, {"stations": table}, **options)


def by_hand(line, tolerance=None, **figures):
    """On `pipe`, this leaves A at 40 °C with 110 m, of which friction and the hill take 29.6."""
    row = {"station": "A", "fixed_pumps": 1, "variable_head_m": 0, "temp_rise_c": 10} | figures
    return checked(line, [{"throttled_m": 0} | row], tolerance=tolerance)


def rounded(table, digits):
    return table.assign(**table[FIGURES].map(lambda figure: float(f"{figure:.{digits}g}")))


@pytest.mark.parametrize(
    "name", ["qt-calibrated", "downhill-caps-temperature", "pump-curves", "laminar-heavy-crude"]
)
def test_our_answer_passes_with_our_cost_and_our_caveats(case, name):
    scheme = pipeline.solve(line := case(name))
    report = pipeline.check(line, scheme.tables)
    assert report.violations == ()
    assert report.objective == pytest.approx(scheme.objective, rel=1e-12)
    assert " ".join(report.notes) == scheme.message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "heat"),
    [*((m, "constant") for m in pipeline.METHODS), ("reduced", "variable"), ("scip", "variable")],
)
def test_the_answer_of_every_method_passes(case, method, heat):
    line = changed(case("two-stations"), segments={"friction_heat_c": 0}, friction_heat=heat)
    scheme = pipeline.solve(line, method)
    report = pipeline.check(line, scheme, tolerance=0)
    assert report.violations == ()
    assert report.objective == pytest.approx(scheme.objective, rel=1e-9)


@pytest.mark.parametrize("out", ["answer", "answer.xlsx"])
def test_an_answer_is_read_back_whatever_its_stations_are_called(tmp_path, out):
    names = np.array(["007", "=A1", "7", "1e3", " Port "], object)
    line = instances.hilly(5, seed=1, segments=2)
    line = changed(line, {"station": names}, {"from_station": names[line.section_of_segment]})
    scheme = pipeline.solve(line)
    tables.write(scheme.tables, tmp_path / out)
    report = pipeline.check(line, tmp_path / out)
    assert report.violations == ()
    assert report.objective == pytest.approx(scheme.objective, rel=1e-12)


def test_only_the_decisions_are_believed_in_any_order(case):
    scheme = pipeline.solve(line := case("qt-calibrated"))
    table = scheme.tables["stations"].assign(power_cost=0, outlet_head_m=1e6, inlet_temp_c=-5)
    report = checked(line, table[:-1][::-1])
    assert (report.violations, report.objective) == ((), pytest.approx(scheme.objective))


@pytest.mark.parametrize(
    ("figures", "sentence"),
    [
        ({"throttled_m": 75}, "at km 10 the head is 5.4, below its limit of 10 by 4.6 m"),
        ({"fixed_pumps": 2}, "A to B: at km 0 the head is 210, above its limit of 150 by 60 m"),
        ({"fixed_pumps": 3, "throttled_m": 200}, "fixed_pumps is 3, above its limit of 2 by 1"),
        ({"fixed_pumps": 0.75}, "station A: fixed_pumps is not whole, but 0.75"),
        ({"throttled_m": -2}, "station A: throttled_m is -2, below its limit of 0 by 2 m"),
        ({"temp_rise_c": -1}, "station A: temp_rise_c is -1, below its limit of 0 by 1 °C"),
        ({"temp_rise_c": 12}, "station A: heat_kw is 24000, above its limit of 22000 by 2,000 kW"),
        ({"variable_head_m": 20}, "variable_head_m is 20, below its limit of 30 by 10 m"),
        ({"variable_head_m": 90, "throttled_m": 90}, "is 90, above its limit of 80 by 10 m"),
        ({"variable_head_m": 35, "variable_pumps": 0}, "is 35, above its limit of 0 by 35 m"),
    ],
)
def test_a_violation_has_its_place_and_its_size(figures, sentence):
    line = changed(pipe(), VARIABLE_PUMPS | {"max_heat_kw": 22_000})
    report = by_hand(line, **figures)
    (violation,) = report.violations
    assert violation.endswith(sentence)
    assert np.isfinite(report.objective)


def test_every_point_that_breaks_a_limit_is_listed():
    line = instances.hilly(4, seed=1, segments=20)
    idle = {"station": [1, 2, 3], "fixed_pumps": 0, "variable_head_m": 0, "temp_rise_c": 0}
    run = pipeline.simulate(line)
    low = run.tables["profile"].eval("head_m < min_head_m").sum()
    cold = run.tables["stations"][["inlet_temp_c", "outlet_temp_c"]].lt(35).sum().sum()
    assert len(checked(line, pd.DataFrame(idle)).violations) == low + cold > 40


def test_the_last_station_can_do_nothing():
    table = {"station": ["A", "B"], "fixed_pumps": [1, None], "temp_rise_c": [10, 3]}
    (violation,) = checked(pipe(), table).violations
    assert violation.startswith("station B: temp_rise_c is 3, but must be 0")


@pytest.mark.parametrize("heat", ["constant", "variable"])
@pytest.mark.parametrize("column", ["fixed_pumps", *FIGURES])
def test_an_absurd_figure_is_a_violation_and_no_crash(heat, column):
    line = changed(pipe(), friction_heat=heat)
    for figure in (-1e300, -1e5, 1e300):
        assert not by_hand(line, **{column: figure})


def test_the_tolerance_allows_what_errors_of_that_share_explain_and_no_more():
    # Throttling 70.4 m leaves the limit of 10 m. An error of 1% in 71 m is worth 0.71 m, and one in
    # the heating is worth 0.015 m of friction.
    assert not by_hand(pipe(), throttled_m=70.41)
    assert by_hand(pipe(), 0.01, throttled_m=71.12)
    assert not by_hand(pipe(), 0.01, throttled_m=71.14)
    assert by_hand(pipe(), 0.01, temp_rise_c=30.3)
    assert not by_hand(pipe(), 0.01, temp_rise_c=30.31)
    assert by_hand(pipe(), fixed_pumps=1 + 1e-7)
    assert not by_hand(pipe(), 0.1, fixed_pumps=1.001)


@pytest.mark.parametrize("name", ["qt-calibrated", "downhill-caps-temperature"])
def test_rounded_figures_pass_with_a_tolerance(case, name):
    table = rounded(decisions_of(line := case(name)), 3)
    assert not checked(line, table)
    assert checked(line, table, tolerance=0.005).violations == ()
    assert checked(line, table.drop(columns=["throttled_m", "variable_pumps"]), tolerance=0.005)


def test_oil_that_is_rounded_too_hot_for_a_descent_passes_with_an_open_regulator():
    line = theory.descent()
    hottest = theory.cooling_steps(line)[-1].outlet_temp - 36
    table = {"station": ["A"], "fixed_pumps": [3], "temp_rise_c": [1.009 * hottest]}
    assert checked(line, table, tolerance=0.01)
    assert not checked(line, table, tolerance=0.008)


def test_a_long_line_hides_no_cheat():
    table = decisions_of(line := instances.hilly(30, seed=0, segments=2))
    assert checked(line, table)
    arrival = pipeline.solve(line).tables["profile"].iloc[-1]
    for column, change in (
        ("temp_rise_c", 35 - arrival.temp_c - 0.001),
        ("throttled_m", arrival.head_m - 35.6 + 0.01),
    ):
        cheat = table.copy()
        cheat.loc[28, column] += change
        assert not checked(line, cheat)


def test_the_fewest_variable_pumps_are_feasible_if_any_number_is():
    line = changed(pipe(), VARIABLE_PUMPS | {"max_outlet_head_m": 500})
    heads = [0, 10, 30, 40, 50, 60, 80, 81]
    passed = [head for head in heads if by_hand(line, variable_head_m=head)]
    assert passed == [head for head in heads if any(30 * y <= head <= 40 * y for y in range(3))]


def can_be_throttled(line, table):
    """Whether a linear program finds a setting of the open regulators that keeps every head."""
    run = pipeline.simulate(line, **table[["fixed_pumps", "variable_head_m", "temp_rise_c"]])
    profile, by_simulator = run.tables["profile"], run.tables["stations"].throttled_m[:-1]
    upstream = np.arange(line.sections) < profile.from_station.astype(int).to_numpy()[:, None]
    free = profile.head_m + upstream @ by_simulator
    bounds = [(0, None) if np.isnan(given) else (given, given) for given in table.throttled_m]
    room = np.concatenate([free - profile.min_head_m, profile.max_head_m - free]) + 1e-5
    rows = np.vstack([1.0 * upstream, -1.0 * upstream])
    return linprog(np.zeros(line.sections), rows, room, bounds=bounds).success


def test_open_regulators_are_feasible_exactly_if_a_linear_program_says_so():
    rng, outcomes = np.random.default_rng(0), []
    line = instances.hilly(5, seed=2, segments=3, relief_m=40)
    best = decisions_of(line)[:-1]
    for _ in range(20):
        pumps = np.minimum(best.fixed_pumps + rng.integers(0, 2, 4), 3)
        throttled = np.where(rng.random(4) < 0.5, np.nan, rng.uniform(0, 250, 4))
        table = best.assign(fixed_pumps=pumps, throttled_m=throttled)
        outcomes.append(can_be_throttled(line, table))
        assert bool(checked(line, table)) == outcomes[-1]
    assert 3 < sum(outcomes) < 17


def test_an_open_regulator_spares_a_later_one_that_is_given():
    line = instances.hilly(3, seed=1, segments=2)
    table = decisions_of(line)[:-1].assign(fixed_pumps=[3, 2], throttled_m=[np.nan, 0])
    assert pipeline.simulate(line, **table[COLUMNS[1:-1]]).tables["stations"].throttled_m[1] > 1
    report = checked(line, table)
    assert report.violations == ()
    assert "no throttled_m for 1 station" in report.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A,1,10\nC,1,10", "row 3, column station: unknown station 'C'"),
        ("A,1,10\nA,1,10", "row 3, column station: station A has a row already"),
        ("B,0,0", "there is no row for station A"),
        ("B,0,0\nA,1,warm", "row 3, column temp_rise_c"),
        ("A,1,inf", "row 2, column temp_rise_c"),
        ("B,0,0\nA,,10", "row 3, column fixed_pumps: expected a number, as it has fixed pumps"),
        ("A,1,", "column temp_rise_c: it is missing or empty"),
    ],
)
def test_bad_input_is_refused_with_its_place(tmp_path, text, words):
    (file := tmp_path / "mine.csv").write_text(f"station,fixed_pumps,temp_rise_c\n{text}\n")
    with pytest.raises(InputError, match=r"mine\.csv") as refusal:
        pipeline.check(pipe(), file)
    assert words in str(refusal.value)
