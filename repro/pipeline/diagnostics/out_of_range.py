"""What an answer must say of itself: where the oil leaves the range of the model's physics."""

import math
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.pipeline.diagnostics.rules import LineData
from repro.pipeline.friction import LAMINAR_UP_TO, TURBULENT_FROM

# A viscosity curve is trusted this far beyond its measurements.
_EXTRAPOLATION_C = 2.0
# No line carries oil hotter than this.
_HOTTEST_OIL_C = 150.0
# Friction at a segment's mean temperature may be this far out, about as far as its law may be.
_AVERAGING_ERROR = 0.05
_ALONG_A_SEGMENT = (np.arange(64)[:, None] + 0.5) / 64
_LEAST_COOLING = 1e-9
# The shares of its rated flow between which a pump has about its rated efficiency.
_PUMP_LOADS = 0.5, 1.3


def reynolds_numbers(line: LineData, temp: Floats) -> Floats:
    """That of each segment, at a temperature for each."""
    flow, diameter = line.segment_flow_m3_s, line.segments["inner_diameter_m"]
    return (
        4000 / math.pi * line.settings["density_kg_m3"] * flow / (diameter * line.viscosity(temp))
    )


def caveats(line: LineData, ends: Floats, pumps: Any = 0) -> list[str]:
    """Each way in which a scheme is out of range.

    Args:
        line: The pipeline.
        ends: (2, segments) The temperatures at which the oil enters and leaves each segment.
        pumps: (sections,) How many run at each station.
    """
    coldest, hottest = np.minimum(*ends), np.maximum(*ends)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):  # Oil may be absurdly hot.
        lowest, highest = reynolds_numbers(line, np.array([coldest, hottest]))
        return [
            *_too_hot(line, hottest),
            *_outside_the_law(line, lowest, highest),
            *_unmeasured(line, coldest, hottest),
            *_too_long(line, ends, highest / lowest),
            *_far_from_rated(line, pumps),
        ]


def _too_hot(line: LineData, hottest: Floats) -> list[str]:
    if hottest[worst := int(hottest.argmax())] <= _HOTTEST_OIL_C:
        return []
    return [
        f"The oil reaches {hottest[worst]:,.0f} °C in {line.segment_name(worst)}, where it may "
        "boil. Give a max_outlet_temp_c that it can bear."
    ]


def _too_long(line: LineData, ends: Floats, thickening: Floats) -> list[str]:
    """Compare the friction at a segment's mean temperature with its sum along the segment.

    Args:
        line: The pipeline.
        ends: (2, segments) The °C at which the oil enters and leaves each segment.
        thickening: (segments,) The viscosity at each one's cold end, divided by that at its warm
            end.
    """
    m, segments = line.friction.m, line.segments
    # The error is under half of the change in friction from end to end.
    if not thickening.max() ** m > 1 + 2 * _AVERAGING_ERROR:
        return []
    surface = math.pi * segments["outer_diameter_m"] * segments["length_m"]
    capacity = (
        line.settings["density_kg_m3"]
        * line.segment_flow_m3_s
        * line.settings["specific_heat_j_kg_c"]
    )
    cooling = np.maximum(segments["heat_transfer_w_m2_c"] * surface / capacity, _LEAST_COOLING)
    start, end = ends
    along = start + (end - start) * np.expm1(-cooling * _ALONG_A_SEGMENT) / np.expm1(-cooling)
    summed = (line.viscosity(along) ** m).mean(axis=0)
    errors = np.nan_to_num(line.viscosity(start / 3 + 2 * end / 3) ** m / summed - 1)
    if abs(errors[worst := int(np.abs(errors).argmax())]) <= _AVERAGING_ERROR:
        return []
    return [
        f"The oil goes from {start[worst]:.1f} to {end[worst]:.1f} °C within "
        f"{line.segment_name(worst)}, so the friction at its mean temperature is about "
        f"{abs(errors[worst]):.0%} too {'high' if errors[worst] > 0 else 'low'}. "
        "Cut the pipe into shorter segments."
    ]


def _far_from_rated(line: LineData, pumps: Any) -> list[str]:
    stations, (least, most) = line.stations, _PUMP_LOADS
    load = (stations["flow_m3_h"] / stations["pump_rated_flow_m3_h"])[:-1]
    far = ((load < least) | (load > most)) & (pumps > 0)
    if not far[first := far.argmax()]:
        return []
    return [
        f"The pumps of station {stations['station'][first]} run at {load[first]:.0%} of "
        "pump_rated_flow_m3_h, so their power costs more than this, unless their efficiency is "
        "given for that flow."
    ]


def _outside_the_law(line: LineData, lowest: Floats, highest: Floats) -> list[str]:
    """Say where the flow is not of the kind for which the law of friction holds.

    Args:
        line: The pipeline.
        lowest, highest: (segments,) The Reynolds numbers at the cold and the warm end of each.
    """
    law, found = line.friction, []
    low, high = law.reynolds_range
    either = (
        f"From {LAMINAR_UP_TO:,.0f} to {TURBULENT_FROM:,.0f} the flow may be laminar or turbulent, "
        "and no law is reliable: change the flow or the temperature limits to keep out of that band"
    )
    if lowest[worst := lowest.argmin()] < low:
        remedy = either
        if lowest[worst] <= LAMINAR_UP_TO:
            remedy = (
                "The flow there is laminar: set friction_law to laminar, or raise min_inlet_temp_c "
                "until it is turbulent everywhere"
            )
        found.append((worst, lowest, lowest < low, f"from {low:,.0f}", remedy))
    if highest[worst := highest.argmax()] > high:
        remedy = "Roughness matters there: give friction_beta and friction_m for your pipe"
        if law.is_laminar:
            turbulent = (
                "The flow there is turbulent: use the friction_law smooth, or lower "
                "max_outlet_temp_c until it is laminar everywhere"
            )
            remedy = turbulent if highest[worst] >= TURBULENT_FROM else either
        found.append((worst, highest, highest > high, f"up to {high:,.0f}", remedy))
    return [
        f"The friction cannot be trusted in {outside.sum():,} of {len(outside):,} segments. "
        f"Its law is for Reynolds numbers {limit}, but finds {numbers[worst]:,.0f} in "
        f"{line.segment_name(int(worst))}. {remedy}."
        for worst, numbers, outside, limit, remedy in found
    ]


def _unmeasured(line: LineData, cold: Floats, hot: Floats) -> list[str]:
    """Say where the oil is colder or hotter than any measurement of its viscosity.

    Args:
        line: The pipeline.
        cold, hot: (segments,) The °C at the cold and the warm end of each.
    """
    low, high = line.settings["measured_from_c"], line.settings["measured_to_c"]
    if low == -math.inf and high == math.inf:
        return []
    coldest, hottest = int(cold.argmin()), int(hot.argmax())
    return [
        f"The viscosity was measured only {side} to {limit:g} °C, but the oil is at {temp:.1f} °C "
        f"in {line.segment_name(worst)}, so the friction there is a guess. Measure it at that "
        "temperature too."
        for side, limit, worst, temp, beyond in (
            ("down", low, coldest, cold[coldest], low - cold[coldest]),
            ("up", high, hottest, hot[hottest], hot[hottest] - high),
        )
        if beyond > _EXTRAPOLATION_C
    ]
