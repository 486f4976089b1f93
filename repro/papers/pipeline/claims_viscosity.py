"""Table 3 and the curve that is fitted to it."""

import numpy as np
from scipy.optimize import linprog

from repro._support.arrays import Floats
from repro.errors import EngineError
from repro.ledger import Cell, Finding, claim, holds, published, within
from repro.papers.evidence import Evidence
from repro.papers.pipeline.printed import (
    COEFFICIENTS,
    measured_viscosity,
    printed_viscosity,
    stated,
)
from repro.pipeline.viscosity import Viscosity, fit_viscosity
from repro.runner import Fit

_NUDGE_MPA_S = 0.01
# Of a coefficient's rounding interval. The rest allows for the curvature that a linear model omits.
_AIMED_AT = 0.8
# What `least_nudges` adds to each viscosity of Table 3, in units of 0.00001 mPa·s.
_NUDGES = (-142, -142, -142, -142, -142, 17, 142, -142, -142, -138, 142, -70)


def least_nudges() -> Floats:
    """The least changes to Table 3 after which least squares gives the printed coefficients.

    A linear program finds them, given how the fit follows each measurement.
    """
    temperatures, measured = measured_viscosity()
    count, printed = len(measured), [stated(name) for name in COEFFICIENTS]
    fit = np.array(fit_viscosity(temperatures, measured))
    nudged = [fit_viscosity(temperatures, row) for row in measured + _NUDGE_MPA_S * np.eye(count)]
    slack = _AIMED_AT * np.array([cell.unit for cell in printed]) / 2
    rates = ((nudged - fit) / _NUDGE_MPA_S / slack).T
    missing = ([cell.value for cell in printed] - fit) / slack
    # The columns are each measurement's change, and the largest of them.
    changes = np.vstack([rates, -rates, np.eye(count), -np.eye(count)])
    largest = np.append(np.zeros(2 * len(fit)), -np.ones(2 * count))
    limits = np.concatenate([1 + missing, 1 - missing, np.zeros(2 * count)])
    found = linprog(np.eye(count + 1)[-1], np.c_[changes, largest], limits, bounds=(None, None))
    if not found.success:
        raise EngineError(f"SciPy did not solve a linear program: {found.message}")
    return found.x[:-1]


def _is_borne_out(found: Floats, adopted: Floats) -> bool:
    """Both sets must round to Table 3. The least is not unique, so only their sizes must match."""
    rounding = min(cell.unit for cell in published("pipeline", "table-3")) / 2
    sizes = np.abs(found).max(), np.abs(adopted).max()
    return bool(max(sizes) < rounding and np.isclose(*sizes, rtol=0.05))


NUDGES = Fit(
    "pipeline.nudged-viscosities",
    "The digits of the measured viscosities that Table 3 rounds away",
    "the printed coefficients of the viscosity curve",
    lambda: 1e-5 * np.array(_NUDGES),
    least_nudges,
    _is_borne_out,
)


def nudged_curve() -> Viscosity:
    temperatures, measured = measured_viscosity()
    return fit_viscosity(temperatures, measured + NUDGES.use())


def _compared(curve: Viscosity, *names: str) -> list[Cell]:
    ours = dict(zip(COEFFICIENTS, curve, strict=True))
    return [within(stated(name), ours[name], stated(name).unit / 2) for name in names]


@claim("Table 3, Figure 5", "A curve fitted to Table 3 has the printed exponents b₁ and b₂.")
def viscosity_fit(_: Evidence) -> Finding:
    return Finding(
        _compared(fit_viscosity(*measured_viscosity()), "b₁", "b₂"),
        "We fit a₁·exp(−b₁T) + a₂·exp(−b₂T) by least squares to Table 3, exactly as it is printed. "
        "Both exponents must round to the printed digits.",
        given=list(published("pipeline", "table-3")),
    )


@claim("Table 3, Figure 5", "A curve fitted to Table 3 has the printed factors a₁ and a₂.")
def viscosity_a1(_: Evidence) -> Finding:
    plain = fit_viscosity(*measured_viscosity())
    cells = [
        holds(first.printed, f"{first.ours} from Table 3, {then.ours} once nudged", then.agrees)
        for first, then in zip(
            _compared(plain, "a₁", "a₂"), _compared(nudged_curve(), "a₁", "a₂"), strict=True
        )
    ]
    return Finding(
        cells,
        f"Least squares on Table 3 as printed gives a₁ = {plain.a1:,.0f} and a₂ = {plain.a2:.4f}, "
        "and each rounds to one unit more than the printed last digit. But Table 3 is itself "
        "rounded, to 0.1 mPa·s. We searched for measurements that round to it and give the "
        f"printed curve, and found that changes of {np.abs(NUDGES.use()).max():.4f} mPa·s or less "
        "are enough. Those changes were chosen to meet the printed values, so they are a fit.",
        question="Was the curve fitted by least squares, and to the values of Table 3 or to "
        "measurements with more digits?",
    )


@claim(
    "§5",
    "With the printed viscosity curve, friction is convex and falls strictly from 0 to 100 °C.",
)
def assumption_3(_: Evidence) -> Finding:
    fault = printed_viscosity().fault(stated("m").value, 0, 100)
    return Finding(
        [holds(stated("the fitted viscosity"), fault or "convex and falling", not fault)],
        "This is the paper's Assumption 3, on which its algorithm rests. We test the signs of the "
        "first and second derivatives of the friction at temperatures from 0 to 100 °C.",
        given=[stated("m")],
        evidence="arithmetic",
    )
