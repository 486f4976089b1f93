"""The book's Sphinx extension.

The directive ``{generated} NAME [ARGUMENT]...`` inserts a part of a page that only the site has.
"""

import os
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.core.render import load_mime_renders
from sphinx.util.docutils import SphinxDirective

from repro import tables
from repro._support.topics import TOPICS
from repro.runner.release import release
from repro.site import (
    downloads,
    errata_parts,
    finishing,
    front_parts,
    guide_parts,
    ledger_parts,
    outputs,
    search,
    source_pages,
)

_PARTS: list[Callable[..., str]] = [
    errata_parts.errata,
    errata_parts.greeting,
    errata_parts.to_authors,
    front_parts.picture,
    front_parts.scoreboard,
    front_parts.standings,
    guide_parts.api,
    ledger_parts.coverage,
    ledger_parts.ledger,
    ledger_parts.ledger_filter,
    ledger_parts.records,
]
# Sphinx calls handlers in the order of these numbers. The contents are read at 900, and the theme
# makes its buttons at 501.
_AFTER_CONTENTS, _AFTER_BUTTONS = 901, 502


class Generated(SphinxDirective):
    required_arguments = 1
    optional_arguments = 2

    def run(self) -> list[nodes.Node]:
        name, *arguments = self.arguments
        self.env.note_reread()
        text = {part.__name__: part for part in _PARTS}[name](*arguments)
        return self.parse_text_to_nodes(text, allow_section_headings=True)


def _add_launch_buttons(app: Any, config: Any) -> None:
    """The workflow names the repository when it publishes, and makes the branch that they open."""
    if repository := os.environ.get("BOOK_REPOSITORY"):
        config.html_theme_options |= {
            "repository_url": f"https://github.com/{repository}",
            "repository_branch": "launch",
            "launch_buttons": {
                "binderhub_url": "https://mybinder.org",
                "colab_url": "https://colab.research.google.com",
                "notebook_interface": "jupyterlab",
            },
        }


def _follow_the_system_theme(app: Any, config: Any) -> None:
    """With no default, the theme logs an error on a reader's first visit."""
    config.html_context.setdefault("default_mode", "auto")


def _name_the_release(app: Any, config: Any) -> None:
    config.html_theme_options["extra_footer"] = f"<p>Made by {escape(str(release()))}.</p>"


def _build_only_the_contents(app: Any, config: Any) -> None:
    """Jupyter Book's own option for this reads square brackets in the book's path as a pattern."""
    pages = config.external_site_map
    config.include_patterns = [f"{page}{suffix}" for page in pages for suffix in (".md", ".ipynb")]


def _write_files(app: Any, error: Exception | None) -> None:
    if error is not None:
        return
    site, pages = Path(app.outdir), app.env.found_docs
    outputs.write_vega(app)
    search.write_index(site, (page for page in app.config.external_site_map if page in pages))
    for topic in TOPICS:
        if Path(app.srcdir, "notebooks", f"{topic}.ipynb").exists():
            downloads.write(topic, site)
    if "book/ledger" in pages:
        tables.write({"ledger": ledger_parts.ledger_table()}, site / "book")


def setup(app: Any) -> dict[str, bool]:
    app.add_directive("generated", Generated)
    app.connect("config-inited", _add_launch_buttons)
    app.connect("config-inited", _follow_the_system_theme)
    app.connect("config-inited", _name_the_release)
    app.connect("config-inited", _build_only_the_contents, priority=_AFTER_CONTENTS)
    # An entry point would do this to every book that is built beside the package.
    load_mime_renders().append(outputs.Outputs)
    app.connect("html-page-context", outputs.add_scripts)
    app.connect("html-page-context", source_pages.point_at_lines)
    app.connect("html-page-context", finishing.finish, priority=_AFTER_BUTTONS)
    app.connect("html-collect-pages", source_pages.pages)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True}
