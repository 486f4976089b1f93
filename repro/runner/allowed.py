"""The values that an experiment's settings may take.

A setting whose usual value is a tuple takes a list, and its rule holds for each value of the list.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from repro.errors import unknown


@dataclass(frozen=True, kw_only=True)
class Allowed:
    """Any value will do. The subclasses say what each value must be, and this how a list is made.

    The values of a list must differ, unless ``each`` or ``repeats`` is given.

    Attributes:
        each: The name of another list. This one has a value for each of its values, by position.
        order: With ``each``, the positions are those of this fixed order, whichever of its names
            the other list holds.
        rising: Whether each value must be larger than the one before.
        repeats: Whether a value may come twice.
    """

    each: str = ""
    order: Sequence[str] = ()
    rising: bool = False
    repeats: bool = False

    def __str__(self) -> str:
        return "anything"

    def refusal(self, value: Any) -> str | None:
        """Why one value is not allowed, or None if it is."""
        return None

    def described(self, is_list: bool) -> str:
        """The rule as a phrase, for ``repro run --list``."""
        if not is_list:
            return str(self)
        if self.each:
            return f"for each of {', '.join(self.order) or 'the ' + self.each}, {self}"
        return f"a {'rising ' * self.rising}list, each {self}"

    def list_refusals(self, values: Sequence[Any], settings: Mapping[str, Any]) -> Iterator[str]:
        """What is wrong with a list as a whole. Its values, and those of ``each``, are allowed."""
        if not values:
            yield "it needs at least one value"
        elif self.each:
            names = list(settings[self.each])
            if self.order:
                names = list(self.order[: 1 + max(map(self.order.index, names))])
            if len(values) < len(names):
                yield f"it needs a value for each of {', '.join(names)}, and has {len(values)}"
        elif self.rising and any(before >= after for before, after in pairwise(values)):
            yield "each value must be larger than the one before"
        elif not self.repeats:
            for value in dict.fromkeys(v for v in values if values.count(v) > 1):
                yield f"{value!r} is given more than once"


@dataclass(frozen=True)
class Whole(Allowed):
    """A whole number. By default it is a count, and so at least 1."""

    least: int = 1
    most: float = math.inf

    def __str__(self) -> str:
        if self.most < math.inf:
            return f"a whole number from {self.least:,} to {self.most:,}"
        return f"a whole number of at least {self.least:,}"

    def refusal(self, value: Any) -> str | None:
        fits = isinstance(value, Integral) and self.least <= int(value) <= self.most
        # True and False will do for a switch, and are a slip anywhere else.
        if fits and (self.most == 1 or not isinstance(value, bool)):
            return None
        return f"expected {self}, got {value!r}"


@dataclass(frozen=True)
class Number(Allowed):
    """A finite number. It must be positive, unless ``least`` is given."""

    least: float | None = None
    most: float = math.inf

    def __str__(self) -> str:
        lower = "above 0" if self.least is None else f"of at least {self.least:g}"
        return f"a number {lower}" + (f" and at most {self.most:g}" * (self.most < math.inf))

    def refusal(self, value: Any) -> str | None:
        if isinstance(value, Real) and not isinstance(value, bool):
            number = float(value)
            is_enough = number > 0 if self.least is None else number >= self.least
            if is_enough and number <= self.most and math.isfinite(number):
                return None
        return f"expected {self}, got {value!r}"


@dataclass(frozen=True)
class OneOf(Allowed):
    """One of some names."""

    names: Collection[str]

    def __str__(self) -> str:
        return f"one of {', '.join(self.names)}"

    def refusal(self, value: Any) -> str | None:
        is_known = isinstance(value, str) and value in self.names
        return None if is_known else unknown("value", str(value), self.names)


def implied_by(usual: Any) -> Allowed:
    """The rule of a setting that declares none: a count, or a positive number."""
    first = usual[0] if isinstance(usual, tuple) and usual else usual
    if isinstance(first, bool):
        return Whole(0, 1)
    return {int: Whole(), float: Number()}.get(type(first), Allowed())


def plain(value: Any, is_list: bool) -> Any:
    """A value from Python, such as an array or a range, in the form that a job stores."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return tuple(plain(item, False) for item in value)
    return (value,) if is_list else value


def refusals(settings: Mapping[str, Any], rules: Mapping[str, Allowed]) -> list[str]:
    """All that is wrong with some settings. The lists among them are tuples."""
    found = [
        f"{name}: {refusal}"
        for name, value in settings.items()
        for item in (value if isinstance(value, tuple) else [value])
        if (refusal := rules[name].refusal(item))
    ]
    # A list that follows another is looked at once that other is known to be sound.
    for follows in (False, True):
        found = found or [
            f"{name}: {refusal}"
            for name, value in settings.items()
            if isinstance(value, tuple) and bool(rules[name].each) == follows
            for refusal in rules[name].list_refusals(value, settings)
        ]
    return found
