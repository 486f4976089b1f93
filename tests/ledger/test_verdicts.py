from fractions import Fraction

import numpy as np
import pytest

from repro.ledger import (
    Choice,
    Finding,
    Printed,
    Proof,
    always,
    digits,
    holds,
    inside,
    mean_interval,
    untested,
    within,
)


def printed(text):
    return Printed("table", "row", "column", text)


@pytest.mark.parametrize(
    ("text", "ours", "agrees"),
    [
        ("567.3", 567.37, True),
        ("567.3", 567.25, True),
        ("567.3", 567.4, False),
        ("567.3", 567.24, False),
        ("−0.20", -0.209, True),
        ("−0.20", -0.194, False),
        ("0.20", -0.2, False),
        ("1,234.50", 1234.6, False),
        ("0.24%", 0.244, True),
        ("1.02e-4", 1.021e-4, True),
        ("1.02e-4", 1.04e-4, False),
        ("64/75", Fraction(64, 75), True),
        ("64/75", 0.8533, False),
        ("3", np.nan, False),
    ],
)
def test_digits_allows_rounding_and_truncation_only(text, ours, agrees):
    assert digits(printed(text), ours).agrees is agrees


def test_a_general_statement_needs_trials_and_no_exception():
    agreements = [always(printed("x"), held, "runs").agrees for held in ([1, 1], [1, 0], [])]
    assert agreements == [True, False, False]


def test_within():
    assert [within(printed("10"), ours, 0.5).agrees for ours in (9.5, 10.6, np.nan)] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("agreements", "inputs", "proven", "verdict"),
    [
        ([True, True], "printed", True, "reproduced"),
        ([True], "random", False, "replicated"),
        ([True], "fitted", False, "calibrated"),
        ([True, False], "printed", True, "erratum"),
        ([True, False], "printed", False, "differs"),
    ],
)
def test_the_verdict_follows_from_the_cells(agreements, inputs, proven, verdict):
    cells = [holds(printed("x"), "y", agrees) for agrees in agreements]
    assert Finding(cells, "", inputs, Proof(proven, "", "")).verdict == verdict


def test_untested_cells_cannot_hide_among_tested_ones():
    unknown = untested([printed("1")])
    assert Finding(unknown, "").verdict == "untestable"
    for cells in ([], [*unknown, digits(printed("1"), 1)]):
        with pytest.raises(ValueError, match="all are tested or none"):
            Finding(cells, "")


def test_too_few_samples_earn_no_agreement():
    draws = np.random.default_rng(0).normal(10, 1, 1000)
    samples = draws, draws[:5], draws[:1], draws + 1
    agreements = [inside(printed("10"), mean_interval(s), (9.5, 10.5)).agrees for s in samples]
    assert agreements == [True, False, False, False]


@pytest.mark.parametrize(
    ("agrees", "choices", "inputs", "verdict"),
    [
        (True, [True, True], "random", "replicated"),
        (True, [True, False], "random", "untestable"),
        (False, [True, False], "random", "untestable"),
        (False, [False, False], "random", "differs"),
        (True, [True, False], "fitted", "calibrated"),
    ],
)
def test_a_verdict_that_hangs_on_a_withheld_input_is_untestable(agrees, choices, inputs, verdict):
    def cells(outcome):
        return [holds(printed("faster"), "", outcome)]

    tried = [Choice("a lease", cells(outcome)) for outcome in choices]
    assert Finding(cells(agrees), "", inputs, choices=tried).verdict == verdict
    with pytest.raises(ValueError, match="at least two choices"):
        Finding(cells(agrees), "", inputs, choices=tried[:1])


def test_a_cell_shows_the_range_that_its_test_allows():
    assert within(printed("2.5"), 2.4, 0.25).allowed == "2.25 to 2.75"
    assert inside(printed("20"), (30, 40), (20, np.inf)).allowed == "at least 20"
    assert digits(printed("2.5"), 2.5).allowed == ""
