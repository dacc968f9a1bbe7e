"""A dashboard of our own in real Chromium, for the tests, the benchmark and the pictures."""

from __future__ import annotations

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Self
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Browser, Locator, Playwright, expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_S = 90  # only a failure waits this long; the machine may be busy

_DRAWN = """() => document.querySelector('.rs-title')
    && document.querySelector('[data-test-script-state=notRunning]')
    && !document.querySelector('.st-key-progress, .rs-waiting, [data-testid=stSkeleton]')
    && [...document.querySelectorAll('.stPlotlyChart')]
        .every(chart => chart.closest('.st-key-head-start') || chart.querySelector('.trace'))"""
_MIDDLE = """(plot, wanted) => {
    const bars = plot.data.find(trace => trace.name == 'targets')
    const at = bars.customdata.findIndex(data => data.join() == wanted.join())
    const {xaxis, yaxis} = plot._fullLayout
    return {x: xaxis.l2p(bars.x[at]), y: yaxis.l2p(bars.base[at] + bars.y[at] / 2)}
}"""


def launch(playwright: Playwright) -> Browser | None:
    """RIVERSTOW_CHROMIUM, else one on the PATH, else Playwright's own."""
    names = "chromium", "chromium-browser", "google-chrome", "chrome"
    paths = os.environ.get("RIVERSTOW_CHROMIUM"), *map(shutil.which, names)
    for path in (*paths, playwright.chromium.executable_path):
        if path and Path(path).exists():
            expect.set_options(timeout=PATIENCE_S * 1000)
            return playwright.chromium.launch(executable_path=path)
    return None


class Server:
    """`riverstow-dashboard` on a free port of 127.0.0.1, with its data in `home`."""

    def __init__(self, home: Path, module: str = "dashboard.launcher") -> None:
        self._module = module
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.home, self.log = home, home / "server.log"
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self) -> Self:
        command = [sys.executable, "-m", self._module, f"--port={self.port}", "--no-browser"]
        settings = os.environ | {"RIVERSTOW_HOME": str(self.home)}
        settings.pop("PYTHONDONTWRITEBYTECODE", None)  # else every start compiles all anew
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(
                command, cwd=ROOT, env=settings, stdout=log, stderr=log
            )
        deadline = time.monotonic() + PATIENCE_S
        while self._process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.02)
        self.__exit__()
        raise RuntimeError(f"The dashboard did not start:\n{self.log.read_text()}")

    def __exit__(self, *_: object) -> None:
        """A kill, with no chance to tidy up: the store has to survive just that."""
        self._process.kill()
        self._process.wait()

    def restart(self) -> None:
        self.__exit__()
        self.__enter__()


class Screen:
    """One visitor's tab. Every request that it makes is noted; none may leave the server."""

    def __init__(self, browser: Browser, server: Server, **options: Any) -> None:
        self.server = server
        options = {"viewport": {"width": 1366, "height": 768}, "locale": "en-GB", **options}
        self.page = browser.new_context(reduced_motion="reduce", **options).new_page()
        self.page.set_default_timeout(PATIENCE_S * 1000)
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda link: self.requests.append(link.url))

    @property
    def outside_requests(self) -> list[str]:
        own = re.compile(rf"(data|blob):|(http|ws)://127\.0\.0\.1:{self.server.port}/")
        return [url for url in self.requests if not own.match(url)]

    def open(self, query: str = "") -> Self:
        self.page.goto(f"{self.server.url}/?{query}")
        return self.settle()

    def settle(self) -> Self:
        self.page.wait_for_function(_DRAWN)
        return self

    def part(self, key: str) -> Locator:
        return self.page.locator(f".st-key-{key}")

    def press(self, key: str) -> None:
        self.part(key).locator("button:visible").click()

    def upload(self, key: str, name: str, text: str) -> None:
        file: Any = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        field = self.settle().part(key).locator("input[type=file]")
        expect(field).to_have_count(1)  # the field that took the last file lingers a moment
        field.set_input_files(file)

    def pick(self, box: Locator, option: str) -> None:
        box.scroll_into_view_if_needed()
        # A scroll is reported a frame late, and would close the list that the click opens.
        box.evaluate(
            "() => new Promise(f => requestAnimationFrame(() => requestAnimationFrame(f)))"
        )
        box.click()
        self.page.get_by_role("option", name=option).click()

    def shows(self, text: str) -> Self:
        """Wait for the main screen's verdict to say this, with no dialog and no solve left."""
        expect(self.part("stage").locator(".rs-verdict")).to_contain_text(text)
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        return self.settle()

    def hold(self, *numbers: str) -> None:
        """Enter a hold, up to but without Apply or Preview."""
        self.press("enter-change")
        self.page.get_by_role("textbox", name="Paste numbers").fill("\n".join(numbers))
        self.page.keyboard.press("Control+Enter")
        expect(self.part("summary")).to_contain_text("hold")

    def menu(self, item: str) -> None:
        self.settle().press("port-menu")
        self.page.get_by_role("menuitem", name=item).click()

    def enter(self, label: str, text: str) -> None:
        """Type into a field, and press Enter."""
        field = self.page.get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")

    def plot(self, name: str) -> Locator:
        return self.page.locator(f"[class*=st-key-{name}] .js-plotly-plot")

    def click_chart(self, name: str, *data: int) -> None:
        plot = self.settle().plot(name)
        middle = plot.evaluate(_MIDDLE, list(data))
        plot.hover(position=middle)
        expect(plot.locator(".hovertext")).to_be_visible()
        plot.click(position=middle)

    def figures(self, *names: str) -> tuple[int, ...]:
        """Read figures by name, such as "reslotted" or "f1", also those that are folded away."""
        tiles = (self.page.locator(f"[data-figure={name}]") for name in names)
        return tuple(int(tile.text_content() or "") for tile in tiles)

    def marked_stacks(self) -> dict[tuple[int, int], str]:
        """The deck plan's badges: how each changed stack changed."""
        badges = "plot => plot.data.filter(trace => trace.mode == 'markers+text')"
        return {
            (bay, row): trace["name"]
            for trace in self.plot("deck").evaluate(badges)
            for span in trace["customdata"]
            for bay, row in span
        }

    @property
    def voyage_id(self) -> str:
        self.page.wait_for_url(re.compile("voyage="))
        return parse_qs(urlsplit(self.page.url).query)["voyage"][0]
