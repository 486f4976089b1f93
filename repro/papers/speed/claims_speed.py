"""The claims of §7 about time and memory. Ours are judged on recorded measurements."""

import numpy as np
import pandas as pd

from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Proof,
    Weight,
    always,
    claim,
    holds,
    mean_interval,
    published,
    untested,
    within,
)
from repro.papers.evidence import Evidence
from repro.papers.speed.claims_objectives import FIVE_DIGITS
from repro.papers.speed.costs import METHODS, TABLE_SIZES, printed_instances
from repro.papers.speed.experiments import FAMILIES, ROAD_FORMULA, SCALE, TIMING
from repro.papers.speed.tables import mean_times

_MEANS = {"maritime": "table-4", "road": "table-6"}
_ODD_MEAN = ("table-6", "CVX", "5000")
_LARGE = 1000
_LARGE_SIZES = (1000, 10_000, 1_000_000)
# Two times grow alike if a tenfold route changes their ratio by less than this factor.
_ALIKE = 2
# Memory is measured in pages, so a smaller peak cannot be seen.
_PAGE_BYTES = 4096

_OUR_RACE = (
    "Our Algorithm 1 is the paper's, with its two bisections stopping at 1e-5, and is compiled. "
    "CVXPY with Clarabel, on the fastest model that we found, stands in for CVX with SDPT3. The "
    "paper ran both sides in Matlab, and its general solver took some hundreds of times as "
    "long as ours."
)
_TWO_READINGS = (
    "On the road the speed at a given price of time is a cube root. §5 allows formulas where they "
    "exist, and §7 does not say which binary searches were run. So we also time Algorithm 1 with "
    "that formula in place of its inner bisection. The outer one has no formula, and remains."
)
_ORDERS = (
    "At each size we take the logarithm to base 10 of the ratio of the mean times. Rounded to a "
    "whole number, it must reach the printed number of orders of magnitude."
)
_FOR_THE_CODE = "Could you share the Matlab code of Algorithm 1 and the CVX model?"
_ON_THE_ROAD = (
    "§5 allows a formula in place of a binary search where one exists. Did your code use the cube "
    "root that gives the speed on a road leg, and on what did each binary search stop?"
)


def means_of_rows(family: str) -> list[Cell]:
    """Each printed mean beside the mean of its printed rows, within what rounding can cause."""
    cells = []
    for printed in published("speed", _MEANS[family]):
        rows = printed_instances(family, int(printed.column), f"{printed.row} seconds")
        mean, unit = np.mean([(row.value, row.unit) for row in rows], axis=0)
        cells.append(within(printed, mean, (printed.unit + unit) / 2))
    return cells


@claim("Tables 3, 5, 7 and 8, §7.1.2, §8", "Each instance took the printed number of seconds.")
def instance_seconds(_: Evidence) -> Finding:
    cells = untested(
        cell
        for family in FAMILIES
        for nodes in TABLE_SIZES
        for method in METHODS
        for cell in printed_instances(family, nodes, f"{method} seconds")
    )
    cells += untested(published("speed", "text")[f"seconds for {n:,} nodes"] for n in _LARGE_SIZES)
    note = (
        "These times were measured in Matlab, on a laptop and on the paper's own instances. We "
        "have none of the three, so we test only the ratios between the two methods."
    )
    return Finding(cells, note, question=_FOR_THE_CODE)


@claim("Table 4", "Each mean time in Table 4 is the mean of its ten rows in Table 3 or 7.")
def table_4(_: Evidence) -> Finding:
    note = "This is arithmetic on the printed times. We allow the error that their rounding causes."
    return Finding(means_of_rows("maritime"), note, evidence="arithmetic")


@claim(
    "Table 6",
    "Each mean time in Table 6, except the last, is the mean of its ten rows in Table 5 or 8.",
)
def table_6(_: Evidence) -> Finding:
    cells = [cell for cell in means_of_rows("road") if cell.printed.place != _ODD_MEAN]
    note = "This is arithmetic on the printed times. We allow the error that their rounding causes."
    return Finding(cells, note, evidence="arithmetic")


@claim("Table 6", "CVX takes 101.16 seconds on average on the road instances of 5,000 nodes.")
def table_6_cvx(_: Evidence) -> Finding:
    (cell,) = (cell for cell in means_of_rows("road") if cell.printed.place == _ODD_MEAN)
    rows = [row.value for row in printed_instances("road", 5000, "CVX seconds")]
    theirs = published("speed", "table-6")["Algorithm 1", 5000].value
    others = [c for f in FAMILIES for c in means_of_rows(f) if c.printed.place != _ODD_MEAN]
    proof = Proof(
        cell.printed.value < min(rows) and all(other.agrees for other in others),
        f"The ten times of CVX in Table 5 average {np.mean(rows):.2f} s, and even the shortest, "
        f"{min(rows):.2f} s, is above the printed mean. The paper does not say which runs Table 6 "
        f"averages, but the other {len(others)} cells of Tables 4 and 6 are the means of their "
        "printed rows.",
        f"It changes no conclusion. The speed-up becomes {np.mean(rows) / theirs:.0f} in place of "
        f"{cell.printed.value / theirs:.0f}, and the paper says about 100.",
        Weight.NUMBER,
    )
    note = "We compare the printed mean with the mean of the ten printed times in Table 5."
    return Finding([cell], note, proof=proof, evidence="arithmetic")


@claim(
    "§7.1.2, §7.2.2",
    "The printed times make Algorithm 1 about 20 times faster than CVX at sea, and about 100 times "
    "on the road.",
)
def printed_speed_up(_: Evidence) -> Finding:
    cells = []
    for family in FAMILIES:
        shorter, longer = (
            sum(row.value for row in printed_instances(family, 5000, f"{method} seconds"))
            for method in METHODS
        )
        printed = published("speed", "text")[f"speed-up, {family}"]
        ratio = longer / shorter
        cells.append(holds(printed, f"{ratio:.1f}", float(f"{ratio:.1g}") == printed.value))
    note = (
        "This is arithmetic on the printed times of Tables 3 and 5. We round each ratio of the "
        "total times to one significant figure."
    )
    return Finding(cells, note, evidence="arithmetic")


def _road_races(evidence: Evidence) -> dict[str, pd.DataFrame]:
    """The times on the road under both readings of §5. Algorithm 1's are ``paper_seconds``."""
    formula = evidence[ROAD_FORMULA]["instances"]
    return {
        "a bisection finds each speed": evidence.only(TIMING, family="road")["instances"],
        "a formula gives each speed on the road": formula.assign(
            paper_seconds=formula.formula_seconds
        ),
    }


def _lead_at_5000(race: pd.DataFrame, family: str) -> tuple[Cell, bool]:
    """The ratio of the times beside the printed one, and whether these routes decide."""
    printed = published("speed", "text")[f"speed-up, {family}"]
    race = race[race.nodes == TABLE_SIZES[-1]]
    logs = np.log(race.cvxpy_seconds / race.paper_seconds)
    low, high = (float(f"{end:.1g}") for end in np.exp(mean_interval(logs)))
    cell = holds(printed, f"{np.exp(logs.mean()):.0f} times", low >= printed.value)
    return cell, not low < printed.value <= high


@claim(
    "§7.1.2, §7.2.2",
    "At 5,000 nodes, Algorithm 1 is about 20 times faster than a general solver at sea, or more, "
    "and about 100 times on the road, or more.",
)
def speed_up(evidence: Evidence) -> Finding:
    at_sea = evidence.only(TIMING, family="maritime", nodes=TABLE_SIZES[-1])["instances"]
    sea, is_decided = _lead_at_5000(at_sea, "maritime")
    choices = []
    for reading, race in _road_races(evidence).items():
        road, decides = _lead_at_5000(race, "road")
        choices.append(Choice(reading, [sea, road]))
        is_decided &= decides
    cells = choices[0].cells
    note = (
        "We time both methods on the same routes, and give the geometric mean of the ratios. The "
        "paper says “around” these figures, so the whole confidence interval, rounded to one "
        "significant figure, must reach the printed one. The abstract sums the two up as “20 to "
        f"100 times”, but we test each for its own family. {_TWO_READINGS} {_OUR_RACE} So a "
        "smaller ratio here does not contradict what the paper measured."
    )
    if not is_decided:
        cells = untested([cell.printed for cell in cells], [cell.ours for cell in cells])
        note += " These routes are too few to decide."
    question = f"{_FOR_THE_CODE} {_ON_THE_ROAD}"
    return Finding(cells, note, "random", choices=choices, question=question)


def _lead_at_every_size(race: pd.DataFrame, family: str) -> Cell:
    times = race.groupby("nodes")[["paper_seconds", "cvxpy_seconds"]].mean()
    printed = published("speed", "text")[f"orders of magnitude, {family}"]
    orders = np.log10(times.cvxpy_seconds / times.paper_seconds)
    found = f"{orders.min():.1f} to {orders.max():.1f}"
    return holds(printed, found, orders.min() >= printed.value - 0.5)


@claim(
    "Figure 2",
    "At sea, Algorithm 1 is about one order of magnitude faster than a general solver, or more, at "
    "every size.",
)
def lead_at_sea(evidence: Evidence) -> Finding:
    cell = _lead_at_every_size(evidence.only(TIMING, family="maritime")["instances"], "maritime")
    return Finding([cell], f"{_ORDERS} {_OUR_RACE}", "random", question=_FOR_THE_CODE)


@claim(
    "Figure 3",
    "On the road, Algorithm 1 is about two orders of magnitude faster than a general solver, or "
    "more, at every size.",
)
def lead_on_the_road(evidence: Evidence) -> Finding:
    choices = [
        Choice(reading, [_lead_at_every_size(race, "road")])
        for reading, race in _road_races(evidence).items()
    ]
    note = (
        f"{_ORDERS} {_TWO_READINGS} We time the formula at five sizes, from 10 to 10,000 nodes. "
        f"{_OUR_RACE}"
    )
    return Finding(choices[0].cells, note, "random", choices=choices, question=_ON_THE_ROAD)


@claim("Figures 2 and 3", "On long routes, the times of the two methods grow at similar rates.")
def growth(evidence: Evidence) -> Finding:
    text, cells = published("speed", "text"), []
    for family in FAMILIES:
        times = mean_times(evidence).xs(family)
        large = times[times.index >= _LARGE]
        logs = np.log(large[["paper_seconds", "cvxpy_seconds"]].to_numpy())
        papers, peers = np.polyfit(np.log(large.index.to_numpy()), logs, 1)[0]
        found = f"powers of n: {papers:.2f} and {peers:.2f}"
        alike = 10 ** abs(papers - peers) < _ALIKE
        cells.append(holds(text[f"growth of the two times, {family}"], found, alike))
    note = (
        "From 1,000 to 10,000 nodes we fit a power of the number of nodes n to the mean time of "
        "Algorithm 1, and another to that of CVXPY. We call the two rates similar if a route ten "
        "times as long changes the ratio of the times by less than a factor of two."
    )
    return Finding(cells, note, "random")


@claim("Abstract, §7.1.2, §8", "Algorithm 1 solves routes of 1,000 to a million nodes.")
def large_routes(evidence: Evidence) -> Finding:
    routes, text = evidence[SCALE]["routes"], published("speed", "text")
    is_close = (routes.paper_objective / routes.objective - 1).abs() <= FIVE_DIGITS
    solved = routes.paper_feasible & routes.proven & is_close
    cells = [
        always(
            text[f"routes of {nodes:,} nodes"],
            solved.groupby(routes.nodes).get_group(nodes),
            "routes",
        )
        for nodes in _LARGE_SIZES
    ]
    note = (
        "We run Algorithm 1, with its bisections stopping at 1e-5, on a maritime and a road route "
        "of each size. Its plan must be feasible, and its cost must agree to five digits with an "
        "optimum that our independent checker has proven."
    )
    return Finding(cells, note, "random")


@claim("Abstract, §7.1.2", "Algorithm 1 needs much less memory than a general solver.")
def memory(evidence: Evidence) -> Finding:
    routes = evidence[SCALE]["routes"].dropna()
    ratio = (routes.cvxpy_bytes / routes.paper_bytes.clip(_PAGE_BYTES)).min()
    found = f"at least {ratio:.0f} times less, up to {routes.nodes.max():,} nodes"
    cell = holds(published("speed", "text")["memory of Algorithm 1"], found, ratio >= 10)
    note = (
        "We measure the peak memory of Algorithm 1 and of CVXPY with Clarabel on the same routes. "
        "We read “much less” as a tenth or less, on every route."
    )
    return Finding([cell], note, "random")


@claim("§7.1.2", "CVX runs out of 16 GB of memory at 10,000 nodes.")
def cvx_memory(evidence: Evidence) -> Finding:
    peak = evidence[SCALE]["routes"].groupby("nodes").cvxpy_bytes.max()[10_000]
    cells = untested(
        [published("speed", "text")["CVX at 10,000 nodes"]],
        [f"CVXPY solves it in {peak / 1e6:.0f} MB"],
    )
    note = (
        "We do not run CVX. CVXPY solves routes of this size easily, so the limit belongs to that "
        "program or to the model given to it, and not to general solvers as such."
    )
    return Finding(cells, note, question="Could you share the CVX model that ran out of memory?")


@claim("§1", "Algorithm 1 takes fewer than 100 lines of Matlab.")
def code_length(_: Evidence) -> Finding:
    cells = untested([published("speed", "text")["lines of Matlab"]])
    return Finding(cells, "We do not have the original code.", question=_FOR_THE_CODE)
