"""The lists of boxes for each port: to load, to discharge, and left behind."""

from __future__ import annotations

from solver.domain import Box, Placement, Plan, Voyage, shifts
from solver.text import Message, msg
from solver.writing.excel.sheet import Book, Value
from solver.writing.excel.table import CODE, COUNT, KILOGRAMS, PART, Column, Row, list_sheet
from solver.writing.excel.wording import joined, remarks

PORT = Column(msg("writing.port"), 66)
STAGE = Column(msg("writing.stage"), 36, COUNT)
_ORDER = Column(msg("writing.order"), 36, COUNT)
BAY = Column(msg("writing.bay"), 30, PART)
ROW = Column(msg("writing.row"), 30, PART)
REMARKS = Column(msg("writing.remarks"), 150)
DESTINATION = Column(msg("writing.destination"), 66, coloured=True)
BOX = (
    Column(msg("writing.container"), 88),
    Column(msg("writing.length"), 42, COUNT),
    Column(msg("writing.size_type"), 40, CODE),
    Column(msg("writing.weight_kg"), 50, KILOGRAMS),
)
_POSITION = (
    Column(msg("writing.position"), 48, CODE),
    BAY,
    ROW,
    Column(msg("writing.tier"), 30, PART),
)


def box_values(box: Box) -> tuple[Value, ...]:
    """For the columns in `BOX`."""
    return box.id, box.length_ft, box.size_type, box.weight_kg


def load_list(book: Book) -> None:
    """Tier by tier from the bottom up, so that every box finds its support in place."""
    groups = []
    for plan in book.sailings:
        own = [p for p in plan.placements if p.box.origin == plan.port]
        groups.append(
            [
                _placed(plan.port, n, Placement(box, slot), box.destination, plan)
                for n, (box, _, slot) in enumerate(shifts((), own), 1)
                if slot
            ]
        )
    columns = (PORT, _ORDER, *_POSITION, *BOX, DESTINATION, REMARKS)
    list_sheet(book, msg("writing.load_list"), columns, groups, long=True)


def discharge_list(book: Book) -> None:
    """Tier by tier from the top down, at the port that each leg ends in."""
    groups = []
    for plan, port in zip(book.sailings, book.voyage.ports[1:], strict=False):
        arriving = [p for p in plan.placements if p.box.destination == port]
        groups.append(
            [
                _placed(port, n, Placement(box, slot), box.origin, None)
                for n, (box, slot, _) in enumerate(shifts(arriving, ()), 1)
                if slot
            ]
        )
    columns = (PORT, _ORDER, *_POSITION, *BOX, Column(msg("writing.origin"), 66), REMARKS)
    list_sheet(book, msg("writing.discharge_list"), columns, groups, long=True)


def left_behind(book: Book) -> None:
    """The boxes that stay at each port when the ship sails."""
    groups = []
    for plan in book.voyage.departures:
        boxes = [(box, msg("writing.ashore"), reason) for box, reason in plan.ashore]
        boxes += [(b, msg("writing.held"), _held_since(book.voyage, plan, b)) for b in plan.held]
        groups.append(
            [
                Row((plan.port, state, *box_values(b), b.destination, joined([remarks(b), why])))
                for b, state, why in boxes
            ]
        )
    state, reason = Column(msg("writing.state"), 50), Column(msg("writing.reason"), 200)
    list_sheet(book, msg("writing.left_behind"), (PORT, state, *BOX, DESTINATION, reason), groups)


def _placed(port: str, order: int, placement: Placement, other: str, plan: Plan | None) -> Row:
    box, slot = placement
    values = (port, order, str(slot), *slot, *box_values(box), other, remarks(box, plan))
    return Row(values, alert=bool(box.dangerous))


def _held_since(voyage: Voyage, plan: Plan, box: Box) -> Message:
    stage = plan.stage
    for earlier in reversed(voyage.plans_at(plan.port)):
        if all(other.id != box.id for other in earlier.held):
            break
        stage = earlier.stage
    return msg("writing.held_since", stage=stage) if stage else msg("writing.held_as_booked")
