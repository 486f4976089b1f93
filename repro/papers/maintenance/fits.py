"""The five readings of the thesis that were chosen because they give its printed results."""

import numpy as np

from repro.ledger import digits, published
from repro.maintenance.cost_curve.batch import curve_of
from repro.maintenance.cost_curve.curve import cost_at
from repro.maintenance.published.search_range import search_limits, upper_crossing
from repro.papers.maintenance.comparison import (
    DYNAMIC,
    SETUPS,
    THESIS_SAMPLE,
    both_searches,
    random_fleets,
    side_by_side,
)
from repro.papers.maintenance.example import five_groups, printed_start, search_as_printed
from repro.papers.maintenance.printed_tables import MAXIMUM, printed_column
from repro.papers.maintenance.slip import SUMS_NOT_CLEARED, Variant, nearest_variants
from repro.runner.fits import Fit

# The readings of Table 3 are chosen on its smallest fleets alone.
_FITTED_GROUPS = 3


def _variants_that_fit() -> list[Variant]:
    printed = published("maintenance", "text")["period of the relaxation"]
    table = nearest_variants(five_groups(), printed_start())
    return list(table.variant[[bool(digits(printed, period).agrees) for period in table.period]])


def _starts_that_fit() -> list[bool]:
    printed = published("maintenance", "text")["dynamic search: steps in all"].value
    return [start for start in (True, False) if search_as_printed(DYNAMIC, start)[1] == printed]


def _cuts_that_fit() -> list[bool]:
    curve, printed = curve_of(five_groups()), published("maintenance", "text")["upper end"]
    level = cost_at(curve, printed_start())
    ends = {True: search_limits(curve, level)[1], False: upper_crossing(curve, level)}
    return [cut for cut, end in ends.items() if digits(printed, end).agrees]


def _nearest(column: str, ours: dict[str, list[float]]) -> str:
    """The reading whose values for the smallest fleets are nearest to a printed column's."""
    printed = np.array([printed_column(column)[_FITTED_GROUPS, setup].value for setup in SETUPS])
    return min(ours, key=lambda reading: np.abs(ours[reading] - printed).sum())


def _smallest_fleets() -> list[dict[str, float]]:
    batches = (random_fleets(_FITTED_GROUPS, setup, THESIS_SAMPLE, seed=0) for setup in SETUPS)
    reading = SLIP.use(), FROM_LOWER_END.use(), CUT.use()
    return [side_by_side(*both_searches(batch, *reading)) for batch in batches]


def _fleets_that_fit() -> str:
    rows = _smallest_fleets()
    means = {
        over: [row["mean_dynamic"] * row["searched"] / row[over] for row in rows]
        for over in ("searched", "fleets")
    }
    return _nearest("Dynamic steps", means)


def _extreme_that_fits() -> str:
    rows = _smallest_fleets()
    return _nearest(
        MAXIMUM, {e: [row[f"{e}_error"] for row in rows] for e in ("least", "greatest")}
    )


SLIP = Fit(
    "maintenance.slip",
    "a program for equation 19 that does not clear its two sums before it uses them again",
    "the example's period for the relaxation, 12.5349",
    lambda: SUMS_NOT_CLEARED,
    _variants_that_fit,
    lambda found, adopted: found == [adopted],
)
FROM_LOWER_END = Fit(
    "maintenance.dynamic-start",
    "a dynamic search that starts from the same first schedule as the improved search, where the "
    "text starts it from the lower end of the range",
    "the 157 steps of the dynamic search in the example",
    lambda: False,
    _starts_that_fit,
    lambda found, adopted: found == [adopted],
)
CUT = Fit(
    "maintenance.upper-end",
    "a search range that stops at the common cycle, where the text has Lemma 4's upper end",
    "the example's upper end, 14.9888",
    lambda: True,
    _cuts_that_fit,
    lambda found, adopted: found == [adopted],
)
MEANS_OVER = Fit(
    "maintenance.means",
    "means that leave out the fleets whose first schedule is already within the tolerance",
    "the dynamic search's steps in Table 3, for 3 groups",
    lambda: "searched",
    _fleets_that_fit,
)
NEGATIVE_MAXIMUM = Fit(
    "maintenance.negative-maximum",
    "a negative “maximum error” read as the most negative error",
    "that column of Table 3, for 3 groups",
    lambda: "least",
    _extreme_that_fits,
)
FITS: list[Fit] = [SLIP, FROM_LOWER_END, CUT, MEANS_OVER, NEGATIVE_MAXIMUM]
