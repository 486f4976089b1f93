import shutil

from repro.runner import fingerprint as module


def test_it_follows_the_solver_and_the_data_but_not_the_claims(tmp_path, data_copy, monkeypatch):
    shutil.copytree(
        module._SOURCES / "repro", tmp_path / "repro", ignore=shutil.ignore_patterns("__py*")
    )
    monkeypatch.setattr(module, "_SOURCES", tmp_path)

    def changes_it(file):
        before = module.fingerprint.__wrapped__("repro.papers.speed.experiments", "speed")
        file.write_bytes(file.read_bytes() + b"\n")
        return module.fingerprint.__wrapped__("repro.papers.speed.experiments", "speed") != before

    assert changes_it(tmp_path / "repro/speed/relaxation.py")
    assert changes_it(data_copy / "speed/published/table-1.csv")
    assert not changes_it(tmp_path / "repro/papers/speed/claims_speed.py")
