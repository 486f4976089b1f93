"""What every paper's verdicts must withstand."""

import csv
import re
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.ledger.entries import read_expectations
from repro.papers import paper as paper_module
from repro.papers.evidence import CACHE_VARIABLE, Evidence
from repro.papers.judging import examine
from repro.papers.paper import load_paper
from repro.runner.fits import forget_remembered
from tests.controls import Trial

AGREEING = {"reproduced", "replicated", "calibrated"}
each_topic = pytest.mark.parametrize("topic", TOPICS)


def agreeing(topic):
    """Each claim that agrees, with a profile in which it does: the quick one if it can."""
    expected = read_expectations(topic)
    return {
        name: profile
        for profile in ("full", "quick")
        for name, expectation in expected[profile].items()
        if expectation["verdict"] in AGREEING
    }


@cache
def honest(topic, profile):
    return Evidence(profile)


@pytest.mark.parametrize(
    ("topic", "name"), [(topic, name) for topic in TOPICS for name in agreeing(topic)]
)
@pytest.mark.slow
def test_a_wrong_computation_loses_the_agreement(topic, name, monkeypatch):
    (claim,) = (claim for claim in load_paper(topic).claims if claim.name == name)
    plant_fault = import_module(f"tests.controls.{topic}").CONTROLS[name]
    assert plant_fault.__doc__
    evidence = honest(topic, agreeing(topic)[name])
    # This also computes all that the claim reads, before any fault can reach the shared cache.
    assert examine(claim, evidence).verdict in AGREEING
    monkeypatch.delenv(CACHE_VARIABLE, raising=False)
    trial = Trial(monkeypatch, evidence)
    forget_remembered()
    try:
        plant_fault(trial)
        assert examine(claim, trial.evidence).verdict not in AGREEING
        if sham := trial.without_the_fault():
            assert examine(claim, sham).verdict in AGREEING, "the smaller rerun alone loses it"
    finally:
        forget_remembered()


@pytest.mark.parametrize(
    "fit", [fit for topic in TOPICS for fit in load_paper(topic).fits], ids=lambda fit: fit.id
)
def test_every_fit_can_be_made_again(fit):
    assert fit.holds()


@each_topic
def test_no_fit_is_marked_by_hand_unlisted_or_hidden_in_a_cache(topic):
    folder = Path(paper_module.__file__).with_name(topic)
    source = "\n".join(file.read_text(encoding="utf-8") for file in folder.rglob("[!.]*.py"))
    assert not re.findall(r"from functools import .*\b(?:lru_)?cache\b|\._adopted", source)
    assert not re.findall(r'(?:inputs=|Finding\(.*)"fitted"', source)
    assert len(re.findall(r"\bFit\(", source)) == len(load_paper(topic).fits)


@each_topic
def test_three_to_five_conclusions_are_decided_by_real_claims(topic):
    paper = load_paper(topic)
    assert 3 <= len(paper.conclusions) <= 5
    for conclusion in paper.conclusions:
        assert conclusion.claims
        assert set(conclusion.claims) <= {claim.name for claim in paper.claims if not claim.own}


@each_topic
def test_every_theorem_has_a_claim_or_a_reason(topic):
    names = {claim.name for claim in load_paper(topic).claims}
    with data_path(topic, "coverage.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    theory = [row for row in rows if re.match("Theorem|Proposition|Lemma|Corollary", row["item"])]
    assert theory
    assert all(row["claims"] or row["note"] for row in theory)
    assert {name for row in rows for name in row["claims"].split()} <= names


@each_topic
def test_whatever_is_unsettled_has_a_question_for_the_authors(topic):
    findings = {c.name: examine(c, honest(topic, "quick")) for c in load_paper(topic).claims}
    unsettled = {"calibrated", "differs", "untestable"}
    assert [n for n, f in findings.items() if f.verdict in unsettled and not f.question] == []
    # These words go into a letter that is addressed to the authors.
    words = [f"{f.note} {f.question} {f.proof}" for f in findings.values()]
    words += [conclusion.remark for conclusion in load_paper(topic).conclusions]
    assert [text for text in words if re.search(r"\bauthors?\b", text)] == []
