"""The claims of §6.2 about quality. An error is the improved search's cost over the dynamic's."""

from dataclasses import replace
from math import log

import pandas as pd

from repro.ledger import Cell, Finding, Proof, Weight, claim, digits, holds, published
from repro.ledger.compare import SIGNIFICANCE
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import THESIS_SAMPLE
from repro.papers.maintenance.experiments import (
    FITTED,
    LOSSES_KEPT,
    READINGS,
    TEXT,
    rows_as_stated,
    rows_of_reading,
)
from repro.papers.maintenance.fits import MEANS_OVER, NEGATIVE_MAXIMUM
from repro.papers.maintenance.printed_tables import (
    MAXIMUM,
    MEAN,
    MEAN_TEST,
    SETTING,
    WHICH_READINGS,
    Setting,
    mean_bounds,
    mean_cells,
    printed_column,
    rate_interval,
    within_sampling_error,
)

# The one negative maximum error that is far from ours.
_ODD_SETTING = (10, 100)


def _settings(positive: bool) -> list[Setting]:
    """Those whose printed maximum error has this sign."""
    return [key for key, cell in printed_column(MAXIMUM).items() if (cell.value > 0) == positive]


def tolerance_cells(rows: pd.DataFrame) -> list[Cell]:
    """Test the column "Over 0.01%" on a row of `side_by_side` for each setting."""
    return [
        holds(cell, f"{rows.apart[key]}/{rows.fleets[key]}", rows.apart[key] == cell.value)
        for key, cell in printed_column("Over 0.01%").items()
    ]


def sample_extremes(evidence: Evidence) -> pd.DataFrame:
    """By setting, the mean and spread of the most negative error in samples of 1,000 fleets."""
    rows = evidence.only(READINGS, full=True, reading=FITTED)["extremes"].set_index(SETTING)
    extreme = NEGATIVE_MAXIMUM.use()
    return pd.DataFrame(
        {"mean": rows[f"mean_{extreme}"], "spread": rows[f"{extreme}_spread"], "n": rows.samples}
    )


@claim("Tables 3 and 4", "The costs that the two searches find never differ by more than 0.01%.")
def within_tolerance(evidence: Evidence) -> Finding:
    cells = tolerance_cells(rows_as_stated(evidence))
    note = (
        "We run both searches as the text describes them. We compare their costs without the "
        "constant u, which makes any difference a larger share."
    )
    return Finding(cells, note, "random")


@claim("Abstract, §6.2", "On average, the improved search finds the lower cost in every setting.")
def better_on_average(evidence: Evidence) -> Finding:
    rows = rows_as_stated(evidence)
    _, highest = mean_bounds(rows.mean_error, rows.error_spread, rows.searched)
    printed = published("maintenance", "text")["mean cost of the improved search"]
    cell = holds(printed, f"lower in {(highest < 0).sum()} of {len(rows)}", (highest < 0).all())
    note = (
        "We run both searches as the text describes them. In each setting, the whole confidence "
        "interval of the mean difference in cost must favour the improved search."
    )
    return Finding([cell], note, "random")


@claim("Tables 3 and 4", "In each setting, the mean error is the printed one.")
def mean_errors(evidence: Evidence) -> Finding:
    cells = mean_cells(rows_of_reading(evidence, FITTED), "error", MEANS_OVER.use())
    note = (
        f"{MEAN_TEST} An error is the per cent by which the improved search's cost exceeds the "
        "dynamic search's. The readings are those of the steps; none was fitted to these errors."
    )
    return Finding(cells, note, "random", question=WHICH_READINGS)


@claim("Tables 3 and 4", "The 37 negative entries under “Max Error” are their settings' maxima.")
def negative_maxima(_: Evidence) -> Finding:
    maxima, means = printed_column(MAXIMUM), printed_column(MEAN)
    cells = [
        holds(maxima[key], f"at least {means[key].text}", maxima[key].value >= means[key].value)
        for key in _settings(positive=False)
    ]
    below = sum(not cell.agrees for cell in cells)
    smaller = sum(maxima[key].value < -means[key].value for key in _settings(positive=True))
    proof = Proof(
        below > 0 and smaller > 0,
        f"In {below} of these {len(cells)} rows, the printed maximum is below the printed mean. "
        f"Nor does the column hold the error of largest size, because in {smaller} other row its "
        "entry is smaller in size than the mean.",
        "These entries are not what their heading says. The column seems to give the improved "
        "search's worst loss if there is one, and otherwise its largest gain. A negative entry "
        "then still means that the improved search was never the worse, as the thesis "
        "concludes.",
        Weight.NUMBER,
    )
    note = "No maximum can be below the mean of the same errors, which the next column prints."
    return Finding(cells, note, proof=proof, evidence="arithmetic")


def _gain_cells(evidence: Evidence, odd_entry_times: float = 1.0) -> dict[Setting, Cell]:
    """Test each negative entry as a largest gain, with the one at `_ODD_SETTING` scaled."""
    ours, maxima = sample_extremes(evidence), printed_column(MAXIMUM)
    printed = {key: maxima[key] for key in _settings(positive=False)}
    odd = printed[_ODD_SETTING]
    printed[_ODD_SETTING] = replace(odd, text=f"{odd_entry_times * odd.value:.2E}")
    bounds = mean_bounds(ours["mean"], ours.spread, ours.n)
    return dict(zip(printed, within_sampling_error(printed, bounds, ours.spread), strict=True))


@claim(
    "Tables 3 and 4",
    "All but one of the negative entries under “Max Error” are the improved search's "
    "largest gain among 1,000 fleets.",
    own=True,
)
def largest_gains(evidence: Evidence) -> Finding:
    cells = [cell for key, cell in _gain_cells(evidence).items() if key != _ODD_SETTING]
    note = (
        "We find the largest gain in each of twenty samples of 1,000 fleets. Our confidence "
        "interval for its mean must lie within the printed entry's own sampling error. We set "
        "the entry for m = 10 and S = 100 aside after seeing that it is ten times off, and "
        "judge it apart."
    )
    question = "Where no error was positive, does “Max Error” give the most negative one?"
    return Finding(cells, note, "random", question=question)


@claim(
    "Table 4",
    "With 10 groups and a set-up cost of 100, the most extreme error is −9.30E-05 per cent.",
)
def odd_largest_gain(evidence: Evidence) -> Finding:
    cell, tenth = (_gain_cells(evidence, factor)[_ODD_SETTING] for factor in (1.0, 0.1))
    note = (
        "We read this entry as a largest gain, like the other negative ones. Its exponent may "
        f"be a misprint: {tenth.printed.text} {'would' if tenth.agrees else 'would not'} agree "
        "with our samples."
    )
    question = "Should the maximum error for m = 10 and S = 100 in Table 4 read −9.30E-06?"
    return Finding([cell], note, "random", question=question)


@claim(
    "§6.2",
    "In the 37 settings with a negative maximum error, the improved search finds the dearer "
    "schedule so seldom that a sample of the thesis's size could hold no such fleet.",
)
def never_worse(evidence: Evidence) -> Finding:
    rows = rows_of_reading(evidence, TEXT).loc[_settings(positive=False)]
    worse, fleets, theirs = rows.worse.sum(), rows.fleets.sum(), THESIS_SAMPLE * len(rows)
    allowed = -log(SIGNIFICANCE) / theirs
    printed = published("maintenance", "text")["the improved search in those 37"]
    found = f"worse on {worse:,} of {fleets:,} fleets"
    note = (
        f"The thesis met no such fleet among its {theirs:,} in these settings. That is consistent "
        f"with a rate of up to 1 in {1 / allowed:,.0f}, and our whole confidence interval must lie "
        "below that rate. We run both searches as the text describes them."
    )
    cell = holds(printed, found, rate_interval(worse, fleets)[1] <= allowed)
    return Finding([cell], note, "random")


@claim(
    "Table 4",
    "The five positive maximum errors are plausible values for the largest error among 1,000 "
    "fleets.",
)
def positive_maxima(evidence: Evidence) -> Finding:
    results = evidence.only(READINGS, full=True, reading=TEXT)
    losses, fleets = results["losses"], results.settings["instances"]
    maxima, settings = printed_column(MAXIMUM), _settings(positive=True)
    # The share of all fleets that lie beyond the largest of a sample is exponentially distributed.
    level = SIGNIFICANCE / 2 / len(settings)
    least, most = -log(1 - level) / THESIS_SAMPLE, -log(level) / THESIS_SAMPLE
    cells = []
    for groups, setup in settings:
        printed = maxima[groups, setup]
        ours = losses.error[(losses.groups == groups) & (losses.setup == setup)]
        beyond = (ours > printed.value).sum()
        low, high = rate_interval(beyond, fleets)
        agrees = least <= low and high <= most and beyond < LOSSES_KEPT
        cells.append(holds(printed, f"{beyond} of {fleets:,} are larger", agrees))
    note = (
        "About one error in 1,000 should exceed the largest of a sample of 1,000. We run both "
        "searches as the text describes them, and count our errors above each printed maximum. The "
        "whole confidence interval of their share must be plausible at the 0.1% level."
    )
    return Finding(cells, note, "random")


@claim(
    "§6.2",
    "Of the maximum errors, 37 are negative and five are positive. The largest is 0.000129%, and "
    "all five of those settings have a negative mean error.",
)
def error_summary(_: Evidence) -> Finding:
    text, positive = published("maintenance", "text"), _settings(positive=True)
    maxima, means = printed_column(MAXIMUM), printed_column(MEAN)
    negative_means = sum(means[key].value < 0 for key in positive)
    cells = [
        digits(text["settings with a negative maximum error"], len(_settings(positive=False))),
        digits(text["settings with a positive maximum error"], len(positive)),
        digits(text["largest maximum error"], max(cell.value for cell in maxima.values())),
        holds(
            text["mean error in those five"],
            f"negative in {negative_means}",
            negative_means == len(positive),
        ),
    ]
    note = "This checks only that the text agrees with Tables 3 and 4 as they are printed."
    return Finding(cells, note, evidence="arithmetic")
