"""The claims of §6.2 about steps and time. Our times are recorded measurements."""

import numpy as np
import pandas as pd

from repro.ledger import Cell, Finding, claim, digits, holds, published, untested, within
from repro.papers.evidence import Evidence
from repro.papers.maintenance.experiments import (
    FITTED,
    FITTED_START,
    TEXT,
    rows_as_stated,
    rows_of_reading,
)
from repro.papers.maintenance.fits import MEANS_OVER
from repro.papers.maintenance.printed_tables import (
    COLUMNS,
    MEAN_TEST,
    SETTING,
    WHICH_READINGS,
    mean_bounds,
    mean_cells,
    printed_column,
)
from repro.papers.maintenance.timing import TIMING, median_times, race_of

# The one setting in which the thesis finds its search the slower.
_SLOWER_SETTING = (50, 10)


def _wins_by_clock(race: pd.DataFrame) -> Cell:
    """The improved search must win every round, wherever the thesis finds it the faster."""
    ahead = (race.improved_seconds < race.dynamic_seconds).groupby(SETTING).all()
    saved = median_times(race).saved.mean()
    found = f"in {ahead.sum()} of {len(ahead)}, saving {saved:.0f}% of the time on average"
    printed = published("maintenance", "text")["settings in which the improved search is faster"]
    return holds(printed, found, ahead.drop(_SLOWER_SETTING).all())


def steps_saved(rows: pd.DataFrame) -> pd.DataFrame:
    """The share of the dynamic search's steps that is saved, with the ends of its interval."""
    fewest, most = mean_bounds(rows.mean_improved, rows.improved_spread, rows.searched)
    low, high = mean_bounds(rows.mean_dynamic, rows.dynamic_spread, rows.searched)
    mean = 1 - rows.mean_improved / rows.mean_dynamic
    return pd.DataFrame({"low": 1 - most / low, "mean": mean, "high": 1 - fewest / high})


def agreeing_settings(evidence: Evidence) -> pd.DataFrame:
    """How many of each column's 42 means agree, as the fitted readings are added in turn."""
    readings = {
        "As the text describes the searches": (TEXT, "fleets"),
        "Also: means over only the fleets that need a search": (TEXT, MEANS_OVER.use()),
        "Also: the range ends at the common cycle, and both start from v(FP)": (
            FITTED_START,
            MEANS_OVER.use(),
        ),
        "Also: the slip in equation 19": (FITTED, MEANS_OVER.use()),
    }
    counts = {
        name: {
            column: sum(
                bool(c.agrees)
                for c in mean_cells(rows_of_reading(evidence, reading), quantity, over)
            )
            for quantity, column in COLUMNS.items()
        }
        for name, (reading, over) in readings.items()
    }
    return pd.DataFrame(counts).T.rename_axis("Reading")


def _mean_steps(evidence: Evidence, search: str) -> tuple[list[Cell], str]:
    slipped, right = (
        mean_cells(rows_of_reading(evidence, reading), search, MEANS_OVER.use())
        for reading in (FITTED, FITTED_START)
    )
    return slipped, (
        f"{MEAN_TEST} The result rests on four fitted readings. The slip in equation 19 was fitted "
        "to the worked example alone, and without it only "
        f"{sum(bool(cell.agrees) for cell in right)} of the {len(right)} settings agree."
    )


@claim("Tables 3 and 4", "In each setting, the improved search takes the printed mean steps.")
def improved_steps(evidence: Evidence) -> Finding:
    given = [*published("maintenance", "table-2"), published("maintenance", "text")["instances"]]
    return Finding(
        *_mean_steps(evidence, "improved"), "random", given=given, question=WHICH_READINGS
    )


@claim("Tables 3 and 4", "In each setting, the dynamic search takes the printed mean steps.")
def dynamic_steps(evidence: Evidence) -> Finding:
    return Finding(*_mean_steps(evidence, "dynamic"), "random", question=WHICH_READINGS)


@claim("§6.2", "At worst, the improved search takes as many steps as the dynamic one.")
def never_more_steps(evidence: Evidence) -> Finding:
    rows = rows_as_stated(evidence)
    slower = rows.slower.sum()
    found = f"more on {slower:,} of {rows.fleets.sum():,} fleets"
    cell = holds(
        published("maintenance", "text")["steps of the improved search"], found, not slower
    )
    note = "We run both searches as the text describes them, and compare them fleet by fleet."
    return Finding([cell], note, "random")


@claim("Tables 3 and 4", "In each setting, the two searches take the printed mean times.")
def seconds(_: Evidence) -> Finding:
    cells = [*printed_column("Dynamic time").values(), *printed_column("Improved time").values()]
    note = (
        "These times were measured with the original program, on a computer of 2010, so no "
        "other measurement can confirm them. Our Tables 3 and 4 show the times of our own "
        "program."
    )
    question = "In which language was your program written, and could you share it?"
    return Finding(untested(cells), note, question=question)


@claim(
    "Tables 3 and 4, §6.2",
    "The printed shares of time saved, and their mean of 71.79%, follow from the printed times.",
)
def savings(_: Evidence) -> Finding:
    dynamic, improved, saved = map(printed_column, ("Dynamic time", "Improved time", "Time saved"))
    cells = []
    for setting, cell in saved.items():
        old, new = dynamic[setting], improved[setting]
        most = (new.value + new.unit / 2) / (old.value - old.unit / 2)
        share = new.value / old.value
        cells.append(within(cell, 100 * (1 - share), 100 * (most - share) + cell.unit / 2))
    mean = float(np.mean([cell.value for cell in saved.values()]))
    cells.append(digits(published("maintenance", "text")["mean time saved"], mean))
    note = (
        "This checks only the thesis's arithmetic. We divide its printed times, and allow for "
        "their rounding. Our own times play no part."
    )
    return Finding(cells, note, evidence="arithmetic")


@claim("Abstract, §7", "On average, the improved search takes fewer steps than the dynamic one.")
def faster(evidence: Evidence) -> Finding:
    saved = steps_saved(rows_as_stated(evidence))
    printed = published("maintenance", "text")["mean steps of the improved search"]
    ahead = saved.low > 0
    found = f"in {ahead.sum()} of {len(saved)}, saving {saved['mean'].mean():.0%} on average"
    note = (
        "We run both searches as the text describes them. In every setting, the whole "
        "confidence interval of the share of steps saved must lie above zero."
    )
    return Finding([holds(printed, found, ahead.all())], note, "random")


@claim(
    "Abstract, §6.2",
    "The improved search takes less time than the dynamic one in each of the 41 settings in which "
    "the thesis finds so.",
)
def faster_by_clock(evidence: Evidence) -> Finding:
    note = (
        "We run both searches as the text describes them, compiled in the same way. In each of "
        "the 41 settings in which the thesis finds its search the faster, it must be the faster "
        "in every round of our measurement."
    )
    return Finding([_wins_by_clock(race_of(evidence, TEXT))], note, "random")


@claim(
    "§6.1, §6.2",
    "In the 41 settings in which the thesis finds the improved search the faster, it is still the "
    "faster when the dynamic search is given the same first schedule, so that only the jumps set "
    "the two apart.",
    own=True,
)
def faster_from_equal_starts(evidence: Evidence) -> Finding:
    note = (
        "The text gives the dynamic search a worse start. Here both start from v(FP), and stop "
        "at the common cycle, as the printed steps suggest that they did. Equation 19 has no "
        "slip."
    )
    cell = _wins_by_clock(evidence[TIMING]["race"].set_index(SETTING))
    return Finding([cell], note, "random", question=WHICH_READINGS)


@claim("§6.2", "At each set-up cost, the share of time saved falls as the number of groups grows.")
def saving_falls(evidence: Evidence) -> Finding:
    stated, fitted = (_falls_with_groups(race_of(evidence, name)) for name in (TEXT, FITTED))
    found = f"falls at {fitted.sum()} of {len(fitted)} set-up costs"
    cell = holds(published("maintenance", "text")["saving as m grows"], found, fitted.all())
    note = (
        "The share saved must have a negative rank correlation with the number of groups, and "
        "be smaller in every round with the most groups than in any round with the fewest. We "
        "use the fitted readings of Tables 3 and 4. With the searches as the text describes "
        f"them, the test is met at {stated.sum()} of the {len(stated)} set-up costs."
    )
    return Finding([cell], note, "random", question=WHICH_READINGS)


def _falls_with_groups(race: pd.DataFrame) -> pd.Series:
    saved = (1 - race.improved_seconds / race.dynamic_seconds).groupby(SETTING)
    low, middle, high = (saved.agg(name).unstack() for name in ("min", "median", "max"))
    trend = middle.rank().corrwith(middle.index.to_series().rank())
    return (trend < 0) & (high.iloc[-1] < low.iloc[0])


@claim("§6.2", "With 50 groups and the smallest set-up cost, the improved search is the slower.")
def slower_once(evidence: Evidence) -> Finding:
    printed = published("maintenance", "text")["time saved at m = 50, S = 10"]
    saved = median_times(race_of(evidence, FITTED)).saved[_SLOWER_SETTING]
    note = (
        "The improved search saves few steps in this setting, and each of its steps costs more. "
        "Which search is the faster therefore depends on how much more, and that is a property "
        "of the original program, which we do not have. So no test is possible: the share of time "
        "saved that we show is that of our own program, and can neither confirm nor refute it."
    )
    question = "How did your program compute the slope and the target of a jump at each step?"
    return Finding(untested([printed], [f"{saved:.0f}%"]), note, question=question)
