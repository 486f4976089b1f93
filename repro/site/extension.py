"""The Sphinx directive ``{generated} NAME [ARGUMENT]``, which inserts a part of a page."""

from typing import Any

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from repro.site.parts import PARTS


class Generated(SphinxDirective):
    required_arguments = 1
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        name, *arguments = self.arguments
        self.env.note_reread()
        return self.parse_text_to_nodes(PARTS[name](*arguments), allow_section_headings=True)


def setup(app: Any) -> dict[str, bool]:
    app.add_directive("generated", Generated)
    return {"parallel_read_safe": True}
