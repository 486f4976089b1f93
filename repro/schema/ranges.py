"""The numbers that a column allows."""

from dataclasses import dataclass
from math import inf


@dataclass(frozen=True, kw_only=True)
class Range:
    """Limits on a finite number.

    Attributes:
        least: The smallest value allowed.
        above: A value that must be exceeded.
        most: The largest value allowed.
        finest: The smallest size of a value other than zero.
        whole: Whether it must be a whole number. A column of the kind ``integer`` need not say so.
        if_low: Advice to add when a value is too low.
        if_high: Advice to add when a value is too high.

    Example:
        >>> Range(above=0, most=1, if_high="90% is 0.9").fault(90)
        'must be at most 1; 90% is 0.9'
    """

    least: float = -inf
    above: float = -inf
    most: float = inf
    finest: float = 0.0
    whole: bool = False
    if_low: str = ""
    if_high: str = ""

    def fault(self, value: float) -> str:
        """Why the value is not allowed, or nothing if it is."""
        if value <= self.above:
            limit = f"must be above {_shown(self.above)}" if self.above else "must be positive"
            return _advised(limit, self.if_low)
        if value < self.least:
            limit = (
                f"must be at least {_shown(self.least)}" if self.least else "must not be negative"
            )
            return _advised(limit, self.if_low)
        if value > self.most:
            return _advised(f"must be at most {_shown(self.most)}", self.if_high)
        if 0 < abs(value) < self.finest:
            return f"is below {self.finest:g}, too small to compute with; choose other units"
        return "must be a whole number" if self.whole and value % 1 else ""


def _shown(limit: float) -> str:
    return f"{limit:,.12g}"


def _advised(message: str, advice: str) -> str:
    return f"{message}; {advice}" if advice else message


POSITIVE = Range(above=0)
NOT_NEGATIVE = Range(least=0)
