"""A route with all its terms, as kernels take it, and the legs that have a fuel table.

Between two rows of a table the consumption is α + βv, so the leg's cost is linear in its sailing
time. The table thus adds a staircase to the price of time H(v), with a step of height −α for each
pair of rows.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, kernel
from repro.speed.inputs.fuel import Fuel
from repro.speed.problem import Route
from repro.speed.sailing.legs import (
    Legs,
    fill_costs,
    fill_prices,
    pack_route,
    price_of_speed,
    set_durations,
    speed_between,
)
from repro.speed.sailing.records import Records, record_type

# A row of a fuel table: a speed, the consumption per unit of time at that speed, and the height −α
# of the staircase from this speed to that of the next row.
FUEL_ROW = record_type(speed=float, rate=float, step=float)
# A leg's fuel: the first and the last row of its table, or -1 if it has none, and the fuel's price.
LEG_FUEL = record_type(first=np.int64, last=np.int64, price=float)
_NO_TABLES = np.empty(0, FUEL_ROW), np.empty(0, LEG_FUEL)
# A speed this close to that of a table's row, relatively, is that speed.
_AT_ROW_TOLERANCE = 1e-9


class Course(NamedTuple):
    """A route as kernels take it. The fields ``earliest`` to ``time_cost`` are those of `Route`.

    Attributes:
        legs: The legs, with the cheapest speeds that the fuel tables or the Python costs give.
        fuel_rows: The fuel tables end to end, as records of the type `FUEL_ROW`.
        fuel: A `LEG_FUEL` for each leg. It is empty if the route has no tables.
        has_powers: Whether any leg has a ``c_power`` term, which needs slower loops.
        has_python_costs: Whether kernels must ask Python for the speeds.
    """

    legs: Legs
    earliest: Floats
    latest: Floats
    service: Floats
    late_cost: Floats
    time_cost: float
    fuel_rows: Records
    fuel: Records
    has_powers: bool
    has_python_costs: bool

    def part(self, first: int, end: int) -> "Course":
        """The route from the stop ``first`` to the stop before ``end``."""
        legs, stops = slice(first, end - 1), slice(first, end)
        return self._replace(
            legs=Legs(*(values[legs] for values in self.legs)),
            earliest=self.earliest[stops],
            latest=self.latest[stops],
            service=self.service[stops],
            late_cost=self.late_cost[stops],
            fuel=self.fuel[legs],
        )

    def leg_costs(self, speeds: Floats) -> Floats:
        costs = np.empty(len(speeds))
        fill_costs(self.legs, speeds, costs)
        if self.fuel.size:
            costs += self.fuel["price"] * self.legs.distance / speeds * self.fuel_rates(speeds)
        return costs

    def fuel_rates(self, speeds: Floats) -> Floats:
        """Each leg's consumption per unit of time, or 0 without a table."""
        return _read_tables(self.fuel_rows, self.fuel, speeds)[0]

    def prices_of_speeds(self, speeds: Floats) -> tuple[Floats, Floats]:
        """H(v) just below and just above each leg's speed. They differ at a table's row."""
        prices = np.empty(len(speeds))
        fill_prices(self.legs, speeds, prices)
        if not self.fuel.size:
            return prices, prices
        _, below, above = _read_tables(self.fuel_rows, self.fuel, speeds)
        return prices + below * self.fuel["price"], prices + above * self.fuel["price"]

    def best_speeds(self, prices: Floats, guesses: Floats) -> Floats:
        """The speed that each leg would choose at its price of time, searched for from a guess."""
        speeds = guesses.copy()
        _improve_speeds(self, prices, speeds)
        return speeds


def pack_course(route: Route, python_legs: Legs | None = None) -> Course:
    """Pack a route. ``python_legs`` are given where Python costs have set the cheapest speeds."""
    fuel_rows, fuel = _NO_TABLES if route.fuel is None else _pack_tables(route, route.fuel)
    legs = pack_route(route) if python_legs is None else python_legs
    stops = route.earliest, route.latest, route.service, route.late_cost, route.time_cost
    course = Course(legs, *stops, fuel_rows, fuel, route._has_powers, python_legs is not None)
    if python_legs is None and route.fuel is not None:
        np.copyto(legs.cheapest, route._speed_limits[0], where=course.fuel["first"] >= 0)
        legs.cheapest[:] = course.best_speeds(np.zeros(route.legs), legs.cheapest)
        set_durations(legs)
    return course


def _pack_tables(route: Route, table: Fuel) -> tuple[Records, Records]:
    speed, rate = table["speed"], table["consumption"] / route.day_length
    rows, fuel = np.empty(len(speed), FUEL_ROW), np.empty(route.legs, LEG_FUEL)
    rows["speed"], rows["rate"] = speed, rate
    # The step from one table's last row to the next table's first is never read.
    with np.errstate(all="ignore"):
        rows["step"] = np.append(np.diff(rate) / np.diff(speed), 0.0) * speed - rate
    fuel["first"], fuel["last"] = route._fuel_rows or (-1, -1)
    fuel["price"] = route.fuel_price
    return rows, fuel


@inner_kernel
def _improve_speeds(course: Course, prices: Floats, speeds: Floats) -> None:
    """The loop of `Course.best_speeds`.

    Args:
        course: The route.
        prices: (legs,) The prices of time.
        speeds: (legs,) Holds the guesses, and receives the best speeds.
    """
    for leg in range(len(prices)):
        speeds[leg] = best_speed(course, leg, prices[leg], speeds[leg])[0]


@inner_kernel
def best_speed(course: Course, leg: int, price: float, guess: float) -> tuple[float, float]:
    """The highest speed that is best at a price of time, and how fast it rises with that price.

    Args:
        course: The route.
        leg: Which of its legs.
        price: The price of time λ.
        guess: A speed from which to start the search.
    """
    legs, rows = course.legs, course.fuel_rows
    low, high = legs.cheapest[leg], legs.limit[leg]
    if course.fuel.size and course.fuel[leg].first >= 0:
        fuel = course.fuel[leg]
        # Climb the staircase to the step on which the price is met.
        for row in range(fuel.first, fuel.last):
            top, rest = rows[row + 1].speed, price - fuel.price * rows[row].step
            if top <= low:
                continue
            if top >= high or price_of_speed(legs, leg, top)[0] > rest:
                high, price = min(top, high), rest
                break
            low = top
    speed = speed_between(legs, leg, price, guess, low, high)
    slope = price_of_speed(legs, leg, speed)[1]
    return speed, 1 / slope if low < speed < high and slope > 0 else 0.0


@kernel
def _read_tables(rows: Records, fuel: Records, speeds: Floats) -> tuple[Floats, Floats, Floats]:
    """At each leg's speed: the rate of consumption, and the step just below and just above.

    Args:
        rows: The rows of all the fuel tables.
        fuel: Where each leg finds its table among them.
        speeds: (legs,) The speeds.
    """
    rate, below, above = np.zeros(len(speeds)), np.zeros(len(speeds)), np.zeros(len(speeds))
    for leg in range(len(speeds)):
        first, last, speed = fuel[leg].first, fuel[leg].last, speeds[leg]
        if first == last:
            rate[leg] = rows[first].rate if first >= 0 else 0.0
            continue
        row = first
        while row < last - 1 and rows[row + 1].speed < speed:
            row += 1
        low, high = rows[row].speed, rows[row + 1].speed
        share = (speed - low) / (high - low)
        rate[leg] = (1 - share) * rows[row].rate + share * rows[row + 1].rate
        at_low = row > first and speed <= low * (1 + _AT_ROW_TOLERANCE)
        at_high = row < last - 1 and speed >= high * (1 - _AT_ROW_TOLERANCE)
        below[leg] = rows[row - 1 if at_low else row].step
        above[leg] = rows[row + 1 if at_high else row].step
    return rate, below, above
