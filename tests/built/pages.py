"""The pages of the built site, and what they should say."""

from functools import cache

from bs4 import BeautifulSoup
from sphinx_external_toc.parsing import parse_toc_yaml

from repro._support.topics import TOPICS
from repro.ledger.entries import read_expectations
from tests.built.environments import ROOT

SITE = ROOT / "_build" / "html"
PAGES = list(parse_toc_yaml(ROOT / "_toc.yml"))
NOTEBOOKS = [page for page in PAGES if page.startswith("notebooks/")]
EXPECTED = {
    f"{topic}.{name}": claim
    for topic in TOPICS
    for name, claim in read_expectations(topic)["quick"].items()
}


@cache
def parsed(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(file):
    return {"", *(tag["id"] for tag in parsed(file).select("[id]"))}
