"""The runs of §3.3, the examples' exact optima, and the paper's theorems on random networks."""

import pandas as pd

from repro import flows
from repro.flows.discretisation.bounds import solve_ap
from repro.flows.instances import EXAMPLES, random_network
from repro.papers.flows import counterexamples
from repro.papers.flows.counterexamples import SAME_NUMBER, mixed_flow
from repro.papers.flows.fits import FITTED_ARC, UNUSED_ARC, fits_of, network_of
from repro.papers.flows.printed import HALVED_START
from repro.papers.flows.runs import (
    descent_rows,
    first_partition,
    removal_rows,
    uniform_rows,
    with_arc,
)
from repro.runner import Experiment, Tables, Task, Whole, grid

# The paper does not give θ. This is the middle of its range, and the others test that choice.
THETA = 0.5
THETAS = (0.1, 0.3, THETA, 0.7, 0.9)
ROUND_CONSTANT = 3.0
PAPERS_METHODS = ("uniform", "descent", "adr")
# The degrees of the transit costs in the networks that are purified.
PURIFIED_DEGREES = (1, 3)


def network_for_methods(task: Task) -> flows.Network:
    """The network on which a task runs the paper's methods. Every second one varies its transit."""
    nodes = task.settings["nodes"]
    return random_network(nodes, 3 * nodes, task.seed, varying=task.key["instance"] % 2 == 1)


def network_for_purification(task: Task, degree: int) -> flows.Network:
    nodes = task.settings["nodes"]
    return random_network(nodes, 3 * nodes, task.seed, degree=degree)


def network_for_theorems(task: Task) -> flows.Network:
    nodes = task.settings["nodes"]
    return random_network(nodes, 3 * nodes, task.seed, horizon=6)


def _tables(task: Task) -> Tables:
    number = task.key["example"]
    network = network_of(number)
    runs = {
        "UD": uniform_rows(network),
        "Descent": descent_rows(network, HALVED_START[number]),
        "ADR": removal_rows(network, THETA),
    }
    # The column ``everywhere`` says that ADR halves every interval, as the printed form does.
    variants = [removal_rows(network, each).assign(theta=each, everywhere=True) for each in THETAS]
    tables = {"rows": _stacked("algorithm", runs), "variants": pd.concat(variants)}
    if number == "3.3":
        changed = {
            "round constant": with_arc(network, FITTED_ARC, cost=ROUND_CONSTANT),
            "dearer unused arc": with_arc(network, UNUSED_ARC, cost=1000.0),
        }
        tables["costs"] = _stacked("change", {k: uniform_rows(n) for k, n in changed.items()})
    return tables


def _stacked(name: str, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(table.assign(**{name: key}) for key, table in tables.items())


def _optima(task: Task) -> Tables:
    network = network_of(task.key["example"])
    plan = flows.solve(network)
    row = {
        "fraction": str(plan.fraction),
        "objective": plan.objective,
        "checked": bool(flows.check(network, plan)),
    }
    return {"optima": pd.DataFrame([row]), "breakpoints": pd.DataFrame({"time": plan.breakpoints})}


def _random(task: Task) -> Tables:
    network = network_for_methods(task)
    best = flows.solve(network, certify=False)
    noise, rows = SAME_NUMBER * abs(best.objective), []
    for method in PAPERS_METHODS:
        plan = flows.solve(network, method, iterations=task.settings["iterations"], gap=1e-9)
        history = plan.tables["iterations"]
        growth = (history.intervals / history.intervals.shift()).dropna()
        bracketed = history.lower.max() - noise <= best.objective <= history.upper.min() + noise
        rows.append(
            {
                "method": method,
                "bracketed": bool(bracketed and flows.check(network, plan)),
                "falls": bool((history.upper.diff().dropna() < 0).all()),
                "doubles_or_triples": bool(growth.isin([2, 3]).all()),
            }
        )
    alpha = solve_ap(first_partition(network, halved=True)).alpha
    facts = {"proven": best.status == "optimal", "alpha_holds": bool(alpha.min() >= -noise)}
    return {
        "methods": pd.DataFrame(rows),
        "networks": pd.DataFrame([facts]),
        "purification": pd.DataFrame([_purify(task, degree) for degree in PURIFIED_DEGREES]),
    }


def _purify(task: Task, degree: int) -> dict[str, object]:
    network = network_for_purification(task, degree)
    mixed, before = mixed_flow(network, task.seed)
    pure = flows.purify(network, mixed)
    report = flows.check(network, pure)
    return {
        "degree": degree,
        "sound": bool(report and report.objective <= before + SAME_NUMBER * abs(before)),
        "extreme": flows.is_extreme(network, pure),
        "steps": len(pure.tables["purification"]),
    }


def _purified_descent(task: Task) -> Tables:
    network, rows = network_for_methods(task), []
    for method in ("descent", "descent-purified"):
        plan = flows.solve(network, method, iterations=task.settings["iterations"], gap=1e-9)
        intervals = int(plan.tables["iterations"].intervals.iloc[-1])
        rows.append(
            {"method": method, "intervals": intervals, "gap": max(plan.gap or 0.0, SAME_NUMBER)}
        )
    return {"methods": pd.DataFrame(rows)}


def _theory(task: Task) -> Tables:
    network = network_for_theorems(task)
    held = {
        **counterexamples.alpha_formulas(network),
        **counterexamples.patches(network).all(),
        **counterexamples.converges(network),
        **counterexamples.at_an_optimum(network),
        **counterexamples.augmentations(network, task.seed),
    }
    return {"held": pd.DataFrame([held])}


TABLES = Experiment(
    "flows.tables",
    "Five iterations of each algorithm on each example, for Tables 1 to 3",
    _tables,
    keys=lambda _: grid(example=EXAMPLES),
    fits=fits_of,
)
OPTIMA = Experiment(
    "flows.optima",
    "The examples' optima, proven in rational arithmetic",
    _optima,
    keys=lambda _: grid(example=EXAMPLES),
    fits=fits_of,
)
RANDOM = Experiment(
    "flows.random",
    "The bounds, the Descent Algorithm and purification on random networks",
    _random,
    keys=lambda settings: grid(instance=range(settings["instances"])),
    quick={"instances": 20, "nodes": 8, "iterations": 4},
    full={"instances": 200},
    measured=("steps",),
    allowed={"nodes": Whole(3)},
)
PURIFIED = Experiment(
    "flows.purified",
    "The Descent Algorithm with and without purification, on random networks",
    _purified_descent,
    keys=lambda settings: grid(instance=range(settings["instances"])),
    quick={"instances": 60, "nodes": 8, "iterations": 4},
    full={"instances": 200},
    allowed={"nodes": Whole(3)},
)
THEORY = Experiment(
    "flows.theory",
    "A search for counterexamples to the lemmas and theorems, with constant transit times",
    _theory,
    keys=lambda settings: grid(instance=range(settings["instances"])),
    quick={"instances": 12, "nodes": 5},
    full={"instances": 200},
    allowed={"nodes": Whole(3)},
)
