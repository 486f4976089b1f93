"""The wheel without extras, in a new environment outside the checkout."""

import json
import os
import subprocess
import sys

import pytest

from repro._support.topics import TOPICS
from repro.runner.release import release
from tests.built.environments import ROOT, new_environment

pytestmark = pytest.mark.built


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs ``repro`` from an installation in which nothing can be cached."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, ROOT], check=True)
    scripts = new_environment(folder, "-c", ROOT / "constraints.txt", *folder.glob("*.whl"))
    # A file in the cache folder's place stops root too, whom permissions would not.
    for cache in folder.glob("env/**/site-packages/repro/**/__pycache__"):
        cache.rename(cache.with_name("moved"))
        cache.touch()

    def run(*arguments, home=folder):
        environment = {"PATH": os.defpath, "HOME": str(home), "USERPROFILE": str(home)}
        # Python cannot start on Windows without this.
        environment["SYSTEMROOT"] = os.environ.get("SYSTEMROOT", "")
        command = [scripts / "repro", *arguments]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize("topic", TOPICS)
def test_example_and_solve(installed, topic):
    assert installed("example", topic, topic).returncode == 0
    ran = installed(
        "solve", topic, topic, "--json", "--out", f"{topic}.xlsx", "--plot", f"{topic}.png"
    )
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout)["status"] in ("optimal", "feasible")


def test_verify(installed):
    ran = installed("verify", "--json")
    assert ran.returncode == 0, ran.stderr
    assert {claim["topic"] for claim in json.loads(ran.stdout)["claims"]} == set(TOPICS)


def test_with_no_writable_cache_and_no_extra(installed):
    installed("example", "speed", "route")
    assert installed("solve", "speed", "route", home=os.devnull).returncode == 0
    ran = installed("solve", "speed", "route", "--method", "cvxpy")
    assert (ran.returncode, "[peers]" in ran.stderr) == (2, True)


def test_the_report_knows_its_commit(installed, tmp_path):
    report = tmp_path / "report.html"
    assert installed("verify", "speed.table-2-times", "--report", report).returncode == 0
    assert (release().commit or "Not known") in report.read_text(encoding="utf-8")
