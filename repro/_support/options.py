"""The arguments that every topic's ``solve`` shares."""

from collections.abc import Collection
from numbers import Real
from typing import TypeVar

import numpy as np

from repro.errors import InputError, unknown

Value = TypeVar("Value")


def validate_request(method: str, methods: Collection[str], time_limit: float | None) -> None:
    """Refuse a method or a time limit that `solve` cannot use.

    Args:
        method: The method that was asked for.
        methods: Those that the topic has.
        time_limit: In seconds, or None for no limit.
    """
    if method not in methods:
        raise InputError(unknown("method", method, methods))
    validate_time_limit(time_limit)


def validate_time_limit(time_limit: float | None) -> None:
    if time_limit is None:
        return
    # Python counts True as a number, and NumPy a duration, whatever its unit.
    is_number = isinstance(time_limit, Real) and not isinstance(time_limit, bool | np.timedelta64)
    if not (is_number and time_limit > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")


def renamed(
    name: str, value: Value | None, older: str, older_value: Value, default: Value
) -> Value:
    """The value of an option that has an older name too.

    Args:
        name: Today's name. Its ``value`` is None unless the caller gave one.
        older: The name that earlier programs use. Its ``older_value`` is ``default`` unless given.
    """
    if value is None:
        return older_value
    if older_value not in (default, value):
        raise InputError(f"{older} is the older name of {name}; give only {name}")
    return value
