from pathlib import Path

import pytest

from repro.site import stored_parts
from tests.guides import follow

BOOK = Path(__file__).parents[2] / "book"
GUIDES = [*sorted(BOOK.glob("guides/*.md")), BOOK / "rerun.md"]


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_every_command_and_snippet_runs(cli, guide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(guide, cli)


@pytest.mark.parametrize("page", stored_parts.pages(), ids=lambda page: page.stem)
def test_the_generated_parts_of_a_page_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert stored_parts.renewed(text) == text, "run: python -m repro.site.upkeep pages"


@pytest.mark.parametrize("page", [*GUIDES, BOOK / "benchmarks.md"], ids=lambda page: page.stem)
def test_a_page_for_users_reads_without_the_site(page):
    assert "```{" not in page.read_text(encoding="utf-8")
