"""BAPLIE 2.2: the bay plan that a terminal's system reads, one message per departure."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, get_args

from solver.checking import require_checked
from solver.domain import InputError, Plan, Voyage, call_port
from solver.domain.slot_code import BayCode
from solver.reading import locode
from solver.reading.report import listed
from solver.reading.values.ports import split_terminal, terminal_name
from solver.text import Message, msg
from solver.writing.baplie_cells import cell_segments, gaps_in, place
from solver.writing.departures import planned_departures
from solver.writing.edifact import fits, loses_letters, segment, unoa
from solver.writing.stage_report import out_of_limits_warning

_LOCODE = re.compile("[A-Z]{2}[A-Z0-9]{3}")
_ENI = re.compile("[0-9]{8}")
_BOXES_NAMED = 8  # in one warning; the rest are only counted
_NAME_LENGTH = 35  # the manual's, for a ship or a party
# The qualifiers of LOC and DTM segments.
_PLACE_OF_DEPARTURE = 5
_NEXT_PORT = 61
_ARRIVES = 132
_DEPARTS = 133
_PREPARED = 137


@dataclass(frozen=True)
class _Header:
    """What the messages of one voyage share: the arguments of `baplie_files`."""

    voyage_number: str = "1"
    sender: str = "RIVERSTOW"
    recipient: str = "TERMINAL"
    carrier: str = ""
    call_sign: str = ""
    ship_name: str = ""
    schedule: Mapping[str, datetime] | None = None
    prepared: datetime | None = None
    eni: str = ""
    departures: Mapping[str, datetime] | None = None
    arrivals: Mapping[str, datetime] | None = None
    only: str | None = None
    bays: BayCode = "iso"
    now: datetime = field(default_factory=datetime.now)

    def departure(self, port: str) -> datetime | None:
        return (self.departures or {}).get(port) or (self.schedule or {}).get(port)

    def arrival(self, port: str) -> datetime | None:
        return (self.arrivals or {}).get(port) or (self.schedule or {}).get(port)

    def plans(self, voyage: Voyage) -> list[Plan]:
        """Return the departures that get a message."""
        return planned_departures(voyage, self.only) if voyage.plans else []

    def name(self, voyage: Voyage) -> str:
        """Return the ship's name in UNOA: of 长江 8 号 only the number, with a word before it."""
        kept = unoa(voyage.vessel.name)
        written = kept if re.search("[A-Z]", kept) else f"VESSEL {kept}"
        return self.ship_name or written[:_NAME_LENGTH].strip()


def missing_port_codes(voyage: Voyage) -> tuple[str, ...]:
    """Return the ports whose UN/LOCODE must go into `voyage.port_codes` to write a BAPLIE."""
    codes, missing = _codes(voyage), dict[str, str]()
    for call in voyage.ports:
        if not _LOCODE.fullmatch(codes[call]):
            missing.setdefault(split_terminal(call)[0], call)
    return tuple(missing.values())


def coded_ports(voyage: Voyage) -> tuple[str, ...]:
    """Return the calls, the arrival condition's other ports, and the ports of their terminals."""
    others = (call_port(port) for box, _ in voyage.arrival for port in box.flow if port)
    named = dict.fromkeys((*voyage.ports, *others))
    return tuple(named | dict.fromkeys(split_terminal(name)[0] for name in named))


def baplie_files(
    voyage: Voyage,
    voyage_number: str = "1",
    *,
    sender: str = "RIVERSTOW",
    recipient: str = "TERMINAL",
    carrier: str = "",
    call_sign: str = "",
    ship_name: str = "",
    schedule: Mapping[str, datetime] | None = None,
    prepared: datetime | None = None,
    eni: str = "",
    departures: Mapping[str, datetime] | None = None,
    arrivals: Mapping[str, datetime] | None = None,
    only: str | None = None,
    bays: BayCode = "iso",
) -> dict[str, bytes]:
    """Return each departure's BAPLIE by file name, in route order. One with no plan has none.

    `ship_name` stands in for a name that is not in Latin letters. `departures` and `arrivals` give
    local times by port, and `schedule` gives both for the ports that they lack. `prepared` is the
    time of writing. What isn't known is left out: `baplie_warnings` names it. With `only`, there is
    just the file of that call. `bays="five-foot"` writes positions in the Rhine's slot code.
    """
    require_checked(voyage)
    header = _Header(
        *(voyage_number, sender, recipient, carrier, call_sign, ship_name, schedule, prepared),
        *(eni.strip(), departures, arrivals, only, bays),
    )
    if problems := list(_problems(voyage, header)):
        raise InputError(*problems)
    codes = _codes(voyage)
    numbered = {voyage.ports.index(plan.port) + 1: plan for plan in header.plans(voyage)}
    return {
        f"{n:02d}_{codes[plan.port]}.edi": _interchange(voyage, plan, n, header)
        for n, plan in numbered.items()
    }


def baplie_warnings(voyage: Voyage, voyage_number: str = "1", **header: Any) -> tuple[Message, ...]:
    """Return what `baplie_files`, with the same arguments, would leave out or can't carry."""
    given, codes = _Header(voyage_number, **header), _codes(voyage)
    plans = given.plans(voyage)
    warnings = list(_header_gaps(voyage, plans, given))
    ports = {call_port(port) for plan in plans for box, _ in plan.placements for port in box.flow}
    if uncoded := [p for p in codes if p in ports and p not in voyage.ports and not codes[p]]:
        warnings.append(msg("baplie.off_route_uncoded", ports=listed(uncoded)))
    warnings += (
        msg("baplie.out_of_limits", port=plan.port, excess=beyond)
        for plan in plans
        if (beyond := out_of_limits_warning(voyage, plan))
    )
    boxes: dict[str, list[str]] = {}
    for box in dict.fromkeys(box for plan in plans for box, _ in plan.placements):
        for gap in gaps_in(box):
            boxes.setdefault(gap.key, []).append(box.id)
    warnings += (
        msg("baplie.for_boxes", gap=msg(key), count=len(ids), boxes=listed(ids, _BOXES_NAMED))
        for key, ids in boxes.items()
    )
    return tuple(warnings)


def _header_gaps(voyage: Voyage, plans: list[Plan], header: _Header) -> Iterator[Message]:
    """Name what the header lacks, or holds only as a placeholder."""
    if ports := [plan.port for plan in plans if not header.departure(plan.port)]:
        yield msg("baplie.no_departure", ports=listed(ports))
    following = (_next_port(voyage, plan) for plan in plans)
    if ports := [port for port in following if not header.arrival(port)]:
        yield msg("baplie.no_arrival", ports=listed(ports))
    if not (header.call_sign or header.eni):
        yield msg("baplie.no_ship_id")
    if not header.carrier:
        yield msg("baplie.no_carrier")
    if header.voyage_number == _Header.voyage_number or header.recipient == _Header.recipient:
        yield msg("baplie.placeholders", number=header.voyage_number, recipient=header.recipient)
    name = voyage.vessel.name
    if not header.ship_name and loses_letters(name, unoa(name)[:_NAME_LENGTH]):
        yield msg("baplie.name_changed", name=header.name(voyage))


def _problems(voyage: Voyage, header: _Header) -> Iterator[Message]:
    """Name each port code, header field and time that can't be written."""
    codes = _codes(voyage)
    yield from (
        msg("baplie.no_port_code", port=p) for p in missing_port_codes(voyage) if not codes[p]
    )
    for port, code in codes.items():
        if code and not _LOCODE.fullmatch(code):
            yield msg("baplie.bad_port_code", port=port, code=code)
    fields = [
        (msg("baplie.voyage"), header.voyage_number, 17),
        (msg("baplie.sender"), header.sender, _NAME_LENGTH),
        (msg("baplie.recipient"), header.recipient, _NAME_LENGTH),
        (msg("baplie.carrier"), header.carrier or "-", 17),
        (msg("baplie.call_sign"), header.call_sign or "-", 9),
        (msg("baplie.ship_name"), header.name(voyage), _NAME_LENGTH),
    ]
    for label, value, most in fields:
        if not fits(value.strip(), most):
            yield msg("baplie.bad_text", field=label, value=value, most=most)
    if header.bays not in get_args(BayCode):
        yield msg("reading.bad_option", value=header.bays, choices=" ".join(get_args(BayCode)))
    if header.eni and not _ENI.fullmatch(header.eni):
        yield msg("baplie.bad_eni", value=header.eni)
    for port in (*(header.departures or ()), *(header.arrivals or ())):
        if port not in voyage.ports:
            yield msg("baplie.time_for_no_port", port=port, ports=listed(voyage.ports))
    for port, following in zip(voyage.ports, voyage.ports[1:], strict=False):
        sails, arrives = header.departure(port), header.arrival(following)
        if sails and arrives and arrives.replace(tzinfo=None) < sails.replace(tzinfo=None):
            yield msg("baplie.arrives_early", port=port, following=following)


def _codes(voyage: Voyage) -> dict[str, str]:
    """Return each port's code, or "". One given for a call serves its port's other calls too."""
    given = {port: "".join(code.split()).upper() for port, code in voyage.port_codes}
    by_town = {split_terminal(port)[0]: code for port, code in reversed(given.items()) if code}
    return {
        port: given.get(port) or by_town.get(split_terminal(port)[0]) or locode(port) or ""
        for port in coded_ports(voyage)
    }


def _next_port(voyage: Voyage, plan: Plan) -> str:
    return voyage.ports[voyage.ports.index(plan.port) + 1]


def _interchange(voyage: Voyage, plan: Plan, number: int, header: _Header) -> bytes:
    """Write one departure's message inside its envelope."""
    codes, prepared = _codes(voyage), header.prepared or header.now
    message = list(_opening(voyage, plan, header, codes))
    for placement in sorted(plan.placements, key=lambda placement: placement.slot):
        message += cell_segments(placement, codes, header.carrier, header.bays)
    # Receivers drop an interchange whose reference they have seen, so a re-plan needs a new one.
    reference = f"{prepared:%y%m%d%H%M%S}{number:02d}"
    when = (f"{prepared:%y%m%d}", f"{prepared:%H%M}")
    segments = [
        segment("UNB", ("UNOA", 2), header.sender, header.recipient, when, reference),
        *message,
        segment("UNT", len(message) + 1, 1),
        segment("UNZ", 1, reference),
    ]
    return "".join(f"{line}\r\n" for line in segments).encode("ascii")


def _opening(voyage: Voyage, plan: Plan, header: _Header, codes: dict[str, str]) -> Iterator[str]:
    """Yield the segments before the first cell: the ship, the ports and the times."""
    following = _next_port(voyage, plan)
    yield segment("UNH", 1, ("BAPLIE", "D", "95B", "UN", "SMDG22"))
    yield segment("BGM", "", 1, 9)
    yield _time(_PREPARED, header.prepared or header.now)
    # The manual has no code list for ENI numbers, so that one is "mutually defined".
    ship = (header.eni, "ZZZ", "ZZZ") if header.eni else (header.call_sign, "103", "ZZZ")
    carrier = (header.carrier, 172, "ZZZ") if header.carrier else ""
    named = (*(ship if ship[0] else ("", "", "")), header.name(voyage))
    yield segment("TDT", 20, header.voyage_number, "", "", carrier, "", "", named)
    yield place(_PLACE_OF_DEPARTURE, codes[plan.port], terminal_name(plan.port))
    yield place(_NEXT_PORT, codes[following], terminal_name(following))
    for role, when in (
        (_DEPARTS, header.departure(plan.port)),
        (_ARRIVES, header.arrival(following)),
    ):
        if when:
            yield _time(role, when)


def _time(role: int, when: datetime) -> str:
    return segment("DTM", (role, f"{when:%y%m%d%H%M}", 201))
