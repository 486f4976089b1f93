"""The option ``--set NAME=VALUE``."""

import math
import re
import warnings
from collections.abc import Iterable
from typing import Any

from repro.errors import InputError, InputWarning

_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number"}
_LEADING_ZERO = re.compile(r",\s*0\d")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_LIKE_A_DECIMAL = re.compile(r"\d+,\d+")
_COMMAS = "a comma separates the values of a list, so write 1000 for 1,000 and 0.01 for 0,01"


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
    """One value of ``--set``.

    Args:
        name: The setting, for the message if the text is refused.
        text: The value as it was typed.
        kind: ``bool``, ``int``, ``float`` or ``str``.
    """
    try:
        value = _TRUTH[text.lower()] if kind is bool else kind(text)
        if isinstance(value, float) and math.isnan(value):
            raise ValueError(text)
    except (KeyError, ValueError):
        raise InputError(f"--set {name}: expected {_EXPECTED[kind]}, got {text!r}") from None
    return value


def like(name: str, text: str, usual: Any) -> Any:
    """The value of an experiment's setting.

    Args:
        name: The setting, for the message if the text is refused.
        text: The value as it was typed.
        usual: The setting's usual value, which shows its type and whether it is a list.
    """
    is_list = isinstance(usual, tuple)
    kind = type(usual[0] if is_list else usual)
    if kind is not str and "," in text:
        if not is_list:
            raise InputError(f"--set {name}={text}: it takes one value; {_COMMAS}")
        if _LEADING_ZERO.search(text):
            raise InputError(f"--set {name}={text}: {_COMMAS}")
        if _LIKE_THOUSANDS.fullmatch(text) or (kind is float and _LIKE_A_DECIMAL.fullmatch(text)):
            message = f"--set {name}={text} is read as the values {text.replace(',', ' and ')}"
            warnings.warn(f"{message}, since a comma separates values", InputWarning, stacklevel=1)
    values = tuple(_one(name, part.strip(), kind) for part in text.split(","))
    return values if is_list else text if kind is str else values[0]


def _one(name: str, text: str, kind: type) -> Any:
    """A single value of a setting. Whether a number must be whole is left to the setting's rule.

    Args:
        name: The setting, which an error names.
        text: The value as it was typed.
        kind: The type to convert it to.
    """
    if kind is not int:
        return convert(name, text, kind)
    if re.fullmatch(r"[+-]?\d[\d_]*", text):
        return convert(name, text, int)
    number = convert(name, text, float)
    return int(number) if number.is_integer() else number
