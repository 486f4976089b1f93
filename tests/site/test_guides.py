import re
import shlex
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
GUIDES = [*sorted(BOOK.glob("guides/*.md")), BOOK / "rerun.md"]


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_every_command_and_snippet_runs(cli, guide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(bash|python)\n(.*?)^```", guide.read_text(), flags=re.M | re.S)
    assert blocks
    names = {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
            continue
        for program, *arguments in (shlex.split(line, comments=True) for line in code.splitlines()):
            assert program == "repro"
            ran = cli(*arguments)
            assert ran.code == 0, ran.err
            for option in {"--out", "--plot"} & set(arguments):
                assert Path(arguments[arguments.index(option) + 1]).exists()
