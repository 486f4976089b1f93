"""The laws of friction, all of the form β·Q^(2−m)·ν^m·L / D^(5−m), and where each holds.

That is Darcy's formula with a friction factor proportional to Re^−m. Laminar flow has 64/Re, and
turbulent flow in smooth pipe has the 0.3164/Re^0.25 of Blasius (1913), "Das Ähnlichkeitsgesetz bei
Reibungsvorgängen in Flüssigkeiten".
"""

import math
from typing import NamedTuple

LAWS = ("smooth", "laminar")
# Between these two Reynolds numbers the flow may be either, and no law is reliable.
LAMINAR_UP_TO, TURBULENT_FROM = 2000.0, 3000.0
_SMOOTH_UP_TO = 1e5
_TYPICAL_TURBULENT_REYNOLDS, _TYPICAL_LAMINAR_REYNOLDS = 30_000.0, 1000.0


class FrictionLaw(NamedTuple):
    """The β and m of the formula, in SI units."""

    beta: float
    m: float

    @property
    def is_laminar(self) -> bool:
        """Whether it is meant for laminar flow. No turbulent law has an m near a half."""
        return self.m > 0.5

    @property
    def reynolds_range(self) -> tuple[float, float]:
        """Where it holds. A user's own turbulent law is trusted at any high number."""
        if self.is_laminar:
            return 0.0, LAMINAR_UP_TO
        return TURBULENT_FROM, _SMOOTH_UP_TO if self.m == SMOOTH.m else math.inf

    def times_usual(self, gravity: float) -> float:
        """Its friction, divided by that of the named law for the same kind of flow."""
        usual, reynolds = (
            (laminar(gravity), _TYPICAL_LAMINAR_REYNOLDS)
            if self.is_laminar
            else (SMOOTH, _TYPICAL_TURBULENT_REYNOLDS)
        )
        return self.beta / usual.beta * (4 / math.pi / reynolds) ** (self.m - usual.m)


SMOOTH = FrictionLaw(0.0246, 0.25)


def laminar(gravity: float) -> FrictionLaw:
    """The law of Hagen and Poiseuille."""
    return FrictionLaw(128 / (math.pi * gravity), 1.0)


def law_of(name: str, beta: float, m: float, gravity: float) -> FrictionLaw:
    """The law that a line's settings describe.

    Args:
        name: The setting ``friction_law``. Only ``laminar`` overrides the next two.
        beta, m: The coefficient and the exponent of the formula, in SI units.
        gravity: In m/s².
    """
    return laminar(gravity) if name == "laminar" else FrictionLaw(beta, m)
