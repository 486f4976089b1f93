"""The random experiments of §7, a search for counterexamples to §4 and §5, and two of our own."""

from functools import partial

import numpy as np
import pandas as pd

from repro import speed
from repro.papers.speed.costs import TABLE_SIZES, Recipe, draw_routes, optimal_costs
from repro.papers.speed.fits import ROAD_LIMIT
from repro.papers.speed.new_terms import beside_ipopt
from repro.papers.speed.routing import coast, shortest_plan
from repro.papers.speed.theory import search_for_counterexamples
from repro.runner import Experiment, Tables, Task, Whole, grid, measure
from repro.speed import instances
from repro.speed.peers.conic import solve_model

RECIPES: dict[str, Recipe] = {
    "maritime": instances.maritime,
    "road": instances.road,
    "road-fitted": lambda nodes, seed: instances.road(nodes, seed, ROAD_LIMIT.use()),
}
FAMILIES = ("maritime", "road")
FIGURE_SIZES = tuple(sorted({k * base for base in (10, 100, 1000) for k in range(1, 11)}))


def _draws(task: Task) -> tuple[Recipe, int, int, int]:
    return RECIPES[task.key["family"]], task.key["nodes"], task.settings["instances"], task.seed


def _objectives(task: Task) -> Tables:
    return {"instances": pd.DataFrame({"objective": optimal_costs(*_draws(task))})}


def beside_cvxpy(recipe: Recipe, nodes: int, count: int, seed: int) -> pd.DataFrame:
    """A row for each of ``count`` random routes, solved by Algorithm 1 and by CVXPY."""
    rows = []
    for route in draw_routes(recipe, nodes, count, seed):
        plan, peer = speed.solve(route), solve_model(route)
        rows.append(
            {
                "objective": plan.objective,
                "cvxpy_objective": peer.objective,
                "proven": plan.status == "optimal" and bool(speed.check(route, plan)),
                "cvxpy_violation": np.max(route.distance / peer.speed - np.diff(peer.start)),
            }
        )
    return pd.DataFrame(rows)


def _accuracy(task: Task) -> Tables:
    return {"instances": beside_cvxpy(*_draws(task))}


def _theory(task: Task) -> Tables:
    return {"routes": search_for_counterexamples(task.settings["routes"], task.seed)}


def _timing(task: Task) -> Tables:
    routes = draw_routes(*_draws(task))
    speed.solve(routes[0])
    solve_model(RECIPES["road"](10, task.seed))
    races = [
        measure.race({"our": partial(speed.solve, r), "cvxpy": partial(solve_model, r)}, 1, 0.003)
        for r in routes
    ]
    return {"instances": pd.concat(races)}


def _scale(task: Task) -> Tables:
    route = RECIPES[task.key["family"]](task.key["nodes"], task.seed)
    plan = speed.solve(route)
    row = {
        "objective": plan.objective,
        "proven": plan.status == "optimal" and bool(speed.check(route, plan)),
        "seconds": measure.seconds(partial(speed.solve, route)),
        "bytes": measure.peak_bytes(partial(speed.solve, route)),
    }
    if task.key["nodes"] <= task.settings["cvxpy_nodes"]:
        solve_model(RECIPES["road"](10, task.seed))
        row["cvxpy_bytes"] = measure.peak_bytes(partial(solve_model, route))
    return {"routes": pd.DataFrame([row])}


def _new_terms(task: Task) -> Tables:
    return {"routes": beside_ipopt(task.settings["routes"], task.seed)}


def _routing(task: Task) -> Tables:
    ports, settings = coast(task.seed), task.settings
    calls = [shortest_plan(ports, run, settings["iterations"]) for run in range(settings["runs"])]
    return {"plans": pd.DataFrame({"coast": task.seed, "calls": calls})}


OBJECTIVES = Experiment(
    "speed.objectives",
    "Optimal costs of random routes, for Tables 3, 5, 7 and 8",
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
    "Running time against size, for Tables 4 and 6 and Figures 2 and 3",
    _timing,
    keys=lambda settings: grid(family=FAMILIES, nodes=settings["nodes"]),
    quick={"nodes": (*TABLE_SIZES, 10_000), "instances": 3},
    full={"nodes": FIGURE_SIZES, "instances": 20},
    timed=True,
    needs=("cvxpy",),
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
    "Plans that PyVRP finds for coastal fleets at one speed",
    _routing,
    keys=lambda settings: grid(instance=range(settings["coasts"])),
    quick={"coasts": 2, "runs": 10, "iterations": 300},
    full={"coasts": 30},
    timed=True,
    needs=("pyvrp",),
    measured=("calls",),
)
