"""Each grave erratum has a proof that stands alone, uses the paper's numbers, and can fail.

A topic's module here holds ``CORRECTIONS``: for each claim, the replacements in its proof that
correct the printed value or statement.
"""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from repro._support.topics import TOPICS
from repro.ledger import published
from repro.ledger.entries import read_expectations

FOLDER = Path(__file__).parents[2] / "book" / "proofs"
PROOFS = sorted(FOLDER.glob("*.py"))
each_proof = pytest.mark.parametrize("proof", PROOFS, ids=lambda file: file.stem)


def run_alone(source, folder):
    """Isolated, and without site-packages, so that only the standard library can be imported."""
    (folder / "proof.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-I", "-S", "proof.py"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("topic", TOPICS)
def test_the_proofs_are_those_of_the_grave_errata(topic):
    grave = {
        f"{topic}.{name}"
        for claims in read_expectations(topic).values()
        for name, expected in claims.items()
        if expected.get("weight") in ("number", "conclusion")
    }
    assert {file.stem for file in FOLDER.glob(f"{topic}.*.py")} == grave


@each_proof
def test_it_holds_and_prints_its_argument(proof, tmp_path):
    ran = run_alone(proof.read_text(encoding="utf-8"), tmp_path)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert len(ran.stdout.splitlines()) >= 3
    # A console or a pipe on Windows may not take anything else.
    assert ran.stdout.isascii()


@each_proof
def test_its_numbers_are_the_published_ones(proof):
    topic = proof.stem.partition(".")[0]
    (quoted,) = (
        ast.literal_eval(node.value)
        for node in ast.parse(proof.read_bytes()).body
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "PRINTED"
    )
    assert quoted
    assert quoted == {place: published(topic, place[0])[place[1:]].text for place in quoted}


@each_proof
def test_it_fails_once_the_paper_is_corrected(proof, tmp_path):
    topic, _, claim = proof.stem.partition(".")
    source = proof.read_text(encoding="utf-8")
    for printed, corrected in import_module(f"tests.proofs.{topic}").CORRECTIONS[claim].items():
        assert printed in source
        source = source.replace(printed, corrected)
    ran = run_alone(source, tmp_path)
    assert ran.returncode == 1
    assert "Traceback" not in ran.stderr
    assert "Error" not in ran.stderr
