"""The paper's tables in their printed layout, its examples' data, and two tables of our own."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from repro import flows
from repro.flows.discretisation.bounds import solve_dp
from repro.flows.instances import EXAMPLES, example
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table
from repro.papers.flows.claims_descent import fitted_descent_rows
from repro.papers.flows.claims_optima import breakpoints, optimum
from repro.papers.flows.claims_purification import lines
from repro.papers.flows.claims_tables import fitted_removal_rows
from repro.papers.flows.experiments import TABLES
from repro.papers.flows.fits import DESCENT_CUTS, network_of
from repro.papers.flows.printed import HALVED_START, printed_table
from repro.papers.flows.runs import first_partition, needed_intervals

_COLUMNS = ["Algorithm", "n", "DP", "AP", "gap", "# BP", "# BPR"]
_FORMATS = {"DP": ".5f", "AP": ".5f", "gap": ".6f"}
_HOW_TO_READ = (
    "DP is the upper bound, AP the lower bound, and the gap their difference. # BP is the number "
    "of intervals in the partition, and # BPR the number that the flow needs. We round the last "
    "digit, where the paper truncates it."
)
_FITTED = {
    "3.1": "The Descent Algorithm's step lengths and ADR's θ are fitted.",
    "3.2": "The Descent Algorithm's step lengths are fitted, and so are ADR's θ and its first "
    "removal.",
    "3.3": "One arc's cost, the Descent Algorithm's step lengths and ADR's θ are fitted.",
}
_PARTS = {
    "start": "Example 4.1, before purification. The rate x into each arc and the storage y at each "
    "node, as constant + slope · t on each interval of time t.",
    "steps": "Example 4.1, the working for the paths P1 and P2, as constant + slope · α on each "
    "interval of starting times α. χ is the slope of the path's cost. The arcs keep the added rate "
    "δ between δl and δh, the stores keep the added amount between φl and φh, and f is the amount "
    "that is sent ahead of time.",
    "end": "Example 4.1, after purification. The rate x into each arc and the storage y at each "
    "node, as constant + slope · t on each interval of time t.",
}


def computational_results(runs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One of Tables 1 to 3, from the rows of each algorithm, as `runs.table_rows` gives them."""
    stacked = pd.concat(rows.assign(Algorithm=name) for name, rows in runs.items())
    return stacked[_COLUMNS].reset_index(drop=True)


def rows_of(number: str, evidence: Evidence) -> dict[str, pd.DataFrame]:
    """The book's rows for one example, by algorithm."""
    rows = evidence.only(TABLES, example=number)["rows"]
    return {
        "UD": rows[rows.algorithm == "UD"],
        "Descent": fitted_descent_rows(number),
        "ADR": fitted_removal_rows(number),
    }


def descent_counts(_: Evidence) -> pd.DataFrame:
    """The breakpoints of the Descent Algorithm's flows, with and without a tolerance.

    Each flow is solved from nothing, as in the paper. A warm start would copy equal rates from the
    flow before, and so hide the rounding.
    """
    rows = []
    for number in EXAMPLES:
        partitions = [first_partition(network_of(number), HALVED_START[number])]
        for cut in DESCENT_CUTS.use()[number]:
            partitions.append(cut.of(partitions[-1]))
        for n, flow in enumerate(map(solve_dp, partitions), start=1):
            counts = needed_intervals(flow), needed_intervals(flow, tolerance=0)
            printed = int(printed_table(number)[f"Descent, {n}", "# BPR"].value)
            rows.append((number, n, len(flow.partition), *counts, printed))
    columns = ["Our intervals", "Ours, to 0.0001", "Ours, to the last bit", "As printed"]
    return pd.DataFrame(rows, columns=["Example", "n", *columns])


def arc_data(network: flows.Network) -> pd.DataFrame:
    """The arcs of an example, in the paper's symbols."""
    arcs = network.arcs
    return pd.DataFrame(
        {
            "Arc": [f"({arc['from']}, {arc['to']})" for arc in arcs],
            "Cost at time 0": arcs["cost"],
            "Rise per unit of time": arcs["cost_slope"],
            "Capacity a": arcs["capacity"],
            "Transit time λ": arcs["transit_time"],
        }
    )


def _first_examples(_: Evidence) -> pd.DataFrame:
    table = arc_data(example("3.1")).rename(columns={"Transit time λ": "λ in Example 3.1"})
    return table.assign(**{"λ in Example 3.2": example("3.2").arcs["transit_time"]})


def _third_example_nodes(_: Evidence) -> pd.DataFrame:
    network, rows = example("3.3"), []
    for name, history in zip(network.node_names, network.node_rows, strict=True):
        own = network.nodes[history]
        ends, busiest = [*own["start"][1:], network.horizon], np.abs(own["supply_rate"]).argmax()
        rate, limit = own["supply_rate"][busiest], own["storage_capacity"][0]
        during = f"{own['start'][busiest]:g} to {ends[busiest]:g}" if rate else ""
        rows.append((name, rate, during, f"{limit:g}" if np.isfinite(limit) else "none"))
    return pd.DataFrame(rows, columns=["Node", "Supply rate r", "During", "Storage limit b"])


def _example_4_1(part: str, _: Evidence) -> pd.DataFrame:
    table = published("flows", f"example-4-1-{part}")
    rows = [
        (
            *table.row_names[row],
            line["constant"],
            line["slope"] if (row, "slope") in table else np.nan,
        )
        for row, line in lines(part).items()
    ]
    return pd.DataFrame(rows, columns=[*table.row_headers, *table.columns]).round(9)


def _optima(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for number in EXAMPLES:
        best, table = optimum(evidence, number), printed_table(number)
        bounds = table.values("AP").max(), table.values("DP").min()
        rows.append(
            (number, str(best), float(best), len(breakpoints(evidence, number)) - 1, *bounds)
        )
    columns = ["Optimum", "As a decimal", "Intervals", "Best printed AP", "Best printed DP"]
    return pd.DataFrame(rows, columns=["Example", *columns])


def _results(number: str, evidence: Evidence) -> pd.DataFrame:
    return computational_results(rows_of(number, evidence))


PAPERS_TABLES = [
    *(
        Table(
            f"table-{number[-1]}",
            partial(_results, number),
            f"Table {number[-1]}. The first iterations n of Uniform Discretization (UD), the "
            "Descent Algorithm and Adaptive Discretization with Removal (ADR) on Example "
            f"{number}. {_HOW_TO_READ} {_FITTED[number]}",
            _FORMATS,
        )
        for number in EXAMPLES
    ),
    Table(
        "example-3-1-arcs",
        _first_examples,
        "The arcs of Examples 3.1 and 3.2, which differ only in their transit times λ. Storage is "
        "free and unlimited. Node 1 starts with 8 units, and node 4 needs them by time 10.",
        "g",
        holds="inputs",
    ),
    Table(
        "example-3-3-arcs",
        lambda _: arc_data(network_of("3.3")),
        "The arcs of Example 3.3. Our copy of the paper gives no cost for the last two. That of "
        "(8, 11) is fitted, and that of (8, 9) is a placeholder, as the arc is not used.",
        ".5g",
        holds="inputs",
    ),
    Table(
        "example-3-3-nodes",
        _third_example_nodes,
        "The nodes of Example 3.3, whose horizon is 30. A negative supply is a demand. Storage is "
        "free, and every store starts empty.",
        "g",
        holds="inputs",
    ),
    *(
        Table(f"example-4-1-{part}", partial(_example_4_1, part), caption, "zg")
        for part, caption in _PARTS.items()
    ),
    Table(
        "descent-breakpoint-counts",
        descent_counts,
        "The number of intervals that the Descent Algorithm's flow needs (# BPR) in iteration n, "
        "with the fitted step lengths of Tables 1 to 3. We count the same flows twice: with rates "
        "taken as equal if they are within 0.0001, and only if they agree to the last bit.",
    ),
    Table(
        "exact-optima",
        _optima,
        "The optimal cost of each example, proven in rational arithmetic, and the number of "
        "intervals that our optimal flow needs. Beside it are the closest bounds that the paper "
        "prints. Our copy of the paper lacks the cost of arc (8, 11) in Example 3.3, so we fitted "
        "it to the bounds in the paper's Table 3.",
        {"As a decimal": ".7f", "Best printed AP": ".5f", "Best printed DP": ".5f"},
    ),
]
