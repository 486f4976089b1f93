"""The page of ``repro verify --report``. It holds everything, and loads nothing."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from html import escape
from pathlib import Path

from repro._support.atomic import write_text
from repro.cli import verdicts
from repro.ledger import Verdict
from repro.papers.judging import standing_of
from repro.papers.paper import Paper
from repro.papers.seeds import Traced, experiments_read
from repro.runner import Experiment, Results
from repro.runner.machine import describe_machine
from repro.runner.recorded import record_file, vouching
from repro.runner.release import content_digest, release

_STYLE = """
body { font: 11pt/1.45 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem;
  color: #111; background: #fff }
table { border-collapse: collapse; margin: .6rem 0; font-size: .92em }
th, td { border-bottom: 1px solid #ccc; padding: .2rem .8rem .2rem 0; text-align: left;
  vertical-align: top; overflow-wrap: break-word }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #111 }
h4 { margin: 1.6rem 0 .2rem }
h2, h3, h4 { break-after: avoid }
tr { break-inside: avoid }
p { margin: .35rem 0 }
.outcome { border: 2px solid; padding: .6rem .8rem; font-weight: 600 }
@media print { body { margin: 0; max-width: none; font-size: 9.5pt } }
"""
_MEANINGS = {
    Verdict.REPRODUCED: "The paper's inputs give the printed value, to the printed digits.",
    Verdict.REPLICATED: "The inputs are random or withheld, and the paper's recipe agrees with the "
    "printed result under a stated test.",
    Verdict.CALIBRATED: "It agrees only after an input was fitted to the paper's results.",
    Verdict.ERRATUM: "It contradicts the paper's own data, or a certificate that was computed.",
    Verdict.DIFFERS: "The result is another, but the paper cannot be proved wrong.",
    Verdict.UNTESTABLE: "What was published does not decide it.",
}
_CHANGED = {
    True: "Yes. Some files differ from those of the commit.",
    False: "No.",
    None: "It cannot be told, since this copy has no git. Compare the digest below with that in a "
    "report from a clone of the same commit.",
}


@dataclass
class Certificate:
    """All that one verification found.

    Attributes:
        command: As it was typed.
        began: When it started, in seconds since 1970.
        papers: The papers, each with the claims that were judged.
        profile: The profile that was judged.
        seeds: The number of seeds on which the random claims were judged.
        traced: The verdicts.
        faults: All that was not as expected.
        notes: What limits the verification.
        sampled: The experiments of whose records a sample was recomputed.
        shares_results: Whether results that an earlier command had computed may have been used.
    """

    command: str
    began: float
    papers: Sequence[Paper] = ()
    profile: str = "quick"
    seeds: int = 1
    traced: list[Traced] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sampled: Sequence[Experiment] = ()
    shares_results: bool = False

    def write(self, path: Path) -> None:
        title = "Verification report"
        head = (
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            f"<title>{title}: {escape(str(release()))}</title><style>{_STYLE}</style>"
        )
        parts = [_tag("h1", title), *self._summary(), *self._circumstances(), *self._sources()]
        parts += [part for paper in self.papers for part in self._paper(paper)]
        body = "\n".join(parts)
        page = f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>'
        write_text(path, page + "\n")

    def _summary(self) -> Iterator[str]:
        yield _tag(
            "p",
            "The project transport-repro regenerates the results of published papers on transport "
            "optimisation. A claim is one printed result, and its verdict says how the project's "
            "own computation compares with it. This page records one run of those checks, and "
            "whether each verdict came out as the project's book states it.",
        )
        count = len(self.traced)
        outcome = (
            "The verification failed. What was not as expected is listed below."
            if self.faults
            else f"Every claim that was checked has its expected verdict ({count} of {count})."
        )
        yield f'<p class="outcome">{outcome}</p>'
        yield from (_tag("p", f"Changed: {fault}.") for fault in self.faults)
        yield from (_tag("p", f"Note: {note}.") for note in self.notes)
        yield _table(("Paper", *Verdict), verdicts.counts(self.traced))
        yield _table(("Verdict", "Meaning"), _MEANINGS.items())

    def _circumstances(self) -> Iterator[str]:
        copy, machine, times = release(), describe_machine(), os.times()
        rows = {
            "Command": self.command,
            "Started": f"{datetime.fromtimestamp(self.began, UTC):%Y-%m-%d %H:%M} UTC",
            "Time taken": f"{time.time() - self.began:,.1f} seconds by the clock, and "
            f"{sum(times[:4]):,.1f} seconds of processor time",
            "Profile": self.profile,
            "Seeds": f"0 to {self.seeds - 1}" if self.seeds > 1 else "One",
            "Version": copy.version,
            "Commit": copy.commit or "Not known to this copy",
            "Files changed": _CHANGED[copy.changed],
            "Digest of source and data": content_digest(),
            "Machine": f"{machine['processor']}, {machine['cores']} cores, {machine['system']}",
            "Libraries": ", ".join(f"{name} {at}" for name, at in machine["versions"].items()),
        }
        yield _tag("h2", "What was run, and where")
        yield _table((), rows.items())

    def _sources(self) -> Iterator[str]:
        yield _tag("h2", "What was recomputed, and what was read")
        yield _tag(
            "p",
            "Every comparison below was made in this run. A claim computes small results itself, "
            "and takes larger ones from an experiment. The long and the timed experiments were "
            "run once by the project, and their results are read from the records that it ships.",
        )
        if self.shares_results:
            yield _tag(
                "p",
                "The variable REPRO_CACHE was set. So an experiment that is called recomputed may "
                "have been computed by an earlier command, with the same code, seed and settings.",
            )
        rows = [(e, "Recomputed here.") for e in experiments_read(self.traced, "seeded")]
        rows += [(e, "Taken from the given run.") for e in experiments_read(self.traced, "own")]
        for experiment in experiments_read(self.traced, "recorded"):
            vouched = vouching(experiment, Results.load(record_file(experiment)))
            sampled = " A sample of its tasks was recomputed here." * (experiment in self.sampled)
            rows.append((experiment, f"Read from its record. {vouched}{sampled}"))
        if rows:
            header = ("Experiment", "What it computes", "In this run")
            yield _table(header, sorted((e.id, e.summary, how) for e, how in rows))

    def _paper(self, paper: Paper) -> Iterator[str]:
        traced = [each for each in self.traced if each.entry.topic == paper.topic]
        entries, names = [each.entry for each in traced], {claim.name for claim in paper.claims}
        yield _tag("h2", f"{paper.title} ({paper.authors})")
        findings = [
            (each.statement, standing_of(each, entries), each.remark, ", ".join(each.claims))
            for each in paper.conclusions
            if names.issuperset(each.claims)
        ]
        if findings:
            yield _tag("h3", "Findings")
            header = ("The paper concludes", "In this run", "The book's remark", "Deciding claims")
            yield _table(header, findings)
        yield _tag("h3", "Claims")
        for each, entry in zip(traced, entries, strict=True):
            yield f'<h4 id="{escape(entry.id)}">{escape(entry.id)}: {entry.verdict.value}</h4>'
            yield _tag("p", f"{entry.claim.source}: {entry.claim.statement}")
            yield _table(*verdicts.values(entry))
            changed = [("Changed", entry.change)] if entry.change else []
            for title, text in (*changed, *verdicts.facts(each, self.seeds > 1)):
                yield f"<p>{_tag('b', title + ':')} {escape(text)}</p>"


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = f"<thead><tr>{''.join(_tag('th', name) for name in header)}</tr></thead>"
    body = "\n".join(f"<tr>{''.join(_tag('td', cell) for cell in row)}</tr>" for row in rows)
    return f"<table>{head if header else ''}<tbody>{body}</tbody></table>"
