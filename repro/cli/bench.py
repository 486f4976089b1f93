"""``repro bench``."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from repro.cli.terminal import show, show_json, show_table, tell
from repro.papers.paper import load_paper
from repro.runner.machine import describe_machine
from repro.runner.run import TasksFailedError, run
from repro.runner.store import Store

_KEYS = ("label", "unit", "value", "low", "high", "at_least", "at_most", "rival", "met")


def run_benchmarks(topics: Sequence[str], as_json: bool) -> bool:
    """Whether every benchmark ran. A slow result is no failure: it may be the machine's doing."""
    report = []
    for topic in topics:
        benchmark = load_paper(topic).benchmark
        with TemporaryDirectory(prefix="repro-") as scratch:
            try:
                (results,) = run([Store(Path(scratch), benchmark.experiment.job("full"))]).values()
            except TasksFailedError as error:
                tell(str(error))
                return False
        measurements = benchmark.measurements(results)
        report += [{"topic": topic} | {key: getattr(m, key) for key in _KEYS} for m in measurements]
        if not as_json:
            rows = ((m.label, m.text, m.spread) for m in measurements)
            show_table((topic, "median", "range"), rows, right=[1])
            show()
    machine = describe_machine()
    if as_json:
        show_json({"machine": machine, "measurements": report})
    else:
        show(f"{machine['processor']}, {machine['cores']} cores, {machine['system']}")
    return True
