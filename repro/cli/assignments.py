"""The option ``--set NAME=VALUE``."""

import math
from collections.abc import Iterable
from typing import Any

from repro.errors import InputError

_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number"}


def split_assignments(assignments: Iterable[str]) -> dict[str, str]:
    given = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"--set takes NAME=VALUE, not {assignment!r}")
        if name in given:
            raise InputError(f"--set gives {name} twice")
        given[name] = value
    return given


def convert(name: str, text: str, kind: type) -> Any:
    try:
        value = _TRUTH[text.lower()] if kind is bool else kind(text)
        if isinstance(value, float) and math.isnan(value):
            raise ValueError(text)
    except (KeyError, ValueError):
        raise InputError(f"--set {name}: expected {_EXPECTED[kind]}, got {text!r}") from None
    return value
