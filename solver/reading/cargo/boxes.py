"""Rows to boxes, for bookings and for the boxes that a change adds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from solver.domain import Box, InputError, fresh_ids, is_generated
from solver.domain.box import AttachedUnit
from solver.domain.calls import on_flow
from solver.domain.hazards import hazards_label
from solver.domain.limits import MAX_BOXES
from solver.reading.cargo.box_status import CUSTOMS_FIELDS, customs_state, inspection_risk
from solver.reading.cargo.dangerous_goods import dangerous_goods, one_means_yes
from solver.reading.cargo.flags import is_empty, l_means_empty, read_flag
from solver.reading.cargo.out_of_gauge import GAUGE_FIELDS, gauge_state
from solver.reading.cargo.reefers import reefer_state
from solver.reading.cargo.remark_effects import with_remarks
from solver.reading.cargo.totals import compare_totals
from solver.reading.cargo.unheeded_remarks import note_unheeded
from solver.reading.cargo.weights import WeightReader
from solver.reading.report import Report, refusal, shown
from solver.reading.tables.headings import FIELD_NAMES, RANGE_FIELDS, SIZE_FIELDS
from solver.reading.tables.layout import Layout
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.calls import PortNames, on_calls, one_call_notes
from solver.reading.values.containers import (
    container_id,
    id_key,
    number_warning,
    parse_container_numbers,
)
from solver.reading.values.quantities import possible_numbers, whole_number
from solver.reading.values.sizes import (
    Size,
    is_reefer_code,
    parse_size,
    row_size,
    size_in,
    with_higher_reading,
    with_listed_height,
)
from solver.reading.values.words import is_blank, tidy
from solver.text import msg

MAX_PRIORITY = 1_000_000  # either side of 0
_FEET_BY_TEU = {1: 20, 1.5: 30, 2: 40, 2.25: 45}


class CargoReader:
    """Turns a table's rows into boxes, and reports each bad cell and each default taken."""

    def __init__(
        self,
        table: InputTable,
        report: Report,
        ports: Sequence[str],
        taken: Iterable[str],
        sailed: int = 0,
    ) -> None:
        self.table, self.options, self.report = table, table.options, report
        self.ports = PortNames(ports, sailed)
        self.weights = WeightReader(table, report)
        self.boxes_left = MAX_BOXES
        self._taken = frozenset(taken)
        listed_ids = {row.cells.get("container", "").upper() for row in table.rows}
        self._fresh = fresh_ids(self._taken | listed_ids)
        self._first_rows: dict[str, int] = {}
        self._l_is_empty = l_means_empty(table)
        self._one_is_yes = one_means_yes(table)
        self._filled_fields = {field for row in table.rows for field in row.cells}
        self._filled_fields.update(table.layout.further.values())

    @property
    def layout(self) -> Layout:
        """The table's layout, with what was found about its weights."""
        return replace(
            self.table.layout, weight_unit=self.weights.unit, weight_per=self.weights.per
        )

    def text(self, row: InputRow, field: str) -> str:
        """Return a cell that must be filled."""
        if text := row.cells.get(field, ""):
            return str(text)
        if field in ("origin", "destination") and (port := getattr(self.options, field)):
            return tidy(port)
        raise InputError(msg("reading.blank_cell", field=FIELD_NAMES[field]))

    def terminals(self, row: InputRow) -> tuple[str, str]:
        """Return the terminals that load and discharge a row's boxes, or "" for each."""
        first, last = (row.cells.get(f"{end}_terminal", "") for end in ("origin", "destination"))
        return "" if is_blank(first) else str(first), "" if is_blank(last) else str(last)

    def whole(self, row: InputRow, field: str, low: int, high: int) -> int:
        """Return the whole number, from `low` to `high`, in a cell that must be filled."""
        self.text(row, field)
        return whole_number(row.cells[field], FIELD_NAMES[field], low, high, self.options.decimal)

    def count(self, row: InputRow) -> int:
        """Return the row's count. A list of single boxes may leave it blank; one of counts not."""
        columns = self.table.layout.columns
        if "count" not in row.cells and ("count" not in columns or "container" in columns):
            return 1
        return self.whole(row, "count", 0, MAX_BOXES)

    def size(self, row: InputRow, count: int) -> Size | None:
        """Return the size that the row's size, TEU and height cells or its remarks give."""
        entries = (entry for field in SIZE_FIELDS for entry in self.table.entries(row, field))
        cells = tuple(text for _, text in entries if not is_blank(text))
        size = row_size(cells, self._feet_by_teu(row, count), self.table.layout.size_codes == "iso")
        size = size or self._remarked_size(row)
        if size and (higher := with_higher_reading(size)) != size:
            message = msg("sizes.old_code_raised", code=size[1], taken=higher[1])
            self.report.note_default(message, row.number)
            size = higher
        if not size or is_blank(height := row.cells.get("height", "")):
            return size
        raised = with_listed_height(size, height)
        if size[1] and raised != size:
            message = msg("reading.height_overrules", code=size[1], taken=raised[1])
            self.report.note_default(message, row.number)
        return raised

    def by_row(self) -> dict[int, list[Box]]:
        """Return the boxes of every row, and compare them with the list's own totals."""
        table, report, columns = self.table, self.report, self.table.layout.columns
        placed = self._filled_fields & {"position", "bay"}
        counted = "count" in self._filled_fields or columns.keys() & {"container", "count"}
        if columns and not (placed or counted):
            report.note(msg("reading.one_box_a_row"))
        by_row: dict[int, list[Box]] = {}
        for row in table.rows:
            count = None
            with report.catching(row.number):
                count = self.count(row)
            if count == 0 and "container" in row.cells:
                report.note(msg("reading.count_zero", value=row.cells["container"]), row.number)
            if count:
                by_row[row.number] = self.boxes(row, count)
        note_unheeded(table.rows, report)
        compare_totals(table, by_row, self.weights, report)
        return by_row

    def boxes(self, row: InputRow, count: int, origin: str | None = None) -> list[Box]:
        """Return the row's boxes; none if it has faults, all of which go to the report."""
        if not (found := self._described(row, count, origin)):
            return []
        box, sized, says_power = found
        self._note_defaults(box, row, sized, says_power)
        return self._with_ids(box, count, row)

    def restated(self, row: InputRow) -> Box | None:
        """Return what a row says of a box that is listed already; None if it has faults."""
        return found[0] if (found := self._described(row, 1, None)) else None

    def forget(self, number: str) -> None:
        """Let a number be listed again, as after its box was cancelled."""
        self._first_rows.pop(id_key(number), None)

    def _described(
        self, row: InputRow, count: int, origin: str | None
    ) -> tuple[Box, bool, bool] | None:
        """Return the row's box, and whether it gives a size and speaks of power."""
        faults, check = self.report.problem_count, self.report.catching(row.number)
        flow, number, size = ("", ""), "", None
        with check:
            flow = self._flow(row, origin)
        with check:
            number = self._number(row, count)
        with check:
            size = self.size(row, count)
        length, code = size or (20, "")
        details: dict[str, Any] = {}
        for read in (self._booking, self._customs, self._power, self._hazards, self._gauge):
            with check:
                details |= read(row, code)
        live = details.pop("reefer", None)
        numbered = bool(number) and not is_generated(number)
        box = Box(number, *flow, 0, length, numbered, code, reefer=bool(live), **details)
        with check:
            box = self.weights.weighed(row, count, box)
        with check:
            overruled = set() if live is None else {"cold"}
            box = with_remarks(box, row, self.options.uncleared == "plan", self.report, overruled)
        if self.report.problem_count > faults:
            return None
        return self._with_named_terminals(box, row, origin), bool(size), live is not None

    def _booking(self, row: InputRow, code: str) -> dict[str, Any]:
        cells = row.cells
        details: dict[str, Any] = {
            field: str(cells[field])
            for field in ("carrier", "origin_terminal", "destination_terminal")
            if field in cells and not is_blank(cells[field])
        }
        if not is_blank(cells.get("priority", "")):
            details["priority"] = self.whole(row, "priority", -MAX_PRIORITY, MAX_PRIORITY)
        if not is_blank(cells.get("attached", "")):
            details["attached"] = tuple(
                map(AttachedUnit, parse_container_numbers(cells["attached"]))
            )
        return {
            "foreign": read_flag(cells.get("trade", ""), "trade"),
            "empty": is_empty(row, self._l_is_empty),
            "attached": row.attached,
            "handling": row.handling,
        } | details

    def _customs(self, row: InputRow, code: str) -> dict[str, Any]:
        if self._filled_fields.isdisjoint(CUSTOMS_FIELDS):
            return {}
        held, customs = customs_state(row, self.table, self.options.uncleared == "plan")
        risk = inspection_risk(row, self.table, self.options.decimal)
        return {"on_hold": held, "customs": customs, "inspection_risk": risk}

    def _power(self, row: InputRow, code: str) -> dict[str, Any]:
        if self._filled_fields.isdisjoint(("reefer", "temperature", *RANGE_FIELDS)):
            return {}
        live, temperature = reefer_state(row, self.table, code, self.report)
        return {"reefer": live, "temperature": temperature}

    def _hazards(self, row: InputRow, code: str) -> dict[str, Any]:
        if not row.hazards and self._filled_fields.isdisjoint(
            ("dangerous", "un_number", "subsidiary")
        ):
            return {}
        dangerous, declared = dangerous_goods(row, self.table, self._one_is_yes)
        return {"dangerous": str(dangerous), "declared": declared}

    def _gauge(self, row: InputRow, code: str) -> dict[str, Any]:
        if self._filled_fields.isdisjoint(GAUGE_FIELDS):
            return {}
        overhang, no_overstow = gauge_state(row, self.table, self.report)
        return {"overhang": overhang, "no_overstow": no_overstow}

    def _note_defaults(self, box: Box, row: InputRow, sized: bool, says_power: bool) -> None:
        """Note what was assumed of the box where its row says nothing."""
        report, code = self.report, box.size_type
        # A count by weight class is the paper's kind of list, whose boxes are all 20 ft.
        if not sized and not self.weights.weight_class(row):
            report.note_default(msg("reading.size_assumed"), row.number)
        elif sized and not box.stated_height_mm:
            height = box.height_mm / 1000
            message = msg("reading.height_assumed", feet=box.length_ft, height=height)
            report.note_default(message, row.number)
        elif code[1:2] in ("6", "F", "P") and not code.isdigit():
            report.note_default(msg("reading.height_above", code=code), row.number)
        if is_reefer_code(code) and not (says_power or box.reefer or box.empty):
            report.note_default(msg("reading.reefer_assumed_off", code=code), row.number)
        unmeasured = self._filled_fields.isdisjoint(GAUGE_FIELDS) and not (
            box.overhang or box.no_overstow
        )
        if box.open_unit and unmeasured and not box.empty:
            report.note_default(msg("reading.in_gauge_assumed", code=code), row.number)
        if box.unknown_hazard:
            unknown = hazards_label(hazard for hazard in box.hazards if not hazard.imdg_class)
            report.note(msg("reading.class_unknown", value=shown(unknown)), row.number)
        if box.customs in ("pending", "inspection") and box.on_hold:
            report.note(msg("reading.uncleared_held", value=box.id or "–"), row.number)
        elif box.customs in ("pending", "inspection"):
            report.note_default(msg("reading.uncleared_planned"), row.number)

    def _with_ids(self, box: Box, count: int, row: InputRow) -> list[Box]:
        """Return `count` such boxes: under the row's own number, or else with generated ids."""
        if count > self.boxes_left:
            message = msg("reading.too_many_boxes", limit=MAX_BOXES)
            raise refusal(message, self.report.name, row.number)
        self.boxes_left -= count
        if box.id:
            self._first_rows[id_key(box.id)] = row.number
        if box.numbered and (doubt := number_warning(box.id)):
            self.report.note(doubt, row.number)
        if box.numbered or (box.id and box.id not in self._taken):
            return [box]
        return [replace(box, id=name) for name in islice(self._fresh, count)]

    def _flow(self, row: InputRow, origin: str | None) -> tuple[str, str]:
        ends = origin or self.text(row, "origin"), self.text(row, "destination")
        return self.ports.flow(*ends, self.terminals(row))

    def _with_named_terminals(self, box: Box, row: InputRow, origin: str | None) -> Box:
        """Keep, with a note, a terminal that the row names where the route has just its town."""
        if not self.ports.route:
            return box
        written = on_flow(box, (origin or self.text(row, "origin"), self.text(row, "destination")))
        for note in one_call_notes(written, box.flow):
            self.report.note_default(note, row.number)
        return on_calls(written, box.flow)

    def _number(self, row: InputRow, count: int) -> str:
        number = container_id(row.cells.get("container", ""))
        if number and count > 1:
            raise InputError(msg("reading.number_with_count", value=number, found=count))
        if number and (first := self._first_rows.get(id_key(number))):
            raise InputError(msg("reading.duplicate", value=number, first=first, second=row.number))
        return number

    def _remarked_size(self, row: InputRow) -> Size | None:
        """Return the size that a remark names, for a row whose columns give none."""
        for text in row.remarks:
            if size := size_in(text):
                effect = msg("reading.taken_as_size", feet=size[0])
                message = msg("reading.by_remark", value=shown(text), effect=effect)
                self.report.note(message, row.number, every=True)
                if parse_size(text):
                    row.heed(text)
                return size
        return None

    def _feet_by_teu(self, row: InputRow, count: int) -> int | None:
        """Return the length that the TEU give. Beside a count, they may be the row's total."""
        text = row.cells.get("teu", "")
        if is_blank(text):
            return None
        values = possible_numbers(text, self.options.decimal)[:1]
        fitting = [ft for teu, ft in _FEET_BY_TEU.items() if values in ([teu], [teu * count])]
        if len(fitting) == 1:
            return fitting[0]
        if fitting and row.cells.keys() & SIZE_FIELDS:
            return None
        raise InputError(msg("reading.bad_teu", value=shown(text), found=count))
