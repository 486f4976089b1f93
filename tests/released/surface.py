"""Describes what the importable ``repro`` offers, as plain data that a later release must contain.

To pin a release, put its checkout first on ``PYTHONPATH`` and run::

    python tests/released/surface.py CHECKOUT tests/released/COMMIT
"""

import dataclasses
import inspect
import io
import json
import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from typer.main import get_command

from repro.cli import main
from repro.cli.app import app
from repro.papers.paper import load_paper

TOPICS = ("speed", "maintenance", "flows", "pipeline", "containers")
SHARED_CLASSES = ("repro.solution.Solution", "repro.report.Report", "repro.errors.Fault")
# Each option of `solve`, at a value that keeps every method quick.
OPTIONS = {
    "speed": {},
    "maintenance": {"tolerance": 1e-3},
    "flows": {"gap": 1e-7, "iterations": 4, "certify": False, "theta": 0.4, "warm_start": False},
    "pipeline": {"tolerance": 1e-4},
    "containers": {"seed": 1, "iterations": 2, "samples": 2, "scenarios": 2, "tolerance": 1e-3}
    | {"delta": 3.0, "curvature": 0.5, "split_slots": True},
}
# The example has more futures than this method can hold.
TOO_LARGE = {("containers", "exact")}
RUNS = (
    "speed.objectives --set instances=30",
    "maintenance.stress --set instances=100 --set groups=3",
    "flows.tables",
    "pipeline.redrawn --set lines=10",
    "containers.p3",
)


def command(*arguments):
    """What the command prints."""
    with redirect_stdout(io.StringIO()) as out, suppress(SystemExit):
        main([str(argument) for argument in arguments])
    return out.getvalue()


def parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name, "default": _default(p)}
        for p in inspect.signature(function).parameters.values()
    ]


def _default(parameter):
    return None if parameter.default is parameter.empty else repr(parameter.default)


def members(kind):
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    return sorted({name for name in (*dir(kind), *fields) if not name.startswith("_")})


def public_names():
    for package in ("repro", *(f"repro.{topic}" for topic in TOPICS)):
        yield from (f"{package}.{name}" for name in import_module(package).__all__)
    for module in (import_module(f"repro.{topic}.instances") for topic in TOPICS):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and not name.startswith("_"):
                yield f"{module.__name__}.{name}"
    yield from SHARED_CLASSES


def signatures():
    """Of every function and method, and of the classes that users build."""
    found = {}
    for name in public_names():
        thing = resolve_name(name)
        if inspect.isfunction(thing) or getattr(thing, "__module__", "").endswith(".problem"):
            found[name] = parameters(thing)
        for member in members(thing) if inspect.isclass(thing) else ():
            if inspect.isfunction(method := getattr(thing, member, None)):
                found[f"{name}.{member}"] = parameters(method)
    return found


def names():
    """The classes' members and bases, the methods, the flags, and the experiments' settings."""
    things = {name: resolve_name(name) for name in public_names()}
    classes = {name: thing for name, thing in things.items() if inspect.isclass(thing)}
    papers = [load_paper(topic) for topic in TOPICS]
    return {
        "members": {name: members(kind) for name, kind in classes.items()},
        "bases": {name: [base.__name__ for base in kind.__mro__] for name, kind in classes.items()},
        "methods": {topic: list(things[f"repro.{topic}.METHODS"]) for topic in TOPICS},
        "flags": {
            name: [flag for p in action.params for flag in p.opts if flag.startswith("-")]
            for name, action in get_command(app).commands.items()
        },
        "experiments": {e.id: list(e.quick) for paper in papers for e in paper.runnable},
        "claims": {paper.topic: [claim.name for claim in paper.claims] for paper in papers},
    }


def contents(value):
    """A problem's data as JSON can hold them."""
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value))
        return {name: contents(getattr(value, name)) for name in fields if name[0] != "_"}
    if isinstance(value, Mapping | pd.DataFrame):
        return {str(name): contents(value[name]) for name in value}
    if isinstance(value, np.ndarray | pd.Series | list | tuple):
        return " | ".join(map(contents, np.asarray(value, object).ravel().tolist()))
    return f"{value:.12g}" if isinstance(value, int | float) else str(value)


def answer(topic, problem, method):
    """What a program can read from a solution, and its cost if that is proven optimal."""
    solution = import_module(f"repro.{topic}").solve(problem, method, **OPTIONS[topic])
    return {
        "attributes": [name for name in dir(solution) if not name.startswith("_")],
        "tables": {name: list(table) for name, table in solution.tables.items()},
        "optimum": solution.objective if solution.status == "optimal" else None,
    }


def solve_command(topic, path):
    """The JSON keys and the files of ``repro solve``."""
    changes = [f"--set={name}={value}" for name, value in OPTIONS[topic].items()]
    with TemporaryDirectory() as out:
        printed = json.loads(command("solve", topic, path, *changes, "--json", "--out", out))
        files = {file.name: list(pd.read_csv(file)) for file in Path(out).iterdir()}
    return {"json": keys(printed), "files": files}


def keys(value):
    """The keys of a JSON value at every depth. A list's objects are taken together."""
    if isinstance(value, list):
        rows = [row for row in value if isinstance(row, dict)]
        names = dict.fromkeys(name for row in rows for name in row)
        return {name: keys(_flat(row.get(name) for row in rows)) for name in names}
    return keys([value]) if isinstance(value, dict) else {}


def _flat(values):
    return [item for value in values for item in (value if isinstance(value, list) else [value])]


def other_tables(problems):
    """The columns that the remaining public functions return."""
    from repro import containers, maintenance, pipeline

    liner = containers.read(problems / "containers")
    plans = [containers.solve(liner, method, scenarios=2) for method in ("myopic", "mean-value")]
    simulation = pipeline.simulate(pipeline.read(problems / "pipeline"), fixed_pumps=2)
    tables = {
        "containers.compare": containers.compare(plans),
        "containers.simulate": containers.simulate(liner, 1, "myopic"),
        "maintenance.solve_many": maintenance.solve_many(
            [maintenance.read(problems / "maintenance")]
        ),
        **{f"pipeline.simulate {name}": table for name, table in simulation.tables.items()},
    }
    return {name: list(table) for name, table in tables.items()}


def pin(checkout, folder):
    problems = folder / "problems"
    for topic in TOPICS:
        command("example", topic, problems / topic)
        with pd.ExcelWriter(problems / f"{topic}.xlsx") as workbook:
            for file in sorted((problems / topic).iterdir()):
                pd.read_csv(file).to_excel(workbook, sheet_name=file.stem, index=False)
    (folder / "guides").mkdir()
    for guide in (*checkout.glob("book/guides/*.md"), checkout / "book/rerun.md"):
        text = guide.read_text(encoding="utf-8")
        blocks = re.findall(r"^```(?:bash|python)\n.*?^```\n", text, flags=re.M | re.S)
        (folder / "guides" / guide.name).write_text("\n".join(blocks), encoding="utf-8")
    for run in RUNS:
        command("run", *run.split(), "--jobs", 1, "--out", folder / "run")
    for figures in folder.glob("run/*/figures"):
        shutil.rmtree(figures)

    verified = command("verify", "speed", "--run", folder / "run", "--jobs", 1, "--json")
    pinned = {"signatures": signatures(), "names": names(), "verify": keys(json.loads(verified))}
    pinned["other tables"] = other_tables(problems)
    for topic in TOPICS:
        package = import_module(f"repro.{topic}")
        problem = package.read(problems / topic)
        methods = [method for method in package.METHODS if (topic, method) not in TOO_LARGE]
        pinned[topic] = {
            "problem": contents(problem),
            "answers": {method: answer(topic, problem, method) for method in methods},
            "command": solve_command(topic, problems / topic),
        }
    (folder / "surface.json").write_text(json.dumps(pinned, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    pin(*map(Path, sys.argv[1:]))
