"""How the site draws the two kinds of notebook output that MyST-NB cannot."""

import json
from html import escape
from pathlib import Path
from typing import Any

import vl_convert
from docutils import nodes

from repro._support.atomic import write_text
from repro.site.sliders import VEGA_LITE, VEGA_LITE_RELEASE

_EXPORTS = "window.vegaEmbed = vegaEmbed;"


class Outputs:
    """A MyST-NB renderer: pictures keep their alt text, and charts wait for ``sliders.js``."""

    mime_priority_overrides = (("html", VEGA_LITE, 1),)

    @staticmethod
    def handle_mime(renderer: Any, data: Any, inline: bool) -> list[nodes.Element] | None:
        """The nodes for one output, or None to leave it to MyST-NB.

        Args:
            renderer: MyST-NB's own renderer.
            data: The output's type, content and metadata.
            inline: Whether it stands within a line of text, which ours never do.
        """
        if data.mime_type == VEGA_LITE:
            chart = f'<div class="slider" data-chart="{escape(json.dumps(data.content))}"></div>'
            return [nodes.raw("", chart, format="html")]
        if alt := data.output_metadata.get(data.mime_type, {}).get("alt"):
            (image,) = renderer.render_image(data)
            image["alt"] = alt
            return [image]
        return None


def add_scripts(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Only a page with a chart loads Vega.

    Args:
        app: The Sphinx application.
        page: The page's name in the book.
        template: Its template, which is not used here.
        context: What the template is filled with, the page's ``body`` included.
        _: The page's document tree, which is not used here.
    """
    if 'class="slider"' in context.get("body", ""):
        for script in ("vega.js", "sliders.js"):
            app.add_js_file(script, loading_method="defer")


def write_vega(app: Any) -> None:
    bundle = vl_convert.javascript_bundle(_EXPORTS, vl_version=VEGA_LITE_RELEASE)
    # In a function, as its short names would clash with those of the theme's scripts.
    write_text(Path(app.outdir) / "_static" / "vega.js", f"(() => {{\n{bundle}\n}})();\n")
