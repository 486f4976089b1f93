"""The three things that were fitted to Tables 1 to 3, and the code that finds them again."""

from itertools import pairwise, product

import numpy as np
from scipy.optimize import brentq

from repro import flows
from repro.flows.discretisation.bounds import solve_ap, solve_dp
from repro.flows.discretisation.partition import Partition
from repro.flows.instances import EXAMPLES, example
from repro.papers.flows.printed import BOUNDS, HALVED_START, compared, printed_table
from repro.papers.flows.runs import Cut, first_partition, removal_rows, uniform_rows, with_arc
from repro.runner import Fit, Key

FITTED_ARC, UNUSED_ARC = ("8", "11"), ("8", "9")
# Every printed slope has one decimal, and is below 3.
_SLOPES = np.arange(30) / 10
_THETAS = (0.05, 0.15, 0.25, 0.35, 0.5, 0.65, 0.8, 0.95)
_EPSILONS = np.geomspace(0.01, 0.99, 24)
# The adopted steps are those of the fit, to about four digits.
_SAME_EPSILON = 2e-3

Removal = dict[str, tuple[float, bool]]


def network_of(number: str) -> flows.Network:
    """Example 3.1, 3.2 or 3.3. Whatever uses the last rests on its fitted cost."""
    return ARC_COST.use() if number == "3.3" else example(number)


def fits_of(key: Key) -> list[Fit]:
    return [ARC_COST] if key["example"] == "3.3" else []


def fit_arc_cost() -> list[tuple[float, float]]:
    """Each constant and slope for arc (8, 11) that give UD's rows of Table 3.

    For each slope, the first DP decides the constant. The other bounds then decide the slope.
    """
    network, target, found = example("3.3"), printed_table("3.3")["UD, 1", "DP"].value, []

    def excess(constant: float, slope: float) -> float:
        trial = with_arc(network, FITTED_ARC, cost=constant, cost_slope=slope)
        return solve_dp(first_partition(trial)).cost - target

    for slope in _SLOPES.tolist():
        constant = brentq(excess, -50, 50, args=(slope,))
        rows = uniform_rows(with_arc(network, FITTED_ARC, cost=constant, cost_slope=slope))
        if all(cell.agrees for cell in compared("3.3", "UD", rows, BOUNDS)):
            found.append((constant, slope))
    return found


def _is_the_only_cost(found: list[tuple[float, float]], network: flows.Network) -> bool:
    (arc,) = (row for row in network.arcs if (row["from"], row["to"]) == FITTED_ARC)
    return len(found) == 1 and np.allclose(found[0], [arc["cost"], arc["cost_slope"]])


def fit_removal() -> dict[str, list[tuple[float, bool]]]:
    """For each example, each θ and choice of an early removal that give ADR's bounds and counts."""

    def agrees(number: str, theta: float, early: bool) -> bool:
        rows = removal_rows(example(number), theta, early)
        return all(cell.agrees for cell in compared(number, "ADR", rows, (*BOUNDS, "# BP")))

    settings = list(product(_THETAS, (True, False)))
    return {number: [each for each in settings if agrees(number, *each)] for number in EXAMPLES}


def fit_cuts(number: str) -> list[Cut]:
    """For each later row of the Descent Algorithm, a cut that gives its printed gap."""
    table, cuts = printed_table(number), []
    partition = first_partition(example(number), HALVED_START[number])
    for row in [row for row in table.rows if row.startswith("Descent")][1:]:
        upper, lower, gap = (table[row, column] for column in BOUNDS)
        for both_ends in (True, False):
            # The gap is truncated, so we aim at the middle of its last digit.
            found = _cuts_with_gap(partition, gap.value + gap.unit / 2, both_ends)
            # One bound is enough to choose by, as two rows misprint the other.
            misses = {
                cut: min(abs(dp - upper.value), abs(ap - lower.value)) for cut, (dp, ap) in found
            }
            if min(misses.values(), default=np.inf) < upper.unit:
                break
        cuts.append(min(misses, key=misses.__getitem__))
        partition = cuts[-1].of(partition)
    return cuts


def _cuts_with_gap(
    partition: Partition, gap: float, both_ends: bool
) -> list[tuple[Cut, tuple[float, float]]]:
    """Each cut of a partition that leaves a given gap, with its two bounds.

    Args:
        partition: The partition before the step.
        gap: DP less AP after it.
        both_ends: Whether each interval is cut near both of its ends, or near its start alone.
    """
    start, prices = solve_dp(partition), solve_ap(partition).prices

    def bounds(epsilon: float) -> tuple[float, float]:
        flow = solve_dp(Cut(epsilon, both_ends).of(partition), start, prices)
        return flow.cost, solve_ap(flow.partition, flow, prices).prices.bound

    def excess(epsilon: float) -> float:
        return np.subtract(*bounds(epsilon)) - gap

    tried = [(epsilon, excess(epsilon)) for epsilon in _EPSILONS]
    brackets = ((a, b) for (a, at_a), (b, at_b) in pairwise(tried) if at_a * at_b < 0)
    roots = [brentq(excess, *bracket, rtol=1e-6) for bracket in brackets]
    return [(Cut(root, both_ends), bounds(root)) for root in roots]


def _same_cuts(found: dict[str, list[Cut]], adopted: dict[str, list[Cut]]) -> bool:
    return all(np.allclose(found[n], adopted[n], rtol=_SAME_EPSILON) for n in EXAMPLES)


ARC_COST = Fit(
    "flows.arc-cost",
    "The cost of arc (8, 11) in Example 3.3, which is not printed",
    "The bounds of UD in Table 3",
    lambda: example("3.3"),
    fit_arc_cost,
    _is_the_only_cost,
)
REMOVAL: Fit[Removal] = Fit(
    "flows.removal",
    "ADR's θ for each example, and no removal in its second iteration on Example 3.2",
    "The rows of ADR in Tables 1 to 3",
    lambda: {"3.1": (0.5, True), "3.2": (0.25, False), "3.3": (0.5, True)},
    fit_removal,
    lambda found, adopted: all(adopted[number] in found[number] for number in EXAMPLES),
)
DESCENT_CUTS = Fit(
    "flows.descent-cuts",
    "The ε of each step of the Descent Algorithm, and one cut in place of two in one step",
    "The gaps of the Descent Algorithm in Tables 1 to 3",
    lambda: {
        "3.1": [Cut(0.632), Cut(0.05707), Cut(0.3389), Cut(0.1081)],
        "3.2": [Cut(0.2, both_ends=False), Cut(0.2), Cut(0.03006), Cut(0.05078)],
        "3.3": [Cut(0.02304), Cut(0.305)],
    },
    lambda: {number: fit_cuts(number) for number in EXAMPLES},
    _same_cuts,
)
