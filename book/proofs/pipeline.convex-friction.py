"""A convex viscosity does not make the friction convex.

Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach", arXiv:1907.10812, Section 3.2, the paragraph after Assumption 2.

In smooth pipe, equation (1) makes the friction a positive constant times nu(T)**m, with m = 0.25.
The paper infers that the friction is convex whenever the viscosity nu is. Here is a viscosity for
which it is not:

    nu(T) = 256 - 5T  up to 48 C,        nu(T) = 768 / T  beyond.

A convex function lies on or below each of its chords. We show in exact fractions that the friction
lies above one.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "friction of a convex viscosity", "value"): "convex",
    ("text", "m", "value"): "0.25",
}
ROOT = int(1 / Fraction(PRINTED["text", "m", "value"]))  # nu**m is the fourth root of nu.
PREMISE = "convex"  # The remark is true of a viscosity whose logarithm is convex.

JOINT = Fraction(48)


def nu(t: Fraction) -> Fraction:
    return 256 - 5 * t if t <= JOINT else 768 / t


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        sys.exit(otherwise)


slope_before, slope_after = -5, -768 / JOINT**2
require(nu(JOINT) == 768 / JOINT and slope_before <= slope_after < 0, "nu is not convex.")
print("1. Each piece of nu is positive, convex and falling. They meet at 48 C, where the slope")
print(f"   rises from {slope_before} to {slope_after}. So nu is convex and falling for all T > 0.")

cold, hot = Fraction(35), JOINT
middle = (cold + hot) / 2
if PREMISE == "log-convex":
    require(nu(middle) ** 2 <= nu(cold) * nu(hot), "nu does not meet that premise.")

at_cold, at_hot = 3, 2
require((at_cold**ROOT, at_hot**ROOT) == (nu(cold), nu(hot)), "These are not the roots of nu.")
chord = Fraction(at_cold + at_hot, 2)
print(f"2. nu is {nu(cold)} at {cold} C and {nu(hot)} at {hot} C, so nu**m is 3 and 2 there.")
print(f"   Half way, at {float(middle)} C, the chord of nu**m has the value {float(chord)}.")

require(nu(middle) > chord**ROOT, "The friction lies below this chord, as a convex function would.")
print(f"3. But nu is {float(nu(middle))} there, and {float(chord)}**4 is {float(chord**ROOT)}.")
print("   So the friction lies above its chord, and is not convex.")
