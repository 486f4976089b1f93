"""The rules of a line that join several columns. Those of one column are in `schema`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro._support.faults import Faults
from repro.errors import Fault, InputError
from repro.pipeline.friction import SMOOTH, FrictionLaw, laminar, law_of
from repro.pipeline.schema import SCHEMA
from repro.pipeline.viscosity import Viscosity
from repro.schema import declared_faults

_HOTTEST_LIMIT_C = 1000.0
# A β may be tuned to a pipe, but by more than this factor it belongs to another m.
_MOST_TUNING = 10.0
_ROUNDED_BETA = 0.01
_LAW_SETTINGS = ("friction_law", "friction_beta", "friction_m", "gravity_m_s2")
_PUMP_HEADS = {"fixed": "fixed_pump_head_m", "variable": "variable_pump_max_head_m"}
_PUMP_CURVE = ("pump_rated_flow_m3_h", "pump_shutoff_head_m")


class LineData(NamedTuple):
    """What a line is made of.

    Attributes:
        stations: The columns of that table.
        segments: Likewise.
        settings: Every setting, by name.
        section: For each segment, the place of its station in the table, or −1 if it has none.
        viscosity: The curve that the settings describe.
    """

    stations: Mapping[str, Any]
    segments: Mapping[str, Any]
    settings: Mapping[str, Any]
    section: Ints
    viscosity: Viscosity

    @property
    def friction(self) -> FrictionLaw:
        return law_of(*(self.settings[name] for name in _LAW_SETTINGS))

    @property
    def segment_flow_m3_s(self) -> Floats:
        own, station = self.segments["flow_m3_h"], self.stations["flow_m3_h"]
        return np.where(np.isnan(own), station[self.section], own) / 3600

    def segment_name(self, segment: int) -> str:
        """A segment, given its place in the table from 0."""
        end = self.segments["length_m"][: segment + 1].sum() / 1000
        section = self.section_name(self.section[segment])
        return f"segment {segment + 1:,} ({section}, ending at km {end:.6g})"

    def section_name(self, section: int) -> str:
        start, end = self.stations["station"][section : section + 2]
        return f"section {start} to {end}"


def validate(line: LineData) -> None:
    """Raise an `InputError` with every fault of a line."""
    stations, segments, settings, section, viscosity = line
    if len(stations["station"]) < 2:
        raise InputError(Fault("a line needs at least two stations", "stations"))
    tables = {"stations": stations, "segments": segments}
    faults = declared_faults(SCHEMA, tables, settings, _cells_in_use(stations))
    _pumps(stations, faults)
    _limits(line, faults)
    _order(stations["station"], section, faults)
    faults.raise_any()
    _friction(settings, viscosity, faults)

    # The oil only ever moves from a station's temperature towards that of its surroundings.
    ambient = segments["ground_temp_c"] + segments["friction_heat_c"]
    coldest = min(stations["min_inlet_temp_c"].min(), ambient.min())
    hottest = max(stations["max_outlet_temp_c"][:-1].max(), ambient.max())
    law = line.friction
    reason = viscosity.fault(law.m, coldest, hottest)
    if (
        reason
        and hottest > _HOTTEST_LIMIT_C
        and not viscosity.fault(law.m, coldest, _HOTTEST_LIMIT_C)
    ):
        absurd = stations["max_outlet_temp_c"][:-1] > _HOTTEST_LIMIT_C
        faults.rows(absurd, "stations", "max_outlet_temp_c", "far too hot for any oil")
        faults.raise_any()
    faults.setting(reason, "viscosity_a1_mpa_s", reason)
    faults.raise_any()


def _cells_in_use(stations: Mapping[str, Any]) -> dict[tuple[str, str], Bools]:
    """The last station only receives, and a station without pumps needs no figures for them."""
    sends = np.arange(len(stations["station"])) < len(stations["station"]) - 1
    used = dict.fromkeys(
        ("flow_m3_h", "min_outlet_head_m", "max_outlet_temp_c", "max_heat_kw"), sends
    )
    for kind, head in _PUMP_HEADS.items():
        used[head] = used[f"{kind}_pump_efficiency"] = sends & (stations[f"{kind}_pumps"] > 0)
    for name in ("electricity_price_per_kwh", "heat_price_per_gj"):
        used[name] = sends & ~np.isnan(stations[name])
    has_pumps = stations["fixed_pumps"] + stations["variable_pumps"] > 0
    for name in _PUMP_CURVE:
        used[name] = sends & has_pumps & ~np.isnan(stations[name])
    return {("stations", name): rows for name, rows in used.items()}


def _pumps(stations: Mapping[str, Any], faults: Faults) -> None:
    def note(wrong: Any, column: str, message: str) -> None:
        faults.rows(wrong, "stations", column, message)

    is_last = np.arange(len(stations["station"])) == len(stations["station"]) - 1
    shutoff = "pump_shutoff_head_m"
    for kind, head in _PUMP_HEADS.items():
        count = f"{kind}_pumps"
        has_pumps = stations[count] > 0
        note(is_last & has_pumps, count, "the last station only receives. Is a row missing?")
        rising = ~is_last & has_pumps & (stations[shutoff] < stations[head])
        note(rising, shutoff, f"is below {head}, but a pump's head is greatest at no flow")
    least = "variable_pump_min_head_m"
    note(stations[least] > stations["variable_pump_max_head_m"], least, "exceeds the greatest head")
    has_pumps = ~is_last & (stations["fixed_pumps"] + stations["variable_pumps"] > 0)
    for name, other in (_PUMP_CURVE, _PUMP_CURVE[::-1]):
        alone = has_pumps & np.isnan(stations[name]) & ~np.isnan(stations[other])
        note(alone, name, f"it is missing; a pump curve needs it as well as {other}")


def _limits(line: LineData, faults: Faults) -> None:
    """No lower limit lies above its upper one."""
    stations, segments, settings = line.stations, line.segments, line.settings
    for limit in ("inlet_head_m", "inlet_temp_c", "outlet_head_m", "outlet_temp_c"):
        low, high = stations[f"min_{limit}"], stations[f"max_{limit}"]
        faults.rows(low > high, "stations", f"min_{limit}", f"exceeds max_{limit}")
        if limit.startswith("inlet"):
            message = f"the first station's inlet is given, so this must equal min_{limit}"
            faults.rows(low[:1] < high[:1], "stations", f"max_{limit}", message)
    inner, outer = segments["inner_diameter_m"], segments["outer_diameter_m"]
    is_thin = (outer > 0) & (outer < inner)
    faults.rows(is_thin, "segments", "outer_diameter_m", "is below the inner diameter")
    is_reversed = segments["min_head_m"] > segments["max_head_m"]
    faults.rows(is_reversed, "segments", "min_head_m", "exceeds max_head_m")
    is_reversed = settings["measured_from_c"] > settings["measured_to_c"]
    faults.setting(is_reversed, "measured_from_c", "exceeds measured_to_c")


def _order(names: Any, section: Ints, faults: Faults) -> None:
    """Every station but the last needs some pipe, listed in the order of the flow.

    Args:
        names: The stations' names.
        section: For each segment, the place of its station in the table, or −1 if it has none.
        faults: Receives what is wrong.
    """
    if len(set(names)) < len(names):
        return
    last, place = len(names) - 1, ("segments", "from_station")
    faults.rows(section == last, *place, "no pipe leaves the last station")
    backwards = np.append(False, (section[1:] < section[:-1]) & (section[1:] >= 0))
    faults.rows(backwards, *place, "segments must be listed in the order of the flow")
    bare = ~np.isin(np.arange(last), section)
    faults.rows(
        bare, "stations", "station", lambda row: f"no segment leaves this station, {names[row]!r}"
    )


def _friction(settings: Mapping[str, Any], viscosity: Viscosity, faults: Faults) -> None:
    """β and m belong together, so one that is changed alone is most likely half of a law.

    Args:
        settings: Every setting, by name.
        viscosity: The curve that the settings describe.
        faults: Receives what is wrong.
    """
    name, beta, m, gravity = (settings[name] for name in _LAW_SETTINGS)
    given, remedy = FrictionLaw(beta, m), "give both, or neither and set friction_law to laminar"
    if given != SMOOTH and name:
        named = laminar(gravity) if name == "laminar" else SMOOTH
        agrees = m == named.m and abs(beta / named.beta - 1) <= _ROUNDED_BETA
        message = "friction_beta and friction_m describe another law; keep either them or this"
        faults.setting(not agrees, "friction_law", message)
    elif beta == SMOOTH.beta and m != SMOOTH.m:
        message = f"friction_beta is still that of smooth pipe, where m is {SMOOTH.m}; {remedy}"
        faults.setting(True, "friction_m", message)
    elif m == SMOOTH.m and not 1 / _MOST_TUNING < beta / SMOOTH.beta < _MOST_TUNING:
        message = f"friction_m is still that of smooth pipe, where β is {SMOOTH.beta}; {remedy}"
        faults.setting(True, "friction_beta", message)
    elif not 1 / _MOST_TUNING < (ratio := given.times_usual(gravity)) < _MOST_TUNING:
        message = f"with this friction_m, it gives {ratio:.2g} times the usual friction in SI units"
        faults.setting(True, "friction_beta", message)
    # Friction may then warm the oil past any temperature at which the curve has been tested.
    unbounded = settings["friction_heat"] == "variable" and min(viscosity) < 0
    faults.setting(unbounded, "friction_heat", "needs a viscosity with no negative coefficient")
