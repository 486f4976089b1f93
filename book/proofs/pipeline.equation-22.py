"""The constant psi of equation (22) does not give the mean temperature of a segment.

Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach", arXiv:1907.10812, Section 4.2.

Oil enters a run of segments at the temperature u. Equation (22) writes the mean temperature of the
r-th of them as phi*u + psi, and the paper defines phi and psi just below Algorithm 2. The model
itself defines that temperature by equations (4) and (5). We compute both, in exact fractions.

Any pipe would do. In ours every segment keeps the share a = exp(-alpha*L) = 49/50 of the oil's
warmth above the ground, which is about what 4 km of a buried pipe keeps.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "ψ of equation (22)", "value"): "gives the mean temperature",
    ("text", "inlet temperature (°C)", "value"): "40.7",
}
A = Fraction(49, 50)
GROUND = Fraction(10)  # The ground's temperature plus the heat of friction, T_g + T_f.
U = Fraction(PRINTED["text", "inlet temperature (°C)", "value"])


def by_the_model(u: Fraction, r: int) -> Fraction:
    """Equation (4) along r segments, and then equation (5) in the last of them."""
    start = end = u
    for _ in range(r):
        start, end = end, GROUND + (end - GROUND) * A
    return start / 3 + 2 * end / 3


def as_printed(u: Fraction, r: int) -> Fraction:
    phi = (1 + 2 * A) / 3 * A ** (r - 1)
    earlier = sum(GROUND * (1 - A) for t in range(1, r))
    psi = (1 + 2 * A) / 3 * earlier + Fraction(2, 3) * GROUND * (1 - A)
    return phi * u + psi


print(f"Oil enters at {float(U)} C, and the ground is at {GROUND} C.")
print("segment   equations (4), (5)   phi*u + psi")
for r in (1, 2, 3, 8, 15):
    print(f"{r:7}   {float(by_the_model(U, r)):18.4f}   {float(as_printed(U, r)):11.4f}")

if all(as_printed(U, r) == by_the_model(U, r) for r in range(1, 16)):
    sys.exit("The two agree in every segment, so there is no contradiction.")

print("The two part from the third segment on, so phi*u + psi is not the mean temperature.")
warmed = as_printed(GROUND, 15)
print(f"By the formula, oil that enters at {GROUND} C would even warm to {float(warmed):.2f} C.")
print("Term t of the sum in psi lacks the decay over the segments t+1 to r-1.")
