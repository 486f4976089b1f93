"""A digest of the code and the parsed inputs that an experiment computes with.

The code is whatever its function can `reach`. Readers, plots and commands are no part of that, nor
are the claims, captions and other experiments that share its files. The inputs are the shipped
problems and printed values that this code names, as they are once they have been read.
"""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

from repro._support import datafiles
from repro._support.topics import TOPICS
from repro.errors import InputError
from repro.runner.reach import Place, Reach, Sources

_FOLDER = Path(__file__).parents[2]
_PUBLISHED, _DATAFILES = "repro.ledger.published", "repro._support.datafiles"
# The folders of `data/<topic>/` that hold results, and no input.
_RESULTS = ("recorded",)


def fingerprint(function: Callable, topic: str) -> str:
    """Digest what a function of a topic's experiment computes with."""
    return _fingerprint(function, topic, datafiles.ROOT)


@cache
def _fingerprint(function: Callable, topic: str, _: Path) -> str:
    """`fingerprint`, remembered.

    Args:
        function: The function that runs an experiment's task.
        topic: The experiment's topic.
        _: The folder of the shipped data, so that another folder gets a digest of its own.
    """
    return digest_of(reach_of(function), topic)


def digest_of(reach: Reach, topic: str) -> str:
    inputs = (_parsed(path, reach) for path in set(inputs_of(reach, topic)))
    return sha256(ascii((reach.digest, sorted(map(ascii, inputs)))).encode()).hexdigest()[:12]


@cache
def reach_of(function: Callable, folder: Path = _FOLDER) -> Reach:
    """All that a function can compute with, if the package's source is that in ``folder``."""
    name = function.func.__module__ if isinstance(function, partial) else function.__module__
    module = sys.modules[name]
    is_named = getattr(module, getattr(function, "__name__", ""), None) is function
    outside = {} if name.partition(".")[0] == "repro" else {name: Path(str(module.__file__))}
    # A lambda, a closure or a partial may hold anything of its module.
    return _sources(folder, **outside).reach(Place(name, function.__name__ if is_named else ""))


_sources = cache(Sources)


def inputs_of(reach: Reach, topic: str) -> Iterator[Path]:
    """The shipped tables and problems that some code names. A computed name may be any."""
    for reader, calls in reach.left_out.items():
        for owner, *parts in filter(None, calls):
            if reader.module == _PUBLISHED and "published" in reader.name:
                parts = ["published", f"{parts[0] if parts else '*'}.csv"]
            elif reader.module != _DATAFILES or reader.name not in ("data_path", "shipped_files"):
                continue
            folder = datafiles.data_path(topic if "*" in owner else owner)
            for path in _matching(folder, "/".join(parts)):
                yield from _problems_and_tables(path)


def _matching(folder: Path, pattern: str) -> list[Path]:
    """A wildcard in the last place may stand for several parts of a path, or for none."""
    pattern = re.sub(r"(^|/)\*(/\*)*$", "", re.sub(r"\*+", "*", pattern))
    if not pattern:
        return [path for path in folder.iterdir() if path.is_dir() and path.name not in _RESULTS]
    return [path for path in folder.glob(pattern) if not path.name.startswith((".", "~"))]


def _problems_and_tables(path: Path) -> set[Path]:
    files = datafiles.files_below(path, "*.csv") if path.is_dir() else [path]
    return {f.parent if path.is_dir() and _problem(f.parent) is not None else f for f in files}


def _parsed(path: Path, reach: Reach) -> object:
    if path.is_dir():
        return path.name, _problem(path)
    if path.suffix != ".csv":
        return path.name, path.read_bytes().replace(b"\r\n", b"\n")
    rows = [row for _, row in datafiles.read_rows(path)]
    if path.name == "text.csv":
        # What a paper's prose says is in our words, and most of it is read by claims alone.
        rows = [row for row in rows if is_named(row[0], reach)]
    return path.name, rows


def is_named(row: str, reach: Reach) -> bool:
    patterns = (pattern for pattern in reach.patterns if re.search("[A-Za-z]", pattern))
    return row in reach.words or any(
        re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), row) for pattern in patterns
    )


def _problem(folder: Path) -> str | None:
    """The contents of the problem that a shipped folder holds, if it holds one."""
    topic, kind, *_ = (*folder.relative_to(datafiles.ROOT).parts, "")
    if topic not in TOPICS or kind != "problems":
        return None
    return _read(topic, folder, *map(Path.read_bytes, datafiles.files_below(folder, "*.csv")))


@cache
def _read(topic: str, folder: Path, *_: bytes) -> str | None:
    try:
        return ascii(_contents(import_module(f"repro.{topic}").read(folder)))
    except InputError:
        return None


def _contents(value: Any) -> object:
    if is_dataclass(value):
        public = (field.name for field in fields(value) if not field.name.startswith("_"))
        value = {name: getattr(value, name) for name in public}
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return sorted((str(name), _contents(value[name])) for name in value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    return list(map(_contents, value)) if isinstance(value, list | tuple) else str(value)
