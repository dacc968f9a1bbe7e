"""A row's gross weight, in the unit that the planner, the cell, the heading or its size gives."""

from __future__ import annotations

import re
from decimal import Decimal

from solver.domain import CLASS_WEIGHTS_KG, InputError, Problem, Source
from solver.domain.limits import MAX_BOX_KG
from solver.reading.headings import FIELD_NAMES, heading_unit
from solver.reading.layout import LayoutError, ReadOptions
from solver.reading.quantities import KG_PER_UNIT, one_value, readings, split_unit
from solver.reading.report import Report, shown
from solver.reading.rows import Row, Table
from solver.reading.words import is_blank, meaning, plain
from solver.text import msg

MIN_BOX_KG = 500  # well under any tare, and well over any weight in tonnes
_USUAL_KG = range(1_500, 40_001)
_TOTAL = re.compile("total|totaal|gesamt|总")
_EACH = re.compile("each|per|box|unit|单箱")


def _own_unit(row: Row, field: str) -> str | None:
    return split_unit(row.cells[field])[1] or meaning("unit", row.cells.get("unit", ""))


class Weigher:
    def __init__(self, table: Table, options: ReadOptions, report: Report) -> None:
        self.table, self.options, self.report = table, options, report
        self.units = {field: self._unit(field) for field in ("weight", "vgm")}
        self.per = table.layout.weight_per or options.weight_per or self._per()

    @property
    def unit(self) -> str | None:
        return self.units["weight"] or self.units["vgm"]

    def weight_class(self, row: Row) -> str | None:
        """The class, in a row that gives no figure."""
        if self._field(row):
            return None
        text = row.cells.get("weight_class", "")
        if is_blank(text):
            return meaning("weight_class", row.cells.get("weight", ""))
        if not (found := meaning("weight_class", text)):
            raise InputError(msg("reading.bad_class", value=shown(text)))
        return found

    def verified(self, row: Row) -> bool:
        return self._field(row) == "vgm" or meaning("answer", row.cells.get("vgm", "")) == "yes"

    def kilograms(self, row: Row, count: int) -> int | None:
        """One box's weight; None where the row gives neither a figure nor a class."""
        if not (field := self._field(row)):
            return CLASS_WEIGHTS_KG.get(self.weight_class(row) or "")
        text = row.cells[field]
        values = [kg / (count if self.per == "row" else 1) for kg in self._readings(row, field)]
        # 21.500 is 21.5 t or 21,500 kg, and only one reading is a container's weight.
        possible = [kg for kg in values if MIN_BOX_KG <= kg <= MAX_BOX_KG]
        if values and not possible:
            unit = _own_unit(row, field) or self.units[field] or "kg"
            raise InputError(
                msg("reading.bad_weight", value=text, unit=unit, low=MIN_BOX_KG, high=MAX_BOX_KG)
            )
        kg = int(one_value(possible, text, FIELD_NAMES[field]) + Decimal("0.5"))
        if kg > _USUAL_KG[-1]:
            self.report.note(msg("reading.very_heavy", weight=kg), row.number)
        return kg

    def _field(self, row: Row) -> str | None:
        """The cell to weigh by. A VGM column may hold yes or no instead of a figure."""
        vgm, weight = row.cells.get("vgm", ""), row.cells.get("weight", "")
        if not is_blank(vgm) and not meaning("answer", vgm) and readings(vgm) != [0]:
            return "vgm"
        return None if is_blank(weight) or meaning("weight_class", weight) else "weight"

    def _readings(self, row: Row, field: str) -> list[Decimal]:
        figure = split_unit(row.cells[field])[0]
        factor = KG_PER_UNIT[_own_unit(row, field) or self.units[field] or "kg"]
        return [value * factor for value in readings(figure, self.options.decimal)]

    def _unit(self, field: str) -> str | None:
        rows = [row for row in self.table.rows if self._field(row) == field]
        if not rows:
            return None
        heading = self.table.heading(field)
        if (
            unit := self.table.layout.weight_unit
            or self.options.weight_unit
            or heading_unit(heading)
        ):
            return unit
        cells = [row.cells[field] for row in rows if not _own_unit(row, field)]
        figures = [found for cell in cells if (found := readings(cell, self.options.decimal))]
        if not figures:
            return _own_unit(rows[0], field)
        small = [values[0] < MIN_BOX_KG for values in figures if len(values) == 1]
        unit = "t" if 2 * sum(small) > len(small) else "kg"
        self.report.note(msg("reading.unit_assumed", heading=shown(heading), unit=unit))
        return unit

    def _per(self) -> str | None:
        """Beside a count, a weight is each box's, unless it is headed as a total."""
        counted = []
        for row in self.table.rows:
            counts = readings(row.cells.get("change") or row.cells.get("count", ""))
            field = self._field(row)
            if field and counts and abs(counts[0]) > 1 and (kgs := self._readings(row, field)):
                counted.append((kgs, abs(counts[0])))
        if not counted:
            return None
        heading = self.table.heading("weight")
        # Beside a cell such as 2x40HC, forwarders give the row's weight as often as a box's.
        plain_count = self.table.layout.columns.keys() & {"count", "change"}
        if not _TOTAL.search(plain(heading)) and (plain_count or _EACH.search(plain(heading))):
            return "box"
        each = all(any(int(kg) in _USUAL_KG for kg in kgs) for kgs, _ in counted)
        together = all(any(int(kg / n) in _USUAL_KG for kg in kgs) for kgs, n in counted)
        if each == together:
            message = msg("reading.weight_per_what", heading=shown(heading))
            raise LayoutError(self.table.layout, Problem(message, Source(self.report.name)))
        if together:
            self.report.note(msg("reading.weight_per_row", heading=shown(heading)))
        return "row" if together else "box"
