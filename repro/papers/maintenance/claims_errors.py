"""The claims of §6.2 about quality. An error is the improved search's cost over the dynamic's."""

from math import ceil, log2

import pandas as pd

from repro.ledger import Finding, Proof, claim, digits, holds, published
from repro.ledger.compare import SIGNIFICANCE
from repro.papers.evidence import Evidence
from repro.papers.maintenance.experiments import RANDOM
from repro.papers.maintenance.printed_tables import (
    MEAN_TEST,
    SEARCHED_ONLY,
    SETTING,
    Setting,
    printed_column,
    same_means,
)

MAXIMUM, MEAN = "Max error (%)", "Mean error (%)"


def our_errors(evidence: Evidence) -> pd.DataFrame:
    return evidence[RANDOM]["errors"].set_index(SETTING)


def _settings(positive: bool) -> list[Setting]:
    """Those whose printed maximum error has this sign."""
    return [key for key, cell in printed_column(MAXIMUM).items() if (cell.value > 0) == positive]


def _most_exceedances(tests: int) -> int:
    """Of two like samples, a given one holds all r largest values with chance at most 2⁻ʳ."""
    return ceil(log2(tests / SIGNIFICANCE)) - 1


@claim("Tables 3 and 4", "The two searches never differ by more than 0.01%.")
def within_tolerance(evidence: Evidence) -> Finding:
    errors = our_errors(evidence)
    cells = [
        holds(cell, f"{errors.apart[key]}/{errors.fleets[key]}", errors.apart[key] == cell.value)
        for key, cell in printed_column("Over 0.01%").items()
    ]
    return Finding(cells, "Counted on our fleets, without the constant u.", "random")


@claim("Tables 3 and 4", "The mean error: on average, the improved search finds the lower cost.")
def mean_errors(evidence: Evidence) -> Finding:
    errors = our_errors(evidence)
    cells = same_means(MEAN, errors.mean_error, errors.error_spread, errors.searched)
    return Finding(cells, f"{MEAN_TEST} {SEARCHED_ONLY}", "fitted")


@claim("Tables 3 and 4", "The maximum error, in the settings where it is printed as negative.")
def negative_maxima(evidence: Evidence) -> Finding:
    maxima, means, errors = printed_column(MAXIMUM), printed_column(MEAN), our_errors(evidence)
    cells = [
        holds(
            maxima[key], f"{errors.greatest_error[key]:z.6f}", maxima[key].value >= means[key].value
        )
        for key in _settings(positive=False)
    ]
    below = sum(not cell.agrees for cell in cells)
    proof = Proof(
        below > 0,
        f"In {below} of these {len(cells)} rows the printed maximum is below the printed mean.",
        "Slight. The values look like the most negative errors, which would not show that the "
        "improved search is always better. But our true maxima are zero, or nearly so.",
    )
    note = "A maximum must be at least its row's mean. Ours is the true maximum on our fleets."
    return Finding(cells, note, "random", proof)


@claim("§6.2", "In those settings the improved search is never the worse of the two.")
def never_worse(evidence: Evidence) -> Finding:
    errors = our_errors(evidence).loc[_settings(positive=False)]
    worse, allowed = errors.worse.sum(), _most_exceedances(1)
    printed = published("maintenance", "text")["the improved search in those 37"]
    cell = holds(printed, f"worse on {worse} of {errors.fleets.sum():,} fleets", worse <= allowed)
    note = (
        f"We read this as a statement about the author's sample. Up to {allowed} cases in ours "
        "are consistent with none in that one, at the 0.1% level."
    )
    return Finding([cell], note, "random")


@claim("Table 4", "The maximum error, in the settings where it is printed as positive.")
def positive_maxima(evidence: Evidence) -> Finding:
    maxima, errors, worst = printed_column(MAXIMUM), our_errors(evidence), evidence[RANDOM]["worst"]
    settings = _settings(positive=True)
    allowed, cells = _most_exceedances(len(settings)), []
    for key in settings:
        ours = worst.error[(worst.groups == key[0]) & (worst.setup == key[1])]
        agrees = (ours > maxima[key].value).sum() <= allowed
        cells.append(holds(maxima[key], f"{errors.greatest_error[key]:z.6f}", agrees))
    note = (
        f"At most {allowed} of our errors may exceed each printed maximum, at the 0.1% level. "
        "This test is one-sided: it would not notice a maximum that was too large."
    )
    return Finding(cells, note, "random")


@claim("§6.2", "The summary of the two columns of errors.")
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
    return Finding(cells, "Read from Tables 3 and 4 as printed. This checks arithmetic only.")
