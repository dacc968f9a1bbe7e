"""One box's segments in a BAPLIE, and what the box lacks for them."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace

from solver.domain import Box, Placement, call_port
from solver.domain.hazards import PACKING_GROUPS, Hazard, hazards_label, parse_hazards
from solver.domain.slot_code import BayCode, five_foot_bay
from solver.reading import parse_size
from solver.reading.values.ports import known_port, terminal_name
from solver.reading.values.tares import standard_tare_kg
from solver.text import Message, msg
from solver.writing.edifact import fits, loses_letters, segment, unoa

# The manual's limits on a field, in characters.
_NUMBER_LENGTH = 17
_CARRIER_LENGTH = 35
_TERMINAL_LENGTH = 25
_HANDLING_LENGTH = 20
_SUBSTANCE_LENGTH = 70
_PORT_LENGTH = 70
_SCHEDULES_LENGTH = 6
# Its limits on repeats in one cell.
_MOST_TEXTS = 9  # handling instructions
_MOST_ATTACHED = 9
_MOST_LABELS = 3  # subsidiary hazards of one substance
# The qualifiers of LOC segments.
_STOWAGE_CELL = 147
_LOAD_PORT = 9
_DISCHARGE_PORT = 11
_ISO, _NOT_ISO = "5", "ZZZ"  # how a position is counted
# The manual's codes for a length with the rest unknown. It has none for 30 or 45 ft.
_LENGTH_ALONE = {20: "2999", 30: "3999", 40: "4999", 45: "L999"}
_GROUP_CODES = {group: code for code, group in PACKING_GROUPS.items()}
_DEGREES = {"C": "CEL", "F": "FAH"}


def cell_segments(
    placement: Placement, codes: Mapping[str, str], carrier: str, bays: BayCode
) -> Iterator[str]:
    """Yield a stowage cell's segments in the manual's order. `carrier` serves a box with none."""
    bay, row, tier = placement.slot
    bay, agency = (bay, _ISO) if bays == "iso" else (five_foot_bay(bay), _NOT_ISO)
    for box in _boxes_in_cell(placement.box):
        yield segment("LOC", _STOWAGE_CELL, (f"{bay:03d}{row:02d}{tier:02d}", "", agency))
        yield from _box_segments(box, codes, carrier)


def _boxes_in_cell(box: Box) -> list[Box]:
    """Return the box, or each of the two half-height ones that it is made of."""
    upper = next((unit for unit in box.attached if unit.size_type), None)
    if not upper or upper.weight_kg >= box.weight_kg:
        return [box]
    split = len(box.hazards) - len(parse_hazards(upper.dangerous) if upper.dangerous else ())
    below, above = box.hazards[:split], box.hazards[split:]
    return [
        replace(
            box,
            weight_kg=box.weight_kg - upper.weight_kg,
            attached=tuple(unit for unit in box.attached if unit is not upper),
            dangerous=hazards_label(below),
            declared=below,
        ),
        replace(
            box,
            id=upper.number,
            numbered=bool(upper.number),
            size_type=upper.size_type,
            weight_kg=upper.weight_kg,
            empty=upper.empty,
            attached=(),
            dangerous=hazards_label(above),
            declared=above,
        ),
    ]


def _box_segments(box: Box, codes: Mapping[str, str], carrier: str) -> Iterator[str]:
    for text in _handling(box)[:_MOST_TEXTS]:
        yield segment("FTX", "HAN", "", "", text)
    yield segment("MEA", "VGM" if box.verified else "WT", "", ("KGM", box.weight_kg))
    yield from _dimensions(box)
    yield from _temperatures(box)
    for role, port, terminal in zip(
        (_LOAD_PORT, _DISCHARGE_PORT), box.flow, _terminals(box), strict=True
    ):
        if code := codes.get(port) or codes.get(call_port(port)):
            yield place(role, code, terminal)
        elif _can_spell(name := call_port(port), _PORT_LENGTH):
            yield segment("LOC", role, ("", "", "", name))
    yield segment("RFF", ("BM", 1))  # the manual's dummy
    yield segment("EQD", "CN", _number(box), _iso_type(box), "", "", 4 if box.empty else 5)
    for unit in box.attached[:_MOST_ATTACHED]:
        yield segment(
            "EQA", unit.kind[:3], unit.number if fits(unit.number, _NUMBER_LENGTH) else ""
        )
    if _can_spell(operator := box.carrier or carrier, _CARRIER_LENGTH):
        yield segment("NAD", "CA", (operator, 172, "ZZZ"))
    for hazard in box.hazards:
        yield from _dangerous_goods(hazard)


def place(role: int, code: str, terminal: str = "") -> str:
    """Return the LOC segment of a port, with its terminal if that can be spelt."""
    terminal = _in_latin(terminal)
    return segment("LOC", role, (code, 139, 6), (terminal, "TER", "ZZZ") if terminal else "")


def _terminals(box: Box) -> tuple[str, str]:
    """Return the terminals as the list gives them, or else as the calls are named."""
    return (
        box.origin_terminal or terminal_name(box.origin),
        box.destination_terminal or terminal_name(box.destination),
    )


def _in_latin(terminal: str) -> str:
    """Return a terminal's name as it can be written, or "" if it can't."""
    if not terminal or _can_spell(terminal, _TERMINAL_LENGTH):
        return terminal
    known = known_port(terminal)
    return known.terminal if known else ""


def gaps_in(box: Box) -> Iterator[Message]:
    """Yield each thing that the manual requires and the box lacks, or that BAPLIE can't carry."""
    if not _number(box):
        yield msg("baplie.no_number")
    if _iso_type(box).endswith("99"):
        yield msg("baplie.no_type")
    if box.unknown_hazard:
        yield msg("baplie.no_class")
    if box.reefer and (not box.temperature or box.temperature.set_point is None):
        yield msg("baplie.no_set_point")
    if not box.empty and box.weight_kg <= standard_tare_kg(box):
        yield msg("baplie.maybe_empty")
    if not box.origin:
        yield msg("baplie.no_origin")
    terminals = (terminal for terminal in _terminals(box) if not _in_latin(terminal))
    texts = [
        (box.carrier, _CARRIER_LENGTH),
        *((terminal, _TERMINAL_LENGTH) for terminal in terminals),
        *((unit.number, _NUMBER_LENGTH) for unit in box.attached),
        *((hazard.name, _SUBSTANCE_LENGTH) for hazard in box.hazards),
        *((text, _HANDLING_LENGTH * _MOST_TEXTS) for text in box.handling),
    ]
    if (
        any(text and not _can_spell(text, most) for text, most in texts)
        or len(_handling(box)) > _MOST_TEXTS
        or len(box.attached) > _MOST_ATTACHED
        or any(len(hazard.subsidiary) > _MOST_LABELS for hazard in box.hazards)
        or any(hazard.ems and not _schedules(hazard) for hazard in box.hazards)
    ):
        yield msg("baplie.text_lost")


def _can_spell(text: str, most: int) -> bool:
    """Say whether the text fits, and loses no letter but its accent."""
    written = unoa(text)
    return 0 < len(written) <= most and not loses_letters(text, written)


def _number(box: Box) -> str:
    return box.id if box.numbered and fits(box.id, _NUMBER_LENGTH) else ""


def _iso_type(box: Box) -> str:
    """Return the listed code if it agrees with the length, or else that of the length alone."""
    code = box.size_type.upper()
    length, iso = parse_size(code) or (40 if code[:2] == "45" else 0, code)
    return iso if length == box.length_ft and len(iso) == 4 else _LENGTH_ALONE[box.length_ft]


def _handling(box: Box) -> list[str]:
    """Return the handling texts. The first two are words that our own reader knows."""
    set_point = box.temperature and box.temperature.set_point is not None
    own = ["NO OVERSTOW"] * box.no_overstow + ["LIVE REEFER"] * (box.reefer and not set_point)
    return own + [
        line for text in box.handling for line in textwrap.wrap(unoa(text), _HANDLING_LENGTH)
    ]


def _dimensions(box: Box) -> Iterator[str]:
    if over := box.overhang:
        for qualifier, blanks, cm in (
            (5, 0, over.front_cm),
            (6, 0, over.back_cm),
            (7, 1, over.right_cm),
            (8, 1, over.left_cm),
            (9, 2, over.height_cm),
        ):
            if cm:
                yield segment("DIM", qualifier, ("CMT", *[""] * blanks, cm))


def _temperatures(box: Box) -> Iterator[str]:
    if not box.reefer or not (wanted := box.temperature):
        return
    unit = _DEGREES[wanted.unit]
    if wanted.set_point is not None:
        yield segment("TMP", 2, (_degrees(wanted.set_point), unit))
    if (wanted.low, wanted.high) != (None, None):
        yield segment("RNG", 4, (unit, _degrees(wanted.low), _degrees(wanted.high)))


def _degrees(value: float | None) -> str:
    """Return a temperature in the manual's three digits, such as -18.0, 04.5 or 120."""
    if value is None:
        return ""
    return "-" * (value < 0) + (
        f"{abs(value):04.1f}" if abs(value) < 99.95 else f"{abs(value):.0f}"
    )


def _schedules(hazard: Hazard) -> str:
    """Return the emergency schedules in the manual's six characters, as F-ES-E, or not at all."""
    joined = re.sub("[^A-Z0-9-]", "", hazard.ems.upper())
    return joined if len(joined) <= _SCHEDULES_LENGTH else ""


def _dangerous_goods(hazard: Hazard) -> Iterator[str]:
    flash = "" if hazard.flash_point_c is None else (_degrees(hazard.flash_point_c), "CEL")
    group = _GROUP_CODES.get(hazard.packing_group, "")
    details = (hazard.imdg_class, hazard.un_number, flash, group, _schedules(hazard))
    yield segment("DGS", "IMD", *details, "", "", "", hazard.subsidiary[:_MOST_LABELS])
    if name := unoa(hazard.name)[:_SUBSTANCE_LENGTH]:
        yield segment("FTX", "AAD", "", "", name)
