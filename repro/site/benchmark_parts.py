"""The parts of the benchmark page, from the recorded measurements."""

from matplotlib.figure import Figure

from repro._support.topics import TOPICS
from repro.papers.benchmark import Benchmark, Measurement, SpeedUp, headlines
from repro.papers.containers.cluster import cluster_estimate
from repro.papers.evidence import Evidence
from repro.papers.paper import load_paper
from repro.runner import Results
from repro.site import benchmark_tables
from repro.site.benchmark_chart import speed_up_chart
from repro.site.overheads import OVERHEADS


def _record(benchmark: Benchmark) -> Results:
    return Evidence("full")[benchmark.experiment]


def measurements(topic: str) -> list[Measurement]:
    benchmark = load_paper(topic).benchmark
    return benchmark.measurements(_record(benchmark))


def headlines_of(topic: str) -> list[tuple[SpeedUp, SpeedUp]]:
    return headlines(measurements(topic))


def _how_to_repeat(benchmark: Benchmark, command: str) -> str:
    machine = _record(benchmark).machines[0]
    hardware = f"{machine['processor']}, {machine['cores']} cores, {machine['system']}"
    return (
        f"To repeat these measurements, run `{command}`. Ours were made on this machine: "
        f"{hardware}, Python {machine['versions']['python']}."
    )


def benchmark(topic: str) -> str:
    own, found = load_paper(topic).benchmark, measurements(topic)
    parts = {
        "Beside other methods": benchmark_tables.speed_ups(found),
        "As the problem grows": benchmark_tables.growth(found),
        "Our time and memory": benchmark_tables.time_and_memory(found),
        "How we measured": f"{own.method}\n\n{_how_to_repeat(own, f'repro bench {topic}')}",
        "What limits our method": own.limit,
    }
    return "\n\n".join(f"### {title}\n\n{text}" for title, text in parts.items() if text)


def unfavourable() -> str:
    items = []
    for topic in TOPICS:
        if sentences := benchmark_tables.unfavourable(measurements(topic)):
            items += [f"- **{load_paper(topic).title}**", *(f"  - {s}" for s in sentences)]
    return "\n".join(items) or "The present measurements have no such case."


def overheads() -> str:
    found = OVERHEADS.measurements(_record(OVERHEADS))
    parts = [
        benchmark_tables.time_and_memory(found, "Task"),
        OVERHEADS.method,
        _how_to_repeat(OVERHEADS, "python -m repro.site.upkeep overheads"),
        OVERHEADS.limit,
    ]
    return "\n\n".join(parts)


def benchmark_chart() -> str:
    alt = "Each solver's speed-ups on a logarithmic axis. The tables below give the values."
    return f"![{alt}](pictures/benchmarks.png)"


def chart() -> Figure:
    return speed_up_chart({load_paper(topic).title: headlines_of(topic) for topic in TOPICS})


def cluster() -> str:
    return cluster_estimate(Evidence("full"))
