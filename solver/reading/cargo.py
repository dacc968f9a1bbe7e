"""Rows to boxes, for bookings and for the boxes that a change adds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from solver.domain import Box, InputError, fresh_ids, is_generated
from solver.domain.limits import MAX_BOXES
from solver.reading import marks
from solver.reading.containers import container_id, doubt_about, id_key
from solver.reading.customs import customs_state, inspection_risk
from solver.reading.headings import FIELD_NAMES, SIZE_FIELDS
from solver.reading.layout import Layout, ReadOptions
from solver.reading.ports import PortNames
from solver.reading.quantities import readings, whole_number
from solver.reading.report import Report, refusal, shown
from solver.reading.rows import Row, Table
from solver.reading.sizes import row_size
from solver.reading.weights import Weigher
from solver.reading.words import is_blank, tidy
from solver.text import msg

MAX_PRIORITY = 1_000_000


class CargoReader:
    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        report: Report,
        ports: Sequence[str],
        taken: Iterable[str],
    ) -> None:
        self.table, self.options, self.report = table, options, report
        self.ports = PortNames(ports)
        self.weigher = Weigher(table, options, report)
        self.room = MAX_BOXES
        self._taken = frozenset(taken)
        listed_ids = {row.cells.get("container", "").upper() for row in table.rows}
        self._fresh = fresh_ids(self._taken | listed_ids)
        self._first_rows: dict[str, int] = {}
        self._l_is_empty = marks.l_means_empty(table)
        self._sized = any(row.cells.keys() & {*SIZE_FIELDS, "teu"} for row in table.rows)

    @property
    def layout(self) -> Layout:
        return replace(
            self.table.layout, weight_unit=self.weigher.unit, weight_per=self.weigher.per
        )

    def text(self, row: Row, field: str) -> str:
        """A cell that must be filled."""
        if text := row.cells.get(field, ""):
            return str(text)
        if field == "origin" and self.options.origin:
            return tidy(self.options.origin)
        raise InputError(msg("reading.blank_cell", field=FIELD_NAMES[field]))

    def whole(self, row: Row, field: str, low: int, high: int) -> int:
        self.text(row, field)
        return whole_number(row.cells[field], FIELD_NAMES[field], low, high, self.options.decimal)

    def count(self, row: Row) -> int:
        """A list of single boxes may leave the count blank; a list of counts may not."""
        columns = self.table.layout.columns
        if "count" not in row.cells and ("count" not in columns or "container" in columns):
            return 1
        return self.whole(row, "count", 0, MAX_BOXES)

    def size(self, row: Row, count: int) -> tuple[int, str] | None:
        cells = [
            row.cells[field] for field in SIZE_FIELDS if not is_blank(row.cells.get(field, ""))
        ]
        return row_size(cells, self._teu(row, count))

    def boxes(self, row: Row, count: int, origin: str | None = None) -> list[Box]:
        """The row's boxes; none if it has faults, all of which go to the report."""
        faults, check = self.report.problem_count, self.report.catching
        with check(row.number):
            flow = self._flow(row, origin)
        with check(row.number):
            number = self._number(row, count)
        with check(row.number):
            if (weight := self.weigher.kilograms(row, count)) is None:
                raise InputError(msg("reading.no_weight", value=shown(row.cells.get("weight", ""))))
        with check(row.number):
            size = self.size(row, count)
        with check(row.number):
            priority = self._priority(row)
        with check(row.number):
            reefer = marks.live_reefer(row)
        with check(row.number):
            foreign = marks.foreign_trade(row)
        with check(row.number):
            empty = marks.is_empty(row, self._l_is_empty)
        with check(row.number):
            held, customs = customs_state(row, self.table, self.options.uncleared == "plan")
        with check(row.number):
            risk = inspection_risk(row, self.table, self.options.decimal)
        if self.report.problem_count > faults or weight is None:
            return []
        length, code = size or (20, "")
        if size is None and self._sized and not self.weigher.weight_class(row):
            self.report.note(msg("reading.size_assumed"), row.number)
        if reefer is None and code[2:3] == "R" and not empty:
            self.report.note(msg("reading.reefer_assumed_off", code=code), row.number)
        box = Box(
            number,
            *flow,
            weight,
            length,
            numbered=bool(number) and not is_generated(number),
            size_type=code,
            priority=priority,
            reefer=bool(reefer),
            dangerous=marks.dangerous_goods(row),
            foreign=foreign,
            empty=empty,
            verified=self.weigher.verified(row),
            on_hold=held,
            inspection_risk=risk,
            customs=customs,
        )
        if size and not box.stated_height_mm:
            height = box.height_mm / 1000
            self.report.default(
                msg("reading.height_assumed", feet=length, height=height), row.number
            )
        if customs in ("pending", "inspection") and not held:
            self.report.note(msg("reading.uncleared_planned"), row.number)
        return self._with_ids(box, count, row)

    def _with_ids(self, box: Box, count: int, row: Row) -> list[Box]:
        if count > self.room:
            message = msg("reading.too_many_boxes", limit=MAX_BOXES)
            raise refusal(message, self.report.name, row.number)
        self.room -= count
        if box.id:
            self._first_rows[id_key(box.id)] = row.number
        if box.numbered and (doubt := doubt_about(box.id)):
            self.report.note(doubt, row.number)
        if box.numbered or (box.id and box.id not in self._taken):
            return [box]
        return [replace(box, id=name) for name in islice(self._fresh, count)]

    def _flow(self, row: Row, origin: str | None) -> tuple[str, str]:
        return self.ports.flow(origin or self.text(row, "origin"), self.text(row, "destination"))

    def _number(self, row: Row, count: int) -> str:
        number = container_id(row.cells.get("container", ""))
        if number and count > 1:
            raise InputError(msg("reading.number_with_count", value=number, found=count))
        if number and (first := self._first_rows.get(id_key(number))):
            raise InputError(msg("reading.duplicate", value=number, first=first, second=row.number))
        return number

    def _priority(self, row: Row) -> int:
        if is_blank(row.cells.get("priority", "")):
            return 0
        return self.whole(row, "priority", -MAX_PRIORITY, MAX_PRIORITY)

    def _teu(self, row: Row, count: int) -> int | None:
        """TEU a box. Beside a count, the cell may give the row's total."""
        text = row.cells.get("teu", "")
        if is_blank(text):
            return None
        values = readings(text, self.options.decimal)[:1]
        fitting = [teu for teu in (1, 2) if values in ([teu], [teu * count])]
        if values == [2.25]:  # a 45 ft box, which the size columns must then confirm
            fitting = [2]
        if len(fitting) == 1:
            return fitting[0]
        if fitting and row.cells.keys() & SIZE_FIELDS:
            return None
        raise InputError(msg("reading.bad_teu", value=shown(text), found=count))
