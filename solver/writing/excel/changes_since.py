"""One page that says what has changed at a call since its sheets were last handed out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from solver.domain import Plan, Shift, shifts
from solver.lifts import lift_order
from solver.text import Message, msg
from solver.writing.excel.sections import Section, SectionRow, SectionSheet
from solver.writing.excel.sheet import ALERT, Book
from solver.writing.excel.stage_lists import event_lines
from solver.writing.excel.wording import condition_line, joined, stamp
from solver.writing.stage_report import tally

_MOST_STAGES = 8


def changes_since(book: Book, plan: Plan, old: Plan) -> None:
    title = msg("printout.since", stage=old.stage)
    sheet = SectionSheet(book, plan, title, msg("printout.since_tab"))
    sheet.page.fit_to_pages(1, 1)
    sheet.line(msg("printout.replaces", old=stamp([old])), {"bold": True})
    changed = list(_changed(book, plan, old))
    sections = [Section(None, list(_overview(book, plan, old, [shift for _, shift in changed])))]
    if happened := _happened(book, plan, old):
        sections.append(Section(msg("printout.happened"), happened))
    if changed:
        numbers = {lift.box.id: lift.number for lift in book.lifts(plan)}
        lines = [_line(what, shift, numbers.get(shift.box.id)) for what, shift in changed]
        titles = [msg(f"writing.{name}") for name in ("action", "container", "from", "to")]
        caption = msg("printout.boxes_changed", count=len(lines))
        boxes = Section(
            caption, (), (*titles[:2], msg("printout.lift"), *titles[2:]), lines, (2, 1, 1, 1, 1)
        )
        if (room := sheet.room_for(boxes, sections) - 2 * boxes.abreast) < len(lines):
            more = msg("printout.more_changed", count=len(lines) - room)
            boxes = boxes._replace(notes=[more], lines=lines[:room])
        sections.append(boxes)
    sheet.fill(sections)


def _changed(book: Book, plan: Plan, old: Plan) -> Iterator[tuple[Message, Shift]]:
    """Yield what to do about each box that is not as the old sheets have it, the gravest first."""
    lifts = {lift.box.id: lift for lift in book.lifts(plan) if lift.off and not lift.loaded}
    moves = shifts(old.placements, plan.placements)
    for shift in moves:
        name = shift.box.id
        if shift.new is None:
            aboard = name in lifts or name in old.loaded
            yield msg("writing.take_off" if aboard else "writing.do_not_load"), shift
        elif shift.old is None:
            yield msg("printout.new_box"), shift
        else:
            yield msg("printout.restow" if name in lifts else "printout.new_slot"), shift
    was = {slot: box for box, slot in old.placements}
    for box, slot in plan.placements:
        if (before := was.get(slot)) and before.id == box.id:
            if box.id in lifts and box.id not in old.rehandled:
                yield msg("printout.restow"), Shift(box, slot, slot)
            elif before != box:
                yield msg("printout.corrected"), Shift(box, slot, slot)


def _line(what: Message, shift: Shift, number: int | None) -> SectionRow:
    box, old, new = shift
    style = ALERT if box.dangerous else {"bold": new is None}
    return SectionRow((what, box.id, number, str(old or "–"), str(new or "–")), style)


def _overview(book: Book, plan: Plan, old: Plan, changed: list[Shift]) -> Iterator[Message]:
    slots = [slot for shift in changed for slot in (shift.old, shift.new) if slot]
    if bays := sorted({bay for slot in slots for bay, _ in slot.stacks}):
        yield msg("printout.bays_changed", bays=", ".join(f"{bay:02d}" for bay in bays))
    else:
        yield msg("printout.same_slots")
    numbers = {(lift.box.id, lift.off): lift.number for lift in lift_order(book.voyage, old)}
    if any(numbers.get((x.box.id, x.off)) != x.number for x in book.lifts(plan) if not x.loaded):
        yield msg("printout.renumbered")
    for key, stage in ("printout.was", old), ("printout.now", plan):
        load = msg("printout.load", **tally(stage)._asdict())
        yield msg(key, line=joined([load, condition_line(book.voyage, stage)]) or load)


def _happened(book: Book, plan: Plan, old: Plan) -> list[Message]:
    """Sum up each event since the old plan, the latest ones if there are many."""
    notes = []
    events = book.voyage.events_at(plan.port)[: plan.stage]
    for stage, event in enumerate(events[old.stage :], old.stage + 1):
        counts: Counter[Message] = Counter()
        for what, count, *_ in (x for action in event.actions for x in event_lines(action, {})):
            counts[what] += count or 0
        parts = (msg("printout.happening", what=w, count=n) if n else w for w, n in counts.items())
        notes.append(msg("printout.at_stage", stage=stage, what=joined(parts) or "–"))
    if (hidden := len(notes) - _MOST_STAGES) > 0:
        notes[:hidden] = [msg("printout.earlier_stages", count=hidden)]
    return notes
