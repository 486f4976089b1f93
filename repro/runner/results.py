"""The results of an experiment, and their file format."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from repro._support.atomic import write_text
from repro.errors import Fault, InputError
from repro.runner.experiment import Tables

FORMAT = 1

# A finished task: its key, seed, seconds, machine, and each table as lists by column.
Outcome = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Results:
    """Every task of one job. ``results["name"]`` is that table, with the tasks' keys in front.

    Attributes:
        identity: The ``experiment``, ``settings``, ``seed`` and ``code`` that made them.
        profile: The profile from whose settings the job started.
        machines: The hardware and versions on which the tasks ran.
        outcomes: The tasks, in the experiment's order.
        confirmed: For a record that later code has confirmed: that ``code``, the keys of the
            ``tasks`` that it ran again, and the number of ``values`` that were compared.
    """

    identity: dict[str, Any]
    profile: str
    machines: list[dict[str, Any]]
    outcomes: list[Outcome]
    confirmed: dict[str, Any] | None = None

    @property
    def settings(self) -> dict[str, Any]:
        return self.identity["settings"]

    @cached_property
    def tables(self) -> Tables:
        parts: dict[str, list[pd.DataFrame]] = {}
        for outcome in self.outcomes:
            for name, columns in outcome["tables"].items():
                if any(columns.values()):
                    parts.setdefault(name, []).append(pd.DataFrame({**outcome["key"], **columns}))
        return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name].copy()

    @property
    def tasks(self) -> pd.DataFrame:
        """Each task's key, seed and processor time."""
        return pd.DataFrame(
            {**outcome["key"], "seed": outcome["seed"], "seconds": outcome["seconds"]}
            for outcome in self.outcomes
        )

    def save(self, path: Path) -> None:
        """Write JSON with a line for each task, so that a changed record has a readable diff."""
        head = {"format": FORMAT, **self.identity, "profile": self.profile}
        if self.confirmed:
            head["confirmed"] = self.confirmed
        lines = [f"{json.dumps(name)}: {json.dumps(value)}," for name, value in head.items()]
        lines.append(f'"machines": {json.dumps(self.machines)},')
        tasks = ",\n".join(json.dumps(outcome, separators=(",", ":")) for outcome in self.outcomes)
        write_text(path, "\n".join(["{", *lines, '"tasks": [', tasks, "]}\n"]))

    @classmethod
    def load(cls, path: Path) -> "Results":
        stored = read_stored(path, "experiment settings seed code profile machines tasks")
        identity = {name: stored[name] for name in ("experiment", "settings", "seed", "code")}
        content = stored["profile"], stored["machines"], stored["tasks"]
        return cls(identity, *content, stored.get("confirmed"))


def read_stored(path: Path, fields: str) -> dict[str, Any]:
    """Read a stored file of a known format that has the named fields."""
    try:
        stored = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(Fault(error.strerror or str(error), str(path))) from None
    except ValueError as error:
        raise InputError(Fault(f"it is damaged ({error}); delete it", str(path))) from None
    version = stored.get("format") if isinstance(stored, dict) else None
    if isinstance(version, int) and version > FORMAT:
        message = f"it has format {version}, and this release reads up to {FORMAT}; upgrade repro"
        raise InputError(Fault(message, str(path)))
    if version != FORMAT or not set(fields.split()) <= set(stored):
        raise InputError(Fault("it is not a stored result of repro", str(path)))
    return stored
