"""The topics, in the book's order."""

from pathlib import Path

from repro.errors import InputError, unknown

_ORDER = ("speed", "maintenance", "flows", "pipeline", "containers")
TOPICS = tuple(name for name in _ORDER if (Path(__file__).parent / name / "problem.py").exists())


def known_topic(name: str) -> str:
    if name not in TOPICS:
        raise InputError(unknown("topic", name, TOPICS))
    return name
