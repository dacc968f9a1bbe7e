import html
import os
import re
import time

import pytest
from playwright.sync_api import sync_playwright
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from dashboard import desk
from solver.storage import Store
from tests.dashboard.browser_driver import PATIENCE_S, ROOT, Screen, Server, launch
from tests.dashboard.gate import Gate
from tests.dashboard.small_voyages import numbered_voyage


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        if not (chromium := launch(playwright)):
            why = "No Chromium: set RIVERSTOW_CHROMIUM, or run `playwright install chromium`"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(why)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def screen(browser, server):
    tab = Screen(browser, server)
    yield tab
    tab.page.context.close()
    assert tab.outside_requests == []


class Tab:
    """The app without a browser. It fails a test on any error that the app did not expect."""

    def __init__(self, wait=True, **address):
        self.app = AppTest.from_file(ROOT / "dashboard" / "app.py", default_timeout=PATIENCE_S)
        self._files = {}
        self.app.query_params.update(address)
        self.run(wait)

    def run(self, wait=True):
        """Run the page, and again as a browser would for as long as it shows a solve."""
        deadline = time.monotonic() + PATIENCE_S
        self.app.run()
        while wait and re.search("Planning…|Looking for", self.text):
            assert time.monotonic() < deadline
            time.sleep(0.05)
            self.app.run()
        assert not self.app.exception
        assert "Something went wrong" not in self.text
        return self

    def press(self, key, wait=True):
        self.app.button(key).click()
        return self.run(wait)

    def field(self, kind, label, at=0):
        return [each for each in getattr(self.app, kind) if each.label == label][at]

    def fill(self, kind, label, value, at=0):
        self.field(kind, label, at).set_value(value)
        return self.run()

    def pick(self, label, start, at=0):
        options = self.field("selectbox", label, at).options
        index = next(i for i, option in enumerate(options) if option.startswith(start))
        return self.fill("selectbox", label, index, at)

    def open_tab(self, label):
        own = self.app.session_state["tab"]
        if not own.dialog:
            own.details, key = True, "panels"
        elif own.dialog.title.key == "screen_loading.title":
            key = "loading"
        else:
            key = f"{[*own.drafts.values()][-1].key}-tabs"
        self.app.session_state[f"{key}-en"] = label
        return self.run()

    def menu(self, label):
        self.app.menu_button("port-menu").click(label)
        return self.run()

    def upload(self, name, data, at=0):
        content = data.encode() if isinstance(data, str) else data
        box, file = self.app.file_uploader[at], (name, content, "text/csv")
        if box.accept_multiple_files:
            self._files.setdefault(box.key, []).append(file)
        box.set_value(self._files.get(box.key, file))
        return self.run()

    @property
    def text(self):
        pages = (each.proto.body for each in self.app.get("html"))
        shown = (
            html.unescape(re.sub("<[^>]*>", "", p))
            for p in pages
            if not re.match("<s(tyle|cript)>", p)
        )
        rest = (each.value for each in (*self.app.caption, *self.app.toast, *self.app.text))
        return "\n".join((*shown, *rest))


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("RIVERSTOW_HOME", str(tmp_path))
    # Every new tab would search all installed packages for components; we use none.
    monkeypatch.setattr(
        BidiComponentManager, "discover_and_register_components", lambda *_, **__: None
    )
    return Store()


@pytest.fixture
def visit(store):
    return Tab


@pytest.fixture
def saved(store):
    return store.create("Morning boat", numbered_voyage())


@pytest.fixture
def tab(saved):
    return Tab(voyage=saved.id)


@pytest.fixture
def gate(monkeypatch):
    gate = Gate()
    monkeypatch.setattr(desk, "plan_voyage", gate.plan_voyage)
    monkeypatch.setattr("dashboard.editing.PATIENCE_S", 0.1)
    yield gate
    gate.opened.set()
