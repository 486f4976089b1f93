import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from tests.built.pages import SITE

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "google-chrome", "chromium-browser")))
    program = next(found, None)
    assert program, "install Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    """Of the built site, served on loopback."""
    assert SITE.exists(), "run: make book"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(offline_page):
    """It also fails on a missing file, and on a script's error."""
    faults = []
    offline_page.on("response", lambda got: got.status >= 400 and faults.append(got.url))
    offline_page.on("pageerror", lambda error: faults.append(str(error)))
    yield offline_page
    assert [fault for fault in faults if not fault.endswith("favicon.ico")] == []


@pytest.fixture
def offline_page(browser, address):
    """A page of the module's ``address``, which blocks any outside request and fails on one."""
    outside = []
    page = browser.new_page(base_url=address, viewport={"width": 1400, "height": 900})
    # A long page with mathematics loads slowly on a machine that is busy with other tests.
    page.set_default_timeout(120_000)
    page.route(
        lambda url: not url.startswith(address),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    page.close()
    assert outside == []
