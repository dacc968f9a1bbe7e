"""The choice of one column for each field: the planner's, else the likeliest heading."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from solver.reading.containers import is_standard
from solver.reading.grids import Line
from solver.reading.headings import (
    BOOKINGS,
    FIELD_NAMES,
    LEGS,
    SIZE_FIELDS,
    Schema,
    candidates,
    heading_field,
    same_heading,
    tank_name,
)
from solver.reading.layout import ReadOptions
from solver.reading.quantities import readings
from solver.reading.report import Report, listed, shown
from solver.reading.sizes import has_count, parse_size
from solver.reading.words import fold, meaning
from solver.reading.workbooks import column_letter
from solver.text import Message, msg

_SAMPLE_ROWS = 100
_VAGUE = ("container", "count", "unit")


def named_columns(headings: Sequence[str], options: ReadOptions) -> dict[str, int]:
    """The columns that the options name by their heading."""
    keys = [fold(heading) for heading in headings] if options.columns else []
    return {
        field: keys.index(fold(wanted))
        for field, wanted in options.columns.items()
        if isinstance(wanted, str) and fold(wanted) and fold(wanted) in keys
    }


def map_columns(
    headings: Sequence[str], body: list[Line], schema: Schema, options: ReadOptions, report: Report
) -> tuple[dict[str, int], list[Message]]:
    """Field -> column, and what keeps the table from being read."""
    columns, faults = _chosen(headings, options)
    for field, places in candidates(headings, schema).items():
        places = [
            at
            for at in places
            if at not in columns.values() and not _belied(field, _sample(body, at))
        ]
        if field in options.columns or not places:
            continue
        cells = {at: [line.cells[at : at + 1] or ("",) for line in body] for at in places}
        first, *others = [at for at in places if any(map(any, cells[at]))] or places
        columns[field] = first
        for other in (at for at in others if cells[at] != cells[first]):
            name, heading = FIELD_NAMES[field], shown(headings[first])
            if same_heading(headings[first], headings[other]):
                letters = listed(map(column_letter, (first, other)))
                faults.append(msg("reading.heading_twice", value=heading, at=letters, key=field))
            else:
                rival = shown(headings[other])
                report.note(
                    msg("reading.column_chosen", field=name, value=heading, other=rival, key=field)
                )
    if schema is not LEGS:
        for field, at in _by_content(headings, body, columns, options).items():
            columns[field] = at
            heading = shown(headings[at] or column_letter(at))
            report.note(msg("reading.by_content", value=heading, field=FIELD_NAMES[field]))
    found = listed(filter(None, headings))
    for field, *_ in schema.unmet({**columns, **({"origin": 0} if options.origin else {})}):
        faults.append(_missing(field, found))
    if schema is BOOKINGS:
        faults = _other_kind(headings, columns) or faults
        if not faults and "count" not in options.columns:
            faults = _missed_counts(headings, body, columns)
    unread = [h for at, h in enumerate(headings) if h and at not in columns.values()]
    if unread := [h for h in unread if not (schema is LEGS and tank_name(h))]:
        report.note(msg("reading.columns_unread", columns=listed(unread)))
    return {field: columns[field] for field in schema.fields if field in columns}, faults


def _sample(body: list[Line], at: int) -> list[str]:
    return [cell for line in body[:_SAMPLE_ROWS] for cell in line.cells[at : at + 1] if cell]


def _mostly(fits: Callable[[str], bool], cells: list[str]) -> bool:
    return 2 * sum(map(fits, cells)) > len(cells)


def _is_size_code(cell: str) -> bool:
    return not readings(cell) and (bool(parse_size(cell)) or has_count(cell))


def _by_content(
    headings: Sequence[str], body: list[Line], columns: dict[str, int], options: ReadOptions
) -> dict[str, int]:
    """Numbers and sizes are optional, so an unknown heading would lose them without a fault."""
    tests: dict[str, Callable[[str], bool]] = {"container": is_standard}
    if not columns.keys() & {"size_type", "length", "teu"}:
        tests["size_type"] = _is_size_code
    else:
        tests["size_type_2"] = has_count
    found: dict[str, int] = {}
    for at, heading in enumerate(headings):
        if at in columns.values() or heading_field(heading) not in (None, *_VAGUE):
            continue
        for field, fits in tests.items():
            wanted = field not in columns and field not in options.columns
            if wanted and _mostly(fits, _sample(body, at)):
                found.setdefault(field, at)
    return found


def _belied(field: str, cells: list[str]) -> bool:
    """Headings such as Container, Containers and Unit stand over numbers, sizes or counts."""
    if field == "container":
        return _mostly(_is_size_code, cells) or _like_counts(cells)
    if field == "count" and _mostly(has_count, cells):
        return True
    return field in _VAGUE and _mostly(is_standard, cells)


def _like_counts(cells: list[str]) -> bool:
    """Small whole numbers that are not just the rows' own, counted from 1."""
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 4 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return max(numbers, default=0) > 1 and sorted(numbers) != list(range(1, len(numbers) + 1))


def _missed_counts(
    headings: Sequence[str], body: list[Line], columns: dict[str, int]
) -> list[Message]:
    """Without its count column, a list of counts would read as one box a row."""
    sizes = (_sample(body, at) for field, at in columns.items() if field in SIZE_FIELDS)
    if columns.keys() & {"count", "container"} or any(_mostly(has_count, s) for s in sizes):
        return []
    return [
        msg("reading.maybe_count", value=shown(heading or column_letter(at)))
        for at, heading in enumerate(headings)
        if at not in columns.values()
        and _like_counts(cells := _sample(body, at))
        and 2 * len(cells) > len(body[:_SAMPLE_ROWS])
    ][:1]


def _other_kind(headings: Sequence[str], columns: dict[str, int]) -> list[Message]:
    """Tables that would read as bookings, but as the wrong boxes."""
    fields = {heading_field(heading) for heading in headings}
    if "stage" in fields and fields & {"change", "action"}:
        return [msg("reading.changes_as_bookings")]
    across = [h for h in headings if parse_size(h) or meaning("weight_class", h)]
    if len(across) > 1 and not columns.keys() & {"size_type", "length", "weight_class"}:
        return (
            [msg("reading.counts_across", columns=listed(across))]
            if "destination" in columns
            else []
        )
    return []


def _chosen(headings: Sequence[str], options: ReadOptions) -> tuple[dict[str, int], list[Message]]:
    columns = named_columns(headings, options)
    letters = [column_letter(at) for at in range(len(headings))]
    faults = []
    for field, wanted in options.columns.items():
        if field in columns or wanted is None or wanted == "":
            continue
        if isinstance(wanted, int) and 0 <= wanted < len(headings):
            columns[field] = wanted
        elif str(wanted).upper() in letters:
            columns[field] = letters.index(str(wanted).upper())
        else:
            found = listed(filter(None, headings))
            faults.append(msg("reading.no_such_column", value=shown(wanted), headings=found))
    return columns, faults


def _missing(field: str, headings: str) -> Message:
    if field == "origin":
        return msg("reading.no_origin_column", headings=headings)
    if field == "weight":
        return msg("reading.no_weight_column", headings=headings)
    return msg("reading.no_column", field=FIELD_NAMES[field], key=field, headings=headings)
