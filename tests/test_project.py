"""The files at the top of the project agree with each other and with the results."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from repro.site.readme import renewed

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_conda_and_make_install_the_same_environment():
    *packages, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    everything = f".[{','.join(PROJECT['optional-dependencies'])}]"
    assert f"python{PROJECT['requires-python']}" in packages
    assert through_pip == {"pip": ["-c constraints.txt", f"-e {everything}"]}
    assert f'-c constraints.txt -e "{everything}"' in (ROOT / "Makefile").read_text()


def test_every_requirement_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_readme_tables_are_current():
    assert renewed(README) == README, "run: python -m repro.site.upkeep readme"


def test_the_readme_links_lead_somewhere():
    targets = re.findall(r"\]\(([^)#]+)", README)
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []
