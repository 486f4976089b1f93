"""The arguments that every topic's ``solve`` shares."""

from collections.abc import Collection

from repro.errors import InputError, unknown


def validate_request(method: str, methods: Collection[str], time_limit: float | None) -> None:
    if method not in methods:
        raise InputError(unknown("method", method, methods))
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
