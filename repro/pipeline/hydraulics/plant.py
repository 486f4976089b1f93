"""The stations as the solvers see them, and what every method hands back."""

import math
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.errors import Fault, InputError
from repro.pipeline.hydraulics.sections import Sections, arrival, outlet_for, sections_of
from repro.pipeline.problem import Line
from repro.solution import OPTIMALITY_GAP

# A temperature on arrival may miss its limit by this much. Where the pipe keeps almost none of the
# outlet's heat, rounding alone would otherwise ask for an absurd outlet temperature.
ARRIVAL_SLACK_C = 1e-11
# In a plant's own unit, the geometric mean of the prices of a metre and of a degree is near this.
_TYPICAL_PRICE = 512.0
# In metres or degrees. Costs this close differ by rounding alone, which matters near zero.
_ROUNDING_A_STATION = 1e-8
# In metres or degrees: a generous allowance for the limits that a method's own scheme may miss.
_BENT_BY = 1e-5


class _StationColumns(NamedTuple):
    """The columns of the table ``stations`` that give its pumps, its furnace and its prices."""

    flow_m3_h: Floats
    fixed_pumps: Floats
    fixed_pump_head_m: Floats
    fixed_pump_efficiency: Floats
    variable_pumps: Floats
    variable_pump_min_head_m: Floats
    variable_pump_max_head_m: Floats
    variable_pump_efficiency: Floats
    pump_rated_flow_m3_h: Floats
    pump_shutoff_head_m: Floats
    max_heat_kw: Floats
    electricity_price_per_kwh: Floats
    heat_price_per_gj: Floats


class _Equipment(NamedTuple):
    """The arrays of a `Plant`, under the same names, for compiled code to fill."""

    fixed: Floats
    variable: Floats
    fixed_head: Floats
    least_head: Floats
    most_head: Floats
    most_rise: Floats
    fixed_price: Floats
    head_price: Floats
    heat_price: Floats


_STATION_COLUMNS = itemgetter(*_StationColumns._fields)
_TEMP_LIMITS = itemgetter(
    "min_outlet_temp_c", "max_outlet_temp_c", "min_inlet_temp_c", "max_inlet_temp_c"
)


class Setting(NamedTuple):
    """The decisions, with an entry for each station but the last.

    Attributes:
        fixed: The fixed pumps that run (x). In a relaxation this may be a fraction.
        variable: The variable pumps that run (y). Likewise.
        variable_head: Their total head (ΔH), in metres.
        outlet_temp: The temperature after the furnace, in °C.
        outlet_head: The head after the regulator, in metres.
    """

    fixed: Floats
    variable: Floats
    variable_head: Floats
    outlet_temp: Floats
    outlet_head: Floats


@dataclass
class BestSoFar:
    """What a search has found, and the work that it took.

    Attributes:
        best: The cheapest setting so far.
        bound: A proven lower bound on the optimal cost.
        nodes: The branch-and-bound nodes visited.
        solves: The relaxations solved.
        cuts: The tangents added.
        stopped: Whether the deadline ended the search.
        failure: What an engine said, if its failure ended the search.
        trace: A row for each node of Algorithm 1.
    """

    best: Setting
    bound: float = 0.0
    nodes: int = 0
    solves: int = 0
    cuts: int = 0
    stopped: bool = False
    failure: str = ""
    trace: list[dict[str, Any]] = field(default_factory=list)


class Plant:
    """The stations of a line. Each array has an entry for every station but the last.

    Args:
        line: The pipeline.
        rescaled: Whether to count costs in a unit of the plant's own, so that the tolerances of
            the methods and their engines mean the same in any currency.

    Attributes:
        fixed, variable: The pumps installed, less those that cannot work at this flow.
        installed: Those two arrays end to end, as Algorithm 1 numbers the pumps.
        fixed_head: The head of one fixed pump.
        least_head, most_head: The range of one variable pump.
        most_rise: The degrees that the furnace can add.
        fixed_price, head_price, heat_price: The cost for a day of a fixed pump, of a metre of
            variable head, and of a degree of heating.
        money: The unit of those costs, in the user's money.
        kept, drift: With a constant heat of friction, oil that leaves at u °C reaches the next
            station at ``kept·u + drift``.
    """

    def __init__(self, line: Line, rescaled: bool = False) -> None:
        stations = line.stations
        self.line = line
        self.sections: Sections = sections_of(line)
        plant = _Equipment(*np.zeros((len(_Equipment._fields), line.sections)))
        given = _StationColumns(*_STATION_COLUMNS(stations))
        oil = line.density_kg_m3, line.specific_heat_j_kg_c, line.gravity_m_s2
        prices = line.electricity_price_per_kwh, line.heat_price_per_gj
        typical = _fill(plant, given, *oil, *prices)
        self.fixed, self.variable, self.fixed_head = plant.fixed, plant.variable, plant.fixed_head
        self.least_head, self.most_head = plant.least_head, plant.most_head
        self.most_rise = plant.most_rise
        self.installed: Floats = np.concatenate([plant.fixed, plant.variable])
        # A power of two changes no digit of a cost.
        self.money = 2.0 ** round(math.log2(typical / _TYPICAL_PRICE)) if rescaled else 1.0
        self.fixed_price = plant.fixed_price / self.money
        self.head_price = plant.head_price / self.money
        self.heat_price = plant.heat_price / self.money
        self.negligible_cost = _ROUNDING_A_STATION * line.sections * typical / self.money
        self.inlet_head = float(stations["min_inlet_head_m"][0])
        self.inlet_temp = float(stations["min_inlet_temp_c"][0])
        ends = self.sections.ends
        self.kept, self.drift = self.sections.kept[ends], self.sections.drift[ends]

    def outlet_limits(self) -> tuple[Floats, Floats]:
        """The outlet temperatures that the limits of a station and of the next one allow.

        Raises:
            InputError: If the heat of friction varies, and a segment is too long to follow it.
        """
        floor, cap = np.empty((2, len(self.fixed)))
        falling = _fill_limits(self.sections, _TEMP_LIMITS(self.line.stations), floor, cap)
        if falling >= 0:
            segment = int(falling - np.searchsorted(self.sections.first, falling, "right"))
            message = (
                f"{self.line.segment_name(segment)} is too long for a variable friction_heat: "
                "warmer oil would leave it colder. Cut it into shorter ones"
            )
            raise InputError(Fault(message, "segments", column="length_m"))
        return floor, cap

    def arriving(self, outlet_temp: Floats) -> Floats:
        """The temperature at which the oil reaches each of the stations with these outlets."""
        temperatures, before = np.empty(len(outlet_temp)), slice(len(outlet_temp) - 1)
        temperatures[0] = self.inlet_temp
        if self.line.friction_heat_varies:
            outlets = enumerate(outlet_temp[before])
            temperatures[1:] = [arrival(self.sections, j, u)[0] for j, u in outlets]
        else:
            temperatures[1:] = self.kept[before] * outlet_temp[before] + self.drift[before]
        return temperatures

    def pumped(self, setting: Setting) -> Floats:
        """The head that each station's pumps add."""
        return setting.fixed * self.fixed_head + setting.variable_head

    def rises(self, setting: Setting) -> Floats:
        """The degrees that each furnace adds (ΔT)."""
        return setting.outlet_temp - self.arriving(setting.outlet_temp)

    def cost(self, setting: Setting) -> float:
        power = self.fixed_price @ setting.fixed + self.head_price @ setting.variable_head
        return float(power + self.heat_price @ self.rises(setting))

    def is_proven(self, found: BestSoFar) -> bool:
        cost = self.cost(found.best)
        return cost - found.bound <= OPTIMALITY_GAP / 2 * cost + self.negligible_cost

    @property
    def worth_of_tolerances(self) -> float:
        """The most that a scheme may save by missing its limits within the methods' tolerances."""
        return _BENT_BY * float(self.head_price.sum() + self.heat_price.sum())

    def everything_on(self, outlet_temp: Floats, outlet_head: Floats) -> Setting:
        """The setting with every pump at its greatest head, and these outlets."""
        most = self.variable * self.most_head
        return Setting(self.fixed, self.variable, most, outlet_temp, outlet_head)


@inner_kernel
def _fill(
    plant: _Equipment,
    given: _StationColumns,
    density: float,
    specific_heat: float,
    gravity: float,
    usual_power_price: float,
    usual_heat_price: float,
) -> float:
    """Fill in a plant, and return the geometric mean of the prices of a metre and of a degree.

    Args:
        plant: Arrays of zeros, with an entry for each station but the last.
        given: The stations as the user gave them.
        density, specific_heat, gravity: The line's settings.
        usual_power_price, usual_heat_price: Those for a station without its own.
    """
    logarithms, priced = 0.0, 0
    for j in range(len(plant.fixed)):
        head, top = given.fixed_pump_head_m[j], given.variable_pump_max_head_m[j]
        if not math.isnan(given.pump_rated_flow_m3_h[j]):
            load = (given.flow_m3_h[j] / given.pump_rated_flow_m3_h[j]) ** 2
            shutoff = given.pump_shutoff_head_m[j]
            head, top = shutoff - (shutoff - head) * load, shutoff - (shutoff - top) * load
        power, heat = given.electricity_price_per_kwh[j], given.heat_price_per_gj[j]
        power = usual_power_price if math.isnan(power) else power
        heat = usual_heat_price if math.isnan(heat) else heat
        mass = 24 * density * given.flow_m3_h[j]  # The kilograms that pass in a day.
        plant.head_price[j] = metre = mass * (gravity * power / 3.6e6)
        if given.fixed_pumps[j] > 0 and head > 0:
            plant.fixed[j], plant.fixed_head[j] = given.fixed_pumps[j], head
            plant.fixed_price[j] = metre * head / given.fixed_pump_efficiency[j]
        if given.variable_pumps[j] > 0 and top >= given.variable_pump_min_head_m[j]:
            plant.variable[j] = given.variable_pumps[j]
            plant.least_head[j], plant.most_head[j] = given.variable_pump_min_head_m[j], top
            plant.head_price[j] = metre / given.variable_pump_efficiency[j]
        plant.most_rise[j] = given.max_heat_kw[j] * 86_400_000 / (mass * specific_heat)
        # Without a furnace the price is idle, and would only magnify rounding.
        plant.heat_price[j] = mass * (specific_heat * heat / 1e9) if given.max_heat_kw[j] else 0.0
        for price in (metre, plant.heat_price[j]):
            if price > 0:
                logarithms, priced = logarithms + math.log(price), priced + 1
    return math.exp(logarithms / priced) if priced else _TYPICAL_PRICE


@inner_kernel
def _fill_limits(pipe: Sections, limits: tuple[Floats, ...], floor: Floats, cap: Floats) -> int:
    """Find the outlet temperatures that the limits of each station and of the next one allow.

    Args:
        pipe: The line.
        limits: The stations' columns that `_TEMP_LIMITS` names.
        floor, cap: (sections,) Receive the lowest and the highest, in °C.

    Returns:
        A point whose temperature falls as its outlet's rises, or −1. Temperatures are convex in
        the outlet's, so none does if none does for the coldest oil.
    """
    least_outlet, most_outlet, least_inlet, most_inlet = limits
    arriving = least_inlet[0]
    for j in range(len(floor)):
        coldest = max(least_outlet[j], least_inlet[j], arriving)
        _, _, falling = arrival(pipe, j, coldest)
        if falling >= 0:
            return falling
        floor[j] = max(coldest, outlet_for(pipe, j, least_inlet[j + 1] - ARRIVAL_SLACK_C, coldest))
        hottest = outlet_for(pipe, j, most_inlet[j + 1] + ARRIVAL_SLACK_C, coldest)
        cap[j] = min(most_outlet[j], hottest)
        arriving = arrival(pipe, j, max(coldest, min(floor[j], cap[j])))[0]
    return -1
