"""The claims of §7 about optimal costs and accuracy."""

from dataclasses import replace
from math import ceil

from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Printed,
    Proof,
    Weight,
    always,
    claim,
    digits,
    inside,
    mean_interval,
    published,
    untested,
)
from repro.ledger.compare import SIGNIFICANCE, like
from repro.papers.evidence import Evidence
from repro.papers.speed.costs import (
    METHODS,
    TABLE_SIZES,
    log10_chance_of,
    printed_costs,
    printed_instances,
    steady_cost,
)
from repro.papers.speed.experiments import ACCURACY, FAMILIES, OBJECTIVES, SLOWER_ENDS
from repro.papers.speed.fits import ROAD_LIMIT
from repro.speed.instances import ROAD_PACE, ROAD_SPEED_LIMIT

_TEST = (
    "We do not have the paper's instances, so we draw our own by its recipe and solve them by "
    "Algorithm 1. For each size, the ten printed costs give a confidence interval for the mean "
    "cost of the paper's recipe. The interval for our mean must lie wholly inside it. Both are "
    "Student's intervals, with a probability of 0.1% beyond each end."
)
_FOR_THE_INSTANCES = "Could you share the instances of §7, or the script that generated them?"
# Two costs that differ by less than this share agree to five digits, the most that are printed.
FIVE_DIGITS = 5e-6


def compare_means(evidence: Evidence, family: str, recipe: str) -> list[Cell]:
    """For each size, our interval for the mean cost, and the range that the printed costs allow.

    Args:
        evidence: Holds the costs of our routes.
        family: Whose printed costs to take: ``maritime`` or ``road``.
        recipe: Which of our routes to take: one of those two, or ``road-fitted``.
    """
    ours = evidence.only(OBJECTIVES, family=recipe)["instances"].groupby("nodes").objective
    cells, apart = [], False
    for nodes in TABLE_SIZES:
        costs = printed_costs(family, nodes)
        allowed, interval = mean_interval(costs), mean_interval(ours.get_group(nodes))
        first = printed_instances(family, nodes, "Algorithm 1 objective")[0]
        label = f"mean of the ten printed costs at {nodes:,} nodes"
        mean = Printed(
            "text",
            label,
            "value",
            like(first, round(costs.mean() / first.unit) * first.unit, extra=0),
        )
        cells.append(inside(mean, interval, allowed))
        apart |= interval[1] < allowed[0] or allowed[1] < interval[0]
    is_decided = apart or all(cell.agrees for cell in cells)
    return cells if is_decided else [replace(cell, agrees=None) for cell in cells]


def _costs(evidence: Evidence, family: str, recipe: str, note: str) -> Finding:
    """The finding of `compare_means`, which answers for all the printed costs of a family.

    Args:
        evidence: Holds the costs of our routes.
        family: Whose printed costs to take.
        recipe: Which of our routes to take.
        note: The test, in words.
    """
    cells = compare_means(evidence, family, recipe)
    if cells[0].agrees is None:
        note += " These routes are too few to decide."
    costs = [
        cell
        for nodes in TABLE_SIZES
        for method in METHODS
        for cell in printed_instances(family, nodes, f"{method} objective")
    ]
    return Finding(cells, note, "random", given=costs, question=_FOR_THE_INSTANCES)


@claim(
    "Tables 3 and 7",
    "Routes drawn by the maritime recipe cost what the printed ones do, on average.",
)
def maritime_objectives(evidence: Evidence) -> Finding:
    return _costs(evidence, "maritime", "maritime", _TEST)


@claim(
    "Tables 5 and 8",
    "Routes drawn by the road recipe, with its stated limit of 60 mph, cost what the printed ones "
    "do, on average.",
)
def road_objectives(evidence: Evidence) -> Finding:
    nodes = TABLE_SIZES[-1]
    least = printed_costs("road", nodes).min()
    mean, spread = steady_cost(nodes, ROAD_SPEED_LIMIT)
    log_chance = log10_chance_of(least, nodes, ROAD_SPEED_LIMIT)
    proof = Proof(
        10**log_chance < SIGNIFICANCE,
        "The recipe lays the windows so that a lorry at a steady "
        f"{ROAD_PACE * ROAD_SPEED_LIMIT:g} mph keeps them all, and an optimal plan cannot cost "
        f"more than that one. At {nodes:,} nodes the steady plan costs {mean:.1f} on average, with "
        f"a standard deviation of {spread:.1f}. Yet the cheapest optimum in Table 5 costs {least}. "
        "By Chernoff's bound, the recipe gives so dear a route with a probability below "
        f"1e{ceil(log_chance)}.",
        "It changes none of the conclusions, since both methods solved the same instances. But "
        "the recipe in §7.2.1 cannot be quite the one that made them.",
        Weight.NUMBER,
    )
    note = f"{_TEST} Routes of ten nodes vary too much to show the difference."
    return replace(_costs(evidence, "road", "road", note), proof=proof)


@claim(
    "Tables 5 and 8",
    "With a fitted speed limit, routes drawn by the road recipe cost what the printed ones do, on "
    "average.",
    own=True,
)
def road_objectives_fitted(evidence: Evidence) -> Finding:
    limit = ROAD_LIMIT.use()
    note = (
        f"We repeat the test of the road costs with a speed limit of {limit:g} mph, the whole "
        "number that best meets Table 5. That limit also meets the three sizes of Table 8, which "
        "played no part in choosing it. But any other change that made a leg dearer by as much "
        "would pass too."
    )
    question = f"Were the road instances generated with a speed limit of {limit:g} mph?"
    return replace(_costs(evidence, "road", "road-fitted", note), question=question)


@claim("§7.1.2", "The gains over CVX that the text quotes for two instances follow from Table 3.")
def gains_over_cvx(_: Evidence) -> Finding:
    table, text = published("speed", "table-3"), published("speed", "text")
    cells = []
    for row in (3, 8):
        lower, higher = (table[row, f"{method} objective"].value for method in METHODS)
        cells.append(digits(text[f"gain on instance {row}"], 100 * (1 - lower / higher)))
    note = (
        "This is arithmetic on the printed costs of instances 3 and 8, which CVX did not solve to "
        "full accuracy. We solve nothing here."
    )
    return Finding(cells, note, evidence="arithmetic")


@claim("§7.1.2, §7.2.2", "Algorithm 1 and a general solver find the same costs.")
def same_objectives(evidence: Evidence) -> Finding:
    runs = evidence[ACCURACY]["instances"]
    same = (runs.cvxpy_objective / runs.objective - 1).abs() <= FIVE_DIGITS
    printed = published("speed", "text")["objectives of the two methods"]
    note = (
        "We solve maritime and road routes of each size by Algorithm 1, with its bisections "
        "stopping at 1e-5, and by CVXPY with Clarabel, which stands in for CVX. The tables print "
        "at most five digits, so we read “the same” as a relative difference below 5e-6."
    )
    return Finding([always(printed, same, "routes")], note, "random")


@claim("§7.1.2", "Every plan that Algorithm 1 finds for a maritime route is feasible.")
def feasibility(evidence: Evidence) -> Finding:
    ends = {"faster": evidence[ACCURACY], "slower": evidence.full(SLOWER_ENDS)}
    printed = published("speed", "text")["feasibility of Algorithm 1"]
    choices, on_the_road = [], []
    for end, results in ends.items():
        runs = results["instances"]
        sea, road = (runs.feasible[runs.family == family] for family in FAMILIES)
        description = f"each bisection returns the {end} end of its last interval"
        choices.append(Choice(description, [always(printed, sea, "routes")]))
        on_the_road.append(f"{road.sum()} of {len(road)} plans are feasible with the {end} end")
    note = (
        "We take the times and speeds just as Algorithm 1 returns them, with its bisections "
        "stopping at 1e-5. They must keep every window and every speed limit, and leave each leg "
        "its sailing time, to within the rounding of a float. The paper does not say which point "
        "of its last interval a bisection returns, so we try both ends. The paper makes this "
        f"claim only for its maritime routes. On the road, {', and '.join(on_the_road)}. "
        "Everywhere else we take the faster end, with which a relaxation never overruns its time."
    )
    question = "Which point of its last interval did each of your binary searches return?"
    return Finding(choices[0].cells, note, "random", choices=choices, question=question)


@claim("§7.1.2", "Every solution of CVX misses some window by a tiny amount.")
def cvx_violations(evidence: Evidence) -> Finding:
    worst = evidence.full(ACCURACY)["instances"].cvxpy_violation.max()
    printed = published("speed", "text")["window violations of CVX"]
    return Finding(
        untested([printed], [f"CVXPY: travel times short by up to {worst:.0e} hours"]),
        "This is a property of the solver SDPT3 under Matlab, which we do not run. For comparison "
        "we give the largest violation of a constraint by Clarabel.",
        question="Could you share the solutions that CVX returned, or the script that called it?",
    )
