"""The dashboard in real Chromium: python -m benchmarks.browser

Times the first screen and a stage click on the first sample, and lets five sessions solve at
once. It needs the development requirements, and a quiet machine for figures worth keeping.
"""

from __future__ import annotations

import argparse
import compileall
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from sample_data import SAMPLES, sample_title, solved_sample
from solver.domain import Event, Hold, stack_changes
from solver.planning import next_plan
from solver.storage import Store
from tests.dashboard.browser_driver import ROOT, Screen, Server, launch

SAMPLE, SESSIONS = SAMPLES[0], 5
# Timed inside the page, from the click to the frame after the new ship and gauges are drawn.
_CLICK = """key => new Promise(done => {
    const verdict = () => document.querySelector('.rs-verdict').innerText
    const drawn = name => document.querySelector(`[class*=st-key-${name}] .textpoint`)
    const before = verdict(), ship = drawn('deck'), start = performance.now()
    document.querySelector(`.st-key-${key} button`).click()
    const look = () => verdict() != before && drawn('deck') && drawn('deck') != ship
            && drawn('gauges')
        ? requestAnimationFrame(() => done((performance.now() - start) / 1000))
        : requestAnimationFrame(look)
    look()
})"""


def first_screen(browser: Browser, server: Server, *charts: str) -> float:
    """From the command to the drawn charts, with no data and an empty browser cache."""
    screen = Screen(browser, server)
    start = time.perf_counter()
    with server:
        screen.page.goto(server.url)
        for name in charts:
            screen.plot(name).locator(".textpoint").first.wait_for()
        seconds = time.perf_counter() - start
        screen.page.context.close()
    return seconds


def stage_clicks(browser: Browser, server: Server) -> list[float]:
    screen = Screen(browser, server).open(f"sample={SAMPLE}&at=1.0")
    steps = len(solved_sample(SAMPLE).plans) - 1
    keys = ["next"] * steps + ["previous"] * steps
    seconds = [screen.settle().page.evaluate(_CLICK, key) for key in keys]
    screen.page.context.close()
    return seconds


def sessions_at_once(browser: Browser, server: Server) -> tuple[int, float]:
    """Each holds another box. Right is: the plan that the library gives for that hold alone."""
    sample, store = solved_sample(SAMPLE), Store(server.home)
    base = sample.departures[0]
    boxes = base.booked[:: len(base.booked) // SESSIONS][:SESSIONS]
    screens = [Screen(browser, server).open(f"sample={SAMPLE}") for _ in boxes]
    for screen, box in zip(screens, boxes, strict=True):
        screen.hold(box.id)
    start = time.perf_counter()
    for screen in screens:
        screen.part("apply").locator("button:visible").dispatch_event("click")
    for screen, box in zip(screens, boxes, strict=True):
        screen.shows(f"hold {box.id}")
        expect(screen.page.locator(".rs-title")).to_contain_text("Saved")
    seconds, right = time.perf_counter() - start, 0
    for screen, box in zip(screens, boxes, strict=True):
        changed = sample.with_event(Event(base.port, (Hold((box.id,)),)))
        plan, saved = next_plan(changed), store.open(screen.voyage_id).voyage
        right += (
            saved.events == changed.events
            and saved.finished
            and saved.departures[0].placements == plan.placements
            and screen.figures("reslotted", "f1", "f2") == (plan.reslotted, plan.f1, plan.f2)
            and screen.marked_stacks() == stack_changes(base.placements, plan.placements)
        )
        screen.page.context.close()
    return right, seconds


def _spread(seconds: list[float]) -> str:
    middle, slowest = statistics.median(seconds), max(seconds)
    return f"median {middle:.2f} s, slowest {slowest:.2f} s of {len(seconds)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starts", type=int, default=5, help="how often to time the first screen")
    starts = parser.parse_args().starts
    # As an installation does, and as Streamlit's has.
    for package in ("solver", "dashboard", "sample_data"):
        compileall.compile_dir(ROOT / package, quiet=1)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        if not (browser := launch(playwright)):
            sys.exit("No Chromium: set RIVERSTOW_CHROMIUM, or run `playwright install chromium`.")
        firsts, floors = [], []
        for home in (Path(tempfile.mkdtemp(dir=folder)) for _ in range(starts)):
            floors.append(first_screen(browser, Server(home, "benchmarks.bare_page"), "deck"))
            firsts.append(first_screen(browser, Server(home), "deck", "gauges"))
        with Server(Path(folder)) as server:
            clicks = stage_clicks(browser, server)
            right, seconds = sessions_at_once(browser, server)
    ratio = statistics.median(first / floor for first, floor in zip(firsts, floors, strict=True))
    print(f"| {sample_title(SAMPLE)} | Measured |\n|---|---|")
    print(f"| First screen after start | {_spread(firsts)} |")
    print(f"| The same for Streamlit with one bare chart | {_spread(floors)} |")
    print(f"| The first against the second, start by start | median {ratio:.2f} times |")
    print(f"| Stage click | {_spread(clicks)} |")
    outcome = f"{right} right, all voyages re-planned in {seconds:.1f} s"
    print(f"| {SESSIONS} sessions solving at once | {outcome} |")
    return int(right != SESSIONS)


if __name__ == "__main__":
    sys.exit(main())
