"""The index that ``book/_static/searchtools.js`` searches: the whole text of every section.

Sphinx's own index drops short words and numbers, and knows only pages. A reader of this book looks
for "Table 7" or "6.83%", and wants the section.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag

from repro._support.atomic import write_text

_UNREAD = ".headerlink, .permalink, .dot, .math, .downloads, .toctree-wrapper, script, style, form"
_BLOCKS = ["p", "td", "th", "li", "dt", "dd", "div", "br", "summary"]
# These repeat what the notebooks say, so each of their claims is found after the sections.
_LISTS_OF_CLAIMS = ("book/ledger", "book/errata")


def write_index(site: Path, pages: Iterable[str]) -> None:
    """``pages`` come in the book's order, which decides between equally good hits."""
    found = [
        passage
        for page in pages
        for passage in passages(page, (site / f"{page}.html").read_text(encoding="utf-8"))
    ]
    index = json.dumps(found, ensure_ascii=False, separators=(",", ":"))
    write_text(site / "_static" / "passages.js", f"Search.answer({index});\n")


def passages(page: str, html: str) -> Iterator[dict[str, Any]]:
    """Each section of a built page without its subsections, and each claim of a list of them."""
    article = BeautifulSoup(html[html.find("<article") : html.rfind("</article>")], "html.parser")
    for unread in article.select(_UNREAD):
        unread.extract()
    for block in article.find_all(_BLOCKS):
        block.append(" ")
    common = {"page": page, "title": _text(article.find("h1"))}
    claims = [c.extract() for c in article.select(".claim[id]")] if page in _LISTS_OF_CLAIMS else []
    sections = [section.extract() for section in article.select("section[id]")]
    for section in sections:
        shown = section.select("[data-table], [data-figure]")
        names = (str(item.get("data-table") or item["data-figure"]) for item in shown)
        # A hit's excerpt is of the first match, which should be in the prose if it can be.
        section.extend(section.select(".cell_input"))
        heading = section.find(["h1", "h2", "h3", "h4", "h5", "h6"])
        yield common | {
            "id": section["id"],
            "heading": _text(heading and heading.extract()),
            "shows": [name.replace("-", " ") for name in names],
            "text": _text(section),
        }
    for claim in claims:
        heading = claim.select_one(".place")
        yield common | {"id": claim["id"], "claim": _text(heading), "text": _text(claim)}


def _text(element: Tag | None) -> str:
    return " ".join(element.get_text().split()) if element else ""
