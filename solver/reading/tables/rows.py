"""The rows under a header that hold data, without totals, footers and repeated headings."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from solver.domain.box import AttachedUnit
from solver.domain.hazards import Hazard
from solver.reading.report import Report, listed, shown
from solver.reading.sheets.grids import Grid, GridLine
from solver.reading.tables.columns import ColumnChoice
from solver.reading.tables.headings import (
    FIELD_NAMES,
    PASS_THROUGH_FIELDS,
    PORT_FIELDS,
    SIZE_FIELDS,
    WEIGHT_FIELDS,
    heading_field,
    heading_unit,
)
from solver.reading.tables.layout import Layout, ReadOptions
from solver.reading.values.calls import Passage
from solver.reading.values.containers import id_key, is_container_number, numbers_in
from solver.reading.values.ports import known_port
from solver.reading.values.quantities import possible_numbers, split_unit
from solver.reading.values.remarks import remark_topics
from solver.reading.values.sizes import counted_sizes, parse_size
from solver.reading.values.words import fold, is_blank, is_error, meaning, plain, yes_or_no
from solver.text import msg

TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|(sub|eind)?totaal|(zwischen|gesamt)?summe|(ins)?gesamt)\b"
    r"|[合总小共] ?计|汇总|總計|^共 ?\d"
)
_LABELLED = re.compile(r"[^\W\d][\w ]*[:：]")
_UNSPLIT = re.compile(r"([,;|，])\S.*\1")  # a row written with another separator
_SUMMED = (*WEIGHT_FIELDS, "count", "teu", "change")
# A merged cell holds for each of its rows, unless it is an amount or names one box.
_NOT_SHARED = (*_SUMMED, "container")
_KEY_FIELDS = frozenset((*PORT_FIELDS, "container", "weight"))
_LONGEST_TITLE = 30  # characters; a longer line between the rows is a remark
_LONGEST_NUMBER = 14  # characters, with gaps; a longer cell has a remark after the number
_BOX_COUNT = re.compile(r"\d+ ?(containers?|boxes|units|个?箱)")


@dataclass(slots=True)
class InputRow:
    """One row of a list, or one box of an EDI message, as text by field."""

    number: int
    cells: dict[str, str]  # by field; only those that are filled
    line: tuple[str, ...] = ()  # every cell, by column
    remarks: tuple[str, ...] = ()  # free text about the row
    unheeded: tuple[str, ...] = ()  # those meant for the planner, until they are acted on
    # What only an EDI message gives.
    hazards: tuple[Hazard, ...] = ()
    attached: tuple[AttachedUnit, ...] = ()
    handling: tuple[str, ...] = ()

    def cell(self, column: int) -> str:
        """Return the text in a column, or "" beyond the row's end."""
        return self.line[column] if column < len(self.line) else ""

    def heed(self, remark: str, rest: str = "") -> None:
        """Record that a remark has a note of its own, which leaves only its `rest` unheeded."""
        self.unheeded = tuple(rest if text == remark else text for text in self.unheeded)


@dataclass(frozen=True)
class InputTable:
    """A list's rows of data, with how they were read."""

    layout: Layout
    rows: list[InputRow]
    totals: list[InputRow] = field(default_factory=list)  # the rows that sum up others
    options: ReadOptions = field(default_factory=ReadOptions)  # with what was remembered
    passage: Passage | None = None
    iso_codes: bool = False  # its format allows no other size codes
    iso_positions: bool | None = None  # whether they are ISO 9711's, if the file says

    def heading(self, field: str) -> str:
        """Return the heading of a field's column, or the field's own name if it has none."""
        at = self.layout.columns.get(field)
        return field if at is None else self.layout.headers[at]

    def entries(self, row: InputRow, field: str) -> list[tuple[str, str]]:
        """Return the heading and text of each filled cell of a field that may repeat."""
        found = [(self.heading(field), row.cells[field])] if field in row.cells else []
        for at, name in self.layout.further.items():
            if name == field and row.cell(at):
                found.append((self.layout.headers[at], row.cell(at)))
        return found


def table_lines(body: list[GridLine], header: Sequence[str], report: Report) -> list[GridLine]:
    """Return the lines up to another table, without those that repeat the headings."""
    lines: list[GridLine] = []
    for line in body:
        if line.cells == header:
            continue
        if not _is_header(line):
            lines.append(line)
        elif not _repeats(header, line.cells, translated=not lines):
            report.problem(msg("reading.second_table"), line.number)
            break
    return lines


def looks_like_data(line: GridLine) -> bool:
    """Say whether a line is worth judging the columns by: neither a remark nor a total."""
    if len(line.cells) - line.cells.count("") < 2:
        return False
    first = next(filter(None, line.cells))
    return not TOTAL.match(plain(first)) or line.cells.count("") < 2


def data_rows(
    body: list[GridLine], grid: Grid, layout: Layout, choice: ColumnChoice, report: Report
) -> InputTable:
    """Sort the lines into data, totals and remarks. Lines that can't be trusted are problems."""
    seen = Counter(text for line in body for text in line.cells)
    ragged = layout.separator == "," and len({len(line.cells) for line in body}) > 1
    read = {*layout.columns.values(), *layout.further}
    free_text = {c.at: layout.headers[c.at] for c in choice.unread if not c.unsearched}
    for_planner = {at: free_text[at] for at in free_text if choice.columns[at].holds_remarks}
    table, remarks = InputTable(layout, []), []
    for line, shared in zip(body, _with_merged(body, grid, layout), strict=True):
        filled = list(filter(None, line.cells))
        if not any(map(fold, filled)):
            continue
        row = InputRow(line.number, _cells(shared, layout), shared.cells)
        if _is_total(row, filled, last=line is body[-1]):
            report.note(msg("reading.totals_skipped", value=listed(filled, 6)), line.number)
            table.totals.append(row)
        elif not _is_bare_leg(row, layout) and _is_remark(row, filled, seen):
            report.note(msg("reading.row_skipped", value=listed(filled, 6)), line.number)
            remarks.append(GridLine(line.number, tuple(filled)))
        elif extra := _extra_cell(line, layout, ragged):
            report.problem(msg("reading.extra_cells", value=shown(extra)), line.number)
        elif not _struck_out(row, grid, read, layout, report) and _free_of_errors(
            row, layout, report
        ):
            comments = grid.comments.get(row.number, ())
            row.remarks = (*_free_text(row, free_text), *_no_sizes(row, table), *comments)
            row.unheeded = (*_free_text(row, for_planner), *comments)
            if row.number in grid.hidden_rows:
                report.note_default(msg("reading.hidden_row"), row.number)
            table.rows.append(_split_count_from_size(row))
    _apply_remarks(remarks, table.rows, report)
    return table


def _free_text(row: InputRow, headings: dict[int, str]) -> Iterator[str]:
    """Yield what the row says in these columns, and after its box's number."""
    for at, heading in headings.items():
        if text := row.cell(at):
            yield f"{heading}: {text}" if yes_or_no(text) == "yes" else text
    if len(number := row.cells.get("container", "")) > _LONGEST_NUMBER:
        yield number.split(maxsplit=1)[-1]


def _no_sizes(row: InputRow, table: InputTable) -> Iterator[str]:
    """Yield the words in the row's size cells that name no size or type, such as Flammable."""
    for _, text in (entry for name in SIZE_FIELDS for entry in table.entries(row, name)):
        if not (parse_size(text) or meaning("box_type", text)):
            yield text


def _struck_out(row: InputRow, grid: Grid, read: set[int], layout: Layout, report: Report) -> bool:
    """Say whether the whole row is struck through. Single cells that are get a note."""
    if not (struck := sorted(at for at in grid.struck.get(row.number, ()) if row.cell(at))):
        return False
    if all(at in struck for at in read if row.cell(at)):
        first = row.cells.get("container") or listed(filter(None, row.line), 4)
        report.note(msg("reading.struck_row", value=shown(first)), row.number, every=True)
        return True
    message = msg("reading.struck_cells", value=listed(map(row.cell, struck), 4))
    report.note(message, row.number, every=True)
    return False


def _free_of_errors(row: InputRow, layout: Layout, report: Report) -> bool:
    """Report a spreadsheet's errors in the cells that are read, and say whether there are none."""
    if "#" not in "".join(row.line):
        return True
    sound = True
    for at, name in (*((at, f) for f, at in layout.columns.items()), *layout.further.items()):
        if is_error(text := row.cell(at)):
            message = msg("reading.error_cell", field=FIELD_NAMES[name], value=text)
            if name in PASS_THROUGH_FIELDS:
                report.note(message, row.number)
                row.cells.pop(name, None)
            else:
                report.problem(message, row.number)
                sound = False
    return sound


def _apply_remarks(remarks: list[GridLine], rows: list[InputRow], report: Report) -> None:
    """Hand a remark to the boxes that it names. A title that speaks for later rows is a problem."""
    by_number = {id_key(row.cells.get("container", "")): row for row in rows} if remarks else {}
    for number, cells in remarks:
        text = " ".join(cells)
        named = [by_number[key] for key in numbers_in(text) if key in by_number]
        for row in named:
            row.remarks += (text,)
        heads_rows = rows and rows[-1].number > number and len(text) <= _LONGEST_TITLE
        unsized = parse_size(text) and not any(r.cells.keys() & SIZE_FIELDS for r in rows)
        topics = remark_topics(text)
        if "cold" in topics and any(r.cells.keys() & {"reefer", "temperature"} for r in rows):
            topics -= {"cold"}
        if heads_rows and not named and (topics or unsized):
            report.problem(msg("reading.section_title", value=shown(text)), number)


def _split_count_from_size(row: InputRow) -> InputRow:
    """Take 2x40HC as a count and a size. A cell in doubt stays whole, to be refused as a size."""
    ways = [(f, *way) for f in SIZE_FIELDS if f in row.cells for way in counted_sizes(row.cells[f])]
    if len(ways) == 1 and "change" not in row.cells:
        name, count, size = ways[0]
        if row.cells.get("count", count) == count:
            row.cells |= {"count": count, name: size}
    return row


def _cells(line: GridLine, layout: Layout) -> dict[str, str]:
    cells = line.cells
    return {f: cells[at] for f, at in layout.columns.items() if at < len(cells) and cells[at]}


def _extra_cell(line: GridLine, layout: Layout, ragged: bool) -> str | None:
    """Return what a row has beyond the headings, or the half of a weight that a comma cut off."""
    beyond = line.cells[len(layout.headers) :]
    if beyond and ragged and (at := layout.columns.get("weight")) is not None:
        halves = line.cells[at : at + 2]
        if all(half.isdigit() and len(half) <= 3 for half in halves):
            return halves[1]
    return next(filter(None, beyond), None)


def _with_merged(body: list[GridLine], grid: Grid, layout: Layout) -> list[GridLine]:
    """Return the lines with each merged cell repeated in the rows that it covers."""
    unshared = {layout.columns.get(name) for name in _NOT_SHARED}
    lines, numbers = list(body), [line.number for line in body]
    for column, top, bottom in grid.merged:
        first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if column in unshared or first == end or column >= len(lines[first].cells):
            continue
        for at in range(first + 1, end):
            cells = [*lines[at].cells, *[""] * (column + 1 - len(lines[at].cells))]
            cells[column] = cells[column] or lines[first].cells[column]
            lines[at] = GridLine(numbers[at], tuple(cells))
    return lines


def _is_header(line: GridLine) -> bool:
    if any(cell[:1].isdigit() for cell in line.cells):
        return False
    fields = list(filter(None, map(heading_field, line.cells)))
    return len(fields) > 1 and not _KEY_FIELDS.isdisjoint(fields)


def _repeats(header: Sequence[str], again: Sequence[str], translated: bool) -> bool:
    """Say whether these are the same columns. Right under the header, any words will do."""
    for first, second in zip_longest(header, again, fillvalue=""):
        if fold(first) == fold(second) or not second:
            continue
        fields = {heading_field(first), heading_field(second)}
        units = {heading_unit(first), heading_unit(second)} - {None}
        unknown = None in fields
        if len(units) > 1 or (not translated if unknown else len(fields) > 1):
            return False
    return True


def _is_total(row: InputRow, filled: list[str], last: bool) -> bool:
    """Say whether a row sums up others: by a word such as Total, or as a last row of sums."""
    if is_container_number(row.cells.get("container", "")):
        return False
    ports = [row.cells[name] for name in PORT_FIELDS if not is_blank(row.cells.get(name, ""))]
    if len(ports) > 1:  # a terminal may have Total in its name
        labels = (*ports, row.cells.get("container", ""))
        return any(TOTAL.fullmatch(plain(label).strip(" :")) for label in labels)
    # With a port named, the word must stand in a column that is read: so may a shipper.
    if any(TOTAL.search(plain(cell)) for cell in (row.cells.values() if ports else filled)):
        return True
    if not ports and _BOX_COUNT.fullmatch(plain(filled[0])):
        return True
    sums_only = all(
        f in _SUMMED and possible_numbers(split_unit(c)[0]) for f, c in row.cells.items()
    )
    return last and sums_only and bool(row.cells)


def _is_bare_leg(row: InputRow, layout: Layout) -> bool:
    """Say whether this is a leg that names its port and leaves its limits blank."""
    if "max_tiers" not in layout.fields:
        return False
    port = row.cells.get("port") or row.cells.get("origin", "")
    return bool(known_port(port)) or (len(row.line) > 1 and port.isalnum())


def _is_remark(row: InputRow, filled: list[str], seen: Counter[str]) -> bool:
    """Say whether this is text outside the columns that are read, signatures, or a lone cell."""
    if not row.cells or (len(filled) > 1 and all(_LABELLED.match(cell) for cell in filled)):
        return True
    text = filled[0]
    if len(filled) > 1 or text.startswith("#"):
        return len(filled) == 1
    return not (
        seen[text] > 1
        or is_container_number(text)
        or possible_numbers(text)
        or _UNSPLIT.search(text)
    )
