"""The lines that we offer to other methods, and the paper's own schemes under the checker."""

import pytest

from repro import pipeline
from repro.papers.evidence import Evidence
from repro.papers.pipeline import experiments, printed
from repro.papers.pipeline.geography import fitted_line
from repro.papers.pipeline.testbed import TESTBED


def optima(experiment, task):
    return [pipeline.solve(item.build()).objective for item in TESTBED.drawn[experiment](task)]


def test_the_lines_of_table_7_are_those_that_were_timed():
    runs = Evidence().full(experiments.ROUTINES)["runs"].set_index(["line", "variant"])
    for task in experiments.ROUTINES.job("quick").tasks:
        if task.key["variant"] == "oap+ws":
            recorded = runs.optimum[task.key["line"], "oap+ws"]
            assert optima(experiments.ROUTINES, task) == [pytest.approx(recorded, rel=1e-6)]


def test_the_random_lines_are_those_of_the_histogram():
    lines = Evidence().full(experiments.REDRAWN)["lines"].query("batch == 3")
    task = experiments.REDRAWN.job("quick").tasks[3]
    assert optima(experiments.REDRAWN, task) == pytest.approx(list(lines.cost), rel=1e-6)


def test_the_hilly_lines_are_those_on_which_the_work_was_counted():
    runs = Evidence().full(experiments.COUNTS)["runs"].query("routine == 'nlp'")
    found = [optima(experiments.COUNTS, task)[0] for task in experiments.COUNTS.job("quick").tasks]
    assert found == pytest.approx(list(runs.sort_values("line").cost[:5]), rel=1e-6)


def test_the_tolerance_for_table_5_is_half_a_digit_of_its_smallest_figure():
    assert printed.rounding_share() == pytest.approx(0.005 / 1.24)


@pytest.mark.parametrize("tolerance", [None, printed.rounding_share()])
def test_on_the_fitted_line_only_the_practical_scheme_fails_and_only_for_cold(tolerance):
    practical, optimal = (
        pipeline.check(fitted_line(), printed.printed_answer(name), tolerance=tolerance)
        for name in printed.SCHEMES
    )
    assert optimal.violations == ()
    assert [violation.split(" is ")[0] for violation in practical.violations] == [
        f"station {station}: inlet_temp_c" for station in (2, 4, 7, 8, 9)
    ]
