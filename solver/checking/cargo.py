"""Rules on which boxes are aboard: none lost, doubled, invented or shifted in transit."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from solver.checking.stage import Findings, Stage, box_at
from solver.domain import Add, Amend, Box, Hold, Release, Remove
from solver.text import msg


def through_cargo_stays(stage: Stage) -> Findings:
    for was in stage.through.values():
        now = stage.aboard.get(was.box.id)
        if now is None:
            yield 1, msg("checking.through_gone", box=box_at(was), port=was.box.destination)
        elif now.slot != was.slot:
            yield 1, msg("checking.through_moved", box=box_at(was), slot=str(now.slot))
        elif now.box != was.box:
            yield 1, msg("checking.details_differ", box=was.box.id)


def every_box_loaded(stage: Stage) -> Findings:
    """Each of the port's boxes is aboard, ashore or held, as the bookings and the event say."""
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
        if (
            box.id in stage.aboard
            and stage.order.get(box.destination, -1) <= stage.order[plan.port]
        ):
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
    yield from _removed(stage, [box for name, box in due.items() if name not in present])
    if stage.paper_rules and plan.ashore:
        yield len(plan.ashore), msg("checking.paper_ashore", count=len(plan.ashore))


def _due(stage: Stage) -> tuple[dict[str, Box], set[str]]:
    """The port's boxes before any count falls, and which of them are held."""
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
    return due, held


def _removed(stage: Stage, gone: list[Box]) -> Findings:
    """The boxes that are gone must fill the event's falling counts exactly."""
    falls = [action for action in stage.actions if isinstance(action, Remove)]
    taken: list[list[Box]] = [[] for _ in falls]

    def assign(box: Box, tried: set[int]) -> bool:
        # Counts may overlap ("any two" and "one heavy"), so a box may push another along.
        for at, fall in enumerate(falls):
            if at in tried or not fall.matches(box):
                continue
            tried.add(at)
            if len(taken[at]) < fall.count:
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
    for fall, boxes in zip(falls, taken, strict=True):
        if short := fall.count - len(boxes):
            yield short, msg("checking.not_removed", count=short, port=fall.destination)
