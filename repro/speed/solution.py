"""A speed plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.recfunctions import unstructured_to_structured

from repro._support.arrays import Floats
from repro._support.readable import counted, readable
from repro.solution import Solution
from repro.speed.problem import Route
from repro.speed.sailing import old_pickles
from repro.speed.sailing.price_ranges import PriceRanges
from repro.speed.sailing.python_costs import pack_any_route
from repro.speed.sailing.records import Records
from repro.speed.sailing.schedule import cost_of_lateness
from repro.speed.sailing.trace import SUBPROBLEM

old_pickles.register()

# A wait or a delay is only rounding below these shares of the time so far, and of the time itself.
_VOYAGE_ROUNDING, _TIME_ROUNDING = 1e-11, 1e-14
# These methods stop at a tolerance, so their prices of time are noisy. As a share of the highest
# price, a smaller fall across a stop is that noise.
_INEXACT_METHODS, _SMALLEST_PRICE_FALL = ("cvxpy", "algorithm-1"), 1e-5
_NO_LONGER_STORED = ("_leg_costs", "_shadow_prices")


def time_and_lateness(route: Route, starts: Floats) -> tuple[float, float]:
    """What a plan pays for its time and for lateness, if service ``starts`` at these times."""
    hire = float(route.time_cost * (starts[-1] - starts[0]))
    return hire, cost_of_lateness(route.latest, route.late_cost, starts)


def late_costs(route: Route, starts: Floats) -> Floats:
    costs, (late,) = np.zeros(len(starts)), (starts > route.latest).nonzero()
    costs[late] = route.late_cost[late] * (starts[late] - route.latest[late])
    return costs


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Solution):
    """The speeds and times of a route. Its tables are ``stops``, ``legs`` and ``trace``.

    A route with hire or priced lateness also gets ``costs``, which splits the objective.

    Attributes:
        speed: The speed on each leg (vᵢ).
        start: When service starts at each stop (tᵢ), as early as the speeds allow. Under
            hire, the first may be put off.
        time_price: For each leg, the cost of losing one unit of time on it (λᵢ).
    """

    speed: Floats
    start: Floats
    time_price: Floats
    _route: Route
    _trace: Records
    _is_finished: bool = True

    @cached_property
    def shadow_price(self) -> Floats:
        """For each stop, the saving per unit of time from widening its window.

        It is positive where closing later saves, negative where opening earlier saves, and zero
        where neither does. It is a derivative, so it holds for small changes.
        """
        route, prices = self._route, self.time_price
        if not self._is_finished:
            return np.zeros(route.legs + 1)
        if self.method in _INEXACT_METHODS:
            falls = -np.diff(prices, prepend=route.time_cost, append=route.time_cost)
            return np.where(np.abs(falls) > _SMALLEST_PRICE_FALL * prices.max(), falls, 0.0)
        course, python_costs = pack_any_route(route)
        plan = (np.array(values, float) for values in (self.speed, self.start, prices))
        return PriceRanges(course, (python_costs or course).prices_of_speeds, *plan).shadow_prices()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Earlier releases stored what the tables now work out, and kept the trace as a matrix.
        vars(self).update({k: v for k, v in state.items() if k not in _NO_LONGER_STORED})
        if self._trace.dtype.names is None:
            vars(self)["_trace"] = unstructured_to_structured(self._trace, SUBPROBLEM)

    def _headline(self) -> str:
        is_sailed = self._route.distance > 0
        sailed = self.speed[is_sailed] if is_sailed.any() else np.zeros(1)
        slowest, fastest = (readable(speed, 3) for speed in (sailed.min(), sailed.max()))
        speeds = (
            f"a speed of {slowest}" if slowest == fastest else f"speeds of {slowest} to {fastest}"
        )
        legs = counted(len(self.speed), "leg")
        headline = f"Cover {legs} at {speeds}, at a total cost of {readable(self.objective)}."
        late = int(np.count_nonzero(self.tables["stops"].get("late", 0)))
        return f"{headline} Be late at {counted(late, 'stop')}." if late else headline

    def _main_tables(self) -> dict[str, pd.DataFrame]:
        return {
            "legs": self.tables["legs"].drop(columns="time_price"),
            "stops": self.tables["stops"].drop(columns=["earliest", "latest"]),
        } | {name: table for name, table in self.tables.items() if name == "costs"}

    def _tables(self) -> dict[str, pd.DataFrame]:
        route = self._route
        course, python_costs = pack_any_route(route)
        leg_costs = (python_costs or course).leg_costs(self.speed)
        duration = route.distance / self.speed
        arrival = np.append(self.start[0], self.start[:-1] + route.service[:-1] + duration)
        rounding = _VOYAGE_ROUNDING * (self.start - self.start[0]) + _TIME_ROUNDING * np.abs(
            self.start
        )
        arrival = np.where(self.start - arrival <= rounding, self.start, arrival)
        stops = {
            "stop": route.stop,
            "earliest": route.clock(route.earliest),
            "latest": route.clock(route.latest),
            "arrival": route.clock(arrival),
            "start": route.clock(self.start),
            "wait": np.maximum(self.start - arrival, 0.0),
            "binding": np.array(["", "latest", "earliest"])[np.sign(self.shadow_price).astype(int)],
            "shadow_price": np.abs(self.shadow_price),
        }
        legs = {
            "from": route.stop[:-1],
            "to": route.stop[1:],
            "distance": route.distance,
            "speed": np.where(route.distance > 0, self.speed, np.nan),
            "duration": duration,
            "cost": leg_costs,
            "time_price": self.time_price,
        }
        if route.late_cost.min() < np.inf:
            late = self.start - route.latest
            stops["late"] = np.where(late > rounding, late, 0.0)
            stops["cost"] = np.where(late > rounding, late_costs(route, self.start), 0.0)
        if route.fuel is not None:
            legs["fuel"] = duration * course.fuel_rates(self.speed)
        found = {"stops": pd.DataFrame(stops), "legs": pd.DataFrame(legs), "trace": self._steps()}
        if route._prices_time:
            parts = leg_costs.sum(), *time_and_lateness(route, self.start)
            found["costs"] = pd.DataFrame({"part": ["legs", "time", "lateness"], "cost": parts})
        return found

    def _steps(self) -> pd.DataFrame:
        """A row for each relaxation SOPR(first, last), with stops numbered from 1."""
        trace, route = self._trace, self._route
        pinned = trace["pinned"]
        return pd.DataFrame(
            {
                "first": trace["first"] + 1,
                "last": trace["last"] + 1,
                "departure": route.clock(trace["start"]),
                "deadline": route.clock(trace["end"]),
                "time_price": trace["price"],
                "pinned": np.where(pinned >= 0, route.stop[pinned].astype(str), ""),
                "late_by": trace["violation"],
            }
        )
