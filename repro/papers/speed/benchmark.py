"""Our methods beside CVXPY and the paper's method, their growth, and many routes at once."""

from functools import partial
from typing import Any

import pandas as pd

from repro import speed
from repro.papers.benchmark import Baseline, Benchmark, Growth, Measurement, SpeedUp
from repro.papers.speed.awkward import SHAPES, TERMS, awkward_route
from repro.papers.speed.experiments import FAMILIES, RECIPES
from repro.papers.speed.new_terms import short_routes, with_prices
from repro.runner import Experiment, Results, Tables, Task, Whole, grid, measure
from repro.speed.peers.conic import solve_model
from repro.speed.published.algorithm_1_compiled import compiled_algorithm_1
from repro.speed.schema import STOP_COLUMNS

CVXPY = Baseline("CVXPY", "a general convex solver")
PAPER = Baseline("Algorithm 1", "the paper's method", of_paper=True)
ONE_BY_ONE = Baseline("speed.solve", "a loop that builds and solves each route")

_LEAST_SPEED_UPS = {"maritime": 1000, "road": 300}
_SIZES = {"small": 10_000, "tenfold": 100_000, "million": 1_000_000}
# Lateness costs about this share of the usual price of time: at the lower, more stops are late.
_LATE_PRICES = {"dear": 0.1, "cheap": 0.01}
_MANY_ROUTES, _SHORT_STOPS, _ROUTES_SAMPLED = 100_000, 10, 500


def _lateness(task: Task) -> pd.DataFrame:
    draw, nodes = RECIPES[task.key["family"]], task.settings["nodes"]
    races = []
    for price, share in _LATE_PRICES.items():
        route, tenfold = (with_prices(draw(n, task.seed), share, 0) for n in (nodes, 10 * nodes))
        calls: dict[str, measure.Call] = {
            "our": partial(speed.solve, route),
            "tenfold": partial(speed.solve, tenfold),
            "cvxpy": partial(solve_model, route),
        }
        late = (speed.solve(route).start > route.latest).mean()
        races.append(measure.race(calls, task.settings["rounds"]).assign(price=price, late=late))
    return pd.concat(races)


def _awkward(task: Task) -> pd.DataFrame:
    """Growth on the awkward routes. They are not random, so the instances share them out."""
    nodes, races = task.settings["nodes"], []
    for shape in list(SHAPES)[task.key["instance"] :: task.settings["instances"]]:
        for terms in TERMS:
            calls: dict[str, measure.Call] = {
                "our": partial(speed.solve, awkward_route(shape, nodes, terms)),
                "tenfold": partial(speed.solve, awkward_route(shape, 10 * nodes, terms)),
            }
            calls["our"]()
            race = measure.race(calls, task.settings["rounds"])
            races.append(race.assign(shape=shape, terms=terms))
    return pd.concat(races) if races else pd.DataFrame()


def _many(task: Task) -> pd.DataFrame:
    """Seconds for all the routes. Building and solving each is timed on a sample of them."""
    table = short_routes(_MANY_ROUTES, _SHORT_STOPS, task.seed)
    columns = {c: table[c].to_numpy().reshape(-1, _SHORT_STOPS) for c in table if c != "route"}
    sample: list[Any] = [
        {c: rows[k] if c in STOP_COLUMNS else rows[k, :-1] for c, rows in columns.items()}
        for k in range(_ROUTES_SAMPLED)
    ]
    calls: dict[str, measure.Call] = {
        "together": lambda: speed.solve_many(table).objective,
        "each": lambda: [speed.solve(speed.Route(**route)).objective for route in sample],
    }
    speed.solve_many(table[:_SHORT_STOPS])
    race = measure.race(calls, task.settings["rounds"])
    return race.assign(each_seconds=race.each_seconds * _MANY_ROUTES / _ROUTES_SAMPLED)


def _measure(task: Task) -> Tables:
    draw, rounds = RECIPES[task.key["family"]], task.settings["rounds"]
    route = draw(task.settings["nodes"], task.seed)
    rivals: dict[str, measure.Call] = {
        "our": partial(speed.solve, route),
        "paper": partial(compiled_algorithm_1, route),
        "cvxpy": partial(solve_model, route),
    }
    sizes: dict[str, measure.Call] = {
        name: partial(speed.solve, draw(nodes, task.seed)) for name, nodes in _SIZES.items()
    }
    for call in rivals.values():
        call()
    peaks = {
        f"{name}_bytes": measure.peak_bytes(call) for name, call in {**rivals, **sizes}.items()
    }
    return {
        "race": measure.race(rivals, rounds),
        "growth": measure.race(sizes, rounds),
        "memory": pd.DataFrame([peaks]),
        "lateness": _lateness(task),
    } | ({"many": _many(task)} if task.key["family"] == "road" else {"awkward": _awkward(task)})


def _measurements(results: Results) -> list[Measurement]:
    found, nodes = [], results.settings["nodes"]
    for family in FAMILIES:
        race, growth, memory = (
            results[name].query(f"family == '{family}'") for name in ("race", "growth", "memory")
        )
        at, million = f"a {family} route of {nodes:,} stops", _SIZES["million"]
        found += [
            SpeedUp.over(
                CVXPY,
                at,
                race.cvxpy_seconds / race.our_seconds,
                at_least=_LEAST_SPEED_UPS[family],
                headline=True,
            ),
            SpeedUp.over(PAPER, at, race.paper_seconds / race.our_seconds),
            Measurement.of(f"Our time: {at}", "s", race.our_seconds),
            Measurement.of(f"Our peak memory: {at}", "MB", memory.our_bytes / 1e6),
            Measurement.of(f"CVXPY's peak memory: {at}", "MB", memory.cvxpy_bytes / 1e6),
            Growth.between(
                f"{family} routes, from 10,000 to 100,000 stops",
                10,
                growth.tenfold_seconds / growth.small_seconds,
            ),
            Growth.between(
                f"{family} routes, from 10,000 to a million stops",
                100,
                growth.million_seconds / growth.small_seconds,
                at_most=500,
            ),
            Measurement.of(
                f"Our memory for each stop: a {family} route of a million stops",
                "bytes",
                memory.million_bytes / million,
                at_most=300,
            ),
        ]
    return [*found, *_of_lateness(results), *_of_awkward(results), *_of_many(results["many"])]


def _of_lateness(results: Results) -> list[Measurement]:
    found: list[Measurement] = []
    nodes = results.settings["nodes"]
    for (family, price), race in results["lateness"].groupby(["family", "price"], sort=False):
        late = f"with {price} lateness ({race.late.mean():.1%} late)"
        found += [
            SpeedUp.over(
                CVXPY,
                f"a {family} route of {nodes:,} stops {late}",
                race.cvxpy_seconds / race.our_seconds,
                at_least=100,
            ),
            Growth.between(
                f"{family} routes with {price} lateness, from {nodes:,} to {10 * nodes:,} stops",
                10,
                race.tenfold_seconds / race.our_seconds,
                at_most=20,
            ),
        ]
    return found


def _of_awkward(results: Results) -> list[Measurement]:
    """For each shape, the terms on which the time grows most, and the longest time of all."""
    found: list[Measurement] = []
    nodes, races = results.settings["nodes"], results["awkward"]
    races = races.assign(growth=races.tenfold_seconds / races.our_seconds)
    medians = races.groupby(["shape", "terms"])[["growth", "tenfold_seconds"]].median()
    for shape in SHAPES:
        terms = medians.growth[shape].idxmax()
        growth = races.growth[(races["shape"] == shape) & (races.terms == terms)]
        problems = f"a {shape} ({terms}), from {nodes:,} to {10 * nodes:,} stops"
        found.append(Growth.between(problems, 10, growth, at_most=20))
    shape, terms = medians.index[int(medians.tenfold_seconds.argmax())]
    seconds = races.tenfold_seconds[(races["shape"] == shape) & (races.terms == terms)]
    slowest = f"the slowest awkward route of {10 * nodes:,} stops, a {shape} ({terms})"
    return [*found, Measurement.of(f"Our time: {slowest}", "s", seconds)]


def _of_many(race: pd.DataFrame) -> list[Measurement]:
    at = f"{_MANY_ROUTES:,} routes of {_SHORT_STOPS} stops"
    return [
        SpeedUp.over(ONE_BY_ONE, at, race.each_seconds / race.together_seconds, at_least=100),
        Measurement.of(f"Our time: {at}", "s", race.together_seconds),
    ]


BENCHMARK = Benchmark(
    Experiment(
        "speed.benchmark",
        "Our methods beside CVXPY with Clarabel, and beside the paper's method",
        _measure,
        keys=lambda settings: grid(family=FAMILIES, instance=range(settings["instances"])),
        quick={"nodes": 5000, "instances": 1, "rounds": 1},
        full={"instances": 5, "rounds": 3},
        timed=True,
        needs=("cvxpy",),
        allowed={"nodes": Whole(2)},
    ),
    _measurements,
    method="Our time is that of the whole of `speed.solve`, including the bound that proves its "
    "plan optimal. The paper's Algorithm 1 is compiled too, with its two bisections stopping at "
    "1e-5, and computes no bound. The peer is CVXPY, with the solver Clarabel. It builds and "
    "solves the fastest conic model that we found: its variables are scaled, and Clarabel's "
    "iterative refinement and equilibration are off. The plain model takes about twice as long. "
    "CVXPY is the general peer, which a user would reach for first. It is not the strongest. The "
    "problem is also known as resource allocation with nested constraints, and there are "
    "specialised codes for it, such as DCA and the monotonic decomposition of Vidal, Gribel and "
    "Jaillet. They come much closer to our times than CVXPY does, but this benchmark does not run "
    "them.\n\n"
    "In the rows on lateness, a stop may be served after its window closes, at a price for each "
    "hour, and the label gives the share of stops that are then late. That price is about a tenth "
    "(dear) or a hundredth (cheap) of the route's median price of time, which is what one more "
    "hour would save on a leg.\n\n"
    "The *awkward* routes are built to make a method slow. On a *zigzag*, narrow windows swing "
    "ever further to either side of an even pace. On a *bend*, each deadline allows a little more "
    "time than the one before, and on a *geometric bend* that time grows a thousandfold along the "
    "route. A *mixture* is half bend and half zigzag. One bend has loose deadlines until its last "
    "tenth. We solve each shape with hard windows, with "
    "hire, and with both hire and priced lateness. Its row shows whichever of the three grows "
    "most.\n\n"
    "The rows on routes of ten stops time `speed.solve_many`, which takes many routes in one "
    "DataFrame and returns their costs. We compare it with a loop that builds and solves each "
    "route by itself, whose time we scale up from a sample of 500 routes.",
    limit="The default method splits the route into parts, and solves those recursively. It spends "
    "its time in passes over the legs, of which it makes a few for each level of the recursion. "
    "The recursion deepens as routes grow, and on long routes the legs no longer fit in the "
    "processor's cache. With hire or lateness at a price, a second method is used, which follows a "
    "trial price of time along the route until that price proves too high or too low. Both methods "
    "count their work, and if it grows too large they hand the route to a third, which takes "
    "O(n log n) steps on any route of n stops. For each stop, that method takes some ten to a "
    "hundred times as long as the second does on an ordinary route. So within a family of routes, "
    "the time steps up at the size where the third method takes over. The bend in the last tenth "
    "is built to show this step, which the other awkward routes do not cross between the two "
    "sizes. At worst, ten times the stops can take some hundreds of times as long across it.",
)
