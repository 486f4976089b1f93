"""A claim as the ledger reports it, and the expectations that it is held to."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from repro._support.atomic import write_text
from repro._support.datafiles import data_path
from repro.ledger.claims import Claim, Finding, Verdict, Weight
from repro.ledger.published import all_published

FORMAT = 1


@dataclass(frozen=True)
class Entry:
    """A checked claim.

    Attributes:
        topic: The paper that makes it.
        claim: What was checked.
        finding: What came out.
        basis: ``recorded`` if it read any recorded result, and otherwise ``computed``.
        expectation: What ``expected.json`` holds for it, if anything.
        seeded: Whether it read results that another seed draws afresh.
    """

    topic: str
    claim: Claim
    finding: Finding
    basis: str
    expectation: dict[str, Any] | None
    seeded: bool = False

    @property
    def id(self) -> str:
        return f"{self.topic}.{self.claim.name}"

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def proof(self) -> dict[str, Any] | None:
        if (proof := self.finding.proof) and self.verdict == Verdict.ERRATUM:
            return {"evidence": proof.evidence, "effect": proof.effect}
        return None

    @property
    def evidence(self) -> str | None:
        """What the verdict rests on. A claim that allows no test rests on nothing."""
        return None if self.verdict == Verdict.UNTESTABLE else self.finding.evidence

    @property
    def weight(self) -> Weight | None:
        proof = self.finding.proof
        return proof.weight if proof and self.verdict == Verdict.ERRATUM else None

    @property
    def change(self) -> str | None:
        """How it departs from its expectation, if it does."""
        expected, now = self.expectation, self.as_expectation()
        if expected is None:
            return "no verdict is expected for it"
        if expected["verdict"] != now["verdict"]:
            return f"it was {expected['verdict']}, and is now {now['verdict']}"
        if expected["printed"] != now["printed"]:
            return "a published value has changed"
        for field in ("evidence", "weight"):
            if field in expected and expected[field] != now.get(field):
                return f"its {field} was {expected[field]}, and is now {now.get(field)}"
        if "ours" in expected and expected["ours"] != now.get("ours"):
            if len(expected["ours"]) != len(now.get("ours", ())):
                return "it compares other values than it did"
            pairs = zip(self.finding.cells, expected["ours"], strict=True)
            cell, was = next((cell, was) for cell, was in pairs if cell.ours != was)
            return f"our value for {cell.printed.full_label} moved from {was} to {cell.ours}"
        return None

    def as_expectation(self) -> dict[str, Any]:
        """Tested values that earn no agreement are pinned too, as they could drift unseen."""
        cells = [*(cell.printed for cell in self.finding.cells), *self.finding.given]
        text = json.dumps([(*cell.place, cell.text) for cell in cells])
        expectation: dict[str, Any] = {
            "verdict": self.verdict.value,
            "printed": sha256(text.encode()).hexdigest()[:12],
        }
        labels = {"evidence": self.evidence, "weight": self.weight}
        expectation |= {field: str(label) for field, label in labels.items() if label}
        hangs_on_a_choice = self.verdict == Verdict.UNTESTABLE and self.finding.choices
        if self.verdict in (Verdict.ERRATUM, Verdict.DIFFERS) or hangs_on_a_choice:
            expectation["ours"] = [cell.ours for cell in self.finding.cells]
        return expectation

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "topic": self.topic,
            "source": self.claim.source,
            "statement": self.claim.statement,
            "verdict": self.verdict.value,
            "expected": self.expectation and self.expectation["verdict"],
            "change": self.change,
            "basis": self.basis,
            "inputs": self.finding.inputs,
            "evidence": self.evidence,
            "weight": self.weight and self.weight.value,
            "fits": list(self.finding.fits),
            "note": self.finding.note,
            "proof": self.proof,
            "own": self.claim.own,
            "question": self.finding.question,
            "cells": [
                {
                    "label": label,
                    "printed": cell.printed.text,
                    "ours": cell.ours,
                    "agrees": cell.agrees,
                    "allowed": cell.allowed,
                }
                for label, cell in zip(self.finding.labels, self.finding.cells, strict=True)
            ],
            "choices": [
                {"choice": choice.description, "ours": choice.ours, "agrees": choice.agrees}
                for choice in self.finding.choices
            ],
        }


def count_verdicts(entries: Iterable[Entry]) -> dict[Verdict, int]:
    counts = Counter(entry.verdict for entry in entries)
    return {verdict: counts[verdict] for verdict in Verdict}


def unclaimed_cells(topic: str, entries: Iterable[Entry]) -> list[str]:
    claimed = {
        printed.place
        for entry in entries
        for printed in (*(cell.printed for cell in entry.finding.cells), *entry.finding.given)
    }
    return [
        f"{topic}: {printed.full_label}, belongs to no claim"
        for table in all_published(topic)
        for printed in table
        if printed.place not in claimed
    ]


def read_expectations(topic: str) -> dict[str, dict[str, Any]]:
    """By profile, then by claim."""
    file = data_path(topic, "expected.json")
    stored = json.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    return {profile: stored.get(profile, {}) for profile in ("quick", "full")}


def write_expectations(topic: str, profiles: Mapping[str, Sequence[Entry]]) -> None:
    parts = [f'"format": {FORMAT}']
    for profile, entries in profiles.items():
        lines = (
            f' "{entry.claim.name}": {json.dumps(entry.as_expectation(), ensure_ascii=False)}'
            for entry in entries
        )
        parts.append(f'"{profile}": {{\n' + ",\n".join(lines) + "\n}")
    write_text(data_path(topic, "expected.json"), "{\n" + ",\n".join(parts) + "\n}\n")
