"""Which release of the project this is: in a clone, in a download without git, or in a wheel."""

import re
import subprocess
from base64 import urlsafe_b64encode
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib.metadata import distributions
from pathlib import Path

import repro
from repro._support import datafiles

_PACKAGE = Path(__file__).parents[1]
# The build of a wheel writes the first file, and `git archive` fills in the second.
_STAMPS = ("built-from.txt", "archived-from.txt")


@dataclass(frozen=True)
class Release:
    """As text, it reads ``repro 0.2.0, commit 1a2b3c4``.

    Attributes:
        version: The package's version.
        commit: The full hash of the commit, or None if this copy does not know it.
        changed: Whether a file differs from that commit, or None if that cannot be told.
    """

    version: str
    commit: str | None
    changed: bool | None

    def __str__(self) -> str:
        commit = f", commit {self.commit[:7]}" if self.commit else ""
        return f"repro {self.version}{commit}{', with changes' if self.changed else ''}"


@cache
def release(package: Path = _PACKAGE) -> Release:
    """The release of the package in a folder, which by default is this one."""
    # A wheel may be installed inside someone else's clone, so git is not left to search upwards.
    if (package.parent / ".git").exists() and (package.parent / "pyproject.toml").exists():
        with suppress(OSError, subprocess.SubprocessError):
            changes = _git(package, "status", "--porcelain", "--untracked-files=no")
            return Release(repro.__version__, _git(package, "rev-parse", "HEAD"), bool(changes))
    files = (package / name for name in _STAMPS)
    stamp = " ".join(file.read_text(encoding="utf-8") for file in files if file.exists())
    commit = re.search(r"\b[0-9a-f]{40,}\b", stamp)
    changed = "changed" in stamp or _changed_since_installed(package)
    return Release(repro.__version__, commit[0] if commit else None, changed)


def content_digest() -> str:
    """A digest of the source and the data. It is the same in a clone, a download and a wheel."""
    digest = sha256()
    for folder, patterns in ((_PACKAGE, ["*.py"]), (datafiles.ROOT, ["*.csv", "*.json"])):
        files = (file for each in patterns for file in datafiles.files_below(folder, each))
        for name in sorted(file.relative_to(folder).as_posix() for file in files):
            content = (folder / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + sha256(content).digest())
    return digest.hexdigest()[:16]


def _git(package: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]
    done = subprocess.run(command, cwd=package.parent, capture_output=True, check=True, timeout=30)
    return done.stdout.decode(errors="replace").strip()


def _changed_since_installed(package: Path) -> bool | None:
    """An installed wheel lists a checksum for each of its files."""
    for installed in distributions(name="transport-repro", path=[str(package.parent)]):
        files = [file for file in installed.files or () if file.parts[0] == package.name]
        sums = {package.parent / file: file.hash.value for file in files if file.hash}
        if sums:
            return any(_checksum(file) != listed for file, listed in sums.items())
    return None


def _checksum(file: Path) -> str:
    return urlsafe_b64encode(sha256(file.read_bytes()).digest()).decode().rstrip("=")
