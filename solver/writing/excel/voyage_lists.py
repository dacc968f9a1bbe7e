"""The lists of boxes for each port: to load, to discharge, dangerous, and left behind."""

from __future__ import annotations

from collections.abc import Mapping

from solver.domain import Box, Placement, Plan, Release, Voyage
from solver.domain.hazards import Hazard
from solver.lifts import Lift, RestowLifts, discharge_at, restows_at
from solver.text import Message, msg
from solver.writing.excel.sheet import Book, Value
from solver.writing.excel.table import (
    CODE,
    COUNT,
    KILOGRAMS,
    PART,
    TableColumn,
    TableRow,
    list_sheet,
)
from solver.writing.excel.wording import remarks
from solver.writing.stage_report import joined

_NOTABLE_RISK = 0.1  # below it, the remark would stand beside most boxes of foreign trade
PORT = TableColumn(msg("writing.port"), 66)
STAGE = TableColumn(msg("writing.stage"), 36, COUNT)
_ORDER = TableColumn(msg("writing.order"), 36, COUNT)
BAY = TableColumn(msg("writing.bay"), 30, PART)
ROW = TableColumn(msg("writing.row"), 30, PART)
REMARKS = TableColumn(msg("writing.remarks"), 150)
DESTINATION = TableColumn(msg("writing.destination"), 66, coloured=True)
SLOTS = (TableColumn(msg("writing.from"), 50, CODE), TableColumn(msg("writing.to"), 50, CODE))
_ORIGIN = TableColumn(msg("writing.origin"), 66)
BOX = (
    TableColumn(msg("writing.container"), 88),
    TableColumn(msg("writing.length"), 42, COUNT),
    TableColumn(msg("writing.size_type"), 40, CODE),
    TableColumn(msg("writing.weight_kg"), 50, KILOGRAMS),
)
_POSITION = (
    TableColumn(msg("writing.position"), 48, CODE),
    BAY,
    ROW,
    TableColumn(msg("writing.tier"), 30, PART),
)


def box_values(box: Box) -> tuple[Value, ...]:
    """Return a box's values for the columns in `BOX`."""
    return box.id, box.length_ft, box.size_type, box.weight_kg


def load_list(book: Book) -> None:
    """List each port's boxes in the order of their lifts."""
    risks = {plan.port: notable_risks(book.voyage, plan) for plan in book.sailings}
    groups = [
        [
            _lifted(
                plan.port, lift, lift.box.destination, _on_loading(plan, lift, risks[plan.port])
            )
            for lift in book.lifts(plan)
        ]
        for plan in book.sailings
    ]
    columns = (PORT, _ORDER, *_POSITION, *BOX, DESTINATION, REMARKS)
    list_sheet(book, msg("writing.load_list"), columns, groups, long=True)


def discharge_list(book: Book) -> None:
    """List the boxes that leave at each port, in the order of their lifts."""
    groups = [
        [
            _lifted(port, lift, lift.box.origin, _on_discharge(lift))
            for lift in discharge_at(book.voyage, port)
        ]
        for port in book.voyage.ports[: len(book.sailings) + 1]
    ]
    columns = (PORT, _ORDER, *_POSITION, *BOX, _ORIGIN, REMARKS)
    list_sheet(book, msg("writing.discharge_list"), columns, groups, long=True)


def restows(book: Book) -> None:
    """List each box that comes off and goes back on, at its port, if any does."""
    groups = [
        [_restow(plan.port, restow) for restow in restows_at(book.voyage, plan)]
        for plan in book.sailings
    ]
    columns = (PORT, *BOX, DESTINATION, *SLOTS, TableColumn(msg("printout.lifts"), 150), REMARKS)
    if any(groups):
        list_sheet(book, msg("printout.restows"), columns, groups)


def _restow(port: str, restow: RestowLifts) -> TableRow:
    box, slots = restow.on.box, (str(restow.off.slot), str(restow.on.slot))
    return TableRow(
        (port, *box_values(box), box.destination, *slots, _lifts_of(restow), remarks(box))
    )


def _lifts_of(restow: RestowLifts) -> Message:
    """Give the numbers of a restow's two lifts."""
    key = "printout.off_in_discharge" if restow.in_discharge else "printout.off_and_on"
    return msg(key, off=restow.off.number, on=restow.on.number)


def dangerous_goods(book: Book) -> None:
    """List every dangerous substance aboard at each departure, with its position, if any sails."""
    groups = [
        [
            _substance(plan, placement, hazard)
            for placement in sorted(plan.placements, key=lambda placement: placement.slot)
            for hazard in placement.box.hazards
        ]
        for plan in book.sailings
    ]
    columns = (
        TableColumn(msg("writing.leaving"), 66),
        _POSITION[0],
        *BOX,
        TableColumn(msg("writing.imdg_class"), 56, CODE),
        TableColumn(msg("writing.un_number"), 44, CODE),
        TableColumn(msg("writing.packing_group"), 46, CODE),
        _ORIGIN,
        DESTINATION,
        REMARKS,
    )
    if any(groups):
        list_sheet(book, msg("writing.dangerous_goods"), columns, groups)


def left_behind(book: Book) -> None:
    """List the boxes that stay at each port when the ship sails, held or ashore."""
    groups = []
    for plan in book.voyage.departures:
        boxes = [(box, msg("writing.ashore"), reason) for box, reason in plan.ashore]
        boxes += [(b, msg("writing.held"), held_since(book.voyage, plan, b)) for b in plan.held]
        groups.append(
            [
                TableRow(
                    (plan.port, state, *box_values(b), b.destination, joined([remarks(b), why]))
                )
                for b, state, why in boxes
            ]
        )
    state, reason = TableColumn(msg("writing.state"), 50), TableColumn(msg("writing.reason"), 200)
    list_sheet(book, msg("writing.left_behind"), (PORT, state, *BOX, DESTINATION, reason), groups)


def _lifted(port: str, lift: Lift, other_port: str, notes: Message | None) -> TableRow:
    number, box, slot = lift[:3]
    values = (port, number, str(slot), *slot, *box_values(box), other_port, notes)
    return TableRow(values, alert=bool(box.dangerous), bold=lift.restow)


def _on_discharge(lift: Lift) -> Message | None:
    return joined([msg("writing.restow_off") if lift.restow else None, remarks(lift.box)])


def _on_loading(plan: Plan, lift: Lift, risks: Mapping[str, float]) -> Message | None:
    box = lift.box
    if lift.action != "load":
        done = msg("printout.done") if lift.loaded else None
        return joined([msg(f"writing.{lift.action}"), remarks(box), done])
    risk = risks.get(box.id)
    return joined([remarks(box, plan), msg("writing.risk", risk=risk) if risk else None])


def notable_risks(voyage: Voyage, plan: Plan) -> dict[str, float]:
    """Give the inspection risk of each box still to load that the crew should be warned of."""
    risk, at_release = voyage.settings.risk, dict[str, float]()
    for event, stage in zip(
        voyage.events_at(plan.port), voyage.plans_at(plan.port)[1:], strict=False
    ):
        names = {name for a in event.actions if isinstance(a, Release) for name in a.ids}
        at_release |= {box.id: risk(box) for box in stage.booked if box.id in names}
    # A release outdates what the list said, but not a higher risk that came after it.
    return {
        box.id: risk(box)
        for box in plan.booked
        if box.id not in plan.loaded
        and risk(box) >= _NOTABLE_RISK
        and risk(box) > at_release.get(box.id, 0)
    }


def _substance(plan: Plan, placement: Placement, hazard: Hazard) -> TableRow:
    box, slot = placement
    *goods, notes = hazard_values(box, hazard)
    values = (plan.port, str(slot), *box_values(box), *goods, *box.flow, notes)
    return TableRow(values, alert=not hazard.imdg_class)


def hazard_values(box: Box, hazard: Hazard) -> tuple[Value, ...]:
    """Give a substance's classes, UN number, packing group and remarks."""
    classes = " ".join([hazard.imdg_class or "?", *(f"({name})" for name in hazard.subsidiary)])
    flash = hazard.flash_point_c
    notes = [
        None if hazard.imdg_class else msg("writing.class_unknown"),
        msg("common.verbatim", text=hazard.name) if hazard.name else None,
        None if flash is None else msg("writing.flash_point", degrees=flash),
        msg("writing.ems", ems=hazard.ems) if hazard.ems else None,
        msg(f"writing.{box.special_type}") if box.special_type else None,
    ]
    return classes, hazard.un_number, hazard.packing_group, joined(notes)


def held_since(voyage: Voyage, plan: Plan, box: Box) -> Message:
    """Say since which stage a box has been held without a break."""
    stage = plan.stage
    for earlier in reversed(voyage.plans_at(plan.port)):
        if all(other.id != box.id for other in earlier.held):
            break
        stage = earlier.stage
    return msg("writing.held_since", stage=stage) if stage else msg("writing.held_as_booked")
