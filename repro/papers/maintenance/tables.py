"""The thesis's tables and our own, with their captions."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from repro.maintenance import Fleet
from repro.maintenance.instances import RANGES
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table
from repro.papers.maintenance import referee
from repro.papers.maintenance.capacity import capacity_table
from repro.papers.maintenance.claims_speed import agreeing_settings
from repro.papers.maintenance.comparison import GROUPS, SETUPS
from repro.papers.maintenance.example import SYMBOLS, five_groups
from repro.papers.maintenance.experiments import FITTED, READINGS, TEXT, rows_of_reading
from repro.papers.maintenance.fits import MEANS_OVER, NEGATIVE_MAXIMUM
from repro.papers.maintenance.printed_tables import MAXIMUM, MEAN, SETTING
from repro.papers.maintenance.timing import median_times, race_of
from repro.papers.maintenance.worked_example import digits_of, worked_example

# Table 3 has the fleets of up to so many groups, and Table 4 the larger ones.
_LARGEST_SMALL = 7
_MEANINGS = {
    "m": "The number of groups of vehicles",
    "S": "The set-up cost, which is paid in every basic period",
    "n": "The number of vehicles in a group",
    "X": "The time that one maintenance takes",
    "Y": "The share of its other time that a vehicle is on the road",
    "a": "A vehicle's running cost per unit of time, just after maintenance",
    "b": "The rise in that cost with each unit of time on the road",
    "s": "The cost of maintaining one vehicle once",
}
_RESULT_FORMATS = {
    "S": "g",
    "Dynamic steps": ",.0f",
    "Dynamic time": ".2e",
    "Improved steps": ",.0f",
    "Improved time": ".2e",
    "Time saved": "{:.2f}%",
    MAXIMUM: ".1e",
    MEAN: ".1e",
}


def notation() -> pd.DataFrame:
    rows = {f"${s}$" if s in "mS" else f"${s}_i$": meaning for s, meaning in _MEANINGS.items()} | {
        "$f_i(t)$": "The running cost after a time $t$ on the road, $a_i + b_i t$",
        "$T$": "The basic period, which is to be chosen",
        "$k_i$": "A group's multiplier, also to be chosen: it comes in once in $k_i$ periods",
        "$Z$": "The total cost per unit of time",
    }
    return pd.DataFrame(rows.items(), columns=["Symbol", "Meaning"])


def table_1(fleet: Fleet) -> pd.DataFrame:
    columns = {symbol: getattr(fleet, name) for name, symbol in SYMBOLS.items()}
    return pd.DataFrame({"Group": fleet.group, **columns}).astype({"n": int})


def table_2() -> pd.DataFrame:
    """The recipe as our generator has it."""
    values = {"m": ", ".join(map(str, GROUPS)), "S": ", ".join(map(str, SETUPS))}
    values |= {SYMBOLS[name]: f"U[{low:g}-{high:g}]" for name, (low, high) in RANGES.items()}
    rows = [(symbol, value, _MEANINGS[symbol]) for symbol, value in values.items()]
    return pd.DataFrame(rows, columns=["Parameter", "value", "Meaning"])


def results(evidence: Evidence, reading: str) -> pd.DataFrame:
    """Tables 3 and 4 as one, under a reading of the thesis: `TEXT` or `FITTED`."""
    rows = evidence.only(READINGS, reading=reading)["rows"].set_index(SETTING)
    times = median_times(race_of(evidence, reading)).reindex(rows.index)
    if reading == TEXT:
        over, maximum = "fleets", rows.greatest_error
    else:
        over, negative = MEANS_OVER.use(), rows[f"{NEGATIVE_MAXIMUM.use()}_error"]
        maximum = rows.greatest_error.where(rows.greatest_error > 0, negative)
    share = rows.searched / rows[over]
    table = pd.DataFrame(
        {
            "Dynamic steps": share * rows.mean_dynamic,
            "Dynamic time": times.dynamic_seconds,
            "Improved steps": share * rows.mean_improved,
            "Improved time": times.improved_seconds,
            "Time saved": times.saved,
            "Over 0.01%": rows.apart.astype(str) + "/" + rows.fleets.astype(str),
            MAXIMUM: maximum,
            MEAN: share * rows.mean_error,
        }
    )
    return table.rename_axis(["m", "S"]).reset_index()


def _printed_table(evidence: Evidence, small: bool) -> pd.DataFrame:
    table = results(evidence, FITTED)
    return table[(table.m <= _LARGEST_SMALL) == small].reset_index(drop=True)


def slip_losses(evidence: Evidence) -> pd.DataFrame:
    """The per cent of fleets on which the improved search, with the slip, ends beyond ε."""
    rows = rows_of_reading(evidence, FITTED)
    shares = (100 * rows.beyond_gap / rows.fleets).unstack().rename(columns="S = {}".format)
    return shares.rename_axis(index="m", columns=None).reset_index()


def _example_format(row: Mapping[str, Any], _column: str) -> str:
    return digits_of(row["Quantity"])


def _results_caption(number: int, groups: str) -> str:
    return (
        f"Table {number}. Huang and Yao's dynamic search and the thesis's improved search, on "
        f"random fleets of {groups} groups (m) with the set-up cost S. Steps and times are means "
        "for one fleet, and times are in seconds. An error is the per cent by which the improved "
        "search's cost exceeds the dynamic search's, and “Over 0.01%” counts the fleets on which "
        "the two differ by more than that. We use our fitted readings of the thesis. Our fleets "
        "follow its recipe but are not the author's, so single entries differ by chance, and our "
        "times are those of compiled code on a newer machine."
    )


TABLES = [
    Table("notation", lambda _: notation(), "The thesis's notation (§3.1).", holds="notation"),
    Table(
        "table-1",
        lambda _: table_1(five_groups()),
        "Table 1. The five groups of the worked example, whose set-up cost S is 800. Each has n "
        "vehicles, a downtime X, a utilisation Y, a running cost a that grows at the rate b, and a "
        "maintenance cost s.",
        {"X": ".1f", "Y": ".2f", "a": "g", "b": "g", "s": "g"},
        holds="inputs",
    ),
    Table(
        "table-2",
        lambda _: table_2(),
        "Table 2. The recipe for the random fleets. Each of the 42 pairs of m and S is a setting. "
        "U[l-h] is a uniform draw between l and h for each group; we draw n as a whole number.",
        holds="inputs",
    ),
    Table(
        "table-3",
        partial(_printed_table, small=True),
        _results_caption(3, "3 to 7"),
        _RESULT_FORMATS,
    ),
    Table(
        "table-4",
        partial(_printed_table, small=False),
        _results_caption(4, "10 to 50"),
        _RESULT_FORMATS,
    ),
    Table(
        "tables-3-and-4-as-written",
        partial(results, reading=TEXT),
        "Tables 3 and 4 on the same fleets, with both searches exactly as the text describes them "
        "and nothing fitted. Means are over all fleets, times are in seconds, and the maximum "
        "error is the true maximum over the fleets that need a search.",
        _RESULT_FORMATS,
    ),
    Table(
        "worked-example",
        lambda _: worked_example(five_groups()),
        "The results of the worked example (§6.1): as printed, as we compute them by following the "
        "text, and as we compute them with three fitted readings. Periods are in units of time, "
        "and costs are per unit of time. All costs but Z leave out the constant u.",
        _example_format,
    ),
    Table(
        "readings",
        lambda evidence: agreeing_settings(evidence).reset_index(),
        "The number of settings, out of 42, in which our mean agrees with the printed one in "
        "Tables 3 and 4, as the fitted readings are added one after another.",
    ),
    Table(
        "slip-losses",
        slip_losses,
        "The share of random fleets, in per cent, on which the improved search ends more than its "
        "tolerance above the optimum if equation 19 is computed with the slip. A row has m groups, "
        "and a column the set-up cost S.",
        ".1f",
    ),
    Table(
        "methods",
        lambda evidence: referee.misses(evidence).reset_index(),
        "Every method against the exact optimum, on the random fleets of Table 2: its mean steps, "
        "the number of fleets on which it misses the optimum at all or by more than ε = 0.01%, and "
        "its largest miss.",
        {"Mean steps": ",.1f", "Worst excess (%)": ".4f"},
    ),
    Table(
        "capacity",
        capacity_table,
        "What a limit on the workshop adds to the cost of one random fleet of each size m, with "
        "the set-up cost S. The limit applies either to the arrivals in one period or to the "
        "occupancy, the vehicles that stand in the workshop at once. “At least” is a proven bound "
        "and “at most” is the best schedule found within the time limit. The period and the mean "
        "occupancy are those of the schedule that limits arrivals only.",
        lambda _row, column: {"m": "g", "S": "g", "Limit": "g", "Period": ".2f"}.get(column, ".1f"),
    ),
]
