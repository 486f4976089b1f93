"""The book's verdicts, each judged when it is first asked for.

The notebooks and the site's pages show the same claims. If ``REPRO_CACHE`` names a folder, a
finding is kept there under a digest of the code and data, so that only the first of them computes.
"""

import os
import pickle
from collections.abc import Iterable
from contextvars import Context
from copy import copy
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from repro._support.atomic import replacing
from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.errors import InputError
from repro.ledger import Claim
from repro.ledger.entries import Entry
from repro.papers.evidence import CACHE_VARIABLE, Evidence, can_run
from repro.papers.judging import judge
from repro.papers.paper import Paper

_PACKAGE = Path(__file__).parents[1]


class Findings:
    """``findings[name]`` is a claim's entry, judged on the book's own ``evidence``."""

    def __init__(self, paper: Paper, evidence: Evidence) -> None:
        self._paper, self._evidence = paper, evidence
        self._entries: dict[str, Entry] = {}

    def __getitem__(self, name: str) -> Entry:
        if name not in self._entries:
            self._entries[name] = self._kept_or_judged(claim_named(self._paper, name))
        return self._entries[name]

    def all(self) -> list[Entry]:
        return [self[claim.name] for claim in self._paper.claims]

    def _kept_or_judged(self, claim: Claim) -> Entry:
        file = self._folder and self._folder / f"{claim.name}.pickle"
        if file and file.exists():
            return Entry(claim=claim, **pickle.loads(file.read_bytes()))
        entry, _ = judge_apart(self._paper, claim, self._evidence)
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            with replacing(file) as scratch:
                fields = {name: value for name, value in vars(entry).items() if name != "claim"}
                scratch.write_bytes(pickle.dumps(fields))
        return entry

    @cached_property
    def _folder(self) -> Path | None:
        if not (cache := os.environ.get(CACHE_VARIABLE)):
            return None
        return Path(cache, "findings", f"{self._evidence.profile}-{paper_digest(self._paper)}")


def claim_named(paper: Paper, name: str) -> Claim:
    claims = {claim.name: claim for claim in paper.claims}
    if name not in claims:
        raise InputError(f"{paper.topic} has no claim {name!r}; choose from {', '.join(claims)}")
    return claims[name]


def judge_apart(paper: Paper, claim: Claim, evidence: Evidence) -> tuple[Entry, set[str]]:
    """Judge a claim without marking the caller by the fits and records that the claim reads.

    Args:
        paper: The paper that makes the claim.
        claim: What to judge.
        evidence: The results to judge it on.

    Returns:
        The entry, and the kinds of result that it read: see `Evidence.sources_read`.
    """
    apart = copy(evidence)
    apart.sources_read = set()
    (entry,) = Context().run(judge, replace(paper, claims=[claim]), apart)
    return entry, apart.sources_read


def paper_digest(paper: Paper) -> str:
    """Of every file that a paper's claims and tables could read, and of the extras installed."""
    found = sha256(repr(list(map(can_run, paper.experiments))).encode())
    for file in _files_of(paper.topic):
        found.update(file.name.encode() + file.read_bytes())
    return f"{paper.topic}-{found.hexdigest()[:16]}"


def _files_of(topic: str) -> Iterable[Path]:
    unread = {"cli", "site", *TOPICS} - {topic}
    code = (f for f in _PACKAGE.rglob("*.py") if unread.isdisjoint(f.relative_to(_PACKAGE).parts))
    return sorted([*code, *filter(Path.is_file, data_path(topic).rglob("*"))])
