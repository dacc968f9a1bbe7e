"""A random walk in Chromium through a long day. At each step the screen must show what is stored.

python -m benchmarks.walk [--seed 0] [--stages 22] [--pictures FOLDER]
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

from benchmarks.crane_simulator import really_aboard, replay, require
from dashboard.phrases import spaced
from solver import Box, Plan, Voyage, load_vessel, plan_voyage
from solver.lifts import lift_order, remaining_lifts
from solver.storage import Store
from tests.dashboard.browser_driver import Screen, Server, launch

_WINDOWS = {"desk": (1366, 768), "tablet": (820, 1180)}
_PORTS = ("Basel", "Mainz", "Rotterdam")
_SLIP_MS = 500  # longer than the page's polls, whose answers could set it back
_LISTED = """lines => lines.filter(line => line.querySelector('u')).map(line =>
    ['u', 'b', 'code'].map(tag => line.querySelector(tag).textContent).join(' '))"""


def _voyage(rng: Random) -> Voyage:
    flows = [_PORTS[::2]] * 26 + [_PORTS[:2]] * 14 + [_PORTS[1:]] * 10
    boxes = (
        Box(f"WALK{n:07d}", origin, to, 1000 * rng.randint(6, 22), rng.choice([20, 20, 40]))
        for n, (origin, to) in enumerate(flows)
    )
    return plan_voyage(Voyage(load_vessel("Canal86"), _PORTS, tuple(boxes)))


class Walk:
    """A planner at one browser tab, who knows which stage the screen should show."""

    def __init__(self, screen: Screen, store: Store, rng: Random) -> None:
        self.screen, self.store, self.rng = screen, store, rng
        self.id = store.create("A long day", _voyage(rng)).id
        self.port, self.stage, self.steps = _PORTS[0], 0, 0
        screen.open(f"voyage={self.id}")

    @property
    def voyage(self) -> Voyage:
        """The voyage as it is stored."""
        return self.store.open(self.id).voyage

    @property
    def latest(self) -> Plan:
        """The plan that the crane works to."""
        return self.voyage.last_plan(self.port)

    def work_the_call(self, stages: int) -> None:
        """Take random steps until the call has so many stages."""
        steps = [
            *[self.hold_or_release] * 6,
            *[self.mark] * 3,
            *(self.step_back, self.step_back, self.correct, self.undo_and_redo, self.reload),
        ]
        self.take(self.mark)
        while self.latest.stage < stages:
            self.take(self.rng.choice(steps))

    def take(self, step: Callable[[], None]) -> None:
        """Take one step, and compare the screen with the store."""
        self.steps += 1
        try:
            step()
            self._compare()
        except Exception as error:
            error.add_note(f"Step {self.steps}, {step.__name__}, {self.port} stage {self.stage}")
            raise

    def _saved(self, press: Callable[[], object]) -> None:
        """Make a change, and wait until all of it is planned and stored."""
        revision = self.store.revision(self.id)
        press()
        expect(self.screen.page.get_by_role("dialog")).to_have_count(0)
        self.screen.settle()
        for _ in range(600):
            if self.store.revision(self.id) > revision and self.voyage.finished:
                return
            self.screen.page.wait_for_timeout(100)
        require(False, "the change is stored")

    def mark(self) -> None:
        """Mark a few more lifts, or now and then fewer. That makes no stage."""
        before = self.latest
        lifts = lift_order(self.voyage, before)
        done = min([x.number for x in lifts if not x.loaded], default=len(lifts) + 1) - 1
        number = min(max(done + self.rng.choice([-2, 2, 3, 5]), 1), len(lifts))
        if number != done:
            self.screen.press("loading")
            self._saved(lambda: self.screen.enter("Loaded up to no.", str(number)))
            self.stage = before.stage
            now = lift_order(self.voyage, self.latest)
            require(self.latest.stage == before.stage, "a mark makes no stage")
            require(all(x.loaded for x in now if x.number <= number), "the lifts are marked")

    def hold_or_release(self) -> None:
        """Enter a change, whatever stage is in view. It comes after all that is recorded."""
        before, aboard = self.latest, really_aboard(self.voyage, self.latest)
        releasing = before.held and self.rng.random() < 0.45
        name = self.rng.choice(before.held if releasing else before.booked).id
        page = self.screen.page
        self.screen.press("enter-change")
        page.get_by_role("tab", name="Release" if releasing else "Hold", exact=True).click()
        self.screen.settle()
        page.locator(f"[class*='-{'release' if releasing else 'hold'}'] textarea").fill(name)
        page.keyboard.press("Control+Enter")
        expect(self.screen.part("summary")).to_contain_text(name)
        self._saved(lambda: self.screen.settle().press("apply"))
        self.stage = before.stage + 1
        require(self.latest.stage == self.stage, "the change is the latest stage")
        require((name in {box.id for box in self.latest.held}) != bool(releasing), "it is held")
        require(really_aboard(self.voyage, self.latest) == aboard, "what is aboard stays on record")

    def correct(self) -> None:
        """Say that two loaded boxes of one length are in each other's slots."""
        before = self.latest
        loaded = [p for p in before.stowed if p.box.id in before.loaded and p.box.teu == 1]
        if len(loaded) < 2:
            return
        (one, here), (other, there) = self.rng.sample(loaded, 2)
        true = really_aboard(self.voyage, before) | {one.id: there, other.id: here}
        screen, page = self.screen, self.screen.page
        self.show_stage(before.stage)
        page.get_by_label("Find a box by number").fill(one.id)
        expect(screen.part("found-0")).to_contain_text(one.id)
        screen.settle().press("found-0")
        screen.settle().press("correct-aboard")
        choice = page.get_by_role("combobox", name="What is really in this slot")
        expect(choice).to_be_visible()
        screen.settle()
        choice.click()
        choice.fill(other.id)
        page.get_by_role("option", name=other.id).click()
        expect(page.get_by_role("dialog")).to_contain_text(f"{spaced(here)} → {spaced(there)}")
        self._saved(lambda: screen.settle().press("record"))
        page.get_by_label("Find a box by number").fill("")
        self.stage = before.stage + 1
        require(really_aboard(self.voyage, self.latest) == true, "just the two boxes are swapped")

    def step_back(self) -> None:
        """Look at an earlier stage."""
        if self.stage and self.rng.random() < 0.5:
            self.screen.press("previous")
            self.stage -= 1
        else:
            self.show_stage(self.rng.randint(0, self.latest.stage))

    def show_stage(self, stage: int) -> None:
        """Choose a stage, from the buttons or from the list that replaces them."""
        if stage == self.stage:
            return
        page, self.stage = self.screen.page, stage
        if (buttons := page.locator("[class*=st-key-stage-buttons] button")).count():
            buttons.nth(stage).click()
        else:
            name = f"Stage {stage}" if stage else "First plan"
            choice = page.locator("[class*=st-key-stage-list] input")
            choice.click()
            choice.fill(name)
            page.get_by_role("option", name=name, exact=True).click()
        self._wait_for_stage()

    def undo_and_redo(self) -> None:
        """Take the last step back, and make it again."""
        before = self.voyage
        self.show_stage(self.latest.stage)
        self._saved(lambda: self.screen.press("undo"))
        self.stage = self.latest.stage
        self._compare()
        self._saved(lambda: self.screen.press("redo"))
        self.stage = self.latest.stage
        require(self.voyage == before, "redo brings it all back")

    def reload(self) -> None:
        """Load the page again."""
        self.screen.page.reload()

    def sail(self) -> None:
        """Leave the call, and go on to the next."""
        self.screen.menu(f"Mark {self.port} as sailed")
        self._saved(lambda: self.screen.press("confirm"))
        self.screen.shows("Sailed").press("next")
        self.port, self.stage = _PORTS[_PORTS.index(self.port) + 1], 0

    def _wait_for_stage(self) -> None:
        band = self.screen.part("stage").locator(".rs-verdict")
        expect(band).to_contain_text(f"{self.port}, ")
        expect(band).to_have_attribute("data-stage", str(self.stage))
        self.screen.settle()

    def _compare(self) -> None:
        self._wait_for_stage()
        screen, voyage = self.screen, self.voyage
        screen.page.wait_for_timeout(_SLIP_MS)
        band = screen.settle().part("stage").locator(".rs-verdict")
        require(band.get_attribute("data-stage") == str(self.stage), "the screen keeps its stage")
        plan, latest = voyage.plans_at(self.port)[self.stage], voyage.last_plan(self.port)
        replay(voyage, latest)
        figures = plan.reslotted, len(plan.held), len(plan.ashore)
        require(screen.figures("reslotted", "held", "ashore") == figures, "the figures are its own")
        lifts = lift_order(voyage, latest)
        if done := sum(lift.loaded for lift in lifts):
            label = f"Loaded {done} of {len(lifts)}"
            require(label in screen.part("loading").inner_text(), "the button has the progress")
        shown = screen.part("work").locator("[data-kind=lifts] li").evaluate_all(_LISTED)
        due = [f"{x.number} {x.box.id} {x.slot}" for x in remaining_lifts(voyage, latest)]
        if plan is latest:
            require(shown == due[:20], "the next lifts are those that are stored")
        elif done:
            require(not shown, "an earlier stage has no list for the crane")
        too_wide = "() => document.documentElement.scrollWidth > innerWidth"
        require(not screen.page.evaluate(too_wide), "the page fits the window")


def main() -> int:
    """Walk through one day in each window."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stages", type=int, default=22)
    parser.add_argument("--pictures", type=Path, help="where to keep each window's last screen")
    args = parser.parse_args()
    with TemporaryDirectory() as home, Server(Path(home)) as server, sync_playwright() as driver:
        if not (browser := launch(driver)):
            sys.exit("No Chromium: set RIVERSTOW_CHROMIUM, or run `playwright install chromium`")
        for name, (width, height) in _WINDOWS.items():
            screen = Screen(browser, server, viewport={"width": width, "height": height})
            try:
                walk = Walk(screen, Store(home), Random(f"{args.seed}/{name}"))
                walk.work_the_call(args.stages)
                walk.take(walk.sail)
                walk.work_the_call(2)
            finally:
                if args.pictures:
                    screen.page.screenshot(path=args.pictures / f"{name}.png")
                screen.page.context.close()
            print(f"{name}, {width} px: {walk.steps} steps, and the screen showed what is stored")
        require("Traceback" not in server.log.read_text(), "the server logged no error")
    return 0


if __name__ == "__main__":
    sys.exit(main())
