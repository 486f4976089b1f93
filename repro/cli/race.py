"""``repro export`` and ``repro race``."""

from pathlib import Path
from typing import Any

from repro import racing
from repro._support.readable import counted
from repro.cli.terminal import as_argument, show, show_table, tell


def export_instances(topic: str, out: Path, **options: Any) -> None:
    """Write the instances. The arguments are those of `racing.export`."""
    index = racing.export(topic, out, **options)
    show(f"wrote {counted(len(index), 'instance')} to {out}, and listed them in index.csv")
    if fitted := int(index["fitted"].sum()):
        show(f"the index marks {counted(fitted, 'instance')} with an input fitted to the paper")
    first = as_argument(str(out / index["instance"].iloc[0]))
    tell(f"solve one with: repro solve {topic} {first}")


def run_race(topic: str, methods: list[str], out: Path, **options: Any) -> None:
    """Run a race and show its summary. The arguments are those of `racing.race`."""
    try:
        race = racing.race(topic, methods, out=out, **options)
    except (KeyboardInterrupt, ConnectionError):
        tell("stopped; the finished attempts are stored, and the same command resumes")
        raise
    summary = race.as_text()
    show(f"{summary.caption}\n")
    show_table(summary.header, summary.rows, right=range(1, len(summary.header)))
    faulty = race.results[~race.results["status"].isin(["optimal", "feasible"])]
    for row in faulty.drop_duplicates(["method", "status"]).itertuples():
        show(f"\n{row.method}, on {row.instance}: {row.status}. The reason: {row.reason}")
    tell(f"wrote results.csv, summary.tex and profile.pdf to {out}")
