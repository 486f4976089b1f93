"""The generated parts of the guides and the reference, as Markdown."""

from collections.abc import Sequence
from importlib import import_module
from inspect import ismodule
from typing import Any

from matplotlib.figure import Figure
from typer.main import get_command

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.cli.app import app
from repro.cli.columns import schema_of, when_empty
from repro.cli.example import STORIES
from repro.papers.paper import load_paper
from repro.schema import Column
from repro.site import markdown
from repro.tables import limits


def columns(topic: str) -> str:
    """A topic's input tables, from the schema that its reader uses."""
    schema = schema_of(topic)
    parts = [
        f"**`{name}`**{' (optional)' * (name in schema.optional)}\n\n{_described('Column', table)}"
        for name, table in schema.tables.items()
    ]
    if schema.settings:
        heading = "**`settings`**, with the columns `name` and `value`"
        parts.append(f"{heading}\n\n{_described('Name', schema.settings)}")
    return "\n\n".join(parts)


def _described(title: str, table: Sequence[Column]) -> str:
    rows = ((f"`{c.name}`", c.meaning, c.unit_in_words, when_empty(c)) for c in table)
    return markdown.table((title, "Meaning", "Unit", "If empty"), rows)


def example(topic: str) -> str:
    """What the example is, and the plot that the guide's commands draw."""
    draws = import_module(f"repro.{topic}").plot.__doc__ or ""
    subject = draws.splitlines()[0].removeprefix("Draw ")
    return f"{STORIES[topic]}\n\n![The plot shows {subject}](../pictures/{topic}-example.png)"


def example_plot(topic: str) -> Figure:
    package = import_module(f"repro.{topic}")
    problem = package.read(data_path(topic, "problems", "example"))
    return package.plot(problem, package.solve(problem))


def fits() -> str:
    """Every fitted input. The ledger names those that each claim rests on."""
    rows = (
        (paper.title, _sentence(fit.what), _sentence(fit.fitted_to))
        for paper in map(load_paper, TOPICS)
        for fit in paper.fits
    )
    return markdown.table(("Paper", "What was fitted", "What it was fitted to"), rows)


def _sentence(phrase: str) -> str:
    """Capitalised, unless it begins with a symbol."""
    word = phrase.split()[0]
    capital = word == "a" or (len(word) > 1 and word.isalpha() and word.isascii())
    return f"{phrase[0].upper() if capital else phrase[0]}{phrase[1:]}."


def size_limits() -> str:
    rows = [
        ("A file, or a workbook once unpacked", f"{limits.MAX_BYTES / 2**30:g} GiB"),
        ("Rows of a table", f"{limits.MAX_ROWS:,}"),
        ("Columns of a table", f"{limits.MAX_COLUMNS:,}"),
        ("Cells of a table", f"{limits.MAX_CELLS:,}"),
    ]
    return markdown.table(("What", "At most"), rows, right=[1])


def commands() -> str:
    """Each command with its arguments, from the definitions that ``--help`` uses."""
    group: Any = get_command(app)
    parts = []
    for name, command in group.commands.items():
        arguments = [
            p.metavar if p.required else f"[{p.metavar}]{'...' * (p.nargs == -1)}"
            for p in command.params
            if p.param_type_name == "argument"
        ]
        rows = [(f"`{_spelling(parameter)}`", parameter.help) for parameter in command.params]
        usage = f"```text\n{' '.join(['repro', name, *arguments])}\n```"
        parts += [f"## {name}", command.help, usage, markdown.table(("Argument", "Meaning"), rows)]
    return "\n\n".join(parts)


def _spelling(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return parameter.metavar
    return f"{parameter.opts[0]} {parameter.metavar or ''}".strip()


def api(topic: str) -> str:
    package = import_module(f"repro.{topic}")
    names = ["read", "solve", "check", "plot"]
    names += [name for name in package.__all__ if name not in (*names, "METHODS")]
    lines = [f".. currentmodule:: repro.{topic}"]
    lines += [_documented(name, getattr(package, name)) for name in names]
    methods = ", ".join(f"`{method}`" for method in package.METHODS)
    directives = "\n\n".join(lines)
    return f"`METHODS`, with the default first: {methods}.\n\n```{{eval-rst}}\n{directives}\n```"


def _documented(name: str, thing: object) -> str:
    if ismodule(thing):
        return "\n\n".join(f".. autofunction:: {thing.__name__}.{f}" for f in thing.__all__)
    if not isinstance(thing, type):
        return f".. autofunction:: {name}"
    # Users build problems and only read answers.
    is_problem = thing.__module__.endswith(".problem")
    return f".. autoclass:: {name}" if is_problem else f".. autoclass:: {name}()\n   :members:"
