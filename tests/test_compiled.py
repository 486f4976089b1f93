import subprocess
import sys

KERNEL = (
    "from repro.compiled import kernel\n{imports}\n@kernel\ndef {name}():\n    return {value}\n"
)


def test_a_cached_kernel_follows_a_change_to_its_callee(tmp_path):
    caller = KERNEL.format(imports="from inner import inner", name="outer", value="inner()")
    (tmp_path / "outer.py").write_text(caller)
    for value in (1, 22):
        (tmp_path / "inner.py").write_text(KERNEL.format(imports="", name="inner", value=value))
        program = [sys.executable, "-c", "from outer import outer; print(outer())"]
        assert int(subprocess.check_output(program, cwd=tmp_path)) == value
        assert list(tmp_path.glob("__pycache__/outer*.nbi"))
