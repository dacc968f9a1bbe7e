"""Rules on which boxes are aboard: none lost, doubled, invented or shifted in transit."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from solver.checking.findings import Findings, box_at
from solver.checking.stage import StageToCheck
from solver.domain import (
    Add,
    Amend,
    Box,
    Cancel,
    Hold,
    Release,
    Remove,
    Restow,
    marked_off,
    with_above,
)
from solver.text import msg


def through_cargo_stays(stage: StageToCheck) -> Findings:
    """Find through cargo that has left its slot, and is not listed as rehandled or ashore."""
    landed = {box.id: box for box, _ in stage.plan.ashore}
    for name, was in stage.through.items():
        now = stage.aboard.get(name)
        if now is None and name not in landed:
            yield 1, msg("checking.through_gone", box=box_at(was), port=was.box.destination)
        elif now and now.slot != was.slot and name not in stage.plan.rehandled:
            yield 1, msg("checking.through_moved", box=box_at(was), slot=str(now.slot))
        elif now and name in stage.ordered_off:
            yield 1, msg("checking.not_landed", box=box_at(now))
        elif (now.box if now else landed[name]) != was.box:
            yield 1, msg("checking.details_differ", box=name)


def rehandled_listed(stage: StageToCheck) -> Findings:
    """Find boxes missing from the list of those rehandled, and boxes lifted without cause."""
    plan, through = stage.plan, stage.through
    for name in plan.rehandled:
        if name not in through or name not in stage.aboard:
            yield 1, msg("checking.not_rehandled", box=name)
    lifted = {*plan.rehandled, *(box.id for box, _ in plan.ashore)} & through.keys()
    leaving = {box.id for box, _ in stage.arrived} - through.keys()
    for name in sorted(with_above(stage.arrived, leaving | lifted) - leaving - lifted):
        if name in stage.aboard and stage.aboard[name].slot == through[name].slot:
            yield 1, msg("checking.must_be_lifted", box=box_at(through[name]))
    if lifted and not (stage.voyage.settings.restows or stage.sailed):
        events = stage.voyage.events_at(plan.port)[: plan.stage]
        asked = {i for e in events for a in e.actions if isinstance(a, Restow) for i in a.ids}
        asked.update(*(marked_off(event.actions) for event in events))
        asked.update(plan.settled, (fact.id for fact in stage.recorded))
        asked.update((lift.id for lift in stage.made), plan.work.discharge if plan.work else ())
        asked.update(stage.before.rehandled if stage.before else ())
        asked.update(box.id for box in (stage.before.landed if stage.before else ()))
        for name in sorted(lifted - with_above(stage.arrived, leaving | asked)):
            yield 1, msg("checking.lifted_without_cause", box=box_at(through[name]))


def every_box_loaded(stage: StageToCheck) -> Findings:
    """Find the port's boxes that are not aboard, ashore or held as the bookings and event say."""
    plan = stage.plan
    listed = [*(box for box, _ in plan.placements), *(box for box, _ in plan.ashore), *plan.held]
    for name, count in Counter(box.id for box in listed).items():
        if count > 1:
            yield count - 1, msg("checking.listed_twice", box=name, count=count)

    due, on_hold = _due(stage)
    held = {box.id for box in plan.held}
    for box in listed:
        if box.id in stage.through:
            continue
        if box.id in stage.aboard and not stage.is_ahead(box.destination):
            yield 1, msg("checking.past_port", box=box.id, port=box.destination)
        elif box.id not in due:
            yield 1, msg("checking.not_booked", box=box.id, port=plan.port)
        elif box != due[box.id] and replace(box, on_hold=not box.on_hold) != due[box.id]:
            yield 1, msg("checking.details_differ", box=box.id)
        elif box.id in on_hold and box.id not in held:
            yield 1, msg("checking.held_sails", box=box.id)
        elif box.id in held and box.id not in on_hold:
            yield 1, msg("checking.not_held", box=box.id)

    present = {box.id for box in listed}
    yield from _removals_met(stage, [box for name, box in due.items() if name not in present])
    if stage.paper_rules and plan.ashore:
        yield len(plan.ashore), msg("checking.paper_ashore", count=len(plan.ashore))


def _due(stage: StageToCheck) -> tuple[dict[str, Box], set[str]]:
    """Return the port's boxes before any are removed by count, and which of them are held."""
    if before := stage.before:
        due = {box.id: box for box in (*before.booked, *before.held)}
        held = {box.id for box in before.held}
    else:
        due = {box.id: box for box in stage.voyage.bookings if box.origin == stage.plan.port}
        held = {name for name, box in due.items() if box.on_hold}
    for action in stage.actions:
        if isinstance(action, Add | Amend):
            due.update((box.id, box) for box in action.boxes)
        if isinstance(action, Add):
            held.update(box.id for box in action.boxes if box.on_hold)
        elif isinstance(action, Hold):
            held.update(action.ids)
        elif isinstance(action, Release):
            held.difference_update(action.ids)
        elif isinstance(action, Cancel):
            due = {name: box for name, box in due.items() if name not in action.ids}
            held.difference_update(action.ids)
    return due, held


def _removals_met(stage: StageToCheck, gone: list[Box]) -> Findings:
    """Match the boxes that are gone with the event's removals by count, and report the rest."""
    removals = [action for action in stage.actions if isinstance(action, Remove)]
    taken: list[list[Box]] = [[] for _ in removals]

    def assign(box: Box, tried: set[int]) -> bool:
        # Counts may overlap ("any two" and "one heavy"), so a box may push another along.
        for at, removal in enumerate(removals):
            if at in tried or not removal.matches(box):
                continue
            tried.add(at)
            if len(taken[at]) < removal.count:
                taken[at].append(box)
                return True
            for place, other in enumerate(taken[at]):
                if assign(other, tried):
                    taken[at][place] = box
                    return True
        return False

    for box in gone:
        if box.numbered or not assign(box, set()):
            yield 1, msg("checking.lost", box=box.id)
    for removal, boxes in zip(removals, taken, strict=True):
        if short := removal.count - len(boxes):
            yield short, msg("checking.not_removed", count=short, port=removal.destination)
