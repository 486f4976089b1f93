"""Random routes with the terms that the paper lacks, and IPOPT's answer to each."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro import speed
from repro._support.extras import require
from repro.errors import EngineError

# Tonnes a day, by knots.
FUEL = pd.DataFrame(
    [
        *(("laden", v, 4 + 0.012 * v**3) for v in (6, 9, 12, 14, 17, 21, 30)),
        *(("ballast", v, 9 + 0.006 * v**3) for v in (5, 10, 13, 16, 29)),
    ],
    columns=["name", "speed", "consumption"],
)


def mixed_route(seed: int) -> speed.Route:
    """A route of 2 to 20 stops that has a cheapest plan, with every kind of term mixed."""
    rng = np.random.default_rng(seed)
    legs = int(rng.integers(1, 20))

    def some(share: float, size: int = legs) -> np.ndarray:
        return rng.random(size) < share

    kinds = ["cube", "maritime", "road", "power", "free", "laden", "ballast"]
    kind = rng.choice(rng.choice(kinds, rng.integers(1, 8)), legs)
    kind[0] = "cube" if kind[0] == "free" else kind[0]
    has_table = np.isin(kind, FUEL["name"])
    distance, limit = rng.uniform(20, 400, legs), rng.uniform(14, 28, legs)
    distance[1:][some(0.1, legs - 1)] = 0
    service = some(0.5, legs + 1) * rng.uniform(0, 8, legs + 1)
    pace = np.where(some(0.2), limit, rng.uniform(0.3, 1, legs) * limit)
    times = rng.uniform(-50, 50) + np.append(0, np.cumsum(distance / pace + service[:-1]))
    earliest, latest = (
        times + sign * some(0.8, legs + 1) * rng.exponential(6, legs + 1) for sign in (-1, 1)
    )
    # A priced window may close before the ship could be there at all.
    is_priced = some(rng.choice([0, 0.5, 1]), legs + 1)
    earliest, latest = [earliest, latest] - is_priced * rng.exponential(8, legs + 1)
    earliest[1:][some(0.15)], latest[:-1][some(0.15)] = -np.inf, np.inf
    exponent = rng.choice([0.5, 1.3, 2.5, 4.0], legs)
    return speed.Route(
        earliest=earliest,
        latest=latest,
        service=service,
        late_cost=np.where(is_priced, rng.lognormal(3, 1.5, legs + 1), np.inf),
        time_cost=rng.choice([0, rng.lognormal(3, 1)]),
        distance=distance,
        min_speed=np.where(some(0.1), limit, some(0.5) * rng.uniform(2, 13, legs)),
        max_speed=limit,
        c2=(np.isin(kind, kinds[:3]) | (has_table & some(0.2))) * rng.uniform(0.002, 0.006, legs),
        c1=(kind == "maritime") * -rng.uniform(0.02, 0.2, legs),
        c0=(kind == "maritime") * 6.0,
        c_inv=(kind == "road") * rng.uniform(1, 60, legs),
        c_power=(kind == "power") * rng.uniform(0.5, 2, legs) / 15**exponent,
        exponent=exponent,
        fuel=FUEL if has_table.any() else None,
        fuel_table=np.where(has_table, kind, "") if has_table.any() else None,
        fuel_price=np.where(has_table, rng.choice([8.0, 12.0], legs), 1.0),
    )


def with_prices(route: speed.Route, share: float, seed: int) -> speed.Route:
    """The route with a price of lateness at every stop.

    Args:
        route: A route with hard windows.
        share: The mean price of lateness, as a share of the route's median price of time.
        seed: Spreads the prices from half that mean to one and a half times it.
    """
    usual = np.median(speed.solve(route).time_price)
    spread = np.random.default_rng(seed).uniform(0.5, 1.5, route.legs + 1)
    return replace(route, late_cost=share * usual * spread)


def short_routes(count: int, stops: int, seed: int) -> pd.DataFrame:
    """One long table of short road routes: a long route of the paper's recipe, cut in pieces.

    Args:
        count: The number of routes.
        stops: The number of stops on each.
        seed: The seed of the long route.
    """
    whole = speed.instances.road(count * stops + 1, seed)
    names = ("earliest", "latest", "distance", "max_speed", "c2", "c_inv")
    table = pd.DataFrame({name: getattr(whole, name)[: count * stops] for name in names})
    table.loc[stops - 1 :: stops, "distance"] = np.nan
    # Each piece starts at time 0, and leaves then.
    table[["earliest", "latest"]] -= table.earliest[::stops].to_numpy().repeat(stops)[:, None]
    table.loc[::stops, "latest"] = 0.0
    return table.assign(route=np.arange(count).repeat(stops))


def ipopt_objective(route: speed.Route) -> float:
    """The optimal cost, from a model in speeds and times that shares nothing with our solvers."""
    casadi = require("casadi", "peers")
    legs, is_priced = route.legs, np.isfinite(route.late_cost) & np.isfinite(route.latest)
    v, rate = casadi.SX.sym("v", legs), casadi.SX.sym("rate", legs)
    t, late = casadi.SX.sym("t", legs + 1), casadi.SX.sym("late", legs + 1)
    low, high = np.maximum(route.min_speed, 1e-3), route.max_speed.copy()
    at_least_zero = [t[1:] - t[:-1] - route.service[:-1] - route.distance / v]
    at_least_zero += [route.latest[i] + late[i] - t[i] for i in np.flatnonzero(is_priced).tolist()]
    has_table, fuel = np.zeros(legs, bool), pd.DataFrame(dict(route.fuel or {}))
    for leg, name in enumerate(() if route.fuel_table is None else route.fuel_table):
        table = fuel[fuel["name"] == name]
        if len(table) and route.distance[leg]:
            knots, tonnes = table.speed.to_numpy(), table.consumption.to_numpy()
            low[leg], high[leg] = max(low[leg], knots[0]), min(high[leg], knots[-1])
            lines = tonnes[1:] + np.diff(tonnes) / np.diff(knots) * (v[leg] - knots[1:])
            at_least_zero.append(rate[leg] - lines)
            has_table[leg] = True
    unit = route.c2 * v**2 + route.c1 * v + route.c0 + route.c_power * v**route.exponent
    unit += (route.c_inv + route.fuel_price * rate / route.day_length) / v
    cost = casadi.dot(route.distance, unit) + route.time_cost * (t[-1] - t[0])
    cost += casadi.dot(np.where(is_priced, route.late_cost, 0), late)
    model = {"x": casadi.vertcat(v, rate, t, late), "f": cost, "g": casadi.vertcat(*at_least_zero)}
    options = {"tol": 1e-10, "bound_relax_factor": 1e-12, "print_level": 0, "sb": "yes"}
    solver = casadi.nlpsol("reference", "ipopt", model, {"ipopt": options, "print_time": False})
    found = solver(
        x0=[*high, *np.zeros(3 * legs + 2)],
        lbx=[*low, *np.zeros(legs), *route.earliest, *np.zeros(legs + 1)],
        ubx=[
            *high,
            *np.where(has_table, np.inf, 0),
            *np.where(is_priced, np.inf, route.latest),
            *np.where(is_priced, np.inf, 0),
        ],
        lbg=0,
    )
    if not solver.stats()["success"]:
        raise EngineError(f"IPOPT ended with the status {solver.stats()['return_status']}")
    return float(found["f"])


def beside_ipopt(count: int, seed: int) -> pd.DataFrame:
    """A row for each of ``count`` mixed routes, solved by our default method and by IPOPT."""
    rows = []
    for route in map(mixed_route, range(seed, seed + count)):
        plan, reference = speed.solve(route), ipopt_objective(route)
        rows.append(
            {
                "objective": plan.objective,
                "error": abs(plan.objective / reference - 1),
                "proven": plan.status == "optimal" and bool(speed.check(route, plan)),
            }
        )
    return pd.DataFrame(rows)
