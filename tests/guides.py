"""Follows a guide as a reader would."""

import re
import shlex
from pathlib import Path


def follow(guide, cli):
    """Run its shell commands and its Python, in order, in the current folder."""
    text = guide.read_text(encoding="utf-8")
    blocks = re.findall(r"^```(bash|python)\n(.*?)^```", text, flags=re.M | re.S)
    assert blocks
    names = {}
    for language, code in blocks:
        if language == "python":
            if file := re.match(r"# (\w+\.py)\b", code):
                Path(file[1]).write_text(code, encoding="utf-8")
            exec(code, names)
            continue
        for program, *arguments in (shlex.split(line, comments=True) for line in code.splitlines()):
            assert program == "repro"
            ran = cli(*arguments)
            assert ran.code == 0, ran.err
            for option in {"--out", "--plot"} & set(arguments):
                assert Path(arguments[arguments.index(option) + 1]).exists()
