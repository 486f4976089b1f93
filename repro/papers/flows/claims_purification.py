"""The claims of Example 4.1."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from repro import flows
from repro.ledger import Cell, Finding, Proof, Weight, claim, digits, holds, published, within
from repro.papers.evidence import Evidence
from repro.papers.flows.claims_optima import optimum
from repro.papers.flows.printed import printed_table
from repro.papers.flows.worked import example_4_1, functions, step_functions, steps
from repro.runner import remembered

# Example 4.1 is exact as printed, so only floating-point error may part its numbers from ours.
_SAME_NUMBER = 1e-9
_SAMPLES = np.linspace(0.001, 0.999, 50)
_TEST = (
    "The paper gives each function as a constant and a slope on each of some intervals of time. "
    "Ours must be a straight line on each of those intervals, with the same constant and slope."
)
_STORAGE_SLIPS = {("start", "y4, 6 to 8"), ("end", "y4, 8 to 28/3")}
_STEP_SLIPS = {("steps", "P1 φl, 4 to 6"), ("steps", "P2 χ before reversal, 2 to 4")}


def lines(part: str) -> dict[str, dict[str, float]]:
    """For each printed row of ``start``, ``steps`` or ``end``, the straight line that ours follows.

    Its constant and slope are NaN if our function is not straight on that row's interval.
    """
    _, start, end = example_4_1()
    ours = step_functions() if part == "steps" else functions(start if part == "start" else end)
    table, found = published("flows", f"example-4-1-{part}"), {}
    for row, (name, interval) in table.row_names.items():
        first, last = (float(Fraction(time)) for time in interval.split(" to "))
        times = first + (last - first) * _SAMPLES
        values = ours[name](times)
        slope = (values[-1] - values[0]) / (times[-1] - times[0]) * ((row, "slope") in table)
        line = {"constant": values[0] - slope * times[0], "slope": slope}
        is_straight = np.abs(line["constant"] + slope * times - values).max() <= _SAME_NUMBER
        found[row] = line if is_straight else dict.fromkeys(line, np.nan)
    return found


@remembered
def _compared(part: str) -> list[Cell]:
    """The tolerance is only that of floats, so no allowed range is shown."""
    table = published("flows", f"example-4-1-{part}")
    return [
        replace(within(cell, line[cell.column], _SAME_NUMBER), allowed="")
        for row, line in lines(part).items()
        for cell in table.row(row)
    ]


def _is_among(cell: Cell, slips: set[tuple[str, str]]) -> bool:
    place = cell.printed.table.rpartition("-")[2], cell.printed.row
    return place in slips and cell.printed.column == "constant"


def _others(part: str) -> list[Cell]:
    return [cell for cell in _compared(part) if not _is_among(cell, _STORAGE_SLIPS | _STEP_SLIPS)]


def _printed_at(part: str, row: str, time: float) -> float:
    """The value of one printed straight line.

    Args:
        part: ``start``, ``steps`` or ``end``.
        row: The function and its interval, as the published table names them.
        time: Where to evaluate it.
    """
    constant, slope = published("flows", f"example-4-1-{part}").row(row)
    return constant.value + slope.value * time


@claim(
    "Example 4.1",
    "The first flow for Example 3.1 has the printed rates and storage, and is not an extreme "
    "point.",
)
def purification_start(_: Evidence) -> Finding:
    network, start, _end = example_4_1()
    extreme, text = flows.is_extreme(network, start), published("flows", "text")
    found = "an extreme point" if extreme else "not an extreme point"
    cell = holds(text["flow before purification"], found, not extreme)
    demand = published("flows", "example-4-1-start")["y4, 8 to 10", "slope"]
    note = (
        f"Our flow is the optimum of the upper-bound problem DP(P) on five intervals. {_TEST} The "
        "last slope of the storage at node 4 is an input and not a test, because it gives the rate "
        "of the demand, which the paper does not state. One misprinted constant is judged apart."
    )
    cells = [each for each in _others("start") if each.printed != demand]
    return Finding([*cells, cell], note, given=[demand])


@claim(
    "Example 4.1",
    "Purification changes that flow along two paths, by the printed rates and savings.",
)
def purification_steps(_: Evidence) -> Finding:
    network, text, cells = example_4_1()[0], published("flows", "text"), _others("steps")
    for order, step in (("first", steps()["P1"]), ("second", steps()["P2"])):
        route = " → ".join(network.node_names[step.nodes])
        found, printed = (
            f"{route} from {step.breaks[0]:g} to {step.breaks[-1]:g}",
            text[f"{order} path"],
        )
        cells.append(holds(printed, found, found == printed.text))
        cells.append(digits(text[f"cost of the {order} step"], step.change))
    return Finding(
        cells,
        f"Our code finds the two paths for itself, and works out every bound on what may be sent "
        f"along them. {_TEST} Two misprinted constants are judged apart.",
    )


@claim(
    "Example 4.1",
    "The purified flow has the printed rates and storage, is an extreme point, and is optimal.",
)
def purification_end(evidence: Evidence) -> Finding:
    network, _, end = example_4_1()
    excess = flows.check(network, end).objective - float(optimum(evidence, "3.1"))
    extreme = flows.is_extreme(network, end)
    found = f"{'an' if extreme else 'no'} extreme point, {excess:z.9f} above the optimum"
    printed = published("flows", "text")["flow after purification"]
    return Finding(
        [*_others("end"), holds(printed, found, extreme and abs(excess) < _SAME_NUMBER)],
        f"{_TEST} One misprinted constant is judged apart.",
    )


@claim(
    "Example 4.1",
    "Node 4 stores −8.6 + 1.6t from time 6 to 8 before purification, and 15.2 − 1.8t from time "
    "8 to 28/3 after it.",
)
def purification_storage(_: Evidence) -> Finding:
    cells = [
        c for part in ("start", "end") for c in _compared(part) if _is_among(c, _STORAGE_SLIPS)
    ]
    jumps = [
        _printed_at("start", "y4, 6 to 8", 6) - _printed_at("start", "y4, 4 to 6", 6),
        _printed_at("end", "y4, 8 to 28/3", 8) - _printed_at("end", "y4, 5.5 to 8", 8),
    ]
    proof = Proof(
        min(map(abs, jumps)) > _SAME_NUMBER,
        f"Storage changes only as flow comes and goes, so it cannot jump. As printed, it jumps by "
        f"{jumps[0]:.1f} at time 6 before purification, and by {jumps[1]:.1f} at time 8 after it.",
        "Only these two constants change. The printed rates of flow are right.",
        Weight.NUMBER,
    )
    return Finding(cells, _TEST, proof=proof)


@claim(
    "Example 4.1",
    "The first path has the lower storage bound φˡ(α) = −20 + 2α, and the cost of the second "
    "path has the slope χ = −1.2.",
)
def purification_working(_: Evidence) -> Finding:
    cells = [cell for cell in _compared("steps") if _is_among(cell, _STEP_SLIPS)]
    arcs = example_4_1()[0].arcs
    (slope,) = arcs["cost_slope"][arcs["from"] == "3"]
    stored, bound = _printed_at("start", "y4, 8 to 10", 8), _printed_at("steps", "P1 φl, 4 to 6", 4)
    proof = Proof(
        bool(
            abs(stored + bound) > _SAME_NUMBER
            and abs(slope - cells[1].printed.value) > _SAME_NUMBER
        ),
        f"Flow that starts along the first path at time α = 4 reaches node 4 at time 8. By its "
        f"definition, φˡ(4) is minus the storage there, which makes it {-stored:g} and not "
        f"{bound:g}. The second path is the single arc (3, 4), whose printed cost has the slope "
        f"{slope:g}.",
        "The example's result stands. That bound is never the tightest, and the step depends only "
        "on the sign of χ.",
        Weight.NUMBER,
    )
    return Finding(cells, _TEST, proof=proof)


@claim(
    "Example 4.1",
    "The flow costs 123.76 before purification, and the first step changes that by −64/75.",
)
def purification_costs(_: Evidence) -> Finding:
    text, first_row = published("flows", "text"), printed_table("3.1")["UD, 1", "DP"]
    before, fraction = (
        text["cost before purification"],
        text["cost of the first step as a fraction"],
    )
    decimal, change = text["cost of the first step"], steps()["P1"].change
    cells = [
        digits(before, example_4_1()[1].objective),
        digits(fraction, Fraction(change).limit_denominator(10**6)),
    ]
    proof = Proof(
        not digits(before, first_row.value).agrees and not digits(decimal, fraction.value).agrees,
        f"The printed flow is the one in the first row of Table 1, and it costs "
        f"{first_row.value:g}. The fraction {fraction.text} equals {fraction.value:.4f}, which is "
        "twice the decimal that is printed beside it.",
        "The example's result stands. From the right starting cost, the two printed decimals lead "
        "exactly to the optimum.",
        Weight.NUMBER,
    )
    return Finding(
        cells,
        "We purify the same flow, and compare its cost and the first saving with the printed ones.",
        proof=proof,
    )
