"""BAPLIE 2.2: the bay plan that a terminal's system reads, one message per departure."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from solver.checking import require_checked
from solver.domain import Box, InputError, Placement, Plan, Voyage
from solver.reading import locode, parse_size
from solver.text import Message, msg
from solver.writing.edifact import fits, segment, unoa
from solver.writing.notices import disclaimers, excess

_LOCODE = re.compile("[A-Z]{2}[A-Z0-9]{3}")
_ISO_TYPE = re.compile("[24L9][0-9A-Z][0-9A-Z][0-9]")
_IMDG_CLASS = re.compile(r"(?<![0-9.])[1-9](?:\.[1-6][A-S]?)?(?![0-9])")
_UN_NUMBER = re.compile("(?<![0-9])[0-9]{4}(?![0-9])")
_STANDARD_SIZES = {20: "22", 40: "42", 45: "L5"}


@dataclass(frozen=True)
class _Envelope:
    """What the messages of one voyage share."""

    voyage_number: str
    sender: str
    recipient: str
    carrier: str
    call_sign: str
    ship_name: str
    prepared: datetime
    schedule: Mapping[str, datetime]
    codes: dict[str, str]


def missing_port_codes(voyage: Voyage) -> tuple[str, ...]:
    """The ports whose UN/LOCODE must go into `voyage.port_codes` before BAPLIE can be written."""
    return tuple(port for port, code in _codes(voyage).items() if not _LOCODE.fullmatch(code))


def baplie_files(
    voyage: Voyage,
    voyage_number: str = "1",
    *,
    sender: str = "RIVERSTOW",
    recipient: str = "TERMINAL",
    carrier: str = "UNKNOWN",
    call_sign: str = "",
    ship_name: str = "",
    schedule: Mapping[str, datetime] | None = None,
    prepared: datetime | None = None,
) -> dict[str, bytes]:
    """The files by name, in route order. A departure with no plan has none.

    `ship_name` stands in for a name that is not in Latin letters. `schedule` gives each
    port's time of call; a port that it lacks gets the time of writing, `prepared`.
    """
    require_checked(voyage)
    codes = _codes(voyage)
    problems = [
        msg("writing.bad_port_code", port=port, code=codes[port])
        if codes[port]
        else msg("writing.no_port_code", port=port)
        for port in missing_port_codes(voyage)
    ]
    name = ship_name or _latin_name(voyage.vessel.name)
    fields = [
        (msg("writing.edi_voyage"), voyage_number, 17),
        (msg("writing.edi_sender"), sender, 35),
        (msg("writing.edi_recipient"), recipient, 35),
        (msg("writing.edi_carrier"), carrier, 17),
        (msg("writing.edi_call_sign"), call_sign or "0", 9),
        (msg("writing.edi_ship_name"), name, 35),
    ]
    problems += (
        msg("writing.bad_edi_text", field=label, value=value, most=most)
        for label, value, most in fields
        if not fits(value.strip(), most)
    )
    if problems:
        raise InputError(*problems)
    now = prepared or datetime.now()
    envelope = _Envelope(
        voyage_number, sender, recipient, carrier, call_sign, name, now, schedule or {}, codes
    )
    return {
        f"{n:02d}_{codes[plan.port]}.edi": _interchange(voyage, plan, n, envelope)
        for n, plan in enumerate(voyage.departures, 1)
        if plan.planned
    }


def _codes(voyage: Voyage) -> dict[str, str]:
    given = {port: "".join(code.split()).upper() for port, code in voyage.port_codes}
    return {port: given.get(port) or locode(port) or "" for port in voyage.ports}


def _latin_name(name: str) -> str:
    """What UNOA keeps of the name: of 长江 8 号 only the number, which needs a word before it."""
    kept = unoa(name)
    return (kept if re.search("[A-Z]", kept) else f"VESSEL {kept}")[:35].strip()


def _interchange(voyage: Voyage, plan: Plan, number: int, envelope: _Envelope) -> bytes:
    message = list(_header(voyage, plan, envelope))
    for placement in sorted(plan.placements, key=lambda placement: placement.slot):
        message += _cell(placement, envelope)
    # Receivers drop an interchange whose reference they have seen, so a re-plan needs a new one.
    reference = f"{envelope.prepared:%y%m%d%H%M%S}{number:02d}"
    when = (f"{envelope.prepared:%y%m%d}", f"{envelope.prepared:%H%M}")
    segments = [
        segment("UNB", ("UNOA", 2), envelope.sender, envelope.recipient, when, reference),
        *message,
        segment("UNT", len(message) + 1, 1),
        segment("UNZ", 1, reference),
    ]
    return "".join(f"{line}\r\n" for line in segments).encode("ascii")


def _header(voyage: Voyage, plan: Plan, envelope: _Envelope) -> Iterator[str]:
    following = voyage.ports[voyage.ports.index(plan.port) + 1]
    name = envelope.ship_name
    ship = (envelope.call_sign, 103) if envelope.call_sign else (name.replace(" ", "")[:9], "ZZZ")
    yield segment("UNH", 1, ("BAPLIE", "D", "95B", "UN", "SMDG22"))
    yield segment("BGM", "", 1, 9)
    yield _time(137, envelope.prepared)
    carrier = (envelope.carrier, 172, "ZZZ")
    yield segment("TDT", 20, envelope.voyage_number, "", "", carrier, "", "", (*ship, "ZZZ", name))
    yield _place(5, envelope.codes[plan.port])
    yield _place(61, envelope.codes[following])
    yield _time(133, envelope.schedule.get(plan.port, envelope.prepared))
    yield _time(132, envelope.schedule.get(following, envelope.prepared))
    # The header has room for one FTX, of five lines of 70 characters.
    notes = (_remark(note) for note in (excess(voyage, plan), *disclaimers([plan])) if note)
    lines = tuple(line for note in notes for line in textwrap.wrap(note, 70))
    yield segment("FTX", "AAI", "", "", lines[:5])


def _cell(placement: Placement, envelope: _Envelope) -> Iterator[str]:
    box, slot = placement
    yield segment("LOC", 147, (f"{slot.bay:03d}{slot.row:02d}{slot.tier:02d}", "", 5))
    if box.reefer:
        yield segment("FTX", "HAN", "", "", _remark(msg("writing.edi_reefer")))
    yield segment("MEA", "VGM" if box.verified else "WT", "", ("KGM", box.weight_kg))
    if box.reefer:
        yield segment("TMP", 2)  # no set point is known, and a guess could spoil the cargo
    yield _place(9, envelope.codes[box.origin])
    yield _place(11, envelope.codes[box.destination])
    yield segment("RFF", ("BM", 1))
    number = box.id if box.numbered and fits(box.id, 17) else ""
    yield segment("EQD", "CN", number, _iso_type(box), "", "", 4 if box.empty else 5)
    yield segment("NAD", "CA", (envelope.carrier, 172, "ZZZ"))
    if box.dangerous:
        listed = unoa(box.dangerous)
        found = (pattern.search(listed) for pattern in (_IMDG_CLASS, _UN_NUMBER))
        yield segment("DGS", "IMD", *(match[0] if match else "" for match in found))


def _iso_type(box: Box) -> str:
    """The listed code if it agrees with the length, or else the usual one for that length."""
    size = parse_size(box.size_type)
    if size and size[0] == box.length_ft and _ISO_TYPE.fullmatch(size[1]):
        return size[1]
    return _STANDARD_SIZES[box.length_ft] + ("R1" if box.reefer else "G1")


def _remark(note: Message) -> str:
    """Our own words need no release character, which simple receivers mishandle."""
    return note.text().replace("'", "").replace(":", " -")


def _place(role: int, code: str) -> str:
    return segment("LOC", role, (code, 139, 6))


def _time(role: int, when: datetime) -> str:
    return segment("DTM", (role, f"{when:%y%m%d%H%M}", 201))
