"""Coastal fleets routed by PyVRP at one fixed speed, and priced again with the best speeds.

PyVRP minimises miles, and needs a fixed *planning speed* to tell which windows a ship can meet.
Once it has fixed the order of the calls, `speed.solve_many` chooses the speed of every leg.

PyVRP is by N. A. Wouda, L. Lan and W. Kool, "PyVRP: a high-performance VRP solver package", 2024.
"""

import numpy as np
import pandas as pd

from repro import speed
from repro._support.arrays import Floats
from repro._support.extras import require

# The ships' range of speeds, in knots.
SLOWEST_SPEED, FULL_SPEED = 10, 16
# The least and the most hours for which a window is open.
_WIDTHS = {"wide": (24, 72), "tight": (2, 8)}
WINDOWS = tuple(_WIDTHS)
_PORTS, _SHIP_TONNES, _SERVICE_HOURS, _HORIZON_HOURS = 50, 100, 4, 336
# No window closes before the slowest ship could sail from the depot to a corner of the coast.
_FIRST_CLOSING = 36
# A smaller percentage is no saving.
_ROUNDING = 1e-7


def coast(seed: int, windows: str = "wide") -> pd.DataFrame:
    """A depot and 50 ports on a square of 500 miles, with ``wide`` or ``tight`` windows."""
    rng, (least, most) = np.random.default_rng(seed), _WIDTHS[windows]
    x, y = rng.integers(0, 500, (2, _PORTS + 1))
    opens = np.maximum(rng.integers(24, 216, _PORTS + 1), _FIRST_CLOSING - least)
    ports = pd.DataFrame({"x": x, "y": y, "cargo": rng.integers(5, 16, _PORTS + 1)})
    ports = ports.assign(earliest=opens, latest=opens + rng.integers(least, most + 1, _PORTS + 1))
    ports = ports.assign(service=_SERVICE_HOURS)
    ports.loc[0] = [250, 250, 0, 0, _HORIZON_HOURS, 0]
    return ports


def _miles(ports: pd.DataFrame) -> Floats:
    """Whole miles between each two ports, as PyVRP takes only integers."""
    x, y = ports.x.to_numpy(), ports.y.to_numpy()
    return np.hypot(x - x[:, None], y - y[:, None]).round()


def shortest_plan(ports: pd.DataFrame, seed: int, iterations: int, knots: int = FULL_SPEED) -> str:
    """The calls of the plan that PyVRP finds, in order, or the empty text if it finds none.

    Each 0 is the depot, and stands between two ships.

    Args:
        ports: The depot and the ports, from `coast`.
        seed: The seed of PyVRP's search.
        iterations: The length of that search.
        knots: The planning speed.
    """
    pyvrp = require("pyvrp", "peers")
    model, miles = pyvrp.Model(), _miles(ports).astype(int)
    places = [model.add_location(x, y) for x, y in zip(ports.x, ports.y, strict=True)]
    # Time is counted in miles at the planning speed, so that it too is whole.
    opens, closes, service = (knots * ports[c] for c in ("earliest", "latest", "service"))
    model.add_depot(places[0], tw_late=closes[0])
    model.add_vehicle_type(_PORTS, capacity=_SHIP_TONNES, tw_late=closes[0])
    for port in range(1, len(ports)):
        times = {
            "service_duration": service[port],
            "tw_early": opens[port],
            "tw_late": closes[port],
        }
        model.add_client(places[port], delivery=int(ports.cargo[port]), **times)
    for (here, there), length in np.ndenumerate(miles):
        model.add_edge(places[here], places[there], distance=length, duration=length)
    stop = pyvrp.stop.MaxIterations(iterations)
    best = model.solve(stop, seed=seed, collect_stats=False, display=False).best
    if not best.is_feasible():
        return ""
    ships = (
        [call.idx + 1 for call in ship.schedule() if call.is_client()] for ship in best.routes()
    )
    return " 0 ".join(" ".join(map(str, calls)) for calls in sorted(ships))


def voyages(plans: pd.DataFrame) -> pd.DataFrame:
    """One long table of the ships of all ``plans``, which are rows of the experiment's table.

    The column ``plan`` has the label of the plan's row, and ``route`` numbers the ships.
    """
    tables = []
    kinds = plans["windows"] if "windows" in plans else pd.Series("wide", plans.index)
    for (seed, kind), own in plans.groupby([plans.coast, kinds]):
        ports = coast(int(str(seed)), str(kind))
        miles, windows = _miles(ports), ports[["earliest", "latest", "service"]]
        for plan, calls in zip(own.index.tolist(), own.calls, strict=True):
            stops = np.array(f"0 {calls.replace(' 0 ', ' 0 0 ')} 0".split(), int)
            is_last = (stops == 0) & (np.roll(stops, -1) == 0)
            distance = np.where(is_last, np.nan, miles[stops, np.roll(stops, -1)])
            tables.append(windows.iloc[stops].assign(plan=plan, distance=distance))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(route=table.distance.isna().shift(fill_value=False).cumsum())


def priced(plans: pd.DataFrame, slowest: float = SLOWEST_SPEED) -> pd.DataFrame:
    """The ``plans`` with their ``miles``, ``ships``, and ``fuel`` at the best speeds.

    A mile at speed v burns v², and no ship sails below the speed ``slowest``.
    """
    plans = plans[plans.calls != ""]
    calls = voyages(plans)
    ships = calls.drop(columns="plan").assign(min_speed=slowest, max_speed=FULL_SPEED, c2=1)
    plan_of_ship = calls.groupby("route").plan.first()
    return plans.assign(
        miles=calls.groupby("plan").distance.sum(),
        ships=plan_of_ship.value_counts(),
        fuel=speed.solve_many(ships).objective.groupby(plan_of_ship).sum(),
    )


def strategies(plans: pd.DataFrame, slowest: float = SLOWEST_SPEED) -> pd.DataFrame:
    """What each way of planning achieves, on average over the coasts.

    Every strategy gets as many searches as there are runs. Fuel is a percentage of what the
    shortest plan at full speed burns. The baseline plans for the lowest of the planning speeds.
    """
    rows = []
    for windows, found in priced(plans, slowest).groupby("windows", sort=False):
        speeds = sorted(set(found.knots), reverse=True)
        chosen = {
            f"Shortest, planned at {knots} knots": _best(found[found.knots == knots], "miles")
            for knots in speeds
        }
        fastest, *_ = chosen.values()
        *_, baseline = chosen.values()
        chosen[f"Cheapest, planned at {speeds[0]} knots"] = _best(
            found[found.knots == speeds[0]], "fuel"
        )
        in_turn = found.knots == np.take(speeds, found.run, mode="wrap")
        chosen["Cheapest, planned at each speed in turn"] = _best(found[in_turn], "fuel")
        rows += [
            {
                "Windows": windows,
                "Plan": name,
                "Miles": best.miles.mean(),
                "Ships": best.ships.mean(),
                "Fuel (%)": 100 * best.fuel.mean() / (fastest.miles.mean() * FULL_SPEED**2),
            }
            | _beside(best, baseline)
            for name, best in chosen.items()
        ]
    return pd.DataFrame(rows)


def _beside(plans: pd.DataFrame, baseline: pd.DataFrame) -> dict[str, float | str]:
    """The mean percentage of the baseline's fuel that the plans save, and on how many coasts."""
    if plans is baseline:
        return {"Saving (%)": np.nan, "Standard error": np.nan, "Coasts won": "the baseline"}
    saving = 100 * (1 - plans.fuel / baseline.fuel)
    won = f"{(saving > _ROUNDING).sum()} of {saving.count()}"
    return {"Saving (%)": saving.mean(), "Standard error": saving.sem(), "Coasts won": won}


def _best(plans: pd.DataFrame, measure: str) -> pd.DataFrame:
    """By coast, the plan that is least in ``miles`` or in ``fuel``."""
    return plans.loc[plans.groupby("coast")[measure].idxmin()].set_index("coast")
