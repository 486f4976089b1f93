"""Lets `pickle` open the plans of the first release.

Those plans hold a function that computes their shadow prices, and `pickle` looks for it in the
module where it then lived. A plan now works them out from its own fields, so the names below need
only exist: `Plan.__setstate__` drops what they stand for.
"""

import sys
from types import ModuleType


class _Dropped:
    """Stands for each of the classes and functions, and for their methods."""

    shadow_prices = prices_of_speeds = None


def register() -> None:
    for module, name in (
        ("prices", "PriceRanges"),
        ("curves", "Curves"),
        ("conic", "_price_falls"),
    ):
        stand_in = ModuleType(f"repro.speed.{module}")
        setattr(stand_in, name, _Dropped)
        sys.modules.setdefault(stand_in.__name__, stand_in)
