"""One page that says what has changed at a call since its sheets were last handed out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from solver.domain import Action, Event, Plan, Shift, Voyage, named_ids, shifts
from solver.lifts import lift_order
from solver.text import Message, msg
from solver.writing.circumstances import other_changes
from solver.writing.excel.sections import Section, SectionRow, SectionSheet
from solver.writing.excel.sheet import ALERT, Book
from solver.writing.excel.stage_lists import event_lines
from solver.writing.excel.wording import condition_line, named, stage_label, stamp
from solver.writing.releases import as_releases, released
from solver.writing.stage_report import joined, tally

_MOST_STAGES = 8  # that are described; more would leave no room for the boxes
_MOST_NAMED = 4  # boxes, for one kind of action at one stage
_DONE = msg("printout.done")


def changes_since(book: Book, plan: Plan, old: Plan, exported: Voyage | None = None) -> None:
    """Write the page that compares a call's plan with the one last exported.

    Only the voyage as it was `exported` tells which figures and lift numbers the old sheets had.
    """
    title = msg("printout.since", stage=stage_label(old.stage))
    if old.stage >= plan.stage:
        title = msg("printout.since_tab")
    sheet = SectionSheet(book, plan, title, msg("printout.since_tab"))
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.line(msg("printout.replaces", old=stamp([old], exported)), {"bold": True})
    changed = sorted(_changed(book, plan, old), key=lambda change: change[0] == _DONE)
    overview = [
        _bays_changed([shift for _, shift in changed]),
        *_renumbered(book, plan, old, exported),
        msg("printout.was", line=_load(exported, old)),
        msg("printout.now", line=_load(book.voyage, plan)),
    ]
    sections = [Section(None, overview)]
    if exported and (others := other_changes(exported, book.voyage, plan.port)):
        sections.append(Section(msg("printout.other_changes"), others))
    if happened := _happened(book, plan, old, exported):
        sections.append(Section(msg("printout.happened"), happened))
    if changed:
        boxes = _boxes(book, plan, changed)
        total = len(boxes.lines)
        if (room := max(0, sheet.room_for(boxes, sections) - 2 * boxes.abreast)) < total:
            more = msg("printout.more_changed", count=total - room)
            boxes = boxes._replace(notes=[*boxes.notes, more], lines=boxes.lines[:room])
        sections.append(boxes)
    sheet.fill(sections)


def _boxes(book: Book, plan: Plan, changed: Sequence[tuple[Message, Shift]]) -> Section:
    numbers = {lift.box.id: lift.number for lift in book.lifts(plan)}
    lines = [_line(book, what, shift, numbers.get(shift.box.id)) for what, shift in changed]
    titles = [msg(f"writing.{name}") for name in ("action", "container", "from", "to")]
    done = sum(what == _DONE for what, _ in changed)
    return Section(
        msg("printout.boxes_changed", count=len(lines)),
        [msg("printout.done_already", count=done)] * bool(done),
        (*titles[:2], msg("printout.lift"), *titles[2:]),
        lines,
        (2, 1, 1, 1, 1),
    )


def _changed(book: Book, plan: Plan, old: Plan) -> Iterator[tuple[Message, Shift]]:
    """Yield what to do about each box that is not as the old sheets have it, the gravest first."""
    done = {lift.box.id: lift.loaded for lift in book.lifts(plan)}  # by each box's last lift
    to_lift_off = {lift.box.id for lift in book.lifts(plan) if lift.off and not lift.loaded}
    for shift in shifts(old.placements, plan.placements):
        name = shift.box.id
        if done.get(name):
            yield _DONE, shift
        elif shift.box.origin != plan.port and name not in done and shift.box not in plan.landed:
            yield msg("printout.through_box"), shift  # it arrives so: no work for this crane
        elif shift.new is None:
            aboard = name in to_lift_off or name in old.loaded or shift.box in plan.landed
            yield msg("writing.take_off" if aboard else "writing.do_not_load"), shift
        elif shift.old is None:
            yield msg("printout.new_box"), shift
        else:
            yield msg("printout.restow" if name in to_lift_off else "printout.new_slot"), shift
    was = {slot: box for box, slot in old.placements}
    for box, slot in plan.placements:
        if (before := was.get(slot)) and before.id == box.id:
            if box.id in to_lift_off and box.id not in old.rehandled:
                yield msg("printout.restow"), Shift(box, slot, slot)
            elif before != box:
                what = "writing.released" if box == released(before) else "printout.corrected"
                yield msg(what), Shift(box, slot, slot)


def _line(book: Book, what: Message, shift: Shift, number: int | None) -> SectionRow:
    box, old, new = shift
    style = ALERT if box.dangerous else {"bold": new is None and what != _DONE}
    return SectionRow((what, named(book, box), number, str(old or "–"), str(new or "–")), style)


def _bays_changed(changed: Sequence[Shift]) -> Message:
    slots = [slot for shift in changed for slot in (shift.old, shift.new) if slot]
    if bays := sorted({bay for slot in slots for bay, _ in slot.stacks}):
        return msg("printout.bays_changed", bays=", ".join(f"{bay:02d}" for bay in bays))
    return msg("printout.same_slots")


def _renumbered(book: Book, plan: Plan, old: Plan, exported: Voyage | None) -> Iterator[Message]:
    """Say so if a lift that is still to do has another number, or if that can't be known."""
    if exported is None:
        yield msg("printout.not_compared")
        return
    printed = {(x.box.id, x.off, x.number) for x in lift_order(exported, old)}
    if any((x.box.id, x.off, x.number) not in printed for x in book.lifts(plan) if not x.loaded):
        yield msg("printout.renumbered")


def _load(voyage: Voyage | None, plan: Plan) -> Message:
    """Sum up a plan's cargo, and its condition if the voyage that it belongs to is known."""
    load = msg("printout.load", **tally(plan)._asdict())
    return joined([load, condition_line(voyage, plan) if voyage else None]) or load


def _happened(book: Book, plan: Plan, old: Plan, exported: Voyage | None) -> list[Message]:
    """Sum up each event that was taken back or is new, the latest ones if there are many."""
    events = book.voyage.events_at(plan.port)[: plan.stage]
    known = (exported or book.voyage).events_at(plan.port)[: old.stage]
    pairs = zip(known, events, strict=False)
    shared = len(list(takewhile(lambda pair: pair[0].actions == pair[1].actions, pairs)))
    before, after = ([event.actions for event in own[shared:]] for own in (known, events))
    notes = [
        msg("printout.taken_back", what=_summary(exported or book.voyage, event, stage))
        for stage, event in enumerate(known[shared:], shared + 1)
        if event.actions not in after
    ]
    notes += (
        msg("printout.at_stage", stage=stage, what=_summary(book.voyage, event, stage))
        for stage, event in enumerate(events[shared:], shared + 1)
        if event.actions not in before
    )
    if (hidden := len(notes) - _MOST_STAGES) > 0:
        notes[:hidden] = [msg("printout.earlier_stages", count=hidden)]
    return notes


def _summary(voyage: Voyage, event: Event, stage: int) -> Message | str:
    before = voyage.plans_at(event.port)[stage - 1]
    return joined(_actions(as_releases(event.actions, before))) or "–"


def _actions(actions: Sequence[Action]) -> Iterator[Message]:
    """Count an event's boxes by what happened to them, and name them where they are few."""
    counts: Counter[Message] = Counter()
    names: dict[Message, list[str]] = {}
    for action in actions:
        lines = list(event_lines(action, {}))
        for what, count, *_ in lines:
            counts[what] += count or 0
        if lines:
            names.setdefault(lines[0][0], []).extend(named_ids(action))
    for what, count in counts.items():
        if 0 < count == len(names[what]) <= _MOST_NAMED:
            yield msg("printout.happening_to", what=what, boxes=", ".join(names[what]))
        else:
            yield msg("printout.happening", what=what, count=count) if count else what
