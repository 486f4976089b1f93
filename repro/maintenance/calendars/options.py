"""``stagger`` and ``horizon``, which a fleet's settings or a call of `solve` may give."""

from numbers import Real
from typing import Any

import numpy as np

from repro.errors import Fault, InputError
from repro.maintenance.schema import HORIZON, MAX_HORIZON

DEFAULT_HORIZON = 100
# The groups times the horizon. A calendar of this many rows takes about a gigabyte.
_MOST_VISITS = 30_000_000


def valid_stagger(stagger: Any, table: str | None = "settings") -> bool:
    """True or false. ``table`` is where it was given, or None for an argument of `solve`."""
    if not isinstance(stagger, bool | np.bool_):
        raise _refusal("stagger", f"must be true or false, not {stagger!r}", table)
    return bool(stagger)


def valid_horizon(horizon: Any, groups: int, table: str | None = "settings") -> int | None:
    """The number of periods in the calendar, unless it is senseless or would fill the memory.

    Args:
        horizon: What the user gave, or None for the default.
        groups: The number of groups in the fleet.
        table: The table in which it was given, or None for an argument of `solve`.
    """
    if horizon is None:
        return None
    if not isinstance(horizon, Real) or HORIZON.fault(horizon):
        message = f"must be a whole number from 1 to {MAX_HORIZON:,}, not {horizon!r}"
        raise _refusal("horizon", message, table)
    periods, longest = int(float(horizon)), max(_MOST_VISITS // groups, DEFAULT_HORIZON)
    if periods > longest:
        raise InputError(
            f"a calendar of {groups:,} groups over {periods:,} periods could fill the memory; "
            f"give a horizon of at most {longest:,}"
        )
    return periods


def _refusal(name: str, message: str, table: str | None) -> InputError:
    """An error that says where the option was given.

    Args:
        name: The option.
        message: What is wrong with it.
        table: The table in which it was given, or None for an argument of `solve`.
    """
    return InputError(Fault(message, table, column=name) if table else f"{name} {message}")
