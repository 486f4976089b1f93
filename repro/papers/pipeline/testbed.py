"""The lines on which someone else's method can be tried: those behind the chapter's results."""

from collections.abc import Iterator
from functools import partial

from repro.papers.pipeline import experiments, theory
from repro.papers.pipeline.geography import fitted_line
from repro.papers.testbed import Instance, Testbed
from repro.pipeline import Line
from repro.runner import Task, remembered

_QT_STATIONS = 9
_FITTED = Instance("qt-fitted", _QT_STATIONS, None, fitted_line)
# The lines of a batch come from one stream of random numbers, so they are drawn together.
_batch = remembered(experiments.redrawn_batch)


def _timed(task: Task) -> Iterator[Instance]:
    """Table 7's line, or one of the others on which the routines are timed."""
    if (name := task.key["line"]) == experiments.FITTED:
        yield _FITTED
    else:
        seed, build = experiments.timed_seed(task), partial(experiments.timed_line, task)
        yield Instance(f"qt-{name.replace(' ', '-')}", _QT_STATIONS, seed, build)


def _random(task: Task) -> Iterator[Instance]:
    """The lines of the histogram of costs. Each is named by its batch and its place in that."""
    places = experiments.lines_of(task)

    def build(place: int) -> Line:
        return _batch(len(places), task.seed)[place][0]

    for place in places:
        name = f"qt-random-{task.key['batch']:02}-{place}"
        yield Instance(name, _QT_STATIONS, task.seed, partial(build, place))


def _hilly(task: Task) -> Iterator[Instance]:
    stations = task.settings["stations"]
    name = f"hilly-{stations}-{task.key['line']:02}"
    yield Instance(name, stations, task.seed, partial(experiments.counted_line, task))


TESTBED = Testbed(
    topic="pipeline",
    size_unit="stations",
    printed=[Instance("example-1", 2, None, theory.descent), _FITTED],
    drawn={
        experiments.ROUTINES: _timed,
        experiments.REDRAWN: _random,
        experiments.COUNTS: _hilly,
    },
    raced=["example-1", "hilly-*", "qt-fitted", "qt-redrawn-*", "qt-random-00-[01]"],
    paper_methods=experiments.TABLE_6,
)
