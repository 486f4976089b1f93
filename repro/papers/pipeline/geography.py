"""Fits a geography on which Table 5's optimal scheme is the optimum, and its practical one arrives.

We reduce it to 26 unknowns: each section's length, heat transfer and rise, the temperature of the
ground, and a dip after station 6. Nine equations say which limits hold the optimal scheme in place:

- station 3 heats to the highest temperature;
- the oil reaches stations 7, 8 and 9 at the lowest;
- it reaches stations 6 and 9 at the lowest head;
- the dip touches the highest head, or else station 6 would do station 7's pumping more cheaply;
- a metre of friction is saved as cheaply by heating at station 2 as at station 4;
- the lengths add up.

A random guess is projected on them by the Gauss–Newton method. Either scheme may still fall
below the lowest head, or other pumps may be cheaper. So it then takes random steps, and keeps each
that lessens those faults. The practical scheme's temperatures are left free.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from repro import InfeasibleError, InputWarning, pipeline
from repro._support.arrays import Floats, Ints
from repro._support.datafiles import data_path
from repro.papers.pipeline import qt_line as qt
from repro.papers.pipeline.costs import daily_costs
from repro.papers.pipeline.printed import (
    SCHEMES,
    by_station,
    printed_scheme,
    printed_viscosity,
    stated,
)
from repro.pipeline import Line, Scheme
from repro.pipeline.hydraulics.plant import Plant
from repro.runner import Fit, remembered

_SECTIONS, _DIP_SECTION = 8, 5
# What we take to be plausible: length in km, heat transfer, rise in m; the ground; the dip in m.
_RANGES = np.repeat([(35, 110), (1, 3), (-120, 120), (3, 12), (0, 80)], [8, 8, 8, 1, 1], axis=0)
_NEWTON_STEPS, _DIFFERENCE, _EQUATION_SLACK = 25, 1e-5, 1e-7
_STRIDE = 0.5
_LEAST_GAIN_YUAN = 0.01
_YUAN_A_METRE_MISSED = 1000
_PRINTED_DIGIT = 0.01
STORED_SEED = 0


class Fitted(NamedTuple):
    """The nearest line found, if any; whether it meets every condition; and the steps taken."""

    line: Line | None
    matches: bool
    steps: int


def fit_geography(seed: int, steps: int = 600) -> Fitted:
    """`search_geography`, with a warning if the search ends on a line that does not fit."""
    fitted = search_geography(seed, steps)
    if not fitted.matches:
        warnings.warn(
            f"seed {seed} gave no line that fits Table 5 within {steps} steps. This is only the "
            "nearest line that it found; use another seed, or more steps",
            InputWarning,
            stacklevel=2,
        )
    return fitted


def search_geography(seed: int, steps: int = 600) -> Fitted:
    """Search from the guess that ``seed`` draws, for at most so many random ``steps``."""
    rng, equations = np.random.default_rng(seed), _Equations()
    guess, nearest, least = None, None, np.inf
    for step in range(1, steps + 1):
        noise = rng.normal(size=len(_RANGES))
        trial = equations.project(noise if guess is None else guess + _STRIDE * noise)
        if trial is None:
            continue
        line = _line(*trial)
        try:
            scheme = pipeline.solve(line)
        except InfeasibleError:
            continue
        if is_printed(scheme) and not head_missed(line, "practical"):
            return Fitted(line, True, step)
        distance = max(equations.cost - scheme.objective, 0)
        distance += _YUAN_A_METRE_MISSED * sum(head_missed(line, name) for name in SCHEMES)
        if distance < least - _LEAST_GAIN_YUAN:
            guess, nearest, least = trial[0], line, distance
    return Fitted(nearest, False, steps)


def head_missed(line: Line, scheme: str) -> float:
    """The metres by which a scheme of Table 5 falls below the lowest head, at worst."""
    plant, decisions = Plant(line), printed_scheme(scheme)
    pumped = decisions["fixed_pumps"] * plant.fixed_head + decisions["variable_head_m"]
    pipe, head, temp, missed = plant.sections, plant.inlet_head, plant.inlet_temp, 0.0
    for j, rise in enumerate(decisions["temp_rise_c"]):
        loss, points = pipe.loss(j, temp + rise), pipe.points(j)
        heads = min(head + pumped[j], (pipe.max_head[points] + loss).min()) - loss
        missed = max(missed, (pipe.min_head[points] - heads).max())
        head, temp = heads[-1], plant.kept[j] * (temp + rise) + plant.drift[j]
    return missed


def is_printed(scheme: Scheme) -> bool:
    """Whether a scheme rounds to Table 5's optimal one."""
    return all(
        np.abs(getattr(scheme, name) - printed).max() <= _PRINTED_DIGIT / 2
        for name, printed in printed_scheme("optimal").items()
    )


@remembered
def _value(name: str) -> float:
    return stated(name).value


def _unknowns(guesses: Floats) -> list[Floats]:
    """Any real numbers, squeezed into their ranges and parted by kind."""
    values = _RANGES[:, 0] + np.ptp(_RANGES, axis=1) * expit(guesses)
    return np.split(values, np.cumsum([_SECTIONS] * 3 + [1]), axis=-1)


def _line(guess: Floats, section: Ints) -> Line:
    """Each section has an even slope, but for the dip in the first segment of the sixth."""
    km, transfer, rise, (ground,), (dip,) = _unknowns(guess)
    counts, dipping = np.bincount(section), np.flatnonzero(section == _DIP_SECTION)
    rises = (rise / counts)[section]
    rises[dipping] = (rise[_DIP_SECTION] + dip) / (len(dipping) - 1)
    rises[dipping[0]] = -dip
    lengths = (1000 * km / counts)[section]
    return qt.qt_line(
        qt.segments_of(section, transfer, length_m=lengths, rise_m=rises, ground_temp_c=ground)
    )


class _Equations:
    """The nine equations, for many guesses at once. Sections and stations count from 0."""

    def __init__(self) -> None:
        scheme, prices = printed_scheme("optimal"), qt.PRICES.use()
        self.cost = daily_costs(scheme, prices).to_numpy().sum()
        self.degree_price = daily_costs(scheme | {"temp_rise_c": 1.0}, prices).fuel.to_numpy()
        self.viscosity, self.hottest = printed_viscosity(), qt.HIGHEST_TEMPERATURE.use()
        self.heating = scheme["temp_rise_c"]
        self.pumped = scheme["fixed_pumps"] * by_station("Fixed head (m)")
        self.pumped += scheme["variable_head_m"]
        self.friction_heat = qt.typical_friction_heat(np.ones(_SECTIONS))
        capacity = stated("density (kg/m³)").value * stated("specific heat (J/(kg·°C))").value
        girth = np.pi * (by_station("D (mm)") / 1000 + qt.WALLS_M)
        self.cooling = girth / (capacity * by_station("Q (m³/h)") / 3600)

    def project(self, guess: Floats) -> tuple[Floats, Ints] | None:
        """A guess near by that meets the equations, with its segments, or None if none is found."""
        section = qt.sections_of_segments(_unknowns(guess)[0])
        counts = np.bincount(section)
        nudges = _DIFFERENCE * np.eye(len(guess) + 1, len(guess), -1)
        for _ in range(_NEWTON_STEPS):
            misses = self.misses(guess + nudges, counts)
            if np.abs(misses[0]).max() <= _EQUATION_SLACK:
                longest = (_unknowns(guess)[0] / counts).max()
                return (guess, section) if longest <= _value("longest segment (km)") else None
            step = np.linalg.lstsq((misses[1:] - misses[0]).T / _DIFFERENCE, misses[0])[0]
            guess = guess - step / max(1.0, np.abs(step).max())
        return None

    def misses(self, guesses: Floats, counts: Ints) -> Floats:
        """(guesses, 9) By how much each equation fails, with so many segments in each section."""
        km, transfer, rise, ground, dip = _unknowns(guesses)
        ambient, metres = ground + self.friction_heat / transfer, 1000 * km / counts
        decay = np.exp(-self.cooling * transfer * metres)
        kept = decay**counts
        outlet, arrival = np.empty((2, *km.shape))
        temperature = _value("inlet temperature (°C)")
        for j in range(_SECTIONS):
            outlet[:, j] = temperature + self.heating[j]
            temperature = ambient[:, j] + (outlet[:, j] - ambient[:, j]) * kept[:, j]
            arrival[:, j] = temperature

        # From here the last axis runs along a section's segments.
        places, curve, m = np.arange(counts.max()), self.viscosity, _value("m")
        share = ((1 + 2 * decay) / 3)[..., None] * decay[..., None] ** places
        mean = ambient[..., None] + (outlet - ambient)[..., None] * share
        viscosity = curve(mean)
        friction = (qt.drag() * metres)[..., None] * viscosity**m * (places < counts[:, None])
        saved = -(friction * m * curve(mean, 1) / viscosity * share).sum(axis=2)  # By a degree.
        gain = self.pumped - friction.sum(axis=2) - rise

        low, high = _value("lowest head (m)"), _value("highest head (m)")
        price, six = self.degree_price, _DIP_SECTION
        # Extra heat at station 2 is needed less at station 3, and from station 4 at station 6.
        at_2 = (price[1] - kept[:, 1] * price[2]) / saved[:, 1]
        at_4 = price[3] - kept[:, 3] * kept[:, 4] * price[5]
        at_4 /= saved[:, 3] + kept[:, 3] * saved[:, 4]
        return np.column_stack(
            [
                outlet[:, 2] - self.hottest,
                arrival[:, six:] - _value("lowest temperature (°C)"),
                # Station 1's pumps give more than the highest head, so it throttles to that.
                high - self.pumped[0] + gain[:, :six].sum(axis=1) - low,
                gain[:, six:].sum(axis=1),
                low + self.pumped[six] - friction[:, six, 0] + dip[:, 0] - high,
                at_2 - at_4,
                km.sum(axis=1) - _value("length (km)"),
            ]
        )


def _is_stored(refitted: Fitted, stored: Line) -> bool:
    """Whether the search met every condition, and ended on the stored line."""
    found = refitted.line
    return (
        refitted.matches
        and found is not None
        and all(
            np.allclose(found.segments[name], stored.segments[name], rtol=1e-4, atol=1e-3)
            for name in ("length_m", "rise_m", "heat_transfer_w_m2_c", "ground_temp_c")
        )
    )


GEOGRAPHY = Fit(
    "pipeline.geography",
    "The line's lengths, elevations, heat transfer and ground temperature",
    "both schemes of Table 5: that one is optimal, and that the other can deliver the oil",
    lambda: pipeline.read(data_path("pipeline", "problems", "qt-calibrated")),
    lambda: search_geography(STORED_SEED),
    _is_stored,
)


@remembered
def fitted_line() -> Line:
    """The line that `fit_geography` gives from `STORED_SEED`. It is stored, to save time."""
    return qt.qt_line(GEOGRAPHY.use().segments)


@remembered
def fitted_optimum() -> Scheme:
    """The optimal scheme of the stored line, by the paper's Algorithm 1."""
    return pipeline.solve(fitted_line(), "oap+ws")
