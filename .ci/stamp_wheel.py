"""A build hook that writes into a wheel the commit that it was built from."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Stamp(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable" or not Path(self.root, ".git").exists():
            return
        try:
            commit = self._git("rev-parse", "HEAD")
            changes = self._git("status", "--porcelain", "--untracked-files=no")
        except (OSError, subprocess.CalledProcessError):
            return
        stamp = Path(self._scratch.name, "built-from.txt")
        stamp.write_text(commit + ("changed\n" if changes else ""), encoding="utf-8")
        build_data["force_include"][str(stamp)] = "repro/built-from.txt"

    def finalize(self, *_: Any) -> None:
        self._scratch.cleanup()

    def _git(self, *arguments: str) -> str:
        return subprocess.check_output(["git", *arguments], cwd=self.root, text=True)
