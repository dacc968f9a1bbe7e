"""Random days in port. Whatever the planner does, the record stays true and the lifts possible.

python -m benchmarks.days [--days 1000] [--steps 20] [--first 0] [--jobs 1]
"""

from __future__ import annotations

import argparse
import csv
import io
import sys
from collections import Counter
from collections.abc import Callable, Collection
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.crane_simulator import Ship, really_aboard, replay, require
from benchmarks.random_cargo import RandomCargo
from solver import Event, InputError, Leg, Plan, Voyage
from solver.checking import hidden_violations
from solver.domain import Hold, LoadedAt, MarkLoaded, Remove, name_calls, named_ids
from solver.domain.facts import reports_lifts
from solver.lifts import discharge_at, lift_order, remaining_lifts
from solver.planning import (
    fewest_restows,
    loaded_up_to,
    out_of_turn,
    plan_voyage,
    reopened,
    with_progress,
)
from solver.storage import Store, read_voyage_file, voyage_file
from solver.writing import load_list_csv, plan_json, read_plan_json

_SETTINGS: dict[str, tuple[Any, ...]] = {
    "seed": tuple(range(9)),
    "method": ("ma-fixed", "ma-random", "spm"),
    "stow": ("compact", "low", "blocks"),
    "risk_foreign": (0.0, 0.5),
    "restows": (False, True),
    "segregation": ("imdg", "none"),
    "rules": ("practical", "practical", "paper"),
}


class Day:
    """One voyage in a store, and a planner who does anything at any call and stage."""

    def __init__(self, seed: int, store: Store) -> None:
        self.rng, self.store = Random(seed), store
        self.cargo = RandomCargo(self.rng)
        self.saved = store.create("Day", plan_voyage(self.cargo.voyage()))
        self.states, self.at = [self.voyage], 0
        self.log: list[str] = []
        self.counts: Counter[str] = Counter()

    @property
    def voyage(self) -> Voyage:
        """The voyage as it is stored."""
        return self.saved.voyage

    def step(self) -> None:
        """Do one thing, and then work every call's lifts."""
        steps = [
            *[self.add_a_change] * 5,
            *[self.load_up_to] * 4,
            *[self.hold] * 2,
            *[self.edit_or_delete_a_change] * 2,
            *(self.load_out_of_turn, self.correct_two_boxes, self.accept_restows),
            *(self.change_a_setting, self.change_a_leg, self.correct_the_ship),
            *(self.sail_or_reopen, self.give_a_list, self.change_the_calls),
            *(self.change_the_arrival, self.undo_or_redo, self.save_and_export),
        ]
        chosen = self.rng.choice(steps)
        self.log.append(chosen.__name__)
        chosen()
        voyage = self.voyage
        for plan in voyage.plans:
            replay(voyage, plan)
            closed = {(slot[:2], slot.tier) for slot in plan.blocked}
            for lift in remaining_lifts(voyage, plan):
                cells = ((key, lift.slot.tier) for key in lift.slot.stacks)
                require(lift.off or closed.isdisjoint(cells), "no lift goes to a blocked slot")
        if voyage.plans[-1].planned:
            Ship(voyage.arriving(voyage.ports[-1])).work(discharge_at(voyage, voyage.ports[-1]))

    def change(
        self,
        edit: Callable[[], Voyage],
        refusable: bool = False,
        frees: Collection[str] = (),
        keeps: Collection[str] | None = None,
    ) -> bool:
        """Plan and save an edit, and say whether it took effect.

        The holds on all but the boxes that it `frees` must last. So must the lifts that are done at
        the calls that it `keeps`, by default all.
        """
        old = self.voyage
        try:
            new = plan_voyage(edit())
        except InputError as error:
            require(refusable and "failed the checker" not in str(error), f"refused: {error}")
            require(error.text("zh") != error.text("en"), "a refusal is translated")
            self.counts["refused"] += 1
            return False
        if not all(plan.planned for plan in new.plans):  # as the paper's rules allow
            return False
        self.saved = self.store.save(self.saved.id, self.saved.revision, new)
        self.at += 1
        self.states[self.at :] = [new]
        self.counts["edits"] += 1
        latest = {plan.port: plan for plan in new.departures}
        for at, was in enumerate(old.departures):
            if (now := latest.get(was.port)) is None:
                continue
            held = {box.id for box in was.held} - {*frees}
            require(held <= {box.id for box in now.held}, "a hold lasts until it is released")
            if at < new.sailed:
                require(Ship(was.placements).holds(now), "what has sailed stays as it is")
            same_ship = Ship(old.arriving(was.port)).slots == Ship(new.arriving(was.port)).slots
            if (keeps is None or was.port in keeps) and same_ship:
                require(_done(old, was) == _done(new, now), "the lifts that are done stay so")
        return True

    def _open_plan(self, last: bool = True) -> Plan:
        """Choose a stage of a call that has not sailed: mostly of the first, where the ship is."""
        voyage, rng = self.voyage, self.rng
        calls = voyage.ports[voyage.sailed : -1]
        plans = voyage.plans_at(calls[0] if rng.random() < 0.6 else rng.choice(calls))
        return plans[-1] if last else rng.choice(plans)

    def _apply(self, edit: Callable[[], Voyage], port: str, *events: Event) -> bool:
        """Make an edit that adds or deletes these events."""
        self.log[-1] += f" {[(e.port, e.actions) for e in events]}"
        actions = [action for event in events for action in event.actions]
        frees = {name for action in actions for name in named_ids(action)}
        frees |= self.voyage.box_ids - self._booked() if len(events) > 1 else set()
        counted = any(isinstance(a, Remove) for e in self.voyage.events for a in e.actions)
        frees |= {name for name in self.voyage.box_ids if counted and name.startswith("BOX-")}
        keeps = {*self.voyage.ports} - ({port} if any(map(reports_lifts, events)) else set())
        return self.change(edit, True, frees, keeps)

    def _booked(self) -> set[str]:
        return {box.id for box in self.voyage.bookings}

    def add_a_change(self) -> None:
        """Enter one or two actions, now or at an earlier stage."""
        voyage, plan = self.voyage, self._open_plan(last=self.rng.random() < 0.6)
        count = self.rng.choice([1, 1, 1, 2])
        event = Event(plan.port, tuple(self.cargo.action(voyage, plan) for _ in range(count)))
        self.log[-1] += f" after stage {plan.stage}"
        self._apply(lambda: voyage.with_event(event, plan.stage + 1), plan.port, event)

    def hold(self) -> None:
        """Hold any box of a call's list, at any stage. That is never refused."""
        voyage, plan = self.voyage, self._open_plan(last=self.rng.random() < 0.6)
        if boxes := [box for box in (*plan.booked, *plan.held) if box.numbered]:
            event = Event(plan.port, (Hold((self.rng.choice(boxes).id,)),))
            self.log[-1] += f" {event.actions} at {plan.port} after stage {plan.stage}"
            self.change(lambda: voyage.with_event(event, plan.stage + 1))

    def edit_or_delete_a_change(self) -> None:
        """Delete an earlier event, replace it, or plan it by another method."""
        voyage, plan = self.voyage, self._open_plan(last=False)
        if not (before := voyage.before(plan)):
            return
        port, stage = plan.port, plan.stage
        old, choice = voyage.events_at(port)[stage - 1], self.rng.random()
        self.log[-1] += f" stage {stage}, {choice:.1f}"
        if choice < 0.2:
            again = replace(old, method=self.rng.choice(_SETTINGS["method"]))
            self.change(lambda: voyage.replacing_event(again, stage), True)
        elif choice < 0.7:
            self._apply(lambda: voyage.without_event(port, stage), port, old, Event(port, ()))
        else:
            new = Event(port, (self.cargo.action(voyage, before),))
            self._apply(lambda: voyage.replacing_event(new, stage), port, old, new)

    def _mark(self, event: Event, refusable: bool = False) -> bool:
        """Mark lifts as the screen does, with no stage, or as an event of the library."""
        voyage, staged = self.voyage, self.rng.random() < 0.5
        self.log[-1] += f" {event.port} {event.actions}, {'as a stage' if staged else 'in place'}"
        edit = partial(Voyage.with_event if staged else with_progress, voyage, event)
        return self.change(edit, refusable, keeps={*voyage.ports} - {event.port})

    def load_up_to(self) -> None:
        """Mark the lifts up to a number, mostly further than they were."""
        voyage, plan = self.voyage, self._open_plan()
        lifts = lift_order(voyage, plan)
        reached = max((lift.number for lift in lifts if lift.loaded), default=0)
        number = self.rng.randint(reached if self.rng.random() < 0.75 else 0, len(lifts))
        event = loaded_up_to(voyage, plan.port, number)
        if event.actions and self._mark(event):
            made = sorted((x for x in lifts if x.number <= number), key=lambda x: x.number)
            now = self.voyage.last_plan(plan.port)
            done = [(x.box.id, x.slot, x.off) for x in made]
            require(_done(self.voyage, now) == done, "the lifts up to the number are done")
            if number >= reached:
                require(_printed(self.voyage, now) == _printed(voyage, plan), "the numbers stay")

    def load_out_of_turn(self) -> None:
        """Mark one box, whatever its number."""
        voyage, plan = self.voyage, self._open_plan()
        if plan.stowed:
            name = self.rng.choice(plan.stowed).box.id
            if self._mark(Event(plan.port, out_of_turn(voyage, plan, MarkLoaded((name,))))):
                now = self.voyage.last_plan(plan.port)
                require(name in now.loaded, "a marked box is loaded")
                require(_printed(self.voyage, now) == _printed(voyage, plan), "the numbers stay")

    def correct_two_boxes(self) -> None:
        """Record that the crane has swapped two boxes that it has loaded."""
        voyage, plan = self.voyage, self._open_plan()
        teu = self.rng.choice([1, 1, 2])
        if (
            len(loaded := [p for p in plan.stowed if p.box.id in plan.loaded and p.box.teu == teu])
            > 1
        ):
            (a, here), (b, there) = self.rng.sample(loaded, 2)
            marks = out_of_turn(voyage, plan, LoadedAt(a.id, there), LoadedAt(b.id, here))
            if self._mark(Event(plan.port, marks)):
                now = self.voyage.last_plan(plan.port)
                true = really_aboard(voyage, plan) | {a.id: there, b.id: here}
                require(really_aboard(self.voyage, now) == true, "only the two boxes change")
                require(now.loaded == plan.loaded, "a correction lifts nothing")

    def accept_restows(self) -> None:
        """Accept the cure for a limit that facts break."""
        voyage = self.voyage
        if event := fewest_restows(voyage, self._open_plan().port):
            self.log[-1] += f" {event}"
            self.change(lambda: voyage.with_event(event))

    def change_a_setting(self) -> None:
        """Change one setting. The paper's rules refuse a voyage that lands boxes."""
        voyage, name = self.voyage, self.rng.choice(list(_SETTINGS))
        changed = replace(voyage.settings, **{name: self.rng.choice(_SETTINGS[name])})
        kg = self.rng.choice([0, 0, 1000])
        self.log[-1] += f" {name}={getattr(changed, name)}"
        self._set_up(lambda: voyage.with_setup(changed, voyage.legs, kg), changed.rules == "paper")

    def change_a_leg(self) -> None:
        """Limit a leg's tiers and weight, or ease them."""
        voyage, rng = self.voyage, self.rng
        port = rng.choice(voyage.ports[:-1])
        leg = Leg(port, rng.choice([None, 1, 2, 2]), rng.choice([None, None, 60_000]))
        legs = (*(other for other in voyage.legs if other.port != port), leg)
        self.log[-1] += f" {leg}"
        self._set_up(lambda: voyage.with_setup(voyage.settings, legs))

    def correct_the_ship(self) -> None:
        """Give the ship other plugs and stack weights."""
        voyage, rng = self.voyage, self.rng
        ship = replace(
            voyage.vessel, plugs=rng.randint(0, 2), stack_weight_kg=rng.choice([30_000, 60_000])
        )
        self._set_up(lambda: voyage.with_vessel(ship))

    def _set_up(self, edit: Callable[[], Voyage], refusable: bool = False) -> None:
        """Make an edit that is no change of cargo, and so alters nothing aboard."""
        old = self.voyage
        begun = [plan for plan in old.departures if old.work_begun(plan)]
        if self.change(edit, refusable) and begun and self.voyage.settings.rules != "paper":
            now = really_aboard(self.voyage, self.voyage.last_plan(begun[-1].port))
            was = really_aboard(old, begun[-1])
            kept = all(now.get(name) == was[name] for name in old.loaded_at(begun[-1].port))
            require(kept or not self._consistent(old, begun[-1].port), "loaded boxes stay aboard")

    def _consistent(self, voyage: Voyage, port: str) -> bool:
        """Say whether a call's record has the ship arriving as the calls before it now plan."""
        return all(
            not remaining_lifts(voyage, plan)
            for plan in voyage.departures[voyage.sailed : voyage.ports.index(port)]
        )

    def sail_or_reopen(self) -> None:
        """Leave a call, or take that back."""
        voyage = self.voyage
        if voyage.sailed and self.rng.random() < 0.5:
            self._set_up(partial(reopened, voyage, self.rng.choice(voyage.ports[: voyage.sailed])))
        elif voyage.sailed < len(voyage.ports) - 2:
            self._set_up(lambda: replace(voyage, sailed=voyage.sailed + 1))

    def give_a_list(self) -> None:
        """Add to a call's list, or replace it by most of itself."""
        voyage, plan, replacing = self.voyage, self._open_plan(), self.rng.random() < 0.5
        old = [replace(box, on_hold=False) for box in (*plan.booked, *plan.held)]
        boxes = [box for box in old if replacing and self.rng.random() < 0.9]
        later = list(voyage.ports[voyage.ports.index(plan.port) + 1 :])
        boxes.append(self.cargo.box(plan.port, later))
        self.log[-1] += f" {plan.port} {replacing} {[box.id for box in boxes]}"
        self.change(lambda: voyage.with_list(plan.port, boxes, replacing))

    def change_the_calls(self) -> None:
        """Add, drop or move a call, and cancel or redirect what that strands."""
        voyage, rng = self.voyage, self.rng
        done, ahead = voyage.ports[: voyage.sailed], list(voyage.ports[voyage.sailed :])
        if rng.random() < 0.7 and len(ahead) > 2:
            moved = [ahead.pop(rng.randrange(len(ahead)))][: rng.randint(0, 1)]
        else:
            moved = [rng.choice("AEF")][: len(voyage.ports) < 5]
        at = rng.randint(0, len(ahead))
        route = (*done, *ahead[:at], *moved, *ahead[at:])
        stranded, calls = voyage.stranded_by(route), name_calls(route)
        instead = {
            flow: rng.choice([None, *[(flow[0], calls[-1])] * 2, (calls[len(done)], calls[-1])])
            for flow in stranded
        }
        self.log[-1] += f" {route} {instead}"
        frees = {box.id for boxes in stranded.values() for box in boxes}
        keeps = {port for port in voyage.ports if voyage.loaded_at(port)}
        self.change(lambda: voyage.with_calls(route, instead), True, frees, keeps)

    def change_the_arrival(self) -> None:
        """Replace the arrival condition."""
        voyage = self.voyage
        if not voyage.sailed:
            aboard = self.cargo.arrival(voyage.ports)
            self.change(
                lambda: voyage.with_arrival(aboard), bool(voyage.loaded_at(voyage.ports[0]))
            )

    def undo_or_redo(self) -> None:
        """Step through the history."""
        forward = self.rng.random() < 0.5
        if self.saved.can_redo if forward else self.saved.can_undo:
            step = self.store.redo if forward else self.store.undo
            self.saved = step(self.saved.id, self.saved.revision)
            self.at += 1 if forward else -1
            require(_whole(self.voyage) == _whole(self.states[self.at]), "undo loses nothing")

    def save_and_export(self) -> None:
        """Write the voyage file, plan.json and the load list, and read them back."""
        voyage = self.voyage
        again = read_voyage_file(voyage_file(voyage, "Day"), "day.json")[1]
        require(_whole(again) == _whole(voyage), "the voyage file loses nothing")
        stated = read_plan_json(plan_json(voyage), "plan.json")
        require(not any(hidden_violations(stated, p) for p in stated.plans), "plan.json passes")
        lists = [[_printed(v, plan) for plan in v.plans] for v in (stated, voyage)]
        require(lists[0] == lists[1], "plan.json has the same lifts")
        rows = csv.DictReader(io.StringIO(load_list_csv(voyage).decode("utf-8-sig")))
        lifts = (lift for plan in voyage.departures for lift in lift_order(voyage, plan))
        listed = [(int(row["lift"]), row["container"]) for row in rows]
        require(listed == [(x.number, x.box.id) for x in lifts], "the CSV has the same lifts")


def _done(voyage: Voyage, plan: Plan) -> list[object]:
    return [(x.box.id, x.slot, x.off) for x in lift_order(voyage, plan) if x.loaded]


def _printed(voyage: Voyage, plan: Plan) -> dict[int, object]:
    return {x.number: (x.box.id, x.slot, x.off) for x in lift_order(voyage, plan)}


def _whole(voyage: Voyage) -> object:
    return voyage, [event.facts for event in voyage.events]


def work_a_day(seed: int, steps: int) -> Counter[str]:
    """Count a day's edits and refusals. An error is raised with the steps that led to it."""
    with TemporaryDirectory() as folder:
        day = Day(seed, Store(folder))
        try:
            for _ in range(steps):
                day.step()
        except Exception as error:
            error.add_note("\n".join([f"Day {seed}:", *day.log]))
            raise
        return day.counts


def _tried(steps: int, seed: int) -> Counter[str]:
    try:
        return work_a_day(seed, steps)
    except Exception as error:
        print(f"Day {seed} broke: {type(error).__name__}: {error}", flush=True)
        return Counter(broken=1)


def main() -> int:
    """Work the days, and fail if any breaks."""
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in ("days", 1000), ("steps", 20), ("first", 0), ("jobs", 1):
        parser.add_argument(f"--{name}", type=int, default=default)
    args = parser.parse_args()
    with ProcessPoolExecutor(args.jobs) as pool:
        seeds = range(args.first, args.first + args.days)
        counts = sum(pool.map(partial(_tried, args.steps), seeds), Counter[str]())
    print(
        f"{args.days} days of {args.steps} steps: {counts['edits']} edits, "
        f"{counts['refused']} refused, {counts['broken']} days broken"
    )
    return int(counts["broken"] > 0)


if __name__ == "__main__":
    sys.exit(main())
