"""The commands, their options, and the exit codes."""

import atexit
import gc
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from repro import __version__
from repro._support.topics import TOPICS, known_topic
from repro.cli.stopping import ending_on_ctrl_c
from repro.cli.terminal import as_argument, show, tell
from repro.errors import EngineError, InputError, InputWarning, MissingExtraError

FAILED, BAD_INPUT = 1, 2
_OBJECTS_BETWEEN_SWEEPS = 200_000

app = typer.Typer(
    help="Check five transport-optimisation papers, and solve your own problems.",
    epilog="To begin: repro show speed table-2. For a problem of your own: repro example speed "
    "route.xlsx, and then repro solve speed route.xlsx",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class Profile(StrEnum):
    quick = "quick"
    full = "full"


class _TopicCommand(TyperCommand):
    """A command whose help describes the topic, if one is named. Only then is the topic loaded."""

    described = "columns, settings and methods"

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # The help is printed before any argument has been parsed.
        ctx.meta["topic"] = next((word for word in args if word in TOPICS), None)
        return super().parse_args(ctx, args)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if not ctx.meta.get("topic"):
            formatter.write_paragraph()
            formatter.write_text(f"For a topic's {self.described}: {ctx.command_path} TOPIC --help")
            return
        for title, rows in self.sections(ctx.meta["topic"]):
            with formatter.section(title):
                formatter.write_dl(rows)

    def sections(self, topic: str) -> Iterator[tuple[str, Any]]:
        from repro.cli.topic_help import sections

        return sections(topic)


class _AnswerCommand(_TopicCommand):
    """A command whose help describes the tables of a topic's answers."""

    described = "tables of an answer"

    def sections(self, topic: str) -> Iterator[tuple[str, Any]]:
        from repro.cli.topic_help import answer_sections

        return answer_sections(topic)


_ONE_OF = f"One of {', '.join(TOPICS)}."
Topic = Annotated[str, Argument(metavar="TOPIC", help=_ONE_OF)]
Topics = Annotated[list[str] | None, Argument(metavar="TOPIC", help="All, if none is named.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Jobs = Annotated[int | None, Option(min=1, metavar="N", help="Processes; by default one a core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Seed = Annotated[int, Option(metavar="N", help="The seed that all others follow from.")]
InstancesProfile = Annotated[
    Profile, Option(metavar="quick|full", help="The book's instances, or those of the records.")
]
Only = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Take the instances of this name, in which * is any text."),
]
Tolerance = Annotated[
    float | None,
    Option(metavar="SHARE", help="The relative error allowed in rounded figures; 1e-6 if unset."),
]


def _show_version(wanted: bool) -> None:
    if wanted:
        show(f"repro {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command("show")
def show_command(
    topic: Annotated[str | None, Argument(metavar="TOPIC", help=_ONE_OF)] = None,
    name: Annotated[
        str | None, Argument(metavar="NAME", help="Such as table-3. Without it, all are listed.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="PATH",
            help="Write a table as .csv, .tex, .md or .xlsx, and a figure as .pdf, .svg, .png or "
            ".csv. Without NAME, write them all to this folder.",
        ),
    ] = None,
    printed: Annotated[bool, Option("--printed", help="The paper's table, not ours.")] = False,
    run: Annotated[
        Path | None, Option(metavar="DIR", help="Make it from your own `repro run`.")
    ] = None,
    profile: Annotated[
        Profile, Option(metavar="quick|full", help="quick computes it; full reads the records.")
    ] = Profile.quick,
) -> None:
    """Make a paper's table or figure again, by its name."""
    from repro.cli.show import Request, show_exhibits

    show_exhibits(topic, name, Request(out, printed, run, profile.value))


@app.command()
def verify(
    context: typer.Context,
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="TOPIC[.CLAIM]",
            help="All papers, if none is named. A claim is shown with its values and its test.",
        ),
    ] = None,
    profile: Annotated[
        Profile,
        Option(
            metavar="quick|full",
            help="quick recomputes; full judges the records, and recomputes a sample of each.",
        ),
    ] = Profile.quick,
    run: Annotated[
        Path | None, Option(metavar="DIR", help="Judge your own `repro run`, in its profile.")
    ] = None,
    seeds: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Judge the random claims on N seeds, counting from 0."),
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write a report of one page.")
    ] = None,
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Recompute the printed results, and give each a verdict."""
    from repro.cli.certificate import Certificate
    from repro.cli.verify import Request, verify_papers

    request = Request(profile.value, run, jobs, seeds, report, as_json)
    _finish(verify_papers(names or TOPICS, request, Certificate(*context.obj)))


@app.command()
def run(
    names: Annotated[
        list[str] | None, Argument(metavar="TOPIC[.EXPERIMENT]", help="All, if none is named.")
    ] = None,
    listing: Annotated[bool, Option("--list", help="List the experiments and settings.")] = False,
    profile: Annotated[
        Profile, Option(metavar="quick|full", help="The size of the experiments.")
    ] = Profile.quick,
    seed: Seed = 0,
    changes: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="Change a setting.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The run directory; by default under runs/.")
    ] = None,
) -> None:
    """Rerun experiments. The same command resumes a stopped run."""
    from repro.cli import run as command

    chosen = command.choose_jobs(names or TOPICS, profile.value, seed, changes or [])
    if listing:
        command.list_jobs(chosen)
    else:
        _finish(command.run_jobs(chosen, jobs, scheduler, out))


@app.command(cls=_TopicCommand)
def solve(
    topic: Topic,
    path: Annotated[
        Path, Argument(metavar="PATH", help="A folder of tables, a workbook or a file.")
    ],
    method: Annotated[str | None, Option(metavar="NAME", help="By default, the best.")] = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="A setting, or an option of reader or method."),
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds allowed.")] = None,
    out: Annotated[
        Path | None,
        Option(metavar="PATH", help="Write to a folder of CSV files, a .xlsx or a .json file."),
    ] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw as PNG, SVG or PDF.")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve your own problem, and check the answer."""
    from repro.cli.solve import Request, solve_problem

    request = Request(known_topic(topic), path, method, changes or [], time_limit, out, plot)
    _finish(solve_problem(request, as_json))


@app.command(cls=_TopicCommand)
def example(
    topic: Topic,
    path: Annotated[
        Path, Argument(metavar="PATH", help="A folder for CSV files, or a .xlsx workbook.")
    ],
) -> None:
    """Write a problem to edit."""
    from repro.cli.example import write_example

    write_example(known_topic(topic), path)


@app.command(cls=_AnswerCommand)
def check(
    topic: Topic,
    problem: Annotated[Path, Argument(metavar="PROBLEM", help="As for `repro solve`.")],
    answer: Annotated[
        Path, Argument(metavar="ANSWER", help="A folder of CSV files, a .xlsx or a .json file.")
    ],
    tolerance: Tolerance = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="Change a setting of the problem."),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds for our own answer and bound; 60 if unset.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check any solver's answer, and measure its gap to our bound."""
    from repro.cli.check import Request, check_answer

    request = Request(known_topic(topic), problem, answer, tolerance, changes or [], time_limit)
    _finish(check_answer(request, as_json))


@app.command()
def export(
    topic: Topic,
    out: Annotated[Path, Option(metavar="DIR", help="A new folder for them.")],
    profile: InstancesProfile = Profile.quick,
    seed: Seed = 0,
    only: Only = None,
    time_limit: Annotated[
        float, Option(metavar="S", help="Seconds for our own answer and bound on each.")
    ] = 60,
    mps: Annotated[
        bool, Option("--mps", help="For flows and containers, write linear programs too.")
    ] = False,
    mps_size: Annotated[
        int | None, Option(min=1, metavar="N", help="Their intervals of time, or their scenarios.")
    ] = None,
) -> None:
    """Write the instances of a paper's experiments as folders."""
    from repro.cli.race import export_instances

    choice = {"profile": profile.value, "seed": seed, "only": only or ()}
    export_instances(topic, out, **choice, time_limit=time_limit, mps=mps, mps_size=mps_size)


@app.command()
def race(
    topic: Topic,
    methods: Annotated[
        list[str] | None,
        Option(
            "--method",
            metavar="FILE.py:FUNCTION|NAME",
            help="Your function, or one of our methods. Unless one of ours is named, our default "
            "and the paper's methods run too.",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The race's folder; by default under runs/.")
    ] = None,
    problems: Annotated[
        Path | None, Option(metavar="DIR", help="Your own instances, a folder each.")
    ] = None,
    answers: Annotated[
        list[Path] | None,
        Option(metavar="DIR", help="Answers made elsewhere, each named after its instance."),
    ] = None,
    profile: InstancesProfile = Profile.quick,
    seed: Seed = 0,
    only: Only = None,
    time_limit: Annotated[
        float, Option(metavar="S", help="Seconds that a method has for one instance.")
    ] = 60,
    tolerance: Tolerance = None,
    gap: Annotated[
        float,
        Option(metavar="SHARE", help="The profile of times counts a cost this close to the best."),
    ] = 0.01,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Compare your method with the paper's and ours. The same command resumes."""
    from repro.cli.race import run_race
    from repro.runner.machine import cores

    run_race(
        known_topic(topic),
        methods or [],
        out or Path("runs", f"race-{topic}"),
        **{"problems": problems, "answers": answers or (), "only": only or ()},
        **{"profile": profile.value, "seed": seed, "time_limit": time_limit},
        **{"tolerance": tolerance, "gap": gap, "scheduler": scheduler},
        jobs=jobs if scheduler else jobs or cores(),
    )


@app.command()
def bench(topics: Topics = None, as_json: AsJson = False) -> None:
    """Measure our solvers beside their peers, in one run."""
    from repro.cli.bench import run_benchmarks

    _finish(run_benchmarks(_known(topics), as_json))


def _known(topics: list[str] | None) -> list[str]:
    return [known_topic(topic) for topic in dict.fromkeys(topics or TOPICS)]


def _finish(succeeded: bool) -> None:
    if not succeeded:
        raise typer.Exit(FAILED)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
        yield


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        # Sweeping the objects of Numba and pandas would take a quarter of a small solve's time.
        gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
        atexit.register(gc.freeze)
    typed = " ".join(map(as_argument, ["repro", *(arguments or sys.argv[1:])]))
    try:
        with _plain_warnings(), ending_on_ctrl_c() if arguments is None else nullcontext():
            app(arguments, prog_name="repro", obj=(typed, time.time()))
    except (InputError, MissingExtraError) as error:
        tell(str(error))
        sys.exit(BAD_INPUT)
    except EngineError as error:
        tell(f"no answer, because a solver library failed: {error}")
        sys.exit(FAILED)
    except OSError as error:
        tell(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        sys.exit(BAD_INPUT)
    except MemoryError:
        tell("the problem does not fit in this machine's memory")
        sys.exit(BAD_INPUT)
