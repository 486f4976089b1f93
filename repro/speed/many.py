"""Many short routes at once, as a routing search needs them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.recfunctions import unstructured_to_structured

from repro._support.arrays import Floats, Ints
from repro._support.readable import counted
from repro.errors import EngineError
from repro.solution import OPTIMALITY_GAP
from repro.speed.inputs.windows import as_clock
from repro.speed.long_table import Routes, read_routes
from repro.speed.ours import many_routes
from repro.speed.ours.brackets import Answer
from repro.speed.problem import Route
from repro.speed.sailing import clock
from repro.speed.sailing.course import pack_course
from repro.speed.sailing.records import Records
from repro.speed.solution import late_costs
from repro.speed.solve import ROUNDING_FAILURE

_STATUSES = ("optimal", "infeasible", "unbounded", "feasible")
_UNBOUNDED = "a leg could slow down for ever; give it a min_speed, or close the windows around it"


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """The answer of `solve_many`.

    Attributes:
        objective: The cost of each route, by its name. It is ``inf`` if the route is infeasible,
            so that a sum or a minimum stays right, and NaN if it has no cheapest plan.
    """

    objective: pd.Series
    _routes: Routes
    _outcomes: Records
    _answer: Floats
    _origin: Any

    @cached_property
    def routes(self) -> pd.DataFrame:
        """By route: its ``status``, ``objective``, proven ``bound``, and a ``message`` if no plan.

        The status is ``optimal``, ``infeasible``, ``unbounded``, or ``feasible`` for a plan that
        its bound does not prove.
        """
        outcome, objective = self._outcomes["status"], self.objective.to_numpy()
        gap = np.maximum(self._outcomes["gap"], 0.0)
        is_unproven = (outcome == many_routes.SOLVED) & ~(gap <= OPTIMALITY_GAP * abs(objective))
        message = np.where(outcome == many_routes.UNBOUNDED, _UNBOUNDED, "").astype(object)
        for route in np.flatnonzero(outcome == many_routes.INFEASIBLE).tolist():
            message[route] = self._why_infeasible(route)
        columns = {
            "status": np.array(_STATUSES, object)[np.where(is_unproven, -1, outcome)],
            "objective": objective,
            "bound": objective - gap,
            "message": message,
        }
        return pd.DataFrame(columns, self.objective.index)

    @cached_property
    def stops(self) -> pd.DataFrame:
        """The table's rows, in its order and with its index. A route without a plan is left empty.

        It has the ``start`` of service and how ``late`` that is, and the ``speed`` and
        ``time_price`` of the leg that leaves the stop.
        """
        routes, (start, speed, price, late) = self._routes, self._answer
        columns = {
            "route": routes.names.repeat(np.diff(routes.firsts)),
            **({} if routes.stops is None else {"stop": routes.stops}),
            "start": as_clock(start, self._origin),
            "late": late,
            "speed": speed,
            "time_price": price,
        }
        table = pd.DataFrame(columns, routes.rows)
        if routes.rows is not None:
            table = table.sort_index().reset_index(drop=True)
        return table if routes.index is None else table.set_axis(routes.index)

    def _why_infeasible(self, route: int) -> str:
        place, names = int(self._outcomes["unreachable"][route]), self._routes.stops
        stop, number = self._routes.firsts[route] + place, f"number {place + 1}"
        return (
            f"stop {number if names is None else f'{names[stop]} ({number})'} cannot be reached in "
            f"time: full speed misses its window by {self._outcomes['miss'][route]:.6g}"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._outcomes.dtype.names is None:
            # An earlier release kept the outcomes as a matrix.
            outcomes = unstructured_to_structured(self._outcomes.T, many_routes.OUTCOME)
            vars(self)["_outcomes"] = outcomes

    def __repr__(self) -> str:
        unsolved = np.count_nonzero(self._outcomes["status"])
        return f"<Plans: {counted(len(self.objective), 'route')}, {unsolved:,} without a plan>"


def solve_many(table: Any, *, fuel: Any = None, **settings: Any) -> Plans:
    """Solve each of many routes exactly. One that is infeasible is marked, and stops no other.

    Args:
        table: A row a stop, with the columns that `read` takes and the column ``route``, which
            says whose stop it is. ``stop`` may be left out. It is a DataFrame, a dict of columns,
            a file or a folder. Columns of plain numbers, with no others beside them, are fastest.
        fuel: The fuel tables of all the routes, as `Route` takes them.
        settings: ``time_cost`` and ``day_length``, which hold for every route, and the options
            of `read`.

    Raises:
        InputError: With every fault in the data, by row and column.

    Example:
        >>> table = pd.DataFrame({"route": list("AABB"), "earliest": 0, "latest": [0, 10, 0, 4]})
        >>> table = table.assign(distance=[100, None, 100, None], max_speed=20, c2=1)
        >>> solve_many(table).routes[["status", "objective"]]
                   status  objective
        route
        A         optimal    10000.0
        B      infeasible        inf
    """
    routes, batches = read_routes(table, fuel, settings)
    answers, objectives, outcomes, origin = np.empty((4, routes.firsts[-1])), [], [], None
    for joined, firsts in batches:
        objective, outcome = _solve_batch(
            joined, firsts - firsts[0], answers[:, firsts[0] : firsts[-1]]
        )
        objectives.append(objective)
        outcomes.append(outcome)
        origin = joined.origin
    objective, outcome = np.concatenate(objectives), np.concatenate(outcomes)
    status = outcome["status"]
    has_failed = (status == many_routes.SOLVED) & ~np.isfinite(objective)
    if (failed := np.flatnonzero(has_failed | (status == many_routes.FAILED))).size:
        raise EngineError(f"route {routes.names[failed[0]]}: {ROUNDING_FAILURE}")
    objective[status == many_routes.INFEASIBLE] = np.inf
    return Plans(
        pd.Series(objective, routes.names, name="objective"), routes, outcome, answers, origin
    )


def _solve_batch(given: Route, firsts: Ints, stops: Floats) -> tuple[Floats, Records]:
    """The cost and the outcome of each route in a batch.

    Args:
        given: The routes, with a leg of length 0 between each two.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
        stops: (4, stops) Receives the starts, speeds, prices of time and lateness.
    """
    starts, speeds, prices, late = stops
    may_put_off = given.time_cost and given.latest[firsts[:-1]].any()
    begin_at_zero = not (may_put_off or given.earliest[firsts[:-1]].any())
    joined, zeros = (given, None) if begin_at_zero else clock.near_zero(given, firsts)
    course, lasts = pack_course(joined), firsts[1:] - 1
    outcomes = many_routes.solve_routes(joined, course, firsts, Answer(starts, speeds, prices))
    np.maximum(starts - joined.latest, 0.0, out=late)
    costs = np.append(course.leg_costs(speeds[:-1]), 0.0)
    costs[lasts] = joined.time_cost * (starts[lasts] - starts[firsts[:-1]])
    if joined._prices_time:
        costs += late_costs(joined, starts)
    speeds[:-1][joined.distance == 0] = np.nan
    if zeros is not None:
        starts[:] = clock.moved_back(given, starts, zeros)
    return np.add.reduceat(costs, firsts[:-1]), outcomes
