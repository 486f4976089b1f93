"""The outlet temperatures at which each section can run, or the reason why there are none.

An outlet head exists if, for every two points, the loss between them fits their limits. A point
that must stay low before one that must stay high bounds the loss from above, and so puts a floor
under u. The opposite order, on a descent, needs friction as a brake, and caps u. Neither depends on
the pumps. The caps are those of Algorithm 2; the floors are not in the paper.

A furnace of limited power passes a cap downstream, and oil that cannot be cooled passes one
upstream. After both, all stations can be at their caps at once. Hotter oil never needs more head.
So the line is feasible exactly if it is at the caps, with every pump on.
"""

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.errors import InfeasibleError
from repro.pipeline.hydraulics.plant import ARRIVAL_SLACK_C, Plant, Setting
from repro.pipeline.hydraulics.sections import Sections, arrival, fill_losses, outlet_for

# Rounding may carry a head in metres, or a temperature in °C, this far past its limit.
_LIMIT_SLACK = 1e-9
_BISECTIONS = 48
_ABSURD_C = 1000.0
_CLIMB, _DESCENT = 1.0, -1.0


def screen(plant: Plant) -> tuple[Floats, Setting]:
    """The lowest outlet temperatures, and a feasible setting that has the highest.

    Raises:
        InfeasibleError: With the section, and the limit that cannot be met.
    """
    pipe = plant.sections
    floor, cap = plant.outlet_limits()
    loss, slope = np.empty((2, len(pipe.rise)))
    failed = _narrow(pipe, plant.inlet_temp, plant.most_rise, floor, cap, loss, slope)
    if failed >= 0:
        raise InfeasibleError(
            f"{plant.line.section_name(failed)}: {_no_temperature(plant, failed, floor, cap)}"
        )
    hottest = plant.everything_on(cap, np.empty(len(cap)))
    failed = regulate(plant, hottest)
    if failed >= 0:
        heads = hottest.outlet_head[failed] - pipe.loss(failed, cap[failed])
        least = pipe.min_head[pipe.points(failed)]
        point = int((least - heads).argmax())
        raise InfeasibleError(
            f"{plant.line.section_name(failed)}: the head {_place(plant, failed, point)} is at "
            f"most {heads[point]:.6g} m, below its minimum of {least[point]:.6g} m, with every "
            f"pump on and the oil as hot as it may be ({cap[failed]:.4g} °C)"
            f"{_furnace_at_its_limit(plant, failed, cap)}{_spent_pumps(plant, failed)}"
        )
    return floor, hottest


def regulate(plant: Plant, setting: Setting) -> int:
    """Fill in the outlet heads, throttling only if forced. Returns a section that falls short."""
    pipe, pumped = plant.sections, plant.pumped(setting)
    scratch = np.empty((2, len(pipe.rise)))
    return _regulate(
        pipe, plant.inlet_head, pumped, setting.outlet_temp, setting.outlet_head, *scratch
    )


@inner_kernel
def _regulate(
    pipe: Sections,
    head: float,
    pumped: Floats,
    outlet_temp: Floats,
    outlet_head: Floats,
    loss: Floats,
    slope: Floats,
) -> int:
    """Follow the head down the line. Returns the first section where it is too low, or −1.

    Args:
        pipe: The line.
        head: The head that enters the first station.
        pumped: (sections,) What each station's pumps add.
        outlet_temp: (sections,) Each section's u.
        outlet_head: (sections,) Receives the highest outlet heads that break no upper limit.
        loss, slope: (points,) Scratch space.
    """
    failed = -1
    for j in range(len(pumped)):
        count = fill_losses(pipe, j, outlet_temp[j], loss, slope)
        head, needed = head + pumped[j], -np.inf
        for k in range(count):
            head = min(head, pipe.max_head[pipe.first[j] + k] + loss[k])
            needed = max(needed, pipe.min_head[pipe.first[j] + k] + loss[k])
        if failed < 0 and head < needed - 2 * _LIMIT_SLACK:
            failed = j
        outlet_head[j] = head
        head -= loss[count - 1]
    return failed


@inner_kernel
def _narrow(
    pipe: Sections,
    inlet_temp: float,
    most_rise: Floats,
    floor: Floats,
    cap: Floats,
    loss: Floats,
    slope: Floats,
) -> int:
    """Tighten the outlet temperatures. Returns the first section with none left, or −1.

    Args:
        pipe: The line.
        inlet_temp: The temperature that enters the first station.
        most_rise: (sections,) The degrees that each furnace can add.
        floor, cap: (sections,) The lowest and highest outlet temperatures, changed in place.
        loss, slope: (points,) Scratch space.
    """
    for j in range(len(floor)):
        if j:
            floor[j] = max(floor[j], arrival(pipe, j - 1, floor[j - 1])[0])
        warmest = arrival(pipe, j - 1, cap[j - 1])[0] if j else inlet_temp
        cap[j] = min(cap[j], warmest + most_rise[j])
        if floor[j] > cap[j] + _LIMIT_SLACK:
            return j
        cap[j] = max(cap[j], floor[j])
        for kind in (_CLIMB, _DESCENT):
            good, bad = (cap[j], floor[j]) if kind == _CLIMB else (floor[j], cap[j])
            if _worst_pair(pipe, j, bad, kind, loss, slope)[0] <= 0:
                continue
            if _worst_pair(pipe, j, good, kind, loss, slope)[0] > _LIMIT_SLACK:
                return j
            for _ in range(_BISECTIONS):
                middle = (good + bad) / 2
                fits = _worst_pair(pipe, j, middle, kind, loss, slope)[0] <= 0
                good, bad = (middle, bad) if fits else (good, middle)
            (floor if kind == _CLIMB else cap)[j] = good
    for j in range(len(floor) - 2, -1, -1):
        hottest = outlet_for(pipe, j, cap[j + 1] + ARRIVAL_SLACK_C, floor[j])
        cap[j] = max(floor[j], min(cap[j], hottest))
    return -1


@inner_kernel
def _worst_pair(
    pipe: Sections, j: int, outlet_temp: float, kind: float, loss: Floats, slope: Floats
) -> tuple[float, int, int]:
    """The two points of section j whose limits are hardest to keep together.

    Args:
        pipe: The line.
        j: The section.
        outlet_temp: Its u.
        kind: `_CLIMB` if the point that is too high comes first, `_DESCENT` if it comes second.
        loss, slope: (points,) Scratch space.

    Returns:
        The metres by which they miss, the point that is too high, and the one that is too low.
    """
    count = fill_losses(pipe, j, outlet_temp, loss, slope)
    worst, room, tightest, high, low = -np.inf, np.inf, 0, 0, 0
    for step in range(count):
        k = step if kind == _CLIMB else count - 1 - step
        if pipe.max_head[pipe.first[j] + k] + loss[k] < room:
            room, tightest = pipe.max_head[pipe.first[j] + k] + loss[k], k
        if pipe.min_head[pipe.first[j] + k] + loss[k] - room > worst:
            worst, high, low = pipe.min_head[pipe.first[j] + k] + loss[k] - room, tightest, k
    return worst, high, low


def _crossed_limits(plant: Plant, j: int, floor: Floats, cap: Floats) -> str:
    """Say which limit sets the lowest outlet temperature, and which a highest one below it.

    Args:
        plant: The line.
        j: The section.
        floor, cap: (sections,) The lowest and highest outlet temperatures, as far as they were
            narrowed.
    """
    stations = plant.line.stations
    here, there = stations["station"][j : j + 2]
    arriving = arrival(plant.sections, j - 1, floor[j - 1])[0] if j else plant.inlet_temp
    lows = {
        f"min_outlet_temp_c of station {here}": stations["min_outlet_temp_c"][j],
        "it arrives that warm, and cannot be cooled": max(
            arriving, stations["min_inlet_temp_c"][j]
        ),
    }
    needs = next(
        (name for name, value in lows.items() if value == floor[j]),
        f"min_inlet_temp_c of station {there}",
    )
    allows = f"max_inlet_temp_c of station {there}"
    if cap[j] == stations["max_outlet_temp_c"][j]:
        allows = f"max_outlet_temp_c of station {here}"
    elif _furnace_at_its_limit(plant, j, cap):
        allows = f"max_heat_kw of station {here}"
    low = f"at {floor[j]:.5g} °C or more" if floor[j] < _ABSURD_C else "hotter than any oil can"
    high = f"at {cap[j]:.5g} °C or less" if cap[j] > -_ABSURD_C else "colder than that"
    return f"the oil must leave {low} ({needs}), but {high} ({allows})"


def _no_temperature(plant: Plant, j: int, floor: Floats, cap: Floats) -> str:
    """Say why a section can run at no outlet temperature.

    Args:
        plant: The line.
        j: The section.
        floor, cap: (sections,) The lowest and highest outlet temperatures, as far as they were
            narrowed.
    """
    if floor[j] > cap[j]:
        return _crossed_limits(plant, j, floor, cap)
    pipe = plant.sections
    scratch = np.empty((2, len(pipe.rise)))
    climbs = _worst_pair(pipe, j, cap[j], _CLIMB, *scratch)[0] > _LIMIT_SLACK
    kind, extreme, temperature = (_CLIMB, "hot", cap[j]) if climbs else (_DESCENT, "cold", floor[j])
    excess, high, low = _worst_pair(pipe, j, temperature, kind, *scratch)
    least, most = pipe.min_head[pipe.first[j] + low], pipe.max_head[pipe.first[j] + high]
    return (
        f"with the head at its minimum of {least:.6g} m {_place(plant, j, low)}, it is "
        f"{excess:.4g} m above its maximum of {most:.6g} m {_place(plant, j, high)}, even with "
        f"the oil as {extreme} as it may be ({temperature:.4g} °C)"
        f"{_furnace_at_its_limit(plant, j, cap) if climbs else ''}"
    )


def _furnace_at_its_limit(plant: Plant, j: int, cap: Floats) -> str:
    """Words that name a furnace's limit, if that is what keeps the oil from being hotter.

    Args:
        plant: The line.
        j: The station.
        cap: (sections,) The highest outlet temperatures.
    """
    name = plant.line.stations["station"][j]
    binds = cap[j] >= plant.arriving(cap[: j + 1])[j] + plant.most_rise[j] - _LIMIT_SLACK
    return f", given max_heat_kw of station {name}" if binds else ""


def _spent_pumps(plant: Plant, j: int) -> str:
    stations = plant.line.stations
    listed = stations["fixed_pumps"][j] + stations["variable_pumps"][j]
    if plant.fixed[j] + plant.variable[j] == listed:
        return ""
    return f". Station {stations['station'][j]} has pumps whose curve does not reach this flow"


def _place(plant: Plant, section: int, point: int) -> str:
    """Where a point lies, in words.

    Args:
        plant: The line.
        section: The section, counted from 0.
        point: The point within it, with its outlet as 0.
    """
    if not point:
        return "at the outlet"
    passed = plant.sections.first[section] - section + point
    return f"at km {plant.line.segments['length_m'][:passed].sum() / 1000:.6g}"
