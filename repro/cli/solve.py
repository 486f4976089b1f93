"""``repro solve``."""

import inspect
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, get_args, get_type_hints

import pandas as pd

from repro import tables
from repro._support.atomic import write_text
from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro._support.progress import progress
from repro.cli.assignments import convert, split_assignments
from repro.cli.columns import schema_of
from repro.cli.summary import as_object, show_solution, without_solution
from repro.cli.terminal import show, show_json, tell
from repro.errors import Fault, InfeasibleError, InputError, TimeLimitError, unknown
from repro.solution import Solution
from repro.tables.names import key
from repro.tables.reading import READER_OPTIONS
from repro.tables.writing import targets

PLOT_FORMATS = (".png", ".svg", ".pdf")
# A name that ends so is meant as a file, and must not become a folder. ``plan-1.5`` is a folder.
_SUFFIX = re.compile(r"\.\d*[a-z][a-z0-9]*")


@dataclass(frozen=True)
class Request:
    topic: str
    path: Path
    method: str | None
    changes: list[str]
    time_limit: float | None
    out: Path | None
    plot: Path | None


def solve_problem(request: Request, as_json: bool) -> bool:
    package = import_module(f"repro.{request.topic}")
    method = request.method or package.METHODS[0]
    validate_request(method, package.METHODS, request.time_limit)
    settings, options = _sort_changes(request, package.solve)
    _validate_outputs(request)
    problem = package.read(request.path, **settings)

    began = perf_counter()
    try:
        with progress("solving (the first run compiles)", None):
            solution = package.solve(problem, method, time_limit=request.time_limit, **options)
    except InfeasibleError as error:
        verdict = without_solution(method, perf_counter() - began, str(error))
        if request.out and _is_json(request.out):
            _write_json(verdict, request.out)
        if as_json:
            show_json(verdict)
        else:
            show(f"infeasible: {error}")
        return False
    except TimeLimitError as error:
        tell(f"no answer within the time limit: {error}")
        return False
    if not (report := package.check(problem, solution)):
        tell(f"the answer of {solution.method} failed its check, so it is not shown:\n{report}")
        return False

    if request.out and _is_json(request.out):
        _write_json(as_object(solution), request.out)
    elif request.out:
        _write_tables(solution, request.out, request.path)
    if request.plot:
        from repro._support.style import save_figure

        save_figure(package.plot(problem, solution), request.plot)
        tell(f"wrote {request.plot}")
    if as_json:
        show_json(as_object(solution))
        if solution.message:  # A program may read only the numbers, but its user should know.
            tell(f"note: {solution.message}")
    else:
        show_solution(solution)
        if not request.out:
            show(f"\n--out answer.xlsx writes every table in full: {', '.join(solution.tables)}.")
    return True


def method_options(solve: Callable) -> dict[str, type]:
    """The options of a topic's ``solve`` that ``--set`` can give, with their types."""
    hints = get_type_hints(solve)
    return {
        name: kind
        for name, parameter in inspect.signature(solve).parameters.items()
        if parameter.kind == parameter.KEYWORD_ONLY and name != "time_limit"
        for kind in (bool, str, int, float)
        if kind in (get_args(hints[name]) or [hints[name]])
    }


def _sort_changes(request: Request, solve: Callable) -> tuple[dict[str, str], dict[str, Any]]:
    """Part the settings of the problem and its reader from the options of the method."""
    kinds, schema = method_options(solve), schema_of(request.topic)
    known = [*(column.name for column in schema.settings), *kinds, *READER_OPTIONS]
    by_key = {key(name): name for name in known}
    settings, options = {}, {}
    for given, text in split_assignments(request.changes).items():
        if (name := by_key.get(key(given))) is None:
            raise InputError(f"--set: {unknown('setting', given, known)}")
        if name in kinds:
            options[name] = convert(name, text, kinds[name])
        else:
            settings[name] = text
    return settings, options


def _validate_outputs(request: Request) -> None:
    """Refuse before solving what could not be written afterwards."""
    out, plot = request.out, request.plot
    if plot and plot.suffix.lower() not in PLOT_FORMATS:
        raise InputError(Fault(f"a plot's name must end in {', '.join(PLOT_FORMATS)}", str(plot)))
    suffix = out.suffix.lower() if out and not out.is_dir() else ""
    if _SUFFIX.fullmatch(suffix) and suffix not in (".xlsx", ".json"):
        message = (
            "--out takes a folder, or a name that ends in .xlsx or .json; "
            f"if you want a folder whose name ends in {suffix}, create it first"
        )
        raise InputError(Fault(message, str(out)))
    outputs = [path for path in (out, plot) if path]
    _refuse_overwriting(outputs, request.path)
    if out and out.suffix.lower() == ".xlsx" and request.path.is_dir():
        # A workbook among the inputs would be taken for one of them next time.
        _refuse_overwriting([out.parent], request.path)


def _refuse_overwriting(outputs: Iterable[Path], source: Path) -> None:
    inputs = [source, *(source.iterdir() if source.is_dir() else ())]
    inputs = [path for path in inputs if path == source or path.suffix.lower() in tables.SUFFIXES]
    for output in filter(Path.exists, outputs):
        if any(output.samefile(path) for path in inputs if path.exists()):
            raise InputError(Fault("it holds the input; write the answer elsewhere", str(output)))


def _is_json(out: Path) -> bool:
    return out.suffix.lower() == ".json" and not out.is_dir()


def _write_json(content: dict[str, Any], out: Path) -> None:
    write_text(out, json.dumps(content, allow_nan=False) + "\n")
    tell(f"wrote {out}")


def _write_tables(solution: Solution, out: Path, source: Path) -> None:
    """Write a solution's tables, and a summary of it.

    Args:
        solution: The answer to write.
        out: The folder or file to write to.
        source: Where the problem was read from, which must not be overwritten.
    """
    facts = {name: value for name, value in as_object(solution, False).items() if name != "tables"}
    summary = pd.DataFrame({"name": list(facts), "value": list(facts.values())})
    written = {"summary": summary, **solution.tables}
    _refuse_overwriting(targets(written, out), source)
    tables.write(written, out)
    tell(f"wrote {out}")
