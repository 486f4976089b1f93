"""The claims of §7 about optimal costs and accuracy."""

from repro.ledger import (
    Cell,
    Finding,
    Printed,
    always,
    claim,
    digits,
    published,
    same_mean,
    untested,
)
from repro.papers.evidence import Evidence
from repro.papers.speed.experiments import ACCURACY, FITTED_SPEED_LIMIT, OBJECTIVES, TABLE_SIZES

METHODS = ("Algorithm 1", "CVX")
_TABLES = {"maritime": ("table-3", "table-7"), "road": ("table-5", "table-8")}
_TEST = (
    "We lack the authors' instances, so ours are drawn by their recipe. At each size, "
    "Student's test at the 0.1% level compares the mean of the printed costs with that of ours, "
    "shown with their standard deviation."
)
_FIVE_DIGITS = 5e-6


def printed_instances(family: str, nodes: int, column: str) -> list[Printed]:
    """The ten rows of one size, from the main table or the appendix."""
    largest, smaller = (published("speed", name).column(column) for name in _TABLES[family])
    of_size = [cell for cell in smaller if cell.row.startswith(f"{nodes}-")]
    return largest if nodes == TABLE_SIZES[-1] else of_size


def _compared_objectives(evidence: Evidence, family: str, recipe: str) -> list[Cell]:
    ours = evidence[OBJECTIVES]["instances"].groupby(["family", "nodes"]).objective
    return [
        cell
        for nodes in TABLE_SIZES
        for method in METHODS
        for cell in same_mean(
            printed_instances(family, nodes, f"{method} objective"), ours.get_group((recipe, nodes))
        )
    ]


@claim("Tables 3 and 7", "The optimal costs of the maritime instances.")
def maritime_objectives(evidence: Evidence) -> Finding:
    return Finding(_compared_objectives(evidence, "maritime", "maritime"), _TEST, "random")


@claim("Tables 5 and 8", "The optimal costs of the road instances, with the stated 60 mph limit.")
def road_objectives(evidence: Evidence) -> Finding:
    note = (
        f"{_TEST} The stated recipe gives cheaper routes than those printed. Without the instances "
        "we cannot tell which of its figures was different in the authors' run."
    )
    return Finding(_compared_objectives(evidence, "road", "road"), note, "random")


@claim("Tables 5 and 8", "The optimal costs of the road instances, with a fitted speed limit.")
def road_objectives_fitted(evidence: Evidence) -> Finding:
    note = (
        f"The same test, with a limit of {FITTED_SPEED_LIMIT:g} mph that was chosen to meet the "
        "printed costs. That one number fits all four sizes, but other changes might fit too."
    )
    return Finding(_compared_objectives(evidence, "road", "road-fitted"), note, "fitted")


@claim("§7.1.2", "On two maritime instances Algorithm 1 finds a slightly lower cost than CVX.")
def gains_over_cvx(_: Evidence) -> Finding:
    table, text = published("speed", "table-3"), published("speed", "text")
    cells = []
    for row in (3, 8):
        ours, theirs = (table[row, f"{method} objective"].value for method in METHODS)
        cells.append(digits(text[f"gain on instance {row}"], 100 * (1 - ours / theirs)))
    return Finding(cells, "Recomputed from the objectives of Table 3. This checks arithmetic only.")


@claim("§7.1.2, §7.2.2", "Algorithm 1 and a general convex solver otherwise find the same costs.")
def same_objectives(evidence: Evidence) -> Finding:
    runs = evidence[ACCURACY]["instances"]
    same = (runs.cvxpy_objective / runs.objective - 1).abs() <= _FIVE_DIGITS
    printed = published("speed", "text")["objectives of the two methods"]
    cell = always(printed, same, "routes")
    note = "CVXPY with Clarabel stands in for CVX. The two must agree to a relative 5e-6."
    return Finding([cell], note, "random")


@claim("§7.1.2", "Every plan of Algorithm 1 is feasible.")
def feasibility(evidence: Evidence) -> Finding:
    runs = evidence[ACCURACY]["instances"]
    printed = published("speed", "text")["feasibility of Algorithm 1"]
    cell = always(printed, runs.proven, "routes")
    note = (
        "The independent checker must confirm every window, speed limit and travel time, to "
        "rounding, and the optimality conditions."
    )
    return Finding([cell], note, "random")


@claim("§7.1.2", "Every solution of CVX misses some window by a tiny amount.")
def cvx_violations(evidence: Evidence) -> Finding:
    worst = evidence.full(ACCURACY)["instances"].cvxpy_violation.max()
    printed = published("speed", "text")["window violations of CVX"]
    return Finding(
        untested([printed], [f"CVXPY: travel times short by up to {worst:.0e} hours"]),
        "This is a property of SDPT3 under Matlab, which we do not run.",
    )
