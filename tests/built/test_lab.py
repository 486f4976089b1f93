"""Notebooks in the JupyterLab that ``make lab`` starts, on a copy of them."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.built

ROOT = Path(__file__).parents[2]
SLOW = 240_000
# No news, updates or extensions are fetched. The address and the token are left to the Makefile.
CONFIG = {
    "ServerApp": {"allow_root": True, "open_browser": False, "port": 0},
    "LabApp": {
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
        "news_url": None,
        "open_browser": False,
    },
}
# Cells out of view are otherwise left out of the page.
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """What the running server says of itself."""
    home, clone = tmp_path_factory.mktemp("jupyter"), tmp_path_factory.mktemp("clone")
    for folder in ("book", "notebooks", "repro"):
        shutil.copytree(ROOT / folder, clone / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "_toc.yml", clone)
    (home / "jupyter_lab_config.json").write_text(json.dumps(CONFIG), encoding="utf-8")
    for plugin, settings in SETTINGS.items():
        file = home / "lab/user-settings/@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings), encoding="utf-8")
    folders = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    variables = [f"BIN={Path(sys.executable).parent}", f"REPRO_CACHE={ROOT / '_build' / 'results'}"]
    command = ["make", "-f", ROOT / "Makefile", "lab", *variables]
    with subprocess.Popen(command, cwd=clone, env=os.environ | folders, process_group=0) as make:
        try:
            while not any(home.glob("jpserver-*-open.html")):
                assert make.poll() is None
                time.sleep(0.2)
            yield json.loads(next(home.glob("jpserver-*.json")).read_text(encoding="utf-8"))
        finally:
            os.killpg(make.pid, signal.SIGTERM)


@pytest.fixture(scope="module")
def address(server):
    return f"http://127.0.0.1:{server['port']}/"


@pytest.fixture
def opened(offline_page, server):
    """Opens a notebook, and gives the page once its verdicts are there."""

    def open_notebook(name):
        offline_page.set_default_timeout(SLOW)
        offline_page.goto(f"lab/tree/notebooks/{name}.ipynb?reset&token={server['token']}")
        expect(offline_page.locator(".jp-Notebook .claim").first).to_be_attached(timeout=SLOW)
        return offline_page

    return open_notebook


def test_it_listens_on_loopback_and_wants_its_token(server, offline_page):
    assert server["hostname"] == "127.0.0.1"
    assert offline_page.request.get("api/contents").status == 403


def test_a_chapter_reads_properly_before_it_is_run(opened):
    page = opened("pipeline")
    expect(page.locator(".jp-InputPlaceholder", has_text="# Set-up")).to_be_attached(timeout=SLOW)
    expect(page.locator("[data-table='table-7'] table:visible")).to_have_count(2, timeout=SLOW)
    expect(page.locator(".jp-OutputArea td mjx-container").first).to_be_attached(timeout=SLOW)
    verdict = page.locator(".claim").first
    expect(verdict.locator("a.source")).to_be_hidden()
    verdict.locator("summary").click()
    verdict.locator("a.source").click()
    expect(page.locator(".jp-FileEditor")).to_be_visible(timeout=SLOW)


def test_solutions_are_folded_and_steppers_move(opened):
    page = opened("pipeline-how-it-works")
    solution = page.locator(".jp-CodeCell", has_text="# Solution").first
    expect(solution.locator(".jp-InputPlaceholder")).to_be_attached(timeout=SLOW)
    expect(solution.locator(".jp-OutputArea:visible")).to_have_count(0)
    explanation = page.locator(".jp-MarkdownOutput details p").first
    expect(explanation).to_be_attached(timeout=SLOW)
    expect(explanation).to_be_hidden()

    chart = page.locator(".jp-RenderedVegaCommon5").first
    control, picture = chart.locator("input[type=range]"), chart.locator("canvas, svg.marks")
    control.press("Home")
    first = picture.screenshot()
    control.press("End")
    assert picture.screenshot() != first


def test_a_changed_input_changes_its_figure_which_then_says_so(opened):
    page = opened("pipeline")
    page.locator(".cm-line", has_text="hottest = 60").click()
    page.keyboard.press("Home")
    page.keyboard.press("Shift+End")
    page.keyboard.insert_text("hottest = 50")
    expect(page.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute(
        "data-status", "idle", timeout=SLOW
    )
    for command in ("Run All Above Selected Cell", "Run Selected Cell and Do not Advance"):
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text(command).click()

    expect(page.locator("[data-figure='figure-3']")).to_contain_text("your inputs", timeout=SLOW)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert page.locator(".jp-OutputArea progress").count() == 0
