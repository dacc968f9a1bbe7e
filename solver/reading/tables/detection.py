"""Any file to one table: its type by content, then its sheet or separator and its header row."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from solver.domain import InputError, Problem, Source
from solver.domain.limits import MAX_BOXES
from solver.reading.edi.archives import unzipped
from solver.reading.edi.flat_files import flat_table, is_flat_file
from solver.reading.edi.messages import edi_table, update_table
from solver.reading.edi.syntax import is_edifact, lacks_header
from solver.reading.files import check_size
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.sheets.decoding import decode, encoding_note
from solver.reading.sheets.grids import (
    HEADER_SEARCH_ROWS,
    Grid,
    GridLine,
    declared_separator,
    head_grid,
    text_grid,
)
from solver.reading.sheets.markup import is_markup, markup_grids
from solver.reading.sheets.workbooks import column_letter, is_workbook, workbook_grids
from solver.reading.tables.field_matching import map_columns, named_columns
from solver.reading.tables.headings import (
    BOOKINGS,
    CHANGES,
    SIZE_FIELDS,
    Schema,
    candidate_columns,
    with_subheadings,
)
from solver.reading.tables.layout import (
    SEPARATORS,
    SIZE_CODES,
    WEIGHT_UNITS,
    Layout,
    LayoutError,
    ReadOptions,
)
from solver.reading.tables.rows import (
    TOTAL,
    InputRow,
    InputTable,
    data_rows,
    looks_like_data,
    table_lines,
)
from solver.reading.tables.size_codes import with_size_codes
from solver.reading.values.remarks import remark_topics
from solver.reading.values.sizes import size_in
from solver.reading.values.words import fold, plain
from solver.text import msg

_SAMPLE_ROWS = 5  # shown to the planner under the headings
_MARKUP_SEARCH = 4096  # bytes within which HTML or XML has its first tag


class SheetSummary(NamedTuple):
    """What a sheet holds, as far as it takes to choose the sheets to read."""

    number: int  # from 1
    lists_boxes: bool
    ports: dict[str, set[str]]  # what its origin and destination columns hold, if it has them


def read_table(data: bytes, schema: Schema, options: ReadOptions, report: Report) -> InputTable:
    """Return the file's one table. Raises LayoutError where the planner must settle a choice."""
    return with_size_codes(_find_table(data, schema, options, report), report)


def _find_table(data: bytes, schema: Schema, options: ReadOptions, report: Report) -> InputTable:
    check_size(data, report.name)
    data = unzipped(data, report.name)
    layout = Layout("workbook", fields=schema.names)
    try:
        _check_options(options, schema, report.name)
        if is_workbook(data):
            grids = workbook_grids(data, report.name)
        else:
            layout = replace(layout, format="text")
            text, encoding = decode(data, report.name, options.encoding)
            layout = replace(layout, encoding=encoding)
            if not options.encoding and (note := encoding_note(text, encoding)):
                report.note(note)
            if _is_cargo_message(text, schema, report.name):
                read = update_table if schema is CHANGES else edi_table
                read = flat_table if is_flat_file(text) else read
                table = read(text, encoding, report)
                options, layout = _with_memory((), table.layout, options, report)
                return replace(table, layout=layout, options=options)
            if is_markup(text):
                layout, grids = replace(layout, format="workbook"), markup_grids(text, report.name)
            else:
                separator = _separator(text, schema, options)
                layout = replace(layout, separator=separator)
                grids = (text_grid(text, separator, report.name),)
        layout = replace(layout, sheets=tuple(grid.sheet for grid in grids if grid.sheet))
        grid = grids[0] if layout.format == "text" else _sheet(grids, schema, options, report)
        layout = replace(layout, sheet=grid.sheet)
        header = _header(grid, schema, options)
        if header is None:
            raise refusal(msg("reading.no_header"), report.name, options.header_row)
    except InputError as error:
        raise LayoutError(layout, *error.problems) from None
    return _table(grid, header, layout, schema, options, report)


def summarise_sheets(data: bytes, name: str, options: ReadOptions) -> dict[str, SheetSummary]:
    """Return a summary of each filled sheet, by name; nothing for a file without sheets."""
    check_size(data, name)
    try:
        if is_workbook(data):
            grids = workbook_grids(data, name)
        elif b"<" in data[:_MARKUP_SEARCH]:
            text, _ = decode(data, name, options.encoding)
            grids = markup_grids(text, name) if is_markup(text) else ()
        else:
            return {}
    except InputError:
        return {}  # reading the table will name the fault
    sheets = {}
    for number, grid in enumerate(grids, 1):
        header = _header(grid, BOOKINGS, options)
        found = _fields(header, BOOKINGS, options) if header else {}
        ends: dict[str, int] = {
            end: found[end] for end in ("origin", "destination") if end in found
        }
        body = [line for line in grid.lines if header and line.number > header.number]
        weighed = all(group[0] in ("origin", "destination") for group in BOOKINGS.unmet(found))
        lists = weighed and (ends or "container" in found) and body and not grid.hidden
        ports = {
            end: {line.cells[at] for line in filter(looks_like_data, body) if at < len(line.cells)}
            - {""}
            for end, at in ends.items()
        }
        if grid.lines:
            sheets[grid.sheet or ""] = SheetSummary(number, bool(lists), ports)
    return sheets


def _is_cargo_message(text: str, schema: Schema, name: str) -> bool:
    """Say whether the text is EDI. Refuse it if its header is missing, or no boxes are wanted."""
    if lacks_header(text):
        raise refusal(msg("reading.edi_no_start"), name)
    flat = is_flat_file(text)
    found = flat or is_edifact(text)
    if (found and "container" not in schema.fields) or (flat and schema is CHANGES):
        raise refusal(msg("reading.edi_is_cargo"), name)
    return found


def _check_options(options: ReadOptions, schema: Schema, name: str) -> None:
    choices = [
        (options.weight_unit, WEIGHT_UNITS),
        (options.weight_per, ("box", "row")),
        (options.uncleared, ("hold", "plan")),
        (options.size_codes, SIZE_CODES),
        (options.decimal, (".", ",")),
        (options.separator, (*SEPARATORS, "tab", "\\t", ":", "~", "^", "；")),
        *((field, schema.fields) for field in (*options.columns, *options.further.values())),
    ]
    for value, allowed in choices:
        if value and value not in allowed:
            offered = " ".join(filter(str.strip, allowed))
            raise refusal(msg("reading.bad_option", value=shown(value), choices=offered), name)


def _fit(line: GridLine | None, schema: Schema, options: ReadOptions) -> tuple[int, int]:
    """Rank a row as the header: by the needs that it meets, then by the fields recognised."""
    if line is None:
        return -len(schema.needs) - 1, 0
    found = _fields(line, schema, options)
    return -len(schema.unmet(found)), len(found)


def _fields(line: GridLine, schema: Schema, options: ReadOptions) -> dict[str, int]:
    found = {field: places[0] for field, places in candidate_columns(line.cells, schema).items()}
    return found | named_columns(line.cells, options)


def _header(grid: Grid, schema: Schema, options: ReadOptions) -> GridLine | None:
    """Return the row of headings: the one chosen, the best fit, or else the fullest."""
    if options.header_row is not None:
        return next((line for line in grid.lines if line.number == options.header_row), None)
    head = grid.lines[:HEADER_SEARCH_ROWS]
    best = max(head, key=lambda line: _fit(line, schema, options), default=None)
    if _fit(best, schema, options)[1] > 1:
        return best
    return max(head, key=lambda line: sum(map(bool, line.cells)), default=None)


def _separator(text: str, schema: Schema, options: ReadOptions) -> str:
    """Return the separator chosen or declared, or else the one that gives the best header."""

    def fit(separator: str) -> tuple[int, int, int]:
        head = head_grid(text, separator, HEADER_SEARCH_ROWS)
        unmet, known = _fit(_header(head, schema, anywhere), schema, options)
        if separator == " ":  # words of a heading may look like headings too: only as a last resort
            return (unmet if unmet == 0 else -len(schema.needs) - 1), 0, 0
        return unmet, known, sum(len(line.cells) > 1 for line in head.lines)

    if options.separator:
        return "\t" if options.separator in ("tab", "\\t") else options.separator
    anywhere = replace(options, header_row=None)
    declared = declared_separator(text)
    return declared if declared in SEPARATORS else max(SEPARATORS, key=fit)


def _sheet(grids: tuple[Grid, ...], schema: Schema, options: ReadOptions, report: Report) -> Grid:
    """Return the sheet chosen, or else the best fit. Two that fit equally are refused."""

    def fit(grid: Grid) -> tuple[int, bool, bool]:
        header = _header(grid, schema, options)
        has_rows = header is not None and header != grid.lines[-1]
        return _fit(header, schema, options)[0], has_rows, not grid.hidden

    if options.sheet:
        named = [grid for grid in grids if grid.sheet == options.sheet]
        named += [grid for grid in grids if fold(grid.sheet or "") == fold(options.sheet)]
        named += [grid for at, grid in enumerate(grids, 1) if str(at) == options.sheet]
        if not named:
            sheets = listed(grid.sheet for grid in grids)
            message = msg("reading.no_such_sheet", value=shown(options.sheet), sheets=sheets)
            raise refusal(message, report.name)
        return named[0]
    filled = [grid for grid in grids if grid.lines]
    if not filled:
        raise refusal(msg("reading.empty_file"), report.name)
    best = max(filled, key=fit)
    rivals = [grid for grid in filled if fit(grid) == fit(best)]
    supplied = bool(options.origin) + bool(options.destination)  # needs that no column must meet
    if fit(best)[0] + supplied >= 0 and any(grid.lines != best.lines for grid in rivals):
        sheets = listed(grid.sheet for grid in rivals)
        raise refusal(msg("reading.which_sheet", sheets=sheets), report.name)
    if others := [grid.sheet for grid in filled if grid is not best]:
        report.note(msg("reading.sheet_chosen", sheet=shown(best.sheet), others=listed(others)))
    return best


def _table(
    grid: Grid,
    header: GridLine,
    layout: Layout,
    schema: Schema,
    options: ReadOptions,
    report: Report,
) -> InputTable:
    """Match the columns to fields, and return the rows under the header."""
    body = [line for line in grid.lines if line.number > header.number]
    headings = header.cells
    if body and (joined := with_subheadings(headings, body[0].cells)):
        headings, body = joined, body[1:]
    body = table_lines(body, header.cells, report)
    data = list(filter(looks_like_data, body))
    if schema.lists_boxes:
        _check_box_count(data, headings, options, report.name)
    options, layout = _with_memory(headings, layout, options, report)
    width = len(headings)
    choice = map_columns(headings, data, schema, options, report)
    layout = replace(
        layout,
        header_row=header.number,
        headers=tuple(str(h) or column_letter(at) for at, h in enumerate(headings)),
        columns=choice.fields,
        further=choice.further,
        questions=tuple(choice.questions),
        sample=tuple(
            tuple(map(str, (line.cells + ("",) * width)[:width])) for line in body[:_SAMPLE_ROWS]
        ),
    )
    if faults := [*choice.faults, *(question.message for question in choice.questions)]:
        source = Source(report.name, header.number)
        raise LayoutError(layout, *(Problem(fault, source) for fault in faults))
    table = data_rows(body, grid, layout, choice, report)
    stated = _read_titles(grid, header, table, report) if schema.lists_boxes else []
    return replace(table, totals=stated + table.totals, options=options)


def _with_memory(
    headings: tuple[str, ...], layout: Layout, options: ReadOptions, report: Report
) -> tuple[ReadOptions, Layout]:
    """Add the choices that the planner confirmed for an earlier file like this one."""
    if not (options.memory and (recalled := options.memory.recall(headings, layout, options))):
        return options, layout
    report.note(msg("reading.remembered"))
    return recalled, replace(layout, remembered=True)


def _read_titles(grid: Grid, header: GridLine, table: InputTable, report: Report) -> list[InputRow]:
    """Note the titles that speak of what no column gives, and return those that state a total."""
    above = [line for line in grid.lines[:HEADER_SEARCH_ROWS] if line.number < header.number]
    texts: dict[int | None, str] = {
        number: " ".join(filter(None, cells)) for number, cells in above
    }
    fields = table.layout.columns.keys()
    for number, text in {None: grid.sheet or "", **texts}.items():
        if remark_topics(text) - {*fields, "cold"} or (
            size_in(text) and fields.isdisjoint((*SIZE_FIELDS, "teu"))
        ):
            report.note(msg("reading.title_unused", value=shown(text)), number)
    return [
        InputRow(n, {}, (text,)) for n, text in texts.items() if n and TOTAL.search(plain(text))
    ]


def _check_box_count(
    data: list[GridLine], headings: tuple[str, ...], options: ReadOptions, name: str
) -> None:
    """Refuse a list with more rows than a voyage may have boxes, before the slow work."""
    if len(data) <= MAX_BOXES:
        return
    counts = {**candidate_columns(headings, BOOKINGS), **options.columns}.get("count") is not None
    rows = [line for line in data if not (counts and "0" in line.cells)]
    if len(rows) > MAX_BOXES:
        raise refusal(msg("reading.too_many_boxes", limit=MAX_BOXES), name, rows[MAX_BOXES].number)
