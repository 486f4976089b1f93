import math
import shutil
import subprocess
from base64 import urlsafe_b64encode
from hashlib import sha256
from pathlib import Path

import pytest
import yaml

import repro
from repro.runner import machine
from repro.runner.release import Release, release

ROOT = Path(__file__).parents[2]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000\n"}, 1.5),
        ("0::/", {"cpu.max": "max 100000\n"}, math.inf),
        ("0::/pod/app", {"pod/cpu.max": "100000 100000", "pod/app/cpu.max": "max 100000"}, 1),
        ("1:cpu:/outer", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
    ],
)
def test_a_containers_quota_is_found(tmp_path, groups, files, quota):
    write(tmp_path, {"proc/self/cgroup": groups})
    write(tmp_path / "sys/fs/cgroup", files)
    assert machine.cpu_quota(tmp_path) == quota


def test_the_quota_limits_the_cores(monkeypatch, tmp_path):
    assert machine.cpu_quota(tmp_path) == math.inf
    monkeypatch.setattr(machine, "cpu_quota", lambda: 0.5)
    assert machine.cores() == 1


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_and_its_download_know_their_commit(tmp_path):
    clone, stamp = tmp_path / "clone", "repro/archived-from.txt"
    attributes = (ROOT / ".gitattributes").read_text(encoding="utf-8")
    write(clone, {stamp: "$Format:%H$", ".gitattributes": attributes, "pyproject.toml": ""})

    def git(*arguments):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *arguments]
        return subprocess.check_output(command, cwd=clone, text=True).strip()

    git("init", "-q")
    git("add", ".")
    git("commit", "-qm", "Begin", "--no-gpg-sign")
    commit, fresh = git("rev-parse", "HEAD"), release.__wrapped__
    assert fresh(clone / "repro") == Release(repro.__version__, commit, False)
    git("archive", "-o", tmp_path / "download.zip", "HEAD")
    shutil.unpack_archive(tmp_path / "download.zip", clone / "download")
    assert fresh(clone / "download/repro") == Release(repro.__version__, commit, None)
    write(clone, {"pyproject.toml": "# changed"})
    assert str(fresh(clone / "repro")).endswith(f", commit {commit[:7]}, with changes")


def test_a_wheel_knows_its_commit_and_whether_it_was_edited(tmp_path):
    fresh, package = release.__wrapped__, tmp_path / "repro"
    assert str(fresh(package)) == f"repro {repro.__version__}"
    checksum = urlsafe_b64encode(sha256(b"x = 1").digest()).decode().rstrip("=")
    listed = {"METADATA": "Name: transport-repro", "RECORD": f"repro/a.py,sha256={checksum},5"}
    write(tmp_path / "transport_repro-1.dist-info", listed)
    write(package, {"a.py": "x = 1", "built-from.txt": "a" * 40})
    assert fresh(package) == Release(repro.__version__, "a" * 40, False)
    write(package, {"a.py": "x = 2"})
    assert fresh(package).changed


def test_the_citation_names_the_project_and_its_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert {"cff-version", "message", "title", "authors"} <= citation.keys()
    assert citation["version"] == repro.__version__
    assert [list(author) for author in citation["authors"]] == [["name"]]
