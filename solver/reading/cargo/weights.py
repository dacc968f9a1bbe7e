"""A row's gross weight, in the unit that the planner, the cell, the heading or its size gives."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

from solver.domain import CLASS_WEIGHTS_KG, Box, InputError, Problem, Source
from solver.domain.limits import MAX_BOX_KG
from solver.reading.cargo.flags import names_empty
from solver.reading.report import Report, shown
from solver.reading.tables.headings import FIELD_NAMES, WEIGHT_FIELDS, heading_unit
from solver.reading.tables.layout import LayoutError
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.quantities import KG_PER_UNIT, one_value, possible_numbers, split_unit
from solver.reading.values.tares import (
    LEAST_TARE_KG,
    MOST_TARE_KG,
    SAME_WEIGHT_KG,
    standard_tare_kg,
)
from solver.reading.values.words import fold, is_blank, meaning, plain
from solver.text import msg

MIN_BOX_KG = 500  # well under any tare, and well over any weight in tonnes
USUAL_KG = range(1_500, 40_001)  # from an empty 20 ft box to an overloaded 40 ft one
_TOTAL = re.compile("total|totaal|gesamt|总")
_EACH = re.compile("each|per|box|unit|单箱")
_OF_THE_BOX = re.compile("箱重|containerweight|boxweight")
_ZERO = re.compile(r"[0０]+[.,．]?[0０]*([eE][-+]?0+)?( ?[^\W\d]+)?")
_VGM_TOLERANCE_KG = 1_000  # a listed weight further from the VGM gets a note
_TARE_TOLERANCE_KG = 500  # a listed tare may be a standard one, and above the box's own
_MOST_CARGO_T = 60  # greater figures for the cargo are kilograms


def _own_unit(row: InputRow, field: str) -> str | None:
    return split_unit(row.cells[field])[1] or meaning("unit", row.cells.get("unit", ""))


def _has_figure(row: InputRow, field: str) -> bool:
    """Say whether the cell means to give a weight. VGM may be yes or no, and weight a class."""
    if not (text := row.cells.get(field)) or is_blank(text) or _ZERO.fullmatch(text):
        return False
    return not meaning("answer" if field == "vgm" else "weight_class", text)


class WeightReader:
    """Works out each box's gross weight from a table's weight, VGM, cargo and tare cells."""

    def __init__(self, table: InputTable, report: Report) -> None:
        self.table, self.options, self.report = table, table.options, report
        self.units = {field: self._unit(field) for field in WEIGHT_FIELDS}
        self.per = table.layout.weight_per or self.options.weight_per or self._per()

    @property
    def unit(self) -> str | None:
        """The unit of the first weight column that has figures."""
        return next(filter(None, self.units.values()), None)

    def weight_class(self, row: InputRow) -> str | None:
        """Return the class, in a row that gives no figure."""
        if self._field(row):
            return None
        text = row.cells.get("weight_class", "")
        if is_blank(text):
            return meaning("weight_class", row.cells.get("weight", ""))
        if not (found := meaning("weight_class", text)):
            raise InputError(msg("reading.bad_class", value=shown(text)))
        return found

    def verified(self, row: InputRow) -> bool:
        """Say whether the row's weight is a verified gross mass."""
        return self._field(row) == "vgm" or meaning("answer", row.cells.get("vgm", "")) == "yes"

    def kilograms(self, row: InputRow, count: int) -> int | None:
        """Return one box's stated gross weight; None where the row gives no figure or class."""
        field = self._field(row)
        if field not in ("weight", "vgm"):
            return CLASS_WEIGHTS_KG.get(self.weight_class(row) or "")
        return self._one_box(row, field, count, MIN_BOX_KG)

    def weighed(self, row: InputRow, count: int, box: Box) -> Box:
        """Return the box with its weight: as stated, or from its cargo and tare."""
        stated = self.kilograms(row, count)
        if self._shows_empty(row, count, box, stated):
            box = replace(box, empty=True)
            self.report.note_default(msg("reading.taken_as_empty"), row.number)
        if stated is None:
            kg = self._from_parts(row, count, box)
        else:
            kg = self._checked(row, count, stated) if self._field(row) else stated
        if stated and "empty" in row.cells and not box.empty and kg <= standard_tare_kg(box):
            self._doubt_laden(row, kg)
        if kg > USUAL_KG[-1]:
            self.report.note(msg("reading.very_heavy", weight=kg), row.number)
        return replace(box, weight_kg=kg, verified=self.verified(row))

    def cell_kg(self, row: InputRow, field: str, count: int = 1) -> int | None:
        """Return one box's share of a cell, for cross-checks; None if the cell is unclear."""
        shares = count if self.per == "row" else 1
        values = [kg / shares for kg in self._readings(row, field)] if field in row.cells else []
        possible = [kg for kg in values if 0 < kg <= MAX_BOX_KG * (1 if count > 1 else 1_000)]
        likely = [kg for kg in possible if MIN_BOX_KG <= kg <= MAX_BOX_KG] or possible
        return round(likely[0]) if likely else None

    def _shows_empty(self, row: InputRow, count: int, box: Box, stated: int | None) -> bool:
        """Say whether a row with no full or empty mark has no cargo, and weighs like an empty."""
        if not is_blank(row.cells.get("empty", "")) or _has_figure(row, "cargo"):
            return False
        called_empty = any(map(names_empty, row.remarks))
        if not (called_empty or _ZERO.fullmatch(row.cells.get("cargo", ""))):
            return False
        if stated is None:
            return called_empty or _has_figure(row, "tare")
        tare = self.cell_kg(row, "tare", count) or standard_tare_kg(box)
        return stated <= min(tare, MOST_TARE_KG) + _TARE_TOLERANCE_KG

    def _doubt_laden(self, row: InputRow, kg: int) -> None:
        """Point out a full box as light as an empty. Under a heading like 箱重 that is its tare."""
        message = msg("reading.light_for_laden", weight=kg)
        if "weight" not in self.options.columns and _OF_THE_BOX.match(
            fold(self.table.heading("weight"))
        ):
            raise InputError(message)
        self.report.note(message, row.number)

    def _from_parts(self, row: InputRow, count: int, box: Box) -> int:
        """Return cargo plus tare, with a standard tare where the row has none."""
        has_cargo, has_tare = _has_figure(row, "cargo"), _has_figure(row, "tare")
        if not has_cargo and not box.empty:
            if has_tare and _ZERO.fullmatch(row.cells.get("cargo", "")):
                raise InputError(msg("reading.full_without_cargo", value=shown(row.cells["empty"])))
            raise InputError(msg("reading.no_weight", value=shown(row.cells.get("weight", ""))))
        cargo = self._one_box(row, "cargo", count, 1) if has_cargo else 0
        if has_tare:
            tare = self._tare(row, count)
            how = msg("reading.cargo_plus_tare") if cargo else msg("reading.own_tare")
        else:
            tare = standard_tare_kg(box)
            size = box.size_type or f"{box.length_ft}'"
            how = msg("reading.standard_tare", size=size, tare=tare)
        self.report.note_default(how, row.number)
        if cargo + tare > MAX_BOX_KG:
            raise self._impossible(row, "cargo", MIN_BOX_KG)
        return cargo + tare

    def _tare(self, row: InputRow, count: int) -> int:
        """Return one box's tare, which even beside a row's total weight may be given a box."""
        whole = self.cell_kg(row, "tare") or 0
        return self._one_box(row, "tare", 1 if whole <= MOST_TARE_KG else count, MIN_BOX_KG)

    def _checked(self, row: InputRow, count: int, stated: int) -> int:
        """Return the stated weight, or cargo plus tare where that is more and no VGM is given."""
        if not row.cells.keys() & {"cargo", "tare", "vgm"}:
            return stated
        listed, cargo, tare = (
            self.cell_kg(row, f, count) or 0 for f in ("weight", "cargo", "tare")
        )
        tare = tare if tare >= LEAST_TARE_KG else 0
        if self._field(row) == "vgm":
            if listed >= MIN_BOX_KG and abs(listed - stated) > _VGM_TOLERANCE_KG:
                self.report.note(msg("reading.vgm_differs", vgm=stated, weight=listed), row.number)
        elif "weight" in self.options.columns:
            return stated
        elif cargo and tare and abs(cargo + tare - stated) > SAME_WEIGHT_KG:
            kg = max(stated, cargo + tare)
            message = msg("reading.sum_differs", cargo=cargo, tare=tare, weight=stated, taken=kg)
            self.report.note(message, row.number)
            return kg
        if stated < max(cargo, min(tare, MOST_TARE_KG) - _TARE_TOLERANCE_KG) - SAME_WEIGHT_KG:
            raise InputError(msg("reading.below_parts", weight=stated, part=max(cargo, tare)))
        return stated

    def _one_box(self, row: InputRow, field: str, count: int, least: int) -> int:
        values = [kg / (count if self.per == "row" else 1) for kg in self._readings(row, field)]
        # 21.500 is 21.5 t or 21,500 kg, and only one reading is a container's weight.
        possible = [kg for kg in values if least <= kg <= MAX_BOX_KG]
        if values and not possible:
            raise self._impossible(row, field, least)
        likely = [kg for kg in possible if kg >= MIN_BOX_KG] or possible
        return int(one_value(likely, row.cells[field], FIELD_NAMES[field]) + Decimal("0.5"))

    def _impossible(self, row: InputRow, field: str, least: int) -> InputError:
        text, unit = row.cells[field], _own_unit(row, field) or self.units[field] or "kg"
        return InputError(
            msg("reading.bad_weight", value=text, unit=unit, low=least, high=MAX_BOX_KG)
        )

    def _field(self, row: InputRow) -> str | None:
        """Return the cell to weigh by."""
        return next((f for f in ("vgm", "weight", "cargo") if _has_figure(row, f)), None)

    def _readings(self, row: InputRow, field: str) -> list[Decimal]:
        figure = split_unit(row.cells[field])[0]
        factor = KG_PER_UNIT[_own_unit(row, field) or self.units[field] or "kg"]
        return [value * factor for value in possible_numbers(figure, self.options.decimal)]

    def _unit(self, field: str) -> str | None:
        """Return a column's unit: as chosen or headed, or else by the size of its figures."""
        rows = [row for row in self.table.rows if field in row.cells and _has_figure(row, field)]
        if not rows:
            return None
        heading = self.table.heading(field)
        chosen, headed = self.options.weight_unit, heading_unit(heading)
        # The option is about the gross weight: it doesn't overrule a tare's own heading.
        stated = (headed or chosen) if field in ("cargo", "tare") else (chosen or headed)
        if unit := self.table.layout.weight_unit or stated:
            if unit == "lb" and not chosen:  # rare on rivers, and a wrong guess halves every box
                self.report.note(msg("reading.in_pounds", heading=shown(heading)))
            return unit
        cells = [row.cells[field] for row in rows if not _own_unit(row, field)]
        figures = [
            found for cell in cells if (found := possible_numbers(cell, self.options.decimal))
        ]
        if not figures:
            return _own_unit(rows[0], field)
        # A few hundred kilograms is no box, but may be its cargo.
        tonnes_below = _MOST_CARGO_T if field == "cargo" else MIN_BOX_KG
        small = [values[0] < tonnes_below for values in figures if len(values) == 1]
        unit = "t" if 2 * sum(small) > len(small) else "kg"
        if any(self._field(row) in (field, "cargo", None) for row in rows):
            self.report.note(msg("reading.unit_assumed", heading=shown(heading), unit=unit))
        return unit

    def _per(self) -> str | None:
        """Say what a weight beside a count stands for: each box, unless headed as a total."""
        counted = []
        for row in self.table.rows:
            counts = possible_numbers(row.cells.get("change") or row.cells.get("count", ""))
            field = self._field(row) if counts and abs(counts[0]) > 1 else None
            if field and (kgs := self._readings(row, field)):
                counted.append((kgs, abs(counts[0])))
        if not counted:
            return None
        columns = self.table.layout.columns
        heading = self.table.heading(
            "cargo" if columns.keys() & {"weight", "cargo"} == {"cargo"} else "weight"
        )
        # Beside a cell such as 2x40HC, forwarders give the row's weight as often as a box's.
        plain_count = columns.keys() & {"count", "change"}
        if not _TOTAL.search(plain(heading)) and (plain_count or _EACH.search(plain(heading))):
            return "box"
        each = all(any(int(kg) in USUAL_KG for kg in kgs) for kgs, _ in counted)
        together = all(any(int(kg / n) in USUAL_KG for kg in kgs) for kgs, n in counted)
        if each == together:
            message = msg("reading.weight_per_what", heading=shown(heading))
            raise LayoutError(self.table.layout, Problem(message, Source(self.report.name)))
        if together:
            self.report.note(msg("reading.weight_per_row", heading=shown(heading)))
        return "row" if together else "box"
