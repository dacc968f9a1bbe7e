"""The sheets on re-plans: what happened at each stage, and the boxes and stacks that it changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import assert_never

from solver.domain import (
    CLASS_WEIGHTS_KG,
    Action,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Hold,
    Land,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Placement,
    Plan,
    Release,
    Remove,
    Replan,
    Restow,
    Shift,
    Slot,
    Swap,
    Tidy,
    by_stack,
    shifts,
    stack_changes,
)
from solver.text import Message, msg
from solver.writing.excel.sheet import Book
from solver.writing.excel.table import COUNT, TableColumn, TableRow, list_sheet
from solver.writing.excel.voyage_lists import (
    BAY,
    BOX,
    DESTINATION,
    PORT,
    REMARKS,
    ROW,
    SLOTS,
    STAGE,
    box_values,
)
from solver.writing.excel.wording import remarks
from solver.writing.releases import as_releases
from solver.writing.stage_report import joined, later_changes

_SHIFTS = {
    "take-off": msg("writing.take_off"),
    "load": msg("writing.load"),
    "move": msg("writing.move"),
    "retier": msg("writing.retier"),
}
_STACK_CHANGES = {
    "opened": msg("writing.opened"),
    "emptied": msg("writing.emptied"),
    "reassigned": msg("writing.reassigned"),
    "contents": msg("writing.contents"),
}
# A line of an event: what, for how many boxes or slots, to which port, and the particulars.
_EventLine = tuple[Message, int | None, str | None, Message | str | None]


def events(book: Book) -> None:
    """Write the sheet that lists each stage's holds, releases and other actions."""
    groups = []
    for before, plan in _steps(book):
        boxes = {box.id: box for p in (before, plan) for box in (*p.booked, *p.held)}
        boxes |= {box.id: box for box, _ in before.placements}
        event = book.voyage.events_at(plan.port)[plan.stage - 1]
        actions = as_releases(event.actions, before)
        lines = (line for action in actions for line in event_lines(action, boxes))
        groups.append([TableRow((plan.port, plan.stage, *line)) for line in lines])
    what, count = (
        TableColumn(msg("writing.change"), 130),
        TableColumn(msg("writing.count"), 44, COUNT),
    )
    columns = (PORT, STAGE, what, count, DESTINATION, TableColumn(msg("writing.details"), 200))
    list_sheet(book, msg("writing.changes"), columns, groups, plans=book.voyage.plans)


def moves(book: Book) -> None:
    """Write the sheet that lists the boxes whose slot each stage changed."""
    groups = [
        [_move(before, plan, n, shift) for n, shift in enumerate(_work(before, plan), 1)]
        for before, plan in _steps(book)
        if plan.planned
    ]
    number, what = (
        TableColumn(msg("writing.line"), 36, COUNT),
        TableColumn(msg("writing.action"), 92),
    )
    columns = (PORT, STAGE, number, what, *SLOTS, *BOX, DESTINATION, REMARKS)
    list_sheet(book, msg("writing.moves"), columns, groups, plans=book.voyage.plans)


def changed_stacks(book: Book) -> None:
    """Write the sheet that gives each changed stack's contents before and after."""
    groups = []
    for before, plan in _steps(book):
        sides = by_stack(before.placements), by_stack(plan.placements)
        changed = stack_changes(before.placements, plan.placements) if plan.planned else {}
        rows = []
        for key, change in changed.items():
            was, now = (_contents(stacks.get(key, ())) for stacks in sides)
            rows.append(TableRow((plan.port, plan.stage, *key, _STACK_CHANGES[change], was, now)))
        groups.append(rows)
    contents = (TableColumn(msg("writing.before"), 250), TableColumn(msg("writing.after"), 250))
    columns = (PORT, STAGE, BAY, ROW, TableColumn(msg("writing.change"), 100), *contents)
    list_sheet(book, msg("writing.changed_stacks"), columns, groups, plans=book.voyage.plans)


def later_ports(book: Book) -> None:
    """List the slots meant for later ports' boxes that each stage changed, if any did."""
    groups = [
        [
            TableRow(
                (
                    plan.port,
                    plan.stage,
                    box.origin,
                    *map(_position, (old, new)),
                    *box_values(box),
                    box.destination,
                )
            )
            for box, old, new in later_changes(book.voyage, plan)
        ]
        for _, plan in _steps(book)
    ]
    columns = (PORT, STAGE, TableColumn(msg("writing.origin"), 90), *SLOTS, *BOX, DESTINATION)
    if any(groups):
        list_sheet(book, msg("writing.later_ports"), columns, groups, plans=book.voyage.plans)


def _position(slot: Slot | None) -> str | None:
    return str(slot) if slot else None


def _steps(book: Book) -> list[tuple[Plan, Plan]]:
    """Pair each re-plan with the stage before it."""
    return [(before, plan) for before, plan in pairwise(book.voyage.plans) if plan.stage]


def _work(before: Plan, plan: Plan) -> list[Shift]:
    """List a stage's changes of slot. A restow is two, even where the box returns to its slot."""
    was, now = ([p for p in s.placements if p.box.id not in plan.restows] for s in (before, plan))
    off = [shift for shift in shifts(before.placements, now) if shift.new is None]
    return off + [shift for shift in shifts(was, plan.placements) if shift.new]


def _move(before: Plan, plan: Plan, order: int, shift: Shift) -> TableRow:
    box, what = shift.box, _SHIFTS[shift.kind]
    if box.id in plan.restows:
        what = msg("writing.restow_on") if shift.new else msg("writing.restow_off")
    elif shift.new is None and box.id not in before.loaded:
        what = msg("writing.do_not_load")
    slots = map(_position, (shift.old, shift.new))
    details = (*box_values(box), box.destination, remarks(box, plan))
    return TableRow(
        (plan.port, plan.stage, order, what, *slots, *details), alert=bool(box.dangerous)
    )


def _contents(stack: Sequence[Placement]) -> Message | None:
    counts = Counter(box.destination for box, _ in stack)
    return joined(msg("writing.boxes_for", count=n, port=port) for port, n in counts.items())


def event_lines(action: Action, boxes: dict[str, Box]) -> Iterator[_EventLine]:
    """Describe an action, in a line for each box or group. `boxes` gives their destinations."""

    def named(what: Message, names: Sequence[str]) -> Iterator[_EventLine]:
        return ((what, 1, boxes[n].destination if n in boxes else None, n) for n in names)

    match action:
        case Add():
            alike = Counter(
                (box.destination, _described(box, box.numbered)) for box in action.boxes
            )
            yield from ((msg("writing.added"), n, *key) for key, n in alike.items())
        case Amend():
            for box in action.boxes:
                yield msg("writing.amended"), 1, box.destination, _described(box, True)
        case Remove():
            yield msg("writing.removed"), action.count, action.destination, _wanted(action)
        case Hold():
            yield from named(msg("writing.held"), action.ids)
        case Release():
            yield from named(msg("writing.released"), action.ids)
        case Pin():
            what = msg("writing.pinned") if action.on else msg("writing.unpinned")
            yield from named(what, action.ids)
        case MarkLoaded():
            what = msg("writing.loaded") if action.on else msg("writing.unloaded")
            yield from named(what, action.ids)
        case MarkTakenOff():
            what = msg("writing.taken_off") if action.on else msg("writing.not_taken_off")
            yield from named(what, action.ids)
        case Block():
            what = msg("writing.blocked") if action.on else msg("writing.unblocked")
            yield what, len(action.slots), None, ", ".join(map(str, action.slots))
        case Move():
            yield msg("writing.moved_by_hand"), 1, None, f"{action.id} → {action.slot}"
        case Swap():
            yield msg("writing.swapped"), 2, None, f"{action.first} ↔ {action.second}"
        case Cancel():
            yield from named(msg("writing.cancelled"), action.ids)
        case LoadedAt():
            yield msg("writing.loaded_elsewhere"), 1, None, f"{action.id} → {action.slot}"
        case Land():
            yield from named(msg("writing.landed"), action.ids)
        case Restow():
            yield from named(msg("writing.may_be_lifted"), action.ids)
        case Replan():
            yield msg("writing.replanned"), None, None, None
        case Tidy():
            yield msg("writing.tidied"), None, None, None
        case _:
            assert_never(action)


def _described(box: Box, named: bool) -> Message | None:
    name = msg("common.verbatim", text=box.id) if named else None
    size, weight = msg("writing.feet", ft=box.length_ft), msg("writing.kg", kg=box.weight_kg)
    counted = not box.numbered and box.weight_kg in CLASS_WEIGHTS_KG.values()
    grade = msg(f"common.{box.weight_class}") if counted else None
    return joined([name, size, weight, grade, remarks(box)])


def _wanted(fall: Remove) -> Message | None:
    return joined(
        [
            msg("writing.feet", ft=fall.length_ft) if fall.length_ft else None,
            msg("writing.kg", kg=fall.weight_kg) if fall.weight_kg else None,
            msg(f"common.{fall.weight_class}") if fall.weight_class else None,
        ]
    )
