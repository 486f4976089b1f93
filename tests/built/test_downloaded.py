"""The notebooks from the site's download button, beside the wheel with the extra ``notebooks``."""

import os
import shutil
import subprocess
import sys

import pytest

from repro._support.topics import TOPICS
from repro.site.notebook_files import SUFFIXES
from tests.built.environments import ROOT, new_environment

pytestmark = pytest.mark.built


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    # nbclient stands in for the reader's Jupyter.
    return new_environment(
        folder, "-c", ROOT / "constraints.txt", f"{wheel}[notebooks]", "nbclient"
    )


@pytest.mark.parametrize("topic", [*TOPICS, "own-method"])
def test_it_runs(scripts, topic, tmp_path):
    for notebook in (ROOT / "_build/html/_sources/notebooks").glob(f"{topic}*.ipynb"):
        shutil.copy(notebook, tmp_path)
    environment = {
        "PATH": f"{scripts}{os.pathsep}{os.defpath}",
        "HOME": str(tmp_path),
        # The results of `make book` spare minutes. The first chapter computes its own.
        "REPRO_CACHE": "" if topic == TOPICS[0] else str(ROOT / "_build" / "results"),
    }
    command = [scripts / "jupyter-execute", *sorted(tmp_path.glob("*.ipynb"))]
    assert len(command) - 1 == (len(SUFFIXES) if topic in TOPICS else 1)
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
