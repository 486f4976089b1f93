"""The parts of the benchmark page, from the recorded measurements."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from repro._support.topics import TOPICS
from repro.papers.benchmark import Benchmark, Measurement
from repro.papers.containers.cluster import cluster_estimate
from repro.papers.evidence import Evidence
from repro.papers.paper import load_paper
from repro.runner import Results
from repro.site import markdown
from repro.site.benchmark_chart import speed_up_chart
from repro.site.overheads import OVERHEADS


def _record(benchmark: Benchmark) -> Results:
    return Evidence("full")[benchmark.experiment]


def measurements(topic: str) -> list[Measurement]:
    benchmark = load_paper(topic).benchmark
    return benchmark.measurements(_record(benchmark))


def _table(found: Sequence[Measurement]) -> str:
    rows = ((m.label, *(text.replace(" ", "&nbsp;") for text in (m.text, m.spread))) for m in found)
    return markdown.table(("Measurement", "Median", "Range"), rows, right=[1, 2])


def _shortfalls(found: Sequence[Measurement]) -> str:
    missed = [
        f"“{m.label}” is {m.text}, and so misses its target of "
        f"{m.aim.replace('≥', 'at least').replace('≤', 'at most')}."
        for m in found
        if m.met is False
    ]
    return f"**Where it falls short.** {' '.join(missed)}" if missed else ""


def _section(benchmark: Benchmark, command: str) -> str:
    record = _record(benchmark)
    found, machine = benchmark.measurements(record), record.machines[0]
    hardware = f"{machine['processor']}, {machine['cores']} cores, {machine['system']}"
    parts = [
        f"To repeat these measurements, run `{command}`. Ours were made on this machine: "
        f"{hardware}, Python {machine['versions']['python']}.",
        benchmark.method,
        _table(found),
        _shortfalls(found),
        f"**Where the time goes.** {benchmark.limit}",
    ]
    return "\n\n".join(filter(None, parts))


def benchmark(topic: str) -> str:
    return _section(load_paper(topic).benchmark, f"repro bench {topic}")


def overheads() -> str:
    return _section(OVERHEADS, "python -m repro.site.upkeep overheads")


def benchmark_chart() -> str:
    alt = "Each solver's speed-ups on a logarithmic axis. The tables below give the values."
    return f"![{alt}](pictures/benchmarks.png)"


def chart() -> Figure:
    return speed_up_chart({load_paper(topic).title: measurements(topic) for topic in TOPICS})


def cluster() -> str:
    return cluster_estimate(Evidence("full"))
