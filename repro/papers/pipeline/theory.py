"""Searches for counterexamples to the paper's theory. The simulator is the judge throughout."""

from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from repro import InfeasibleError, pipeline
from repro._support.arrays import Floats
from repro._support.datafiles import data_path
from repro.papers.pipeline.qt_line import with_segments, with_stations
from repro.pipeline import Line, instances
from repro.pipeline.diagnostics.wrong_units import without_warnings
from repro.pipeline.hydraulics.plant import Plant, Setting
from repro.pipeline.published.algorithm_2_preprocessing import CoolingStep, preprocess
from repro.pipeline.published.algorithm_3_outer_approximation import (
    FINEST_SHORTFALL_M,
    OuterApproximation,
)
from repro.pipeline.published.lifts import restore_friction, round_pumps_up
from repro.pipeline.published.relaxation import ConvexRelaxation

# A cap counts as too low if oil this much hotter can still run.
HOTTER_C = 0.05
# Lemma 3's cap is judged by the simulator alone, with no solver's tolerance to allow for.
JUST_HOTTER_C = 0.001
_TEMPERATURES_TRIED = 4


def descent() -> Line:
    """Our stand-in for Example 1: two stations, with a peak and then a deep valley between."""
    return pipeline.read(data_path("pipeline", "problems", "descent"))


def cooling_steps(line: Line) -> list[CoolingStep]:
    """Each pass of Algorithm 2 through its line 5, or none if the line is infeasible."""
    plant = Plant(line)
    tightened = preprocess(plant, plant.installed)
    return tightened.steps if tightened else []


def profile_at(line: Line, outlet_temp: float) -> pd.DataFrame:
    """A line of two stations with its fixed pumps on, throttled to keep under the highest head."""
    rise = outlet_temp - line.stations["min_inlet_temp_c"][0]
    pumps = line.stations["fixed_pumps"][0]
    return pipeline.simulate(line, fixed_pumps=pumps, temp_rise_c=rise).tables["profile"]


def try_methods(line: Line) -> list[dict[str, Any]]:
    """Theorems 2 and 3: what every method makes of a line, SCIP's global search among them."""
    rows = []
    for method in pipeline.METHODS:
        try:
            scheme = pipeline.solve(line, method)
        except InfeasibleError:
            outcome = {"feasible": False, "cost": 0.0, "checked": True}
        else:
            checked = bool(pipeline.check(line, scheme)) and scheme.status == "optimal"
            outcome = {"feasible": True, "cost": scheme.objective, "checked": checked}
        rows.append({"method": method} | outcome)
    return rows


def try_lifts(line: Line) -> dict[str, Any] | None:
    """Theorem 4, Lemma 2 and Proposition 2 on a line, or None if it is infeasible."""
    plant = Plant(line)
    if (tightened := preprocess(plant, plant.installed)) is None:
        return None
    model, outlets = ConvexRelaxation(plant), plant.sections.outlets
    # A reward for not throttling makes the relaxation invent friction, which the lift must undo.
    model.cost[model.head[outlets]] = -2 * plant.head_price
    bounds = model.bounds(0 * plant.installed, plant.installed, tightened)
    routine = OuterApproximation(model, FINEST_SHORTFALL_M, inherit=True)
    relaxed, caps = model.relaxed(routine.refine(*bounds, np.inf)), tightened.max_outlet_temp
    restored = restore_friction(plant, relaxed, tightened)
    capped = np.flatnonzero(caps < line.stations["max_outlet_temp_c"][:-1] - HOTTER_C)
    return {
        "caps": len(capped),
        "caps_too_low": sum(_hotter_runs(line, caps, station) for station in capped.tolist()),
        "hottest_runs": _runs(plant, plant.everything_on(caps, tightened.heads[outlets])),
        "needed_lift": not _runs(plant, relaxed.setting, whole=False),
        "restored_runs": _runs(plant, restored, whole=False),
        "rounded_runs": _runs(plant, round_pumps_up(plant, restored)),
    }


def _runs(plant: Plant, setting: Setting, whole: bool = True) -> bool:
    """Whether the simulator finds no limit broken.

    Args:
        plant: The line.
        setting: The decisions to simulate.
        whole: Whether a fractional number of pumps counts as a fault.
    """
    run = pipeline.simulate(
        plant.line,
        fixed_pumps=setting.fixed,
        variable_pumps=setting.variable,
        variable_head_m=setting.variable_head,
        temp_rise_c=plant.rises(setting),
        outlet_head_m=setting.outlet_head,
    )
    return not [fault for fault in run.violations if whole or "not whole" not in fault]


def _hotter_runs(line: Line, caps: Floats, station: int) -> bool:
    """Whether any scheme can leave one station above its cap, as the reduced model decides.

    Args:
        line: The pipeline.
        caps: (sections,) The highest outlet temperatures that Algorithm 2 allows.
        station: Which cap to exceed, counted from 0.
    """
    floor = line.stations["min_outlet_temp_c"].copy()
    floor[station] = caps[station] + HOTTER_C
    try:
        pipeline.solve(with_stations(line, min_outlet_temp_c=floor))
    except InfeasibleError:
        return False
    return True


def steep_section(seed: int, climbs: bool) -> Line:
    """One section. If it ``climbs``, its valley is turned into a ridge near the limit of head."""
    line = instances.steep(2, seed)
    return with_segments(line, rise_m=-0.85 * line.segments["rise_m"]) if climbs else line


def mean_temperatures(u: float, decay: Floats, ambient: Floats) -> Floats:
    """The φu + ψ of equation (22) for consecutive segments, with ψ as (4) and (5) imply it.

    Args:
        u: The temperature at which the oil enters the first of them.
        decay: (segments,) Each one's exp(−αL).
        ambient: (segments,) The temperature towards which the oil cools in each.
    """
    ends = [u]
    for kept, surroundings in zip(decay, ambient, strict=True):
        ends.append(surroundings + (ends[-1] - surroundings) * kept)
    return np.array(ends[:-1]) / 3 + 2 * np.array(ends[1:]) / 3


def try_lemmas(line: Line) -> dict[str, bool]:
    """Lemmas 1, 3, 4 and 5 on one section: whether each premise holds, and each conclusion.

    The paper's formulas are written out here, since Algorithm 2's code does without them.
    """
    pipe, hottest = Plant(line).sections, line.stations["max_outlet_temp_c"][0]
    temperatures = np.linspace(line.stations["min_outlet_temp_c"][0], hottest, _TEMPERATURES_TRIED)
    profiles = [profile_at(line, temperature) for temperature in temperatures]
    feasible, hot = any(map(_heads_fit, profiles)), profiles[-1].temp_c.to_numpy()
    low, high = pipe.min_head, pipe.max_head

    def loss(u: float, start: int, end: int) -> float:
        span = slice(start + 1, end + 1)
        mean = mean_temperatures(u, pipe.decay[span], pipe.ambient[span])
        return (pipe.drag[span] * line.viscosity(mean) ** line.friction_m + pipe.rise[span]).sum()

    def excess(u: float, r0: int, r1: int) -> float:
        return low[r0] - loss(u, r0, r1) - high[r1]  # Equation (22)

    pairs = list(combinations(range(len(hot)), 2))
    descents = [(r0, r1) for r0, r1 in pairs if excess(hot[r0], r0, r1) > 0]
    caps, one_root = [], True
    for r0, r1 in descents:
        signs = [excess(u, r0, r1) > 0 for u in np.linspace(0, hot[r0], 20)]
        one_root &= np.count_nonzero(np.diff(signs)) == 1
        if not signs[0]:
            u = brentq(excess, 0, hot[r0], (r0, r1))
            growth = np.cumprod(1 / pipe.decay[: r0 + 1])  # Line 14 of Algorithm 2
            caps.append(growth[-1] * u - pipe.ambient[1 : r0 + 1] @ np.diff(growth))
    return {
        "lemma_1_holds": bool((np.diff([p.temp_c for p in profiles], axis=0) >= 0).all()),
        "lemma_3_applies": bool(caps),
        "lemma_3_holds": not (caps and _heads_fit(profile_at(line, min(caps) + JUST_HOTTER_C))),
        "lemma_4_applies": bool(descents) and feasible,
        "lemma_4_holds": bool(one_root and all(cap < hottest for cap in caps)),
        "lemma_5_applies": any(low[r0] > high[r1] - loss(hot[r1], r1, r0) for r1, r0 in pairs),
        "lemma_5_holds": not feasible,
    }


def _heads_fit(profile: pd.DataFrame) -> bool:
    """Whether some outlet head would keep these heads within their limits."""
    below, above = profile.min_head_m - profile.head_m, profile.head_m - profile.max_head_m
    return bool(below.max() + above.max() <= 0)


@without_warnings()
def try_reduction(seed: int, stations: int = 5) -> dict[str, float]:
    """Proposition 1: the optimum of a random problem (24), and of the line that should encode it.

    The line is built as printed, where the head falls by V from end to end, and with it rising.
    """
    rng, line = np.random.default_rng(seed), instances.hilly(stations, seed, segments=1)
    heads, pumps = rng.integers(50, 250, stations), np.append(rng.integers(1, 4, stations - 1), 0)
    demand = int(rng.integers(1, heads @ pumps))
    # Our lines need a length. A nanometre has no friction to speak of.
    line = with_segments(line, length_m=1e-9, rise_m=0, min_head_m=0, max_head_m=np.inf)
    line = with_stations(line, fixed_pumps=pumps, fixed_pump_head_m=heads, variable_pumps=0)
    choices = np.array(list(product(*(range(n + 1) for n in pumps[:-1]))))
    costs = choices[choices @ heads[:-1] >= demand] @ Plant(line).fixed_price

    def optimum(first: float, last: float) -> float:
        between = np.ones(stations - 2)
        limits = {
            "min_inlet_head_m": [first, *0 * between, last],
            "max_inlet_head_m": [first, *np.inf * between, last],
            "min_outlet_head_m": 0,
            "max_outlet_head_m": np.inf,
        }
        return pipeline.solve(replace(with_stations(line, **limits), heat_price_per_gj=0)).objective

    return {
        "problem_24": costs.min(),
        "as_printed": optimum(1 + demand, 1),
        "reversed": optimum(1, 1 + demand),
    }
