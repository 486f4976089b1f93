"""The random experiments of §7, a search for counterexamples to §4 and §5, and two of our own."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro import speed
from repro.papers.speed.costs import TABLE_SIZES, Recipe, draw_routes
from repro.papers.speed.fits import ROAD_LIMIT
from repro.papers.speed.new_terms import beside_ipopt
from repro.papers.speed.readings import with_road_formula, with_slower_ends
from repro.papers.speed.routing import FULL_SPEED, WINDOWS, coast, shortest_plan
from repro.papers.speed.theory import search_for_counterexamples
from repro.runner import Experiment, OneOf, Tables, Task, Whole, grid, measure
from repro.speed import instances
from repro.speed.peers.conic import solve_model
from repro.speed.published.algorithm_1_compiled import Bisected, compiled_algorithm_1

RECIPES: dict[str, Recipe] = {
    "maritime": instances.maritime,
    "road": instances.road,
    "road-fitted": lambda nodes, seed: instances.road(nodes, seed, ROAD_LIMIT.use()),
}
FAMILIES = ("maritime", "road")
FIGURE_SIZES = tuple(sorted({k * base for base in (10, 100, 1000) for k in range(1, 11)}))
# As a share of the route's last time. A constraint that is missed by less is met, to rounding.
_ROUNDING = 1e-12


def routes_of(task: Task) -> list[speed.Route]:
    """The random routes of a task that has a family, a number of nodes and of instances."""
    recipe = RECIPES[task.key["family"]]
    return draw_routes(recipe, task.key["nodes"], task.settings["instances"], task.seed)


def is_feasible(route: speed.Route, found: Bisected) -> bool:
    """Whether the times and the speeds meet every constraint of model (1)."""
    times, speeds = found.times, found.speeds
    misses = route.earliest - times, times - route.latest, route.distance / speeds - np.diff(times)
    in_time = max(miss.max() for miss in misses) <= _ROUNDING * times[-1]
    return bool(in_time and ((route.min_speed <= speeds) & (speeds <= route.max_speed)).all())


def _objectives(task: Task) -> Tables:
    costs = [compiled_algorithm_1(route).objective for route in routes_of(task)]
    return {"instances": pd.DataFrame({"objective": costs})}


def _accuracy(task: Task) -> Tables:
    rows = []
    for route in routes_of(task):
        found, peer = compiled_algorithm_1(route), solve_model(route)
        rows.append(
            {
                "objective": found.objective,
                "cvxpy_objective": peer.objective,
                "feasible": is_feasible(route, found),
                "cvxpy_violation": np.max(route.distance / peer.speed - np.diff(peer.start)),
            }
        )
    return {"instances": pd.DataFrame(rows)}


def _theory(task: Task) -> Tables:
    return {"routes": search_for_counterexamples(task.settings["routes"], task.seed)}


def _warm_up() -> None:
    """Load and import all that the three methods need, so that no measurement pays for it."""
    route = instances.road(10, 0)
    for method in (compiled_algorithm_1, solve_model, speed.solve):
        method(route)


def _race(route: speed.Route) -> pd.DataFrame:
    """One row: the seconds that each method takes on the route, and the cost that it finds."""
    methods = {"paper": compiled_algorithm_1, "cvxpy": solve_model, "our": speed.solve}
    costs = {}

    def run(name: str) -> None:
        costs[f"{name}_objective"] = methods[name](route).objective  # type: ignore[operator]

    return measure.race({name: partial(run, name) for name in methods}, 1, 0.003).assign(**costs)


def _timing(task: Task) -> Tables:
    _warm_up()
    return {"instances": pd.concat(map(_race, routes_of(task)))}


def _road_formula(task: Task) -> Tables:
    methods: dict[str, Callable[[speed.Route], Any]] = {
        "paper": compiled_algorithm_1,
        "formula": with_road_formula(),
        "cvxpy": solve_model,
    }
    rows = []
    for route in routes_of(task):
        # These first calls also compile and import, so that no measurement pays for it.
        costs = {f"{name}_objective": run(route).objective for name, run in methods.items()}
        calls = {name: partial(run, route) for name, run in methods.items()}
        rows.append(measure.race(calls, 1, 0.01).assign(**costs))
    return {"instances": pd.concat(rows)}


def _slower_ends(task: Task) -> Tables:
    method = with_slower_ends()
    feasible = [is_feasible(route, method(route)) for route in routes_of(task)]
    return {"instances": pd.DataFrame({"feasible": feasible})}


def _scale(task: Task) -> Tables:
    route = RECIPES[task.key["family"]](task.key["nodes"], task.seed)
    _warm_up()
    plan = speed.solve(route)
    row = {
        "objective": plan.objective,
        "proven": plan.status == "optimal" and bool(speed.check(route, plan)),
        "seconds": measure.seconds(partial(speed.solve, route)),
        "bytes": measure.peak_bytes(partial(speed.solve, route)),
    }
    found: list[Bisected] = []

    def timed() -> None:
        row["paper_seconds"] = measure.seconds(lambda: found.append(compiled_algorithm_1(route)), 0)

    row["paper_bytes"] = measure.peak_bytes(timed)
    row |= {"paper_objective": found[0].objective, "paper_feasible": is_feasible(route, found[0])}
    if task.key["nodes"] <= task.settings["cvxpy_nodes"]:
        row["cvxpy_bytes"] = measure.peak_bytes(partial(solve_model, route))
    return {"routes": pd.DataFrame([row])}


def _new_terms(task: Task) -> Tables:
    return {"routes": beside_ipopt(task.settings["routes"], task.seed)}


def _routing(task: Task) -> Tables:
    settings = task.settings
    searches = grid(
        windows=settings["windows"], knots=settings["knots"], run=range(settings["runs"])
    )
    calls = [
        shortest_plan(coast(task.seed, s["windows"]), s["run"], settings["iterations"], s["knots"])
        for s in searches
    ]
    return {"plans": pd.DataFrame(searches).assign(coast=task.seed, calls=calls)}


OBJECTIVES = Experiment(
    "speed.objectives",
    "The costs that Algorithm 1 finds on many random routes, to test the printed ones against",
    _objectives,
    keys=lambda settings: grid(family=RECIPES, nodes=settings["nodes"]),
    quick={"nodes": TABLE_SIZES, "instances": 100},
    full={"instances": 400},
    fits=lambda key: [ROAD_LIMIT] if key["family"] == "road-fitted" else [],
    allowed={"nodes": Whole(2)},
)
ACCURACY = Experiment(
    "speed.accuracy",
    "Algorithm 1 and CVXPY on the same routes: objectives and violations",
    _accuracy,
    keys=lambda settings: grid(family=FAMILIES, nodes=settings["nodes"]),
    quick={"nodes": TABLE_SIZES, "instances": 10},
    needs=("cvxpy",),
    measured=("cvxpy_violation",),
    allowed={"nodes": Whole(2)},
)
THEORY = Experiment(
    "speed.theory",
    "Small awkward routes, on which to try the theorem and the propositions",
    _theory,
    keys=lambda settings: grid(batch=range(settings["batches"])),
    quick={"batches": 2, "routes": 10},
    full={"batches": 50},
    needs=("cvxpy",),
    measured=("reformulation_error", "speed_error", "algorithm_error"),
)
TIMING = Experiment(
    "speed.timing",
    "Costs and running times on random routes, for Tables 3 to 8 and Figures 2 and 3",
    _timing,
    keys=lambda settings: grid(family=FAMILIES, nodes=settings["nodes"]),
    quick={"nodes": (*TABLE_SIZES, 10_000), "instances": 10},
    full={"nodes": FIGURE_SIZES, "instances": 20},
    timed=True,
    needs=("cvxpy",),
    allowed={"nodes": Whole(2)},
)
ROAD_FORMULA = Experiment(
    "speed.road-formula",
    "Running times on the road, if a formula gives each speed in place of the inner bisection",
    _road_formula,
    keys=lambda settings: grid(family=["road"], nodes=settings["nodes"]),
    quick={"nodes": (*TABLE_SIZES, 10_000), "instances": 10},
    timed=True,
    needs=("cvxpy",),
    allowed={"nodes": Whole(2)},
)
SLOWER_ENDS = Experiment(
    "speed.slower-ends",
    "Whether the plans of Algorithm 1 stay feasible if its bisections return their slower ends",
    _slower_ends,
    keys=lambda settings: grid(family=FAMILIES, nodes=settings["nodes"]),
    quick={"nodes": TABLE_SIZES[:-1], "instances": 10},
    full={"nodes": TABLE_SIZES, "instances": 30},
    allowed={"nodes": Whole(2)},
)
SCALE = Experiment(
    "speed.scale",
    "Time and memory up to a million nodes",
    _scale,
    keys=lambda settings: grid(family=FAMILIES, nodes=settings["nodes"]),
    quick={"nodes": (1000, 10_000, 100_000, 1_000_000), "cvxpy_nodes": 10_000},
    full={"cvxpy_nodes": 100_000},
    timed=True,
    needs=("cvxpy",),
    allowed={"nodes": Whole(2), "cvxpy_nodes": Whole(0)},
)
NEW_TERMS = Experiment(
    "speed.new-terms",
    "Routes with hire, priced lateness and fuel tables, solved by our method and by IPOPT",
    _new_terms,
    keys=lambda settings: grid(batch=range(settings["batches"])),
    quick={"batches": 1, "routes": 20},
    full={"batches": 100},
    needs=("casadi",),
    measured=("error",),
)
# PyVRP stops by iterations, but its search may take another path on another platform. So this is
# treated like a timing: the book reads its record, and the calls need not be the same when rerun.
ROUTING = Experiment(
    "speed.routing",
    "Plans that PyVRP finds for coastal fleets, when it plans for one fixed speed",
    _routing,
    keys=lambda settings: grid(instance=range(settings["coasts"])),
    quick={
        "coasts": 2,
        "runs": 4,
        "iterations": 300,
        "knots": (16, 14, 12, 10),
        "windows": WINDOWS,
    },
    full={"coasts": 20},
    allowed={"knots": Whole(1, FULL_SPEED), "windows": OneOf(WINDOWS)},
    timed=True,
    needs=("pyvrp",),
    measured=("calls",),
)
