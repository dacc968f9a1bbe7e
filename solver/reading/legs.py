"""A legs file: the bridge and low-water limits from each port to the next, and tank contents."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Sequence
from decimal import Decimal
from typing import TypeVar

from solver.domain import InputError, Leg, Problem, Vessel
from solver.domain.hull import Tank
from solver.domain.limits import MAX_LIMIT_KG, MAX_TIERS
from solver.domain.voyage import TankContent
from solver.reading.report import Report, listed, shown
from solver.reading.tables.detection import read_table
from solver.reading.tables.headings import FIELD_NAMES, LEGS, heading_unit, tank_name
from solver.reading.tables.layout import ReadOptions
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.calls import PortNames
from solver.reading.values.lengths import length_unit, possible_metres
from solver.reading.values.ports import split_call
from solver.reading.values.quantities import (
    KG_PER_UNIT,
    one_value,
    possible_numbers,
    split_unit,
    whole_number,
)
from solver.reading.values.words import fold, meaning, plain
from solver.text import msg

_T = TypeVar("_T")
LEAST_LIKELY_KG = 10_000  # so 4,600 is not 4.6 t, while 45,000 stays in doubt
LIKELY_M = {"max_draught": (0.3, 16), "max_air_draught": (1.5, 70)}  # lowest and highest
_LIKE_A_LIMIT = re.compile(
    "^max|limit|dra(ugh|f)t|height|depth|clearance|ballast|diep|hoogte|tief|hohe|限|最[大高]|吃水|水深|压载"
)


def read_legs(
    data: bytes,
    name: str,
    ports: Sequence[str],
    options: ReadOptions | None = None,
    *,
    on_note: Callable[[Problem], None] | None = None,
    vessel: Vessel | None = None,
) -> tuple[Leg, ...]:
    """Read a legs file, and return its legs in route order.

    Any bad row raises InputError, so that no limit is skipped. With `vessel`, tanks take its
    spelling of their names, and may be given as a share of full.
    """
    options, report = options or ReadOptions(), Report(name)
    table = read_table(data, LEGS, options, report)
    if not table.rows:
        report.note(msg("reading.no_legs"))
    reader, names = _LegReader(table, report, vessel), PortNames(ports)
    legs: dict[str, tuple[int, Leg]] = {}
    for row in table.rows:
        port = ""
        with report.catching(row.number):
            if (port := _call(row, names, legs)) in legs:
                first = legs[port][0]
                raise InputError(
                    msg("reading.duplicate", value=port, first=first, second=row.number)
                )
        leg = reader.leg(row, port)
        if port:
            legs.setdefault(port, (row.number, leg))
    _note_later_calls({port: number for port, (number, _) in legs.items()}, names, report)
    if on_note:
        for note in report.notes:
            on_note(note)
    if report.problems:
        raise InputError(*report.problems)
    return tuple(legs[port][1] for port in ports if port in legs)


def _call(row: InputRow, names: PortNames, taken: Container[str]) -> str:
    """Return the call that a row is for. A port's second row is for its second call."""
    if not (text := row.cells.get("port") or row.cells.get("origin")):
        raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["port"]))
    call = names.loading(text)
    later = (c for c in names.calls_at(call) if c not in taken and c != names.route[-1])
    return next(later, call) if call in taken and not split_call(text)[1] else call


def _note_later_calls(rows: dict[str, int], names: PortNames, report: Report) -> None:
    """Note each row that limits a port's first call, where a later call there has no limits."""
    for port, number in rows.items():
        unlimited = [c for c in names.calls_at(port) if c not in rows and c != names.route[-1]]
        if unlimited and not split_call(port)[1]:
            report.note(msg("calls.leg_of_first", port=port, call=unlimited[0]), number)


def _stated(text: str) -> str:
    """Return the cell, or "" where it sets nothing. NaN is a failed calculation, not a blank."""
    return "" if not fold(text) or (meaning("filler", text) and fold(text) != "nan") else text


class _LegReader:
    """Turns the rows of a legs file into legs, and reports each bad cell."""

    def __init__(self, table: InputTable, report: Report, vessel: Vessel | None) -> None:
        self.table, self.options, self.report, self.vessel = table, table.options, report, vessel
        self.tanks: dict[int, tuple[str, Tank | None]] = {}  # by column
        layout = table.layout
        ignored = set(map(fold, self.options.ignore))
        settled = {at for at, heading in enumerate(layout.headers) if fold(heading) in ignored}
        settled.update(layout.columns.values())
        for at, heading in enumerate(layout.headers):
            with report.catching(layout.header_row):
                if tank_name(heading) or at == layout.columns.get("tank"):
                    self._add_tank(at, heading)
                elif at not in settled and _LIKE_A_LIMIT.search(plain(heading)):
                    raise InputError(msg("reading.unknown_limit", value=shown(heading)))

    def leg(self, row: InputRow, port: str) -> Leg:
        """Return the leg that starts at `port`, without the limits whose cells are bad."""

        def checked(read: Callable[..., _T], *where: str | int) -> _T | None:
            with self.report.catching(row.number):
                return read(row, *where)
            return None

        contents = (checked(self._content, at) for at in self.tanks)
        return Leg(
            port,
            checked(self._tiers),
            checked(self._cargo_kg),
            checked(self._metres, "max_draught"),
            checked(self._metres, "max_air_draught"),
            tuple(filter(None, contents)),
        )

    def _tiers(self, row: InputRow) -> int | None:
        if not (text := _stated(row.cells.get("max_tiers", ""))):
            return None
        return whole_number(text, FIELD_NAMES["max_tiers"], 1, MAX_TIERS, self.options.decimal)

    def _cargo_kg(self, row: InputRow) -> int | None:
        if not (text := _stated(row.cells.get("max_cargo", ""))):
            return None
        unit = self.options.weight_unit or heading_unit(self.table.heading("max_cargo")) or "t"
        figure, own_unit = split_unit(text)
        values, factor = (
            possible_numbers(figure, self.options.decimal),
            KG_PER_UNIT[own_unit or unit],
        )
        likely = [value for value in values if value * factor >= LEAST_LIKELY_KG]
        kg = round(one_value(likely or values, text, FIELD_NAMES["max_cargo"]) * factor)
        if not 0 < kg <= MAX_LIMIT_KG:
            raise InputError(msg("reading.bad_cargo_limit", value=text, high=MAX_LIMIT_KG // 1000))
        return kg

    def _metres(self, row: InputRow, field: str) -> float | None:
        if not (text := _stated(row.cells.get(field, ""))):
            return None
        unit, (low, high) = length_unit(self.table.heading(field)) or "m", LIKELY_M[field]
        values = possible_metres(text, unit, self.options.decimal)
        likely = [value for value in values if low <= value <= high]
        name = FIELD_NAMES[field]
        if values and not likely:
            raise InputError(
                msg("reading.bad_metres", field=name, value=text, unit=unit, low=low, high=high)
            )
        return float(one_value(likely, text, name))

    def _add_tank(self, at: int, heading: str) -> None:
        name, tank = tank_name(heading) or heading, None
        if self.vessel:
            aboard = self.vessel.hull.tanks if self.vessel.hull else ()
            tank = next((t for t in aboard if fold(t.name) in (fold(name), fold(heading))), None)
            if not tank:
                known = listed(t.name for t in aboard) or "–"
                raise InputError(msg("reading.no_such_tank", value=shown(name), tanks=known))
            name = tank.name
        if any(fold(name) == fold(other) for other, _ in self.tanks.values()):
            raise InputError(msg("reading.tank_twice", value=shown(name)))
        self.tanks[at] = name, tank

    def _content(self, row: InputRow, at: int) -> TankContent | None:
        if not (text := _stated(row.cell(at))):
            return None
        (name, tank), heading = self.tanks[at], self.table.layout.headers[at]
        text = meaning("filling", text) or text
        figure, unit = split_unit(text)
        factor = KG_PER_UNIT[unit or heading_unit(heading.replace(name, "")) or "t"] / 1000
        if tank and not unit and "%" in plain(text + heading):
            figure, factor = text.rstrip("%％ "), Decimal(str(tank.capacity_t)) / 100
        most = tank.capacity_t if tank else MAX_LIMIT_KG / 1000
        values = (
            [] if "%" in heading and not tank else possible_numbers(figure, self.options.decimal)
        )
        tonnes = [value * factor for value in values if 0 <= float(value * factor) <= most]
        if len(tonnes) != 1:
            raise InputError(msg("reading.bad_content", tank=name, value=shown(text), high=most))
        return TankContent(name, float(tonnes[0]))
