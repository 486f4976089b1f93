import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import repro

pytestmark = pytest.mark.slow

KERNEL = (
    "from repro._support.compiled import kernel\n{imports}\n"
    "@kernel\ndef {name}():\n    return {value}\n"
)


def test_a_cached_kernel_follows_a_change_to_its_callee(tmp_path):
    caller = KERNEL.format(imports="from inner import inner", name="outer", value="inner()")
    (tmp_path / "outer.py").write_text(caller)
    for value in (1, 22):
        (tmp_path / "inner.py").write_text(KERNEL.format(imports="", name="inner", value=value))
        program = [sys.executable, "-c", "from outer import outer; print(outer())"]
        assert int(subprocess.check_output(program, cwd=tmp_path)) == value
    again = "from outer import outer; outer(); print(sum(outer.stats.cache_hits.values()))"
    assert int(subprocess.check_output([sys.executable, "-c", again], cwd=tmp_path)) == 1


def emptied(content):
    return b""


def with_a_hole(content):
    """It still unpickles, but the start of its machine code is gone."""
    return content[:300] + bytes(600) + content[900:]


@pytest.mark.parametrize(
    ("damaged", "damage"), [("*.nbi", emptied), ("*.nbc", emptied), ("*.nbc", with_a_hole)]
)
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, damaged, damage):
    (tmp_path / "one.py").write_text(KERNEL.format(imports="", name="one", value=1), "utf-8")
    program = [sys.executable, "-c", "from one import one; print(one())"]
    subprocess.check_call(program, cwd=tmp_path)
    (file,) = (tmp_path / "__pycache__").glob(damaged)
    file.write_bytes(broken := damage(file.read_bytes()))
    assert int(subprocess.check_output(program, cwd=tmp_path)) == 1
    assert file.read_bytes() != broken


def test_code_left_from_an_earlier_version_is_not_run(tmp_path):
    """A full disk can take the new index, and refuse the new code."""
    program = [sys.executable, "-B", "-c", "from one import one; print(one())"]
    code = []
    for value in (1, 22):
        (tmp_path / "one.py").write_text(KERNEL.format(imports="", name="one", value=value))
        subprocess.check_call(program, cwd=tmp_path)
        (file,) = (tmp_path / "__pycache__").glob("*.nbc")
        code.append(file.read_bytes())
    file.write_bytes(code[0])
    assert int(subprocess.check_output(program, cwd=tmp_path)) == 22


def test_a_kernel_follows_a_callee_in_another_folder_of_its_topic(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(Path(repro.__file__).parent, tmp_path / "repro", ignore=ignored)
    caller, callee = package / "topic/ours/outer.py", package / "topic/parts/inner.py"
    for file in (caller, callee):
        file.parent.mkdir(parents=True)
    imports = "from repro.topic.parts.inner import inner"
    caller.write_text(KERNEL.format(imports=imports, name="outer", value="inner()"))
    program = [sys.executable, "-c", "from repro.topic.ours.outer import outer; print(outer())"]
    for value in (1, 22):
        callee.write_text(KERNEL.format(imports="", name="inner", value=value))
        assert int(subprocess.check_output(program, cwd=tmp_path)) == value
