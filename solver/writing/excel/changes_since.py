"""One page that says what has changed at a call since its sheets were last handed out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from solver.domain import Event, Plan, Shift, named_ids, shifts
from solver.lifts import lift_order
from solver.text import Message, msg
from solver.writing.excel.call_lists import named
from solver.writing.excel.sections import Section, SectionRow, SectionSheet
from solver.writing.excel.sheet import ALERT, Book
from solver.writing.excel.stage_lists import event_lines
from solver.writing.excel.wording import condition_line, joined, stage_label, stamp
from solver.writing.stage_report import tally

_MOST_STAGES = 8  # that are described; more would leave no room for the boxes
_MOST_NAMED = 4  # boxes, for one kind of action at one stage


def changes_since(book: Book, plan: Plan, old: Plan) -> None:
    """Write the page that compares a call's plan with the one last exported."""
    title = msg("printout.since", stage=stage_label(old.stage))
    sheet = SectionSheet(book, plan, title, msg("printout.since_tab"))
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.line(msg("printout.replaces", old=stamp([old])), {"bold": True})
    changed = list(_changed(book, plan, old))
    sections = [Section(None, list(_overview(book, plan, old, [shift for _, shift in changed])))]
    if happened := _happened(book, plan, old):
        sections.append(Section(msg("printout.happened"), happened))
    if changed:
        numbers = {lift.box.id: lift.number for lift in book.lifts(plan)}
        lines = [_line(book, what, shift, numbers.get(shift.box.id)) for what, shift in changed]
        titles = [msg(f"writing.{name}") for name in ("action", "container", "from", "to")]
        caption = msg("printout.boxes_changed", count=len(lines))
        boxes = Section(
            caption, (), (*titles[:2], msg("printout.lift"), *titles[2:]), lines, (2, 1, 1, 1, 1)
        )
        if (room := max(0, sheet.room_for(boxes, sections) - 2 * boxes.abreast)) < len(lines):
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


def _line(book: Book, what: Message, shift: Shift, number: int | None) -> SectionRow:
    box, old, new = shift
    style = ALERT if box.dangerous else {"bold": new is None}
    return SectionRow((what, named(book, box), number, str(old or "–"), str(new or "–")), style)


def _overview(book: Book, plan: Plan, old: Plan, changed: list[Shift]) -> Iterator[Message]:
    """Say which bays changed, whether the lifts have new numbers, and the load then and now."""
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
        notes.append(msg("printout.at_stage", stage=stage, what=joined(_actions(event)) or "–"))
    if (hidden := len(notes) - _MOST_STAGES) > 0:
        notes[:hidden] = [msg("printout.earlier_stages", count=hidden)]
    return notes


def _actions(event: Event) -> Iterator[Message]:
    """Count an event's boxes by what happened to them, and name them where they are few."""
    counts: Counter[Message] = Counter()
    names: dict[Message, list[str]] = {}
    for action in event.actions:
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
