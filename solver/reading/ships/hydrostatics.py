"""Read a hydrostatic table as a spreadsheet holds it, into metres and tonnes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from solver.domain import Hydrostatics, InputError, Problem
from solver.domain.hull_checks import dimension_faults
from solver.domain.hydrostatic_checks import (
    COLUMNS,
    MAX_TABLE_ROWS,
    REQUIRED_COLUMNS,
    Dimensions,
    table_faults,
)
from solver.reading.report import listed, shown
from solver.reading.sheets.grids import GridLine
from solver.reading.ships.hydrostatic_headings import FACTORS, Heading, fits, origin_in, unit_named
from solver.reading.ships.hydrostatic_sheets import HydrostaticSheet, find_sheet
from solver.reading.values.quantities import possible_numbers
from solver.reading.values.words import is_blank
from solver.text import Message, msg

Positive = Literal["forward", "aft"]
_Figures = dict[str, list[float]]  # each column, by its meaning

_SEA_WATER = 1.025  # t/m³
_MOST_PROBLEMS = 10  # bad cells that are reported
_NEAR_MIDSHIPS = 0.2  # centres within this share of the length from 0 are measured from midships
_OWN_UNITS = (None, "m", "t", "t·m/cm")
_WITH_WORD = re.compile(r"(.*\d)\s*([^\W\d]+[3³]?)")
# A column that may be missing, with the two from which it follows and the second one's sign.
_SUMS = {"km_m": ("kb", "bm", 1), "kml_m": ("kb", "bml", 1), "max_kg_m": ("km_m", "least_gm", -1)}
_NAMES = {
    "draught_m": msg("vessel.column_draught"),
    "displacement_t": msg("vessel.column_displacement"),
    "lcb_m": msg("vessel.column_lcb"),
    "lcf_m": msg("vessel.column_lcf"),
    "km_m": msg("vessel.column_km"),
}


class SignUnknown(InputError):
    """LCB or LCF is measured from midships, and the table doesn't say which way is positive."""


@dataclass(frozen=True)
class HydrostaticTable:
    """A hydrostatic table in metres and tonnes, in order of rising draught."""

    rows: tuple[Hydrostatics, ...]
    notes: tuple[Message, ...]  # every conversion made, and the columns not read


def read_hydrostatics(
    data: bytes, name: str, size: Dimensions, positive: Positive | None = None
) -> HydrostaticTable:
    """Read the table of a hull of this size. `positive` is the answer to a SignUnknown."""
    if faults := dimension_faults(size):
        raise InputError(*faults)
    sheet = find_sheet(data, name)
    if len(sheet.body) > MAX_TABLE_ROWS:
        fault = msg("vessel.table_length", found=len(sheet.body), limit=MAX_TABLE_ROWS)
        raise InputError(sheet.problem(fault, None))
    # 1,250 may be 1.25 or 1250, and only one of them is a figure of this hull.
    failures = []
    for decimal in ".,":
        reader = _HydrostaticReader(sheet, size, decimal, positive)
        try:
            return reader.table()
        except InputError as error:
            failures.append((reader.misfit, error))
    raise min(failures, key=lambda failure: failure[0])[1]


class _HydrostaticReader:
    """One attempt at the table, with one decimal mark."""

    def __init__(
        self, sheet: HydrostaticSheet, size: Dimensions, decimal: str, positive: Positive | None
    ) -> None:
        self.sheet, self.size, self.decimal, self.positive = sheet, size, decimal, positive
        self.notes: list[Message] = []
        self.lines = list(sheet.body)
        self.unreadable = 0  # cells
        self.too_deep = False

    @property
    def misfit(self) -> tuple[int, bool]:
        """How badly this decimal mark fits. The faults of the better mark are reported."""
        return self.unreadable, self.too_deep

    def table(self) -> HydrostaticTable:
        """Return the checked table, or raise InputError with its faults."""
        self._check_widths()
        columns = self._columns()
        figures = self._figures(columns)
        self.too_deep = max(figures["draught_m"], default=0) > 100 * self.size.depth_m
        for heading in columns:
            if heading.meaning in ("lcb_m", "lcf_m"):
                figures[heading.meaning] = self._from_aft(heading, figures[heading.meaning])
        self._derive(figures, columns)
        given = [column for column in COLUMNS if column in figures]
        rows = [
            Hydrostatics(**{column: round(figures[column][at], 6) for column in given})
            for at in range(len(self.lines))
        ]
        if len(rows) > 1 and rows[0].draught_m > rows[-1].draught_m and _mostly_falls(rows):
            self.notes.append(msg("vessel.turned_round"))
            rows, self.lines = rows[::-1], self.lines[::-1]
        if faults := table_faults(rows, self.size):
            places = [(None if at is None else self.lines[at], fault) for at, fault in faults]
            raise InputError(*(self.sheet.problem(fault, line) for line, fault in places))
        if not figures.keys() & {"max_kg_m", "max_cargo_kg_m"}:
            self.notes.append(msg("vessel.no_kg_column"))
        return HydrostaticTable(tuple(rows), tuple(dict.fromkeys(self.notes)))

    def _refusal(self, *faults: Message) -> InputError:
        return InputError(*(self.sheet.problem(fault, self.sheet.header) for fault in faults))

    def _check_widths(self) -> None:
        """Refuse a row whose cells may have slipped from under their headings."""
        width = len(self.sheet.header.cells)
        for line in self.lines:
            short = self.sheet.spaced and len(line.cells) < width
            if short or (self.sheet.name is None and any(line.cells[width:])):
                fault = msg("vessel.row_width", found=len(line.cells), headings=width)
                raise InputError(self.sheet.problem(fault, line))

    def _columns(self) -> list[Heading]:
        """Choose one column for each meaning, but keep every limit on KG."""
        by_meaning: dict[str, list[Heading]] = {}
        for heading in sorted(self.sheet.columns, key=lambda heading: heading.rank):
            if not all(is_blank(_cell(line, heading)) for line in self.lines):
                by_meaning.setdefault(heading.meaning, []).append(heading)
        for meaning, (first, second, _) in _SUMS.items():
            if meaning in by_meaning or not (first in by_meaning or first in _SUMS):
                by_meaning.pop(second, None)
        if not by_meaning.keys() & {"bm", "bml"}:
            by_meaning.pop("kb", None)
        self._check_needs(by_meaning)
        chosen = []
        for meaning, (best, *others) in by_meaning.items():
            if meaning in ("max_kg_m", "max_cargo_kg_m") and others:
                names = listed(heading.text for heading in (best, *others))
                self.notes.append(msg("vessel.lowest_limit", headings=names))
                chosen += others
            elif others and others[0].rank == best.rank:
                twins = {"first": shown(best.text), "second": shown(others[0].text)}
                raise self._refusal(msg("vessel.column_twice", **twins))
            chosen.append(best)
        taken = {heading.column for heading in chosen}
        if unread := [c for at, c in enumerate(self.sheet.header.cells) if c and at not in taken]:
            self.notes.append(msg("vessel.columns_unread", headings=listed(unread)))
        return chosen

    def _check_needs(self, found: dict[str, list[Heading]]) -> None:
        have = found.keys() | ({"km_m"} if "bm" in found else set())
        if missing := [column for column in REQUIRED_COLUMNS if column not in have]:
            raise self._refusal(*(msg("vessel.no_column", column=_NAMES[c]) for c in missing))

    def _figures(self, columns: list[Heading]) -> _Figures:
        self._drop_redundant_rows(columns)
        figures: _Figures = {}
        problems: list[Problem] = []
        for heading in columns:
            values = list(self._values(heading, problems))
            earlier = figures.get(heading.meaning, values)
            figures[heading.meaning] = list(map(min, earlier, values))
            if heading.unit == "m³":
                self.notes.append(msg("vessel.volume_as_tonnes", heading=shown(heading.text)))
            elif heading.unit not in _OWN_UNITS:
                unit = {"heading": shown(heading.text), "unit": heading.unit or ""}
                self.notes.append(msg("vessel.converted", **unit))
        if problems:
            self.unreadable = len(problems)
            raise InputError(*problems[:_MOST_PROBLEMS])
        return figures

    def _drop_redundant_rows(self, columns: list[Heading]) -> None:
        """Leave out a row that repeats the one before, and one for no draught at all."""
        draught = next(heading for heading in columns if heading.meaning == "draught_m")
        kept: list[GridLine] = []
        for line in self.lines:
            if possible_numbers(_cell(line, draught)) == [0]:
                self.notes.append(msg("vessel.zero_row"))
            elif not kept or kept[-1].cells != line.cells:
                kept.append(line)
        self.lines = kept

    def _values(self, heading: Heading, problems: list[Problem]) -> Iterator[float]:
        for line in self.lines:
            cell = figure = _cell(line, heading)
            unit = heading.unit
            worded = _WITH_WORD.fullmatch(cell)
            if worded and (own := unit_named(worded[2])) and fits(own, heading.meaning):
                figure, unit = worded[1], own
            if values := possible_numbers(figure, self.decimal):
                yield float(values[0]) * FACTORS[unit or "m"]
                continue
            fault = msg("vessel.bad_cell", heading=shown(heading.text), value=shown(cell))
            if is_blank(cell):
                fault = msg("vessel.blank_cell", key=shown(heading.text))
            problems.append(self.sheet.problem(fault, line))

    def _from_aft(self, heading: Heading, values: list[float]) -> list[float]:
        """Measure a column of centres from the aft perpendicular."""
        length, name = self.size.length_m, shown(heading.text)
        said = [origin_in(text) for text in (heading.text, *self.sheet.remarks)]
        if not values or max(map(abs, values)) >= _NEAR_MIDSHIPS * length:
            if next((origin for origin in said if origin in ("aft", "fore")), None) != "fore":
                return values
            self.notes.append(msg("vessel.moved_from_fore", heading=name, length=length))
            return [length - abs(value) for value in values]
        signs = [origin.removeprefix("midships+") for origin in said if origin and "+" in origin]
        positive = signs[0] if signs else self.positive
        if positive is None and any(values):
            fault = msg("vessel.sign_unknown", heading=name)
            raise SignUnknown(self.sheet.problem(fault, self.sheet.header))
        key = "vessel.moved_aft_positive" if positive == "aft" else "vessel.moved_forward_positive"
        self.notes.append(msg(key, heading=name, half=length / 2))
        return [length / 2 + (-value if positive == "aft" else value) for value in values]

    def _derive(self, figures: _Figures, columns: list[Heading]) -> None:
        """Work out the columns that the book gives in another form."""
        texts = {heading.meaning: shown(heading.text) for heading in columns}
        for meaning, (first, second, sign) in _SUMS.items():
            if second in figures:
                pairs = zip(figures[first], figures[second], strict=True)
                figures[meaning] = [a + sign * b for a, b in pairs]
                formula = f"{texts.get(first, 'KM')} {'+' if sign > 0 else '−'} {texts[second]}"
                self.notes.append(msg("vessel.derived", key=meaning, formula=formula))
        weight = next(heading for heading in columns if heading.meaning == "displacement_t")
        if weight.salt_water and weight.unit != "m³":
            self.notes.append(msg("vessel.sea_water", heading=shown(weight.text)))
            for meaning in figures.keys() & {"displacement_t", "mct_tm_cm"}:
                figures[meaning] = [value / _SEA_WATER for value in figures[meaning]]


def _cell(line: GridLine, heading: Heading) -> str:
    return line.cells[heading.column] if heading.column < len(line.cells) else ""


def _mostly_falls(rows: list[Hydrostatics]) -> bool:
    return 2 * sum(a.draught_m > b.draught_m for a, b in pairwise(rows)) >= len(rows)


def hydrostatics_text(rows: tuple[Hydrostatics, ...]) -> str:
    """Write a table with tabs, to edit or to paste into a spreadsheet. It reads back the same."""
    given = [column for column in COLUMNS if any(getattr(r, column) is not None for r in rows)]
    lines = [given, *([str(getattr(row, column)) for column in given] for row in rows)]
    return "".join("\t".join(line) + "\n" for line in lines)
