"""Take the pictures in this folder again, from the samples: python -m docs.images.retake"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from sample_data import FOLDER, solved_sample
from solver.domain import by_stack
from tests.dashboard.browser_driver import Screen, Server, launch


def take(screen: Screen, name: str) -> None:
    screen.page.mouse.move(0, 0)
    screen.settle().page.wait_for_timeout(1000)  # tables and dialogs fade in
    screen.page.screenshot(path=Path(__file__).with_name(f"{name}.png"))


def take_all(browser: Browser, server: Server) -> None:
    plan = solved_sample("liner").departures[0]
    screen = Screen(browser, server).open("sample=liner")
    take(screen, "dashboard")

    for button, drawing, name in (
        ("Voyage plan", "whole-voyage", "voyage"),
        ("From the side", "side", "side"),
        ("If customs holds a box", "costs", "customs"),
    ):
        screen.page.get_by_text(button).click()
        expect(screen.plot(drawing)).to_be_visible()
        take(screen, name)

    screen.open("sample=liner")
    tops = sorted((stack[-1] for stack in by_stack(plan.placements).values()), key=lambda p: p.slot)
    first, *alike = (p for p in tops if (p.box.teu, p.box.flow) == (2, plan.booked[0].flow))
    screen.click_chart("deck", *first.slot.stacks[0])
    screen.page.get_by_role("combobox", name="Move or swap").fill(alike[-1].box.id)
    screen.page.get_by_role("option", name=alike[-1].box.id).click()
    expect(screen.page.locator(".rs-effect")).to_be_visible()
    take(screen, "bay")

    screen.open("sample=liner").hold(*sorted(box.id for box in plan.booked)[1:4])
    take(screen, "change")
    screen.press("preview")
    screen.page.get_by_text("Compare methods").click()
    expect(screen.page.get_by_role("dialog").locator(".rs-table")).to_contain_text("SPM")
    take(screen, "preview")

    screen.open("sample=liner").press("loading")
    screen.enter("Loaded up to no.", "120")
    screen.shows("loaded up to no. 120")
    expect(screen.page.get_by_test_id("stToast")).to_have_count(0)
    take(screen, "loading")

    screen.open("screen=new")
    screen.pick(screen.page.get_by_role("combobox", name="Ship"), "Yangtze110")
    bookings = (FOLDER / "liner" / "bookings.csv").read_text(encoding="utf-8")
    screen.upload("bookings-file", "bookings.csv", bookings)
    expect(screen.page.get_by_text("Understood")).to_be_visible()
    screen.settle().page.get_by_text("2. Bookings").evaluate("title => title.scrollIntoView()")
    take(screen, "new-voyage")

    wide = {"width": 1920, "height": 1200}
    dark = Screen(browser, server, color_scheme="dark", viewport=wide)
    take(dark.open("sample=barge&at=2.1&lang=zh"), "chinese-dark")


if __name__ == "__main__":
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as home,
        Server(Path(home)) as running,
    ):
        take_all(launch(playwright) or sys.exit("No Chromium was found."), running)
