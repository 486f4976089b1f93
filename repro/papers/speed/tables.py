"""The paper's eight tables in their printed shapes, and two tables of our own."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro import speed
from repro.errors import InputError
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table
from repro.papers.speed import case_study, routing
from repro.papers.speed.costs import TABLE_SIZES
from repro.papers.speed.experiments import FAMILIES, ROUTING, SCALE, TIMING, routes_of

# The paper lists this many instances of each size.
_LISTED = 10
_COLUMNS = {
    "paper_objective": "Algorithm 1 objective",
    "paper_seconds": "Algorithm 1 seconds",
    "cvxpy_objective": "CVX objective",
    "cvxpy_seconds": "CVX seconds",
    "our_seconds": "Our method seconds",
}
_ROWS = {"paper_seconds": "Algorithm 1", "cvxpy_seconds": "CVX", "our_seconds": "Our method"}


def mean_times(evidence: Evidence) -> pd.DataFrame:
    """The mean seconds of each method over all the instances, by family and size."""
    return evidence[TIMING]["instances"].groupby(["family", "nodes"])[list(_ROWS)].mean()


def listed_instances(evidence: Evidence, family: str) -> pd.DataFrame:
    """The first ten timed instances of each size, with the ``number`` of each within its size.

    The sizes are the paper's, unless a user's run has none of those.
    """
    timed = evidence.only(TIMING, family=family)["instances"]
    if timed.nodes.isin(TABLE_SIZES).any():
        timed = timed[timed.nodes.isin(TABLE_SIZES)]
    listed = timed.sort_values("nodes", kind="stable").groupby("nodes").head(_LISTED)
    return listed.assign(number=listed.groupby("nodes").cumcount() + 1)


def listed_route(family: str, nodes: int, number: int) -> speed.Route:
    """The route behind one row of the book's Tables 3, 5, 7 and 8.

    Args:
        family: ``maritime`` or ``road``.
        nodes: One of the paper's four sizes.
        number: The instance's number within its size, from 1 to 10.
    """
    if family not in FAMILIES or nodes not in TABLE_SIZES or number not in range(1, _LISTED + 1):
        raise InputError(
            f"the tables list the families {' and '.join(FAMILIES)}, with "
            f"{', '.join(map(str, TABLE_SIZES))} nodes, and instances 1 to {_LISTED} of each"
        )
    key = {"family": family, "nodes": nodes}
    (task,) = (task for task in TIMING.job("full").tasks if task.key == key)
    return routes_of(task)[number - 1]


def _largest(family: str, evidence: Evidence) -> pd.DataFrame:
    """Table 3 or 5. If a user's run has no routes of 5,000 nodes, the rows name their size."""
    listed = listed_instances(evidence, family)
    listed = listed[listed.nodes == listed.nodes.max()]
    return _instances(listed, with_size=listed.nodes.max() != TABLE_SIZES[-1])


def _smaller(family: str, evidence: Evidence) -> pd.DataFrame:
    """Table 7 or 8."""
    listed = listed_instances(evidence, family)
    smaller = listed[listed.nodes != TABLE_SIZES[-1]]
    return _instances(smaller if len(smaller) else listed, with_size=True)


def _instances(listed: pd.DataFrame, with_size: bool) -> pd.DataFrame:
    names = listed.nodes.astype(str) + "-" + listed.number.astype(str)
    frame = listed[list(_COLUMNS)].rename(columns=_COLUMNS)
    frame.insert(0, "Instance", names if with_size else listed.number)
    return frame.reset_index(drop=True)


def _means(family: str, evidence: Evidence) -> pd.DataFrame:
    """Table 4 or 6."""
    means = listed_instances(evidence, family).groupby("nodes")[list(_ROWS)].mean()
    frame = means.rename(columns=_ROWS, index=str).T.rename_axis(index="Mean seconds", columns=None)
    return frame.reset_index()


def _large_routes(evidence: Evidence) -> pd.DataFrame:
    routes = evidence[SCALE]["routes"].sort_values(["family", "nodes"], ignore_index=True)
    return pd.DataFrame(
        {
            "Family": routes.family,
            "Nodes": routes.nodes,
            "Algorithm 1 seconds": routes.paper_seconds,
            "Relative error in its cost": routes.paper_objective / routes.objective - 1,
            "Algorithm 1 memory (MB)": routes.paper_bytes / 1e6,
            "CVXPY memory (MB)": routes.get("cvxpy_bytes", np.nan) / 1e6,
            "Our method seconds": routes.seconds,
        }
    )


def _ports(_: Evidence) -> pd.DataFrame:
    table = published("speed", "table-1")
    rows = [
        [port, *(table[port, c].value if (port, c) in table else np.nan for c in table.columns)]
        for port in table.rows
    ]
    return pd.DataFrame(rows, columns=[*table.row_headers, *table.columns])


def _digits(row: Mapping[str, Any], column: str) -> str:
    """Six significant digits of a cost and three of a time, without an exponent."""
    if column == "Instance":
        return ""
    digits = 6 if column.endswith("objective") else 3
    size = int(np.floor(np.log10(row[column]))) if row[column] > 0 else 0
    return f".{max(digits - 1 - size, 0)}f"


_STAND_INS = (
    "Algorithm 1 is the paper's method, compiled, with its bisections stopping at 1e-5. In the "
    "columns headed CVX, CVXPY with Clarabel stands in for CVX. The last column is our own faster "
    "method. We drew these instances by the paper's recipe, as we lack the authors' own, so single "
    "rows cannot match the printed ones."
)
_UNITS = {
    "maritime": "in tonnes of fuel",
    "road": "in emissions, with the stated speed limit of 60 mph",
}


def _of_family(family: str, numbers: tuple[int, int, int]) -> list[Table]:
    largest, means, smaller = numbers
    contents = f"The optimal cost ({_UNITS[family]}) and the running time (in processor seconds)"
    return [
        Table(
            f"table-{largest}",
            partial(_largest, family),
            f"Table {largest}. {contents} on {family} instances of 5,000 nodes. {_STAND_INS}",
            _digits,
        ),
        Table(
            f"table-{means}",
            partial(_means, family),
            f"Table {means}. The mean running time in processor seconds on {family} instances, by "
            f"the number of nodes. These are the means of our rows in Tables {largest} and "
            f"{smaller}. CVXPY with Clarabel stands in for CVX, and the last row is our own faster "
            "method. The printed times come from Matlab on another machine.",
            _digits,
        ),
        Table(
            f"table-{smaller}",
            partial(_smaller, family),
            f"Table {smaller}. {contents} on smaller {family} instances. Instance 100-3 is the "
            f"third with 100 nodes. {_STAND_INS}",
            _digits,
        ),
    ]


TABLES = [
    Table(
        "table-1",
        _ports,
        "Table 1. The inputs of the case study: the cargo to unload at each port, the window in "
        "which its service must start (in hours after leaving Shanghai), and the distance to the "
        "next port.",
        ".0f",
        holds="inputs",
    ),
    Table(
        "table-2",
        lambda _: case_study.table_2(case_study.asia_europe()),
        "Table 2. The steps of Algorithm 1 on the voyage of Table 1. The row SOPR(s,e) gives the "
        "hour at which each port is served if the windows between ports s and e are ignored. The "
        "last row is the optimal speed, in knots, on the leg that leaves each port.",
        ".2f",
    ),
    *_of_family("maritime", (3, 4, 7)),
    *_of_family("road", (5, 6, 8)),
    Table(
        "large-routes",
        _large_routes,
        "Algorithm 1 on long routes: its processor seconds, the share by which its cost exceeds "
        "the proven optimum, and its peak memory beside that of CVXPY. The last column is our own "
        "faster method.",
        lambda row, column: (
            _digits(row, column)
            if column.endswith("seconds")
            else {"Nodes": ",", "Relative error in its cost": ".0e"}.get(column, ",.2f")
        ),
    ),
    Table(
        "routing",
        lambda evidence: routing.strategies(evidence[ROUTING]["plans"]),
        "Ways to route a fleet along a coast of 50 ports, as means over the coasts. Each plan is "
        "the shortest or the cheapest of the same number of searches by PyVRP, and is then sailed "
        "at its best speeds. Fuel is a percentage of what the shortest plan burns at a steady 16 "
        "knots. The baseline is the shortest plan for the lowest planning speed. The last three "
        "columns give the mean saving of fuel over that baseline, its standard error, and the "
        "number of coasts on which there is a saving.",
        {
            "Miles": ",.0f",
            "Ships": ".1f",
            **dict.fromkeys(("Fuel (%)", "Saving (%)", "Standard error"), ".1f"),
        },
    ),
]
