"""The Binder and Colab buttons, in a book of one notebook with the real configuration."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from tests.built.environments import ROOT

pytestmark = pytest.mark.built

PUBLISHED = [
    "https://mybinder.org/v2/gh/owner/book/launch?urlpath=lab/tree/notebooks/one.ipynb",
    "https://colab.research.google.com/github/owner/book/blob/launch/notebooks/one.ipynb",
]


@pytest.mark.parametrize(("repository", "links"), [("", []), ("owner/book", PUBLISHED)])
def test_only_a_published_site_has_them(tmp_path, repository, links):
    # Whatever its folder is called, the build leaves out pages that the contents do not name.
    tmp_path /= "[review] book"
    shutil.copytree(ROOT / "book", tmp_path / "book", ignore=shutil.ignore_patterns("*.md"))
    shutil.copy(ROOT / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: notebooks/one\n", encoding="utf-8")
    (tmp_path / "notebooks").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# One")])
    nbformat.write(notebook, tmp_path / "notebooks" / "one.ipynb")
    nbformat.write(notebook, tmp_path / "notebooks" / "one-Copy1.ipynb")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "--quiet", tmp_path]
    subprocess.run(command, env=os.environ | {"BOOK_REPOSITORY": repository}, check=True)

    html = (tmp_path / "_build/html/notebooks/one.html").read_text(encoding="utf-8")
    buttons = BeautifulSoup(html, "html.parser").select(".dropdown-launch-buttons a")
    assert [button["href"] for button in buttons] == links
    assert [page.name for page in (tmp_path / "_build/html/notebooks").iterdir()] == ["one.html"]
