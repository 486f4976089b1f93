"""Gives the site a page for each source file and proof that it links to, and points the links."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from repro.papers.paper import load_paper
from repro.site import sources

_LINK = re.compile(r'href="\.\./(repro/[^"]+)\.py" data-source="([^"]+)"')
_PROOF_LINK = re.compile(r'class="proof" href="\.\./(book/proofs/[^"]+)\.py"')
_linked: set[str] = set()


def point_at_lines(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Point a page's links to source files and proofs at the site's pages for them.

    Args:
        app: The Sphinx application.
        page: The page's name in the book.
        template: Its template, which is not used here.
        context: What the template is filled with, the page's ``body`` included.
        _: The page's document tree, which is not used here.
    """

    def pointed(link: re.Match[str]) -> str:
        stem, line = link[1], sources.line_of(_named(link[2]))
        _linked.add(stem)
        return (
            f'href="{context["pathto"](f"source/{stem}")}#line-{line}" '
            f'title="{stem}.py, line {line}"'
        )

    def to_page(link: re.Match[str]) -> str:
        return f'class="proof" href="{context["pathto"](link[1])}"'

    if "body" in context:
        context["body"] = _PROOF_LINK.sub(to_page, _LINK.sub(pointed, context["body"]))


def _named(name: str) -> Any:
    """What ``claim ID``, ``fit ID`` or the dotted name of some code stands for."""
    kind, _, identity = name.partition(" ")
    if not identity:
        return resolve_name(name)
    paper = load_paper(identity.partition(".")[0])
    if kind == "fit":
        return {fit.id: fit for fit in paper.fits}[identity]
    return {f"{paper.topic}.{claim.name}": claim for claim in paper.claims}[identity]


def pages(app: Any) -> Iterator[tuple[str, dict[str, str], str]]:
    for stem in sorted(_linked):
        yield f"source/{stem}", _listing(app, sources.PACKAGE_PARENT, f"{stem}.py"), "page.html"
    for proof in sorted(Path(app.srcdir, "book", "proofs").glob("*.py")):
        copy = Path(app.outdir, "book", "proofs", proof.name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(proof, copy)
        opening = (
            f'<p><a href="{proof.name}" download>Download this proof</a>, and run it with '
            f"<code>python -I -S {proof.name}</code>. It needs nothing but Python itself. "
            "It prints its argument, and exits with 0 only if the contradiction holds.</p>"
        )
        listing = _listing(app, proof.parent, proof.name, opening)
        yield f"book/proofs/{proof.stem}", listing, "page.html"


def _listing(app: Any, folder: Path, name: str, opening: str = "") -> dict[str, str]:
    """The title and the body of a page that lists a file with numbered lines.

    Args:
        app: The Sphinx application, which highlights the code.
        folder: Where ``name`` starts from.
        name: The file's path, which is the page's title too.
        opening: HTML to stand above the code.
    """
    code = app.builder.highlighter.highlight_block(
        (folder / name).read_text(encoding="utf-8"), "python", linenos="inline", linespans="line"
    )
    body = f'<h1 class="file">{name}</h1>\n{opening}<div class="source-file">{code}</div>'
    return {"title": name, "body": body}
