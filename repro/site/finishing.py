"""Adds to a built page what only the site can offer.

A notebook's stored output must read in JupyterLab and on GitHub, where there are no downloads and
no ledger. So it only marks the places, and the functions here fill them in.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from sphinx.util import logging

from repro._support.topics import TOPICS
from repro.site import downloads, places

# Gives the address of a path from the site's root, as seen from the page being finished.
Address = Callable[[str], str]

_CLAIM = re.compile(r'<span data-claim="([^"]+)">(.*?)</span>', flags=re.S)
_DOWNLOADS = re.compile(r'<p class="legend" data-downloads="(\S+) ([^"]+)">')
_VERDICT = re.compile(r'(<details class="claim" id="([^"]+)".*?)</summary>', flags=re.S)
_COUNTS = re.compile(r'<p class="counts">.*?</p>', flags=re.S)


def finish(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Fill in the marked places of a page, as Sphinx is about to write it.

    Args:
        app: The Sphinx application.
        page: The page's name in the book.
        template: Its template, which is not used here.
        context: What the template is filled with, the page's ``body`` included.
        _: The page's document tree, which is not used here.
    """
    if page not in app.env.found_docs:
        return

    def address(path: str) -> str:
        # Sphinx gives "#" for the page itself, and our links add an anchor of their own.
        return context["pathto"](path, resource=True).removesuffix("#")

    body = _with_claim_links(context["body"], address, page)
    body = _with_downloads(body, address)
    body = _VERDICT.sub(lambda found: f"{found[1]}{permalink(found[2])}</summary>", body)
    if (topic := page.removeprefix("notebooks/")) in TOPICS:
        body = _COUNTS.sub(lambda found: found[0] + _further_reading(topic, address), body)
    context["body"] = _with_solutions_folded(body)
    if "```{" in Path(app.env.doc2path(page)).read_text(encoding="utf-8"):
        _drop_source_button(context)


def permalink(identity: str) -> str:
    return f'<a class="permalink" href="#{identity}" aria-label="A link to this claim">link</a>'


def _with_claim_links(body: str, address: Address, page: str) -> str:
    """Link the words that are marked with a claim's id to the notebook that shows it.

    Args:
        body: The page's HTML.
        address: Turns a path in the site into a link from this page.
        page: Its name, for the warning if no notebook shows the claim.
    """

    def linked(found: re.Match[str]) -> str:
        if found[1] not in places.of_claims():
            logging.getLogger(__name__).warning("no notebook shows %s", found[1], location=page)
            return found[2]
        notebook, anchor = places.of_claims()[found[1]]
        return f'<a href="{address(f"{notebook}.html")}#{anchor}">{found[2]}</a>'

    return _CLAIM.sub(linked, body)


def _with_downloads(body: str, address: Address) -> str:
    def offered(found: re.Match[str]) -> str:
        files = downloads.files_of(found[1], found[2]).items()
        links = ", ".join(f'<a href="{address(path)}" download>{text}</a>' for text, path in files)
        return f'{found[0]}<span class="downloads">Download: {links}. </span>'

    return _DOWNLOADS.sub(offered, body)


def _further_reading(topic: str, address: Address) -> str:
    verdicts = f'<a href="{address("book/method.html")}#the-verdicts">what each verdict means</a>'
    ledger = f'<a href="{address("book/ledger.html")}?paper={topic}">all its claims in one list</a>'
    letter = f'<a href="{address(f"book/authors/{topic}.html")}">our page for its authors</a>'
    return f'<p class="legend">See {verdicts}, {ledger}, and {letter}.</p>'


def _with_solutions_folded(body: str) -> str:
    """Move each solution's code and output into the fold that holds its explanation."""
    if "tag_solution" not in body:
        return body
    page = BeautifulSoup(body, "html.parser")
    for cell in page.select(".cell.tag_solution"):
        if fold := cell.find_previous_sibling("details"):
            fold["class"] = "solution"
            fold.append(cell)
    return str(page)


def _drop_source_button(context: dict[str, Any]) -> None:
    """The source of a generated page is only the directive that generates it."""
    for group in context.get("header_buttons", ()):
        if "buttons" in group:
            group["buttons"] = [
                button for button in group["buttons"] if button["label"] != "download-source-button"
            ]
