"""Formulas and statements that contradict the paper's own model, as our copy has them.

Each is evaluated on the flow and diameter of Table 4's first station. The other values are only
an illustration: the contradictions are algebraic.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from repro.ledger import Cell, Finding, Proof, Weight, claim, holds
from repro.papers.evidence import Evidence
from repro.papers.pipeline.printed import GRAVITY, by_station, printed_viscosity, stated
from repro.pipeline.viscosity import Viscosity

_LENGTH_M, _TRANSFER, _GROUND_C, _OIL_C = 4000.0, 2.0, 10.0, 45.0
_SEGMENTS = 15
_FORMULA_SLACK = 1e-6


def _value(name: str) -> float:
    return stated(name).value


def _pipe() -> tuple[float, float]:
    """The flow in m³/s and the diameter in metres."""
    return by_station("Q (m³/h)")[0] / 3600, by_station("D (mm)")[0] / 1000


def _gradient(temperature: float, viscosity: Viscosity | Callable[[Any], Any]) -> float:
    """The f of equation (3): friction per metre."""
    (flow, diameter), m = _pipe(), _value("m")
    kinematic = viscosity(temperature) / 1000 / _value("density (kg/m³)")
    return float(_value("β") * flow ** (2 - m) * kinematic**m / diameter ** (5 - m))


def _decay() -> float:
    flow, diameter = _pipe()
    capacity = _value("density (kg/m³)") * flow * _value("specific heat (J/(kg·°C))")
    return float(np.exp(-_TRANSFER * np.pi * diameter * _LENGTH_M / capacity))


def _contradiction(cell: Cell, proof: Proof) -> Finding:
    return Finding(
        [cell],
        "We evaluate the formula as our copy has it, with the oil of §5 and the pipe that leaves "
        "the first station. We read the paper as extracted text, which may have lost a symbol.",
        proof=proof,
        evidence="arithmetic",
        question="Does the paper have this formula as we quote it, or is our copy at fault?",
    )


@claim("Equation (23)", "Each linear constraint of the outer approximation is a tangent.")
def equation_23(_: Evidence) -> Finding:
    curve = printed_viscosity()
    value = _gradient(_OIL_C, curve)
    zeta = value * _value("m") * curve(_OIL_C, 1) / curve(_OIL_C)
    printed, true = (zeta * _OIL_C + value - zeta) * _LENGTH_M, value * _LENGTH_M
    touches = abs(printed - true) <= _FORMULA_SLACK
    return _contradiction(
        holds(stated("equation (23)"), f"passes {true - printed:.1f} m below it", touches),
        Proof(
            not touches,
            f"At its own point ω = {_OIL_C:g} °C, the constraint asks for {printed:.1f} m of "
            f"friction on a segment that has {true:.1f} m. So it does not cut off the solution "
            "for which it was added, and Algorithm 3 would repeat for ever. Its last term must be "
            "−ζω, and not −ζ.",
            "No result changes. The paper's runs ended, so the original code must have had the "
            "tangent. One lost symbol in our copy would explain it.",
            Weight.COPY,
        ),
    )


@claim("Equation (22)", "With the printed φ and ψ, φu + ψ is the mean temperature of a segment.")
def equation_22(_: Evidence) -> Finding:
    decay, temperatures = _decay(), [_OIL_C]
    for _segment in range(_SEGMENTS):
        temperatures.append(_GROUND_C + (temperatures[-1] - _GROUND_C) * decay)
    true = temperatures[-2] / 3 + 2 * temperatures[-1] / 3
    phi = (1 + 2 * decay) / 3 * decay ** (_SEGMENTS - 1)
    psi = ((1 + 2 * decay) / 3 * (_SEGMENTS - 1) + 2 / 3) * _GROUND_C * (1 - decay)
    printed = phi * _OIL_C + psi
    equal = abs(printed - true) <= _FORMULA_SLACK
    return _contradiction(
        holds(stated("ψ of equation (22)"), f"{printed - true:.2f} °C too warm", equal),
        Proof(
            not equal,
            f"After {_SEGMENTS} segments of 4 km, equations (4) and (5) give a mean temperature of "
            f"{true:.2f} °C, but φu + ψ gives {printed:.2f} °C. Each term of the sum in ψ lacks a "
            "factor, the decay of heat over the segments that follow it.",
            "Lemmas 3 to 5 are stated with ψ, and a program that copied it would set wrong limits "
            "on the temperature before a steep descent. Correcting ψ removes this fault, and "
            "changes none of the paper's conclusions.",
            Weight.NUMBER,
        ),
    )


@claim("§6", "The formula for a variable heat of friction gives the heat that friction releases.")
def friction_heat(_: Evidence) -> Finding:
    (flow, diameter), friction = _pipe(), _gradient(_OIL_C, printed_viscosity()) * _LENGTH_M
    heat = GRAVITY * friction * _value("density (kg/m³)") * flow / (_TRANSFER * np.pi * diameter)
    printed = heat * (1 - _decay())
    most = GRAVITY * friction / _value("specific heat (J/(kg·°C))")
    found = f"{printed / most:,.0f} times as much"
    return _contradiction(
        holds(stated("the friction heat of §6"), found, printed <= most),
        Proof(
            printed > most,
            f"Put into equation (4), the formula warms the oil by {printed:.0f} °C over 4 km. But "
            f"all the work that friction does there could warm it by only {most:.3f} °C. The "
            "formula needs the friction for each metre, F/L, where it has F.",
            "No result changes, since the formula appears only in the closing remarks. One lost "
            "symbol in our copy would explain it.",
            Weight.COPY,
        ),
    )


@claim("§3.2", "In smooth pipe, friction is convex whenever the viscosity is.")
def convex_friction(_: Evidence) -> Finding:
    def curve(temperature: Any) -> Any:
        return np.where(temperature <= 48, 256 - 5 * temperature, 768 / temperature)

    low, middle, high = (_gradient(each, curve) * _LENGTH_M for each in (35.0, 41.5, 48.0))
    excess = middle - (low + high) / 2
    values = curve(np.arange(1.0, 101))
    premise = values.min() > 0 and np.diff(values).max() < 0 <= np.diff(values, 2).min()
    return Finding(
        [holds(stated("friction of a convex viscosity"), "can be concave", excess <= 0)],
        "The paper offers this remark only as a reason why its Assumption 2 is plausible. Friction "
        "follows the fourth root of the viscosity, and the root of a convex function need not be "
        "convex.",
        proof=Proof(
            bool(premise and excess > 0),
            "Take a viscosity of 256 − 5T mPa·s up to 48 °C, and of 768/T beyond. It is positive, "
            "convex and falling at every temperature. But at 41.5 °C the friction over 4 km lies "
            f"{excess:.2f} m above its chord from 35 to 48 °C, so the friction is not convex.",
            "Nothing changes on the Q-T line, because the logarithm of its viscosity is convex, "
            "and that is enough. For another oil, Assumption 2 must be tested on the friction "
            "itself.",
            Weight.NUMBER,
        ),
        evidence="arithmetic",
    )
