"""The tests that compare a printed value with ours. Each returns cells for a finding."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from repro.ledger.published import Printed

# The chance that sampling error alone carries a mean past one end of its interval.
SIGNIFICANCE = 0.001
# A float that should sit on a digit's boundary may miss it by this share of the digit.
_FLOAT_NOISE = 1e-9


@dataclass(frozen=True)
class Cell:
    """A printed value beside ours.

    Attributes:
        printed: The paper's value, and its place.
        ours: Our value, as it is shown.
        agrees: The outcome of the test, or None where no test is possible.
        allowed: The range in which ours had to lie, where the test allows one.
    """

    printed: Printed
    ours: str
    agrees: bool | None
    allowed: str = ""


def digits(printed: Printed, ours: float | Fraction, unit: float | None = None) -> Cell:
    """Agrees if ours, rounded or truncated, is the printed number.

    Args:
        printed: The paper's number.
        ours: Ours, in the same unit.
        unit: The worth of the last printed digit, where trailing zeros hide it.
    """
    unit = printed.unit if unit is None else unit
    excess = math.copysign(1.0, printed.value or ours) * (float(ours) - printed.value)
    noise = _FLOAT_NOISE * (unit or abs(printed.value) or 1.0)
    agrees = -unit / 2 - noise <= excess < (unit - noise if unit else noise)
    return Cell(printed, like(printed, ours), bool(agrees))


def within(printed: Printed, ours: float, tolerance: float) -> Cell:
    """Agrees within a tolerance that follows from rounded inputs or from sampling error.

    Args:
        printed: The paper's number.
        ours: Ours, in the same unit.
        tolerance: The most by which they may differ, in that unit too.
    """
    allowed = _span(printed, (printed.value - tolerance, printed.value + tolerance))
    return Cell(printed, like(printed, ours), bool(abs(ours - printed.value) <= tolerance), allowed)


def mean_interval(sample: ArrayLike, level: float = SIGNIFICANCE) -> tuple[float, float]:
    """Student's interval for a mean. The truth lies beyond each end with the chance ``level``."""
    from scipy import stats

    draws = np.asarray(sample, float)
    if draws.size < 2:
        return -math.inf, math.inf
    margin = stats.t.isf(level, draws.size - 1) * draws.std(ddof=1) / math.sqrt(draws.size)
    return float(draws.mean() - margin), float(draws.mean() + margin)


def inside(printed: Printed, interval: tuple[float, float], allowed: tuple[float, float]) -> Cell:
    """Agrees if our whole interval lies in the allowed range, so that too few samples fail.

    Args:
        printed: The paper's number.
        interval: The ends of our confidence interval.
        allowed: The ends of the range that the claim allows. Either may be infinite.
    """
    low, high = interval
    agrees = bool(allowed[0] <= low <= high <= allowed[1])
    return Cell(printed, _ends(printed, interval), agrees, _span(printed, allowed))


def _span(printed: Printed, allowed: tuple[float, float]) -> str:
    low, high = allowed
    if low == -math.inf:
        return f"at most {like(printed, high)}"
    return f"at least {like(printed, low)}" if high == math.inf else _ends(printed, allowed)


def _ends(printed: Printed, interval: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(like(printed, end) for end in interval))


def holds(printed: Printed, ours: str, condition: object) -> Cell:
    """Test a statement or an ordering.

    Args:
        printed: The paper's statement.
        ours: What we found, in a few words.
        condition: True if that bears the statement out.
    """
    return Cell(printed, ours, bool(condition))


def always(printed: Printed, outcomes: ArrayLike, trials: str) -> Cell:
    """Test a general statement. It must hold in every trial, and there must be at least one.

    Args:
        printed: The paper's statement.
        outcomes: Whether it held, in each trial.
        trials: What the trials were, as a plural noun: "random routes".
    """
    held = np.asarray(outcomes, bool)
    return holds(printed, f"on {held.sum():,} of {held.size:,} {trials}", held.size and held.all())


def untested(printed: Iterable[Printed], ours: Iterable[str] | None = None) -> list[Cell]:
    """For values that allow no test. Ours may stand beside them, for the reader's information."""
    cells = list(printed)
    beside = [""] * len(cells) if ours is None else ours
    return [Cell(cell, text, None) for cell, text in zip(cells, beside, strict=True)]


def like(printed: Printed, ours: float | Fraction, extra: int = 1) -> str:
    """Write our number in the style of the printed one.

    Args:
        printed: The number whose notation and digits to follow.
        ours: The number to write.
        extra: How many more digits to show, unless both numbers are whole.
    """
    if isinstance(ours, Fraction) and not printed.unit:
        return str(ours)
    if not math.isfinite(ours):
        return str(ours)
    if "e" in printed.text.lower():
        shown = sum(map(str.isdigit, printed.text.lower().partition("e")[0]))
        return f"{float(ours):.{shown - 1 + extra}e}"
    places = round(-math.log10(printed.unit)) if printed.unit else 5
    if places or not math.isclose(ours, round(ours), rel_tol=1e-12, abs_tol=_FLOAT_NOISE):
        places += extra
    grouping = "," if "," in printed.text else ""
    return f"{float(ours):z{grouping}.{places}f}{'%' if printed.text.endswith('%') else ''}"
