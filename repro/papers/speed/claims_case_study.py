"""The claims of §6: the route from Shanghai to Rotterdam."""

from math import nan

import pandas as pd

from repro import speed
from repro._support.arrays import Floats
from repro.ledger import Cell, Finding, claim, digits, holds, published
from repro.papers.evidence import Evidence
from repro.papers.speed.case_study import (
    SPEEDS,
    asia_europe,
    optimal_speeds,
    percent_change,
    relaxations,
    with_window,
)
from repro.speed.published.algorithm_1_divide_and_conquer import algorithm_1

_SOLVED_AGAIN = "We change that window, and solve the voyage again by Algorithm 1."


def compare_times(times: pd.DataFrame) -> list[Cell]:
    """The times of Table 2 beside those of `relaxations`. A row that ours lack disagrees."""
    ours = times.to_dict("index")
    printed = [cell for cell in published("speed", "table-2") if cell.row != SPEEDS]
    return [digits(cell, ours.get(cell.row, {}).get(cell.column, nan)) for cell in printed]


def compare_speeds(plan: speed.Plan) -> list[Cell]:
    """The speeds of Table 2 beside those of a plan."""
    return _beside_printed_speeds(plan.speed)


def _beside_printed_speeds(speeds: Floats) -> list[Cell]:
    printed = published("speed", "table-2").row(SPEEDS)
    return [digits(cell, ours) for cell, ours in zip(printed, speeds, strict=True)]


@claim("Table 2", "The three relaxations of Algorithm 1 serve the ports at the printed times.")
def table_2_times(_: Evidence) -> Finding:
    return Finding(
        compare_times(relaxations(asia_europe())),
        "We run Algorithm 1 on the data of Table 1, and take the load on a leg to be the cargo "
        "that is still aboard. Every time agrees to the printed digit. The time at Suez in the "
        "first row is truncated in the paper, where the others are rounded.",
        given=[*published("speed", "table-1"), published("speed", "text")["speed limit (kn)"]],
    )


@claim("Table 2", "The optimal speeds on the six legs are the printed ones.")
def table_2_speeds(_: Evidence) -> Finding:
    return Finding(
        _beside_printed_speeds(optimal_speeds(asia_europe())),
        "Each speed is the leg's length divided by the time that Algorithm 1 gives it. All six "
        "agree to the printed digit.",
    )


@claim("§6", "Algorithm 1 solves the voyage in three relaxations, and pins only Suez.")
def bottleneck(_: Evidence) -> Finding:
    text, route = published("speed", "text"), asia_europe()
    solved = ", ".join(relaxations(route).index)
    pinned = ", ".join(route.stop[s.pinned] for s in algorithm_1(route)[1] if s.pinned is not None)
    pairs = (text["relaxations solved"], solved), (text["bottleneck"], pinned)
    return Finding(
        [holds(printed, ours, ours == printed.text) for printed, ours in pairs],
        "We read both from the steps that Algorithm 1 takes. The paper calls a port a bottleneck "
        "if the algorithm pins it, that is, fixes its time at one end of its window.",
    )


@claim("§6", "Moving the window at Suez twelve hours later saves 0.24% of the fuel.")
def later_suez(_: Evidence) -> Finding:
    text = published("speed", "text")
    opens, closes = text["Suez opens at (h)"], text["Suez closes at (h)"]
    saving = -percent_change(asia_europe(), "Suez", earliest=opens.value, latest=closes.value)
    cell = digits(text["saving from a later Suez window"], saving)
    return Finding([cell], _SOLVED_AGAIN, given=[opens, closes])


@claim(
    "§6",
    "If the window at Algeciras closes ten hours earlier, the ship is served just as it closes, "
    "and burns 0.14% more fuel.",
)
def earlier_algeciras(_: Evidence) -> Finding:
    text, route = published("speed", "text"), asia_europe()
    closes = text["Algeciras closes at (h)"]
    times, _steps = algorithm_1(with_window(route, "Algeciras", latest=closes.value))
    dearer = percent_change(route, "Algeciras", latest=closes.value)
    cells = [
        digits(text["start at Algeciras (h)"], times[route.stop == "Algeciras"].item()),
        digits(text["cost of an earlier Algeciras deadline"], dearer),
    ]
    return Finding(cells, _SOLVED_AGAIN, given=[closes])
