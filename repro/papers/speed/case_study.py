"""The route of §6, built from Table 1."""

from dataclasses import fields

import numpy as np
import pandas as pd

from repro import speed
from repro._support.arrays import Floats
from repro.errors import InputError, unknown
from repro.ledger import published
from repro.speed.published.algorithm_1_divide_and_conquer import algorithm_1

SPEEDS = "Speed (kn)"


def table_1() -> pd.DataFrame:
    """The ports as printed, with Shanghai left at hour 0."""
    table = published("speed", "table-1")
    columns = {
        "unload": table.values("Cargo to unload (t)"),
        "earliest": [0.0, *table.values("Earliest (h)")],
        "latest": [0.0, *table.values("Latest (h)")],
        "distance": [*table.values("Distance (nmi)"), np.nan],
    }
    return pd.DataFrame(columns, index=table.rows)


def voyage(ports: pd.DataFrame, speed_limit: float) -> speed.Route:
    """The route through ``ports``. Fuel per mile is the load aboard times the speed squared."""
    aboard = ports.unload.sum() - ports.unload.cumsum()
    return speed.Route(
        stop=ports.index,
        earliest=ports.earliest,
        latest=ports.latest,
        distance=ports.distance.iloc[:-1],
        max_speed=speed_limit,
        c2=aboard.iloc[:-1],
    )


def asia_europe() -> speed.Route:
    return voyage(table_1(), published("speed", "text")["speed limit (kn)"].value)


def relaxations(route: speed.Route) -> pd.DataFrame:
    """A row for each relaxation that Algorithm 1 solves, with the time that it gives each port."""
    rows = {
        f"SOPR({step.first + 1},{step.last + 1})": dict(
            zip(route.stop[step.first : step.last + 1], step.times, strict=True)
        )
        for step in algorithm_1(route)[1]
    }
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=route.stop)


def optimal_speeds(route: speed.Route) -> Floats:
    """The speeds that go with the times of Algorithm 1. Slower is always cheaper, so none waits."""
    return route.distance / np.diff(algorithm_1(route)[0])


def table_2(route: speed.Route) -> pd.DataFrame:
    """The paper's Table 2 for a route. A printed relaxation that it does not need says so."""
    solved, printed = relaxations(route), published("speed", "table-2")
    names = dict.fromkeys([*(row for row in printed.rows if row != SPEEDS), *solved.index])
    rows = [
        [
            name,
            *(solved.loc[name] if name in solved.index else ["not needed", *[np.nan] * route.legs]),
        ]
        for name in names
    ]
    rows.append([SPEEDS, *optimal_speeds(route), np.nan])
    return pd.DataFrame(rows, columns=[*printed.row_headers, *route.stop])


def with_window(route: speed.Route, port: str, **ends: float) -> speed.Route:
    """The route with another ``earliest`` or ``latest`` time, or both, at one port."""
    if port not in route.stop:
        raise InputError(unknown("port", port, route.stop))
    columns = {field.name: getattr(route, field.name) for field in fields(route)}
    here = np.arange(route.legs + 1) == route.stop.tolist().index(port)
    for end, time in ends.items():
        columns[end] = np.where(here, time, columns[end])
    return speed.Route(**columns)


def percent_change(route: speed.Route, port: str, **ends: float) -> float:
    """The percentage by which Algorithm 1's cost rises with the window of `with_window`."""
    before, after = (
        speed.solve(r, "algorithm-1") for r in (route, with_window(route, port, **ends))
    )
    return 100 * (after.objective / before.objective - 1)
