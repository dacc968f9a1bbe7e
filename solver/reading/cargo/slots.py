"""The rows of a list with positions, as boxes in the ship's slots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from itertools import product
from typing import NamedTuple

from solver.domain import Box, InputError, Placement, Slot, Vessel, position_faults
from solver.domain.box import HALF_HEIGHT_MM, carrying
from solver.reading.cargo.boxes import CargoReader
from solver.reading.cargo.numbering import FIVE_FOOT, NUMBERINGS, Numbering, Renumbering
from solver.reading.report import Report, listed, shown
from solver.reading.tables.layout import Layout
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.positions import parse_position
from solver.reading.values.sizes import Size
from solver.reading.values.words import is_blank
from solver.text import Message, msg

ListedPosition = tuple[int | None, Box, Slot]  # the row, and the position as the file counts it


class PlacedBoxes(NamedTuple):
    """The boxes of a list with positions, in the ship's slots."""

    placements: tuple[Placement, ...]
    suggested: Numbering | None
    layout: Layout
    five_foot: tuple[Placement, ...] = ()  # the other reading, where the bays may be 5 ft ones


def placed_boxes(
    table: InputTable, vessel: Vessel, numbering: Numbering, report: Report
) -> PlacedBoxes:
    """Return the boxes in their slots. A position that can't be is its row's problem."""
    reader, written = _AboardReader(table, report, (), ()), list[ListedPosition]()
    reader.even_is_long = numbering.bays in ("", "iso", "odd-from-stern")
    by_row = reader.by_row()
    for row in table.rows:
        with report.catching(row.number):
            slot, boxes = reader.position(row), by_row.get(row.number, [])
            if len(boxes) > 1:
                raise InputError(msg("arrival.count_in_slot", found=len(boxes)))
            written += ((row.number, box, slot) for box in boxes)
    written = _half_heights_paired(written, report)
    rhine = replace(numbering, bays=FIVE_FOOT)
    if not numbering.bays and table.iso_positions is False:
        fits = _all_in_slots(written, vessel, rhine) is not None
        report.problem(msg("arrival.not_iso"), table.rows[0].number)
        return PlacedBoxes((), rhine if fits else None, reader.layout)
    placements, suggested = in_slots(written, vessel, numbering, report)
    in_doubt = not (numbering.bays or table.iso_positions) and len(placements) == len(written)
    other = _all_in_slots(written, vessel, rhine) if in_doubt else None
    if not other or other == placements:
        return PlacedBoxes(placements, suggested, reader.layout)
    last, there = max(zip(placements, other, strict=True), key=lambda pair: pair[0].slot)
    report.note_first(msg("arrival.either_bays", bay=last.slot.bay, other=there.slot.bay))
    return PlacedBoxes(placements, suggested, reader.layout, other)


def _half_heights_paired(written: list[ListedPosition], report: Report) -> list[ListedPosition]:
    """Make one unit of two half-height boxes that share a cell, as a BAPLIE lets them."""
    paired: list[ListedPosition] = []
    alone: dict[tuple[Slot, int], int] = {}  # where in `paired` each one is
    for row, box, slot in written:
        half = box.height_mm <= HALF_HEIGHT_MM
        if not half or (at := alone.pop((slot, box.length_ft), None)) is None:
            alone |= {(slot, box.length_ft): len(paired)} if half else {}
            paired.append((row, box, slot))
        elif (first := paired[at][1]).flow != box.flow:
            report.problem(msg("arrival.halves_part", first=first.id, second=box.id), row)
        else:
            lower, upper = sorted((first, box), key=lambda one: one.empty)
            paired[at] = paired[at][0], carrying(lower, upper, on_top=True), slot
            report.note(msg("arrival.halves", first=lower.id, second=upper.id, slot=str(slot)), row)
    return paired


def in_slots(
    written: Sequence[ListedPosition], vessel: Vessel, numbering: Numbering, report: Report
) -> tuple[tuple[Placement, ...], Numbering | None]:
    """Return the boxes whose positions fit and, if some don't, a numbering under which all do."""
    placements, suggested = [], None
    for (row, box, _), found in zip(
        written, _slots_or_faults(written, vessel, numbering), strict=True
    ):
        if isinstance(found, Slot):
            placements.append(Placement(box, found))
        else:
            report.problem(found, row)
    if len(placements) < len(written):
        fitting = _fitting_numberings(written, vessel, numbering)
        for other in fitting:
            report.problem(_advice(other, numbering))
        if not fitting:
            report.note(msg("arrival.map_numbering"))
        suggested = next(iter(fitting), None)
    elif not report.problem_count and (floating := _floating(placements)):
        report.note(msg("arrival.floating", boxes=listed(floating, 10)))
    if astride := [box.id for box, slot in placements if _astride(slot, vessel)]:
        report.note(msg("arrival.not_a_forty_bay", boxes=listed(astride, 10)))
    if held := [box.id for box, _ in placements if box.on_hold]:
        report.note(msg("arrival.held_aboard", boxes=listed(held, 10)))
    return tuple(placements), suggested


def _slots_or_faults(
    written: Sequence[ListedPosition], vessel: Vessel, numbering: Numbering
) -> Iterator[Slot | Message]:
    """Yield each box's slot, or what is wrong with its position."""
    renumbered = Renumbering(numbering, vessel, [slot for _, _, slot in written])
    taken: dict[object, Placement] = {}
    for _, box, given in written:
        if not (slot := renumbered(given, long=box.teu > 1)):
            if numbering.bays == FIVE_FOOT and (feet := 5 * ((given.bay - 1) % 4)):
                yield msg("arrival.off_grid", id=box.id, bay=given.bay, feet=feet)
            else:
                yield msg("arrival.not_in_numbering", id=box.id, slot=str(given))
            continue
        cells = [(stack, slot.tier) for stack in slot.stacks]
        rivals = [taken[cell] for cell in cells if cell in taken][:1]
        if fault := next(position_faults(vessel, [*rivals, Placement(box, slot)]), None):
            yield fault if slot == given else msg("arrival.as_mapped", slot=str(given), fault=fault)
        else:
            taken |= dict.fromkeys(cells, Placement(box, slot))
            yield slot


def _fitting_numberings(
    written: Sequence[ListedPosition], vessel: Vessel, tried: Numbering
) -> list[Numbering]:
    """Return the numberings that fit every position and differ least from the one tried."""
    fitting: dict[tuple[bool, int, bool], list[Numbering]] = {}
    own = Numbering(*(way.removeprefix("iso") for way in astuple(tried)))
    for ways in product(*NUMBERINGS.values()):
        if (placed := _all_in_slots(written, vessel, other := Numbering(*ways))) is not None:
            changes = sum(getattr(other, axis) != getattr(own, axis) for axis in NUMBERINGS)
            # Only one bay number in four fits the slot code, so that is seldom by chance.
            rank = bool(_floating(placed)), changes, other.bays != FIVE_FOOT
            fitting.setdefault(rank, []).append(other)
    return fitting[min(fitting)] if fitting else []


def _all_in_slots(
    written: Sequence[ListedPosition], vessel: Vessel, numbering: Numbering
) -> tuple[Placement, ...] | None:
    """Return every box in its slot, or None if any position doesn't fit."""
    placed = []
    for (_, box, _), found in zip(
        written, _slots_or_faults(written, vessel, numbering), strict=True
    ):
        if not isinstance(found, Slot):
            return None
        placed.append(Placement(box, found))
    return tuple(placed)


def _advice(other: Numbering, tried: Numbering) -> Message:
    """Return the message that names a numbering which fits, and its options."""
    ways = {
        axis: way for axis in NUMBERINGS if (way := getattr(other, axis)) != getattr(tried, axis)
    }
    first, *rest = (NUMBERINGS[axis][way] for axis, way in ways.items())
    for words in rest:
        first = msg("arrival.both", first=first, second=words)
    flags = " ".join(f"--aboard-{axis} {way or 'iso'}" for axis, way in ways.items())
    return msg("arrival.would_fit", numbering=first, flags=flags)


def _astride(slot: Slot, vessel: Vessel) -> bool:
    """Say whether a long box stands on two bays that the ship doesn't pair."""
    return slot.bay % 2 == 0 and vessel.forty_bay(slot.bay - 1) != slot.bay


def _floating(placements: Sequence[Placement]) -> list[str]:
    """Return the boxes with an empty cell beneath them."""
    filled = {(stack, slot.level) for _, slot in placements for stack in slot.stacks}
    return [
        box.id
        for box, slot in placements
        if slot.level > 1 and any((stack, slot.level - 1) not in filled for stack in slot.stacks)
    ]


class _AboardReader(CargoReader):
    """Reads boxes whose loading port may be unknown, or the port that they are bound for."""

    even_is_long = True

    def position(self, row: InputRow) -> Slot:
        """Return the row's position as the file counts it."""
        if "position" in row.cells or "bay" not in self.table.layout.columns:
            if is_blank(text := row.cells.get("position", "")):
                raise InputError(msg("arrival.no_position"))
            if not (slot := parse_position(text)):
                raise InputError(msg("arrival.bad_position", value=shown(text)))
            return slot
        return Slot(*(self.whole(row, part, 0, 999) for part in Slot._fields))

    def _flow(self, row: InputRow, origin: str | None) -> tuple[str, str]:
        origin = row.cells.get("origin") or self.options.origin or ""
        origin = "" if is_blank(origin) else self.ports(origin)
        return origin, self.ports(self.text(row, "destination"))

    def size(self, row: InputRow, count: int) -> Size | None:
        """Return the row's size. Where it gives none, an even bay holds a 40 ft box."""
        if (size := super().size(row, count)) or not self.even_is_long:
            return size
        with suppress(InputError):
            if self.position(row).bay % 2 == 0:
                self.report.note_default(msg("reading.edi_even_bay"), row.number)
                return 40, ""
        return None
