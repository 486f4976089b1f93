from pathlib import Path

import pytest

from repro import pipeline


@pytest.fixture
def case():
    """Read one of the shared cases by name."""
    return lambda name: pipeline.read(Path(__file__).parents[1] / "cases" / "pipeline" / name)
