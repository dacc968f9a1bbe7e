"""The choice of columns for each field: the planner's, else by heading, else by content."""

from __future__ import annotations

import re
from collections.abc import Sequence

from solver.reading.report import Report, listed, shown
from solver.reading.sheets.grids import GridLine
from solver.reading.tables.columns import ColumnChoice, InputColumn, is_size_code
from solver.reading.tables.headings import (
    ARRIVAL,
    BOOKINGS,
    CHANGES,
    FIELD_NAMES,
    LEGS,
    POSITION_FIELDS,
    REPEATABLE,
    SIZE_FIELDS,
    STATUS_FIELDS,
    Schema,
    candidate_columns,
    same_heading,
    tank_name,
)
from solver.reading.tables.layout import ReadOptions
from solver.reading.tables.unknown_columns import match_unknown_columns
from solver.reading.tables.weighings import choose_measured, is_weighing
from solver.reading.tables.weight_columns import choose_weight_columns
from solver.reading.values.containers import is_container_number
from solver.reading.values.customs_phrases import speaks_of_customs
from solver.reading.values.ports import nearest_known
from solver.reading.values.positions import parse_position
from solver.reading.values.quantities import possible_numbers, split_unit
from solver.reading.values.remarks import remark_topics
from solver.reading.values.sizes import has_count, parse_size
from solver.reading.values.words import fold, meaning, yes_or_no
from solver.text import Message, msg

_VAGUE = ("container", "count", "unit")  # headings such as Unit or Boxes may stand over numbers
_ANY_KIND = ("type", "typ", "soort")  # of the box, or of its cargo
_WORD = re.compile(r"^[^\W\d]{2}")
_POSITION = re.compile(r"\d{1,3}([-/. ]?\d\d?){0,2}")  # bay, row and tier, or one of them


def named_columns(headings: Sequence[str], options: ReadOptions) -> dict[str, int]:
    """Return the columns that the options name by their heading."""
    keys = [fold(heading) for heading in headings] if options.columns else []
    return {
        field: keys.index(fold(wanted))
        for field, wanted in options.columns.items()
        if isinstance(wanted, str) and fold(wanted) and fold(wanted) in keys
    }


def map_columns(
    headings: Sequence[str],
    body: list[GridLine],
    schema: Schema,
    options: ReadOptions,
    report: Report,
) -> ColumnChoice:
    """Settle what each column is read as, and what keeps the table from being read."""
    columns = [InputColumn(at, heading, body) for at, heading in enumerate(headings)]
    choice = ColumnChoice(columns, options, report)
    _by_planner(choice)
    for field, places in candidate_columns(headings, schema).items():
        _by_heading(choice, field, [columns[at] for at in places])
    weighing = False
    if "container" in schema.fields:
        _by_content(choice)
        if schema.lists_boxes or choice.fields.keys() & {"action", "change"}:
            for end in ("origin", "destination"):
                _find_port(choice, end)
        if schema is CHANGES and not choice.fields.keys() & {"action", "change"}:
            _find_status(choice)
        if schema is ARRIVAL:
            _find_position(choice)
        weighing = schema is not ARRIVAL and is_weighing(choice)
        if weighing and schema is CHANGES:
            choose_measured(choice)
        else:
            choose_weight_columns(choice)
            if choice.fields.keys() & {"weight", "vgm", "weight_class", "cargo", "empty"}:
                match_unknown_columns(choice)
            elif schema is CHANGES and choice.fields.keys().isdisjoint(("action", "change")):
                match_unknown_columns(choice, holds_only=True)
    _note_rivals(choice, schema)
    found = listed(filter(None, headings))
    unmet = dict.fromkeys(field for field, *_ in schema.unmet(_supplied(choice)))
    choice.faults += [_missing(field, found) for field in unmet if not weighing]
    if schema.lists_boxes:
        if other := msg("lists.weights_as_bookings") if weighing else _other_kind(choice):
            choice.faults, choice.questions = [other], []
        elif not choice.faults:
            _ask_for_counts(choice)
    _note_unread(choice, schema)
    choice.fields = {f: choice.fields[f] for f in schema.fields if f in choice.fields}
    return choice


def _by_planner(choice: ColumnChoice) -> None:
    """Apply the columns that the options choose or ignore."""
    options = choice.options
    for field, wanted in options.columns.items():
        if wanted is not None and wanted != "":
            for at in _find(choice, wanted)[:1]:
                choice.fields[field] = at
    for at, field in options.further.items():
        if _find(choice, at) and at not in choice.fields.values():
            choice.read(choice.columns[at], field)
    ignored = {at for wanted in options.ignore for at in _find(choice, wanted)}
    choice.ignored = ignored - {*choice.fields.values(), *choice.further}


def _find(choice: ColumnChoice, wanted: str | int) -> list[int]:
    """Return the columns with this heading, letter or index. There being none is a fault."""
    if isinstance(wanted, int):
        found = [wanted] if 0 <= wanted < len(choice.columns) else []
    else:
        key = fold(wanted)
        found = [c.at for c in choice.columns if c.name == wanted]
        found = found or [c.at for c in choice.columns if key and fold(c.heading) == key]
        found = found or [c.at for c in choice.columns if c.letter == wanted.upper()]
    if not found:
        headings = listed(column.heading for column in choice.columns if column.heading)
        choice.faults.append(msg("reading.no_such_column", value=shown(wanted), headings=headings))
    return found


def _by_heading(choice: ColumnChoice, field: str, likely: list[InputColumn]) -> None:
    """Read the best of the columns whose headings name a field, or all if it may repeat."""
    free = set(choice.unread)
    likely = [column for column in likely if column in free and not _contradicted(field, column)]
    # A second column of hazards or holds adds to the planner's choice; any other is overruled.
    adds = field in REPEATABLE and field not in SIZE_FIELDS
    if field in choice.options.columns and (choice.declined(field) or not adds):
        choice.ignored.update(column.at for column in likely if field in SIZE_FIELDS or adds)
    elif field in REPEATABLE:
        for column in likely:
            choice.read(column, field)
    elif likely:
        first, *others = [column for column in likely if any(column.cells)] or likely
        if field == "weight" and not first.field:  # headed by its unit alone
            choice.read_by_content(first, field)
        else:
            choice.read(first, field)
        for other in others:
            if same_heading(first.heading, other.heading) and other.cells != first.cells:
                letters = listed((first.letter, other.letter))
                fault = msg("reading.heading_twice", value=first.name, at=letters, key=field)
                choice.faults.append(fault)


def _contradicted(field: str, column: InputColumn) -> bool:
    """Say whether the contents contradict a heading such as Container, Unit or Class."""
    if field == "container":
        return column.mostly(is_size_code) or column.looks_like_counts
    if field == "weight" and not column.field:
        return not column.mostly(lambda text: possible_numbers(split_unit(text)[0]))
    if field == "count" and column.mostly(has_count):
        return True
    if field == "weight_class" and column.words in ("class", "klasse"):
        return column.mostly(lambda text: not meaning("weight_class", text))
    if field in SIZE_FIELDS and column.words in _ANY_KIND:
        return _lists_kinds_of_cargo(column)
    if field == "unit" and column.only(lambda text: meaning("degrees", text)):
        return True
    if field == "position":
        return column.mostly(lambda text: text.isdigit() and len(text) < 4)  # the line's own number
    if field in ("carrier", "attached"):
        return column.mostly(str.isdigit)  # a line's number, or a count of bundles
    if field == "dangerous":
        return column.mostly(lambda text: text.isdigit() and len(text) == 7)  # a ship's IMO number
    return field in _VAGUE and column.mostly(is_container_number)


def _lists_kinds_of_cargo(column: InputColumn) -> bool:
    """Say whether a column has no size, and a word such as General or Flammable that is no type."""
    words = [text for text in column.values if not meaning("box_type", text)]
    telling = any(meaning("harmless", text) or remark_topics(text) for text in words)
    return telling and not any(parse_size(text) or is_size_code(text) for text in words)


def _by_content(choice: ColumnChoice) -> None:
    """Find numbers and terminals. Both are optional, so they would be lost without a fault."""
    for column in choice.unread:
        if column.field in (None, *_VAGUE) and column.mostly(is_container_number):
            if "container" not in choice.fields:
                choice.read_by_content(column, "container")
        elif column.field in ("origin", "destination") and column.field in choice.fields:
            terminal = f"{column.field}_terminal"
            named = "terminal" in column.words or "码头" in column.words
            if named and terminal not in choice.fields and not choice.declined(terminal):
                choice.read(column, terminal)
    for field in ("origin", "destination"):
        if field not in choice.fields and field not in choice.options.columns:
            terminal = f"{field}_terminal"
            given = terminal in choice.options.columns or getattr(choice.options, field)
            if terminal in choice.fields and not given:
                choice.fields[field] = choice.fields.pop(terminal)


def _find_port(choice: ColumnChoice, end: str) -> None:
    """Read the one column that a heading such as DESTPORT, or one over known ports, points to."""
    if end in choice.fields or getattr(choice.options, end):
        return
    other = "destination" if end == "origin" else "origin"
    likely = [
        column
        for column in choice.unread
        if not column.field and column.hints(end) and not column.hints(other)
        if column.mostly(nearest_known) or (column.hints("port") and column.mostly(_WORD.search))
    ]
    if len(likely) == 1:
        choice.read_by_content(likely[0], end)


def _like_positions(column: InputColumn) -> bool:
    named = column.hints("position") or column.field in ("position", "bay", "tier")
    counts_lines = column.field not in ("bay", "tier") and _contradicted("position", column)
    return named and not counts_lines and column.mostly(_POSITION.fullmatch)


def _find_position(choice: ColumnChoice) -> None:
    """Find whole positions under another heading, such as Bay, or else ask for all three parts."""
    if "position" in choice.fields or choice.fields.keys() >= {"bay", "row", "tier"}:
        return
    for column in (*choice.filled("bay"), *filter(_like_positions, choice.unread)):
        if column.mostly(parse_position):
            choice.fields = {f: at for f, at in choice.fields.items() if at != column.at}
            choice.read_by_content(column, "position")
            return


def _find_status(choice: ColumnChoice) -> None:
    """Find a customs list's status by its words, whatever its heading."""
    for column in choice.unread if choice.fields.keys().isdisjoint(STATUS_FIELDS) else ():
        worded = not column.values or any(map(speaks_of_customs, column.values))
        if column.mostly(speaks_of_customs) or (column.hints("status") and worded):
            choice.read_by_content(column, "customs")


def _note_rivals(choice: ColumnChoice, schema: Schema) -> None:
    """Note each unread column whose heading names a field that another column gives."""
    for other in choice.unread:
        field = other.field or ""
        first = choice.column(field) if field in schema.fields else None
        chosen_for_us = first and field not in choice.options.columns
        if first and chosen_for_us and any(other.cells) and other.cells != first.cells:
            values = {"value": first.name, "other": other.name, "key": field}
            choice.report.note(msg("reading.column_chosen", field=FIELD_NAMES[field], **values))


def _note_unread(choice: ColumnChoice, schema: Schema) -> None:
    """Name the columns that are not read, and say so apart if they look like positions."""
    if schema is BOOKINGS and (placed := [c.name for c in choice.unread if _like_positions(c)]):
        choice.report.note(msg("reading.positions_ignored", value=listed(placed)))
    searched = (c for c in choice.unread if schema is not LEGS)
    remarks = {c.at for c in searched if c.holds_remarks or c.has_known_remark}
    left = sorted({column.at for column in choice.unread} - remarks | choice.ignored)
    headings = filter(None, (choice.columns[at].heading for at in left))
    if unread := [h for h in headings if not (schema is LEGS and tank_name(h))]:
        choice.report.note(msg("reading.columns_unread", columns=listed(unread)))


def _supplied(choice: ColumnChoice) -> dict[str, int]:
    """Return the fields that are read, and those that follow from them or from the options."""
    supplied = dict(choice.fields)
    supplied |= {end: 0 for end in ("origin", "destination") if getattr(choice.options, end)}
    if "tare" not in supplied and "cargo" not in choice.options.columns:
        supplied.pop("cargo", None)
    empty = choice.column("empty")
    if empty and empty.values and all(map(_says_empty, empty.values)):
        supplied["weight"] = 0
    return supplied


def _says_empty(text: str) -> bool:
    return (meaning("empty", text) or yes_or_no(text)) == "yes"


def _ask_for_counts(choice: ColumnChoice) -> None:
    """Ask about a column like counts, without which they would read as one box a row."""
    if choice.fields.keys() & {"count", "container"}:
        return
    if any(column.mostly(has_count) for column in choice.filled(*SIZE_FIELDS)):
        return
    for column in choice.unread:
        if column.looks_like_counts and not column.sparse and column.field not in POSITION_FIELDS:
            choice.ask(column, "count", msg("reading.maybe_count", value=column.name))
            return


def _other_kind(choice: ColumnChoice) -> Message | None:
    """Return a fault for a table that would read as bookings, but is something else."""
    fields = {column.field for column in choice.columns}
    if "stage" in fields and fields & {"change", "action"}:
        return msg("reading.changes_as_bookings")
    if "container" in choice.fields and not _describes_cargo(choice) and _says_status(choice):
        return msg("reading.customs_as_bookings")
    headings = (column.heading for column in choice.columns if column.at not in choice.ignored)
    across = [h for h in headings if parse_size(h) or meaning("weight_class", h)]
    sized = choice.fields.keys() & {"size_type", "length", "weight_class"}
    if len(across) > 1 and not sized and "destination" in choice.fields:
        return msg("reading.counts_across", columns=listed(across))
    return None


def _describes_cargo(choice: ColumnChoice) -> bool:
    """Say whether the headings or the planner give more of a booking than a customs list has."""
    fields = {column.field for column in choice.columns} | choice.fields.keys()
    loads_sizes = "origin" in fields and not fields.isdisjoint(SIZE_FIELDS)
    described = fields & {"destination", "weight", "vgm", "weight_class", "cargo"}
    return bool(described or loads_sizes or choice.options.destination)


def _says_status(choice: ColumnChoice) -> bool:
    return any(c.field in STATUS_FIELDS or c.mostly(speaks_of_customs) for c in choice.columns)


def _missing(field: str, headings: str) -> Message:
    if field == "position":
        return msg("arrival.no_position_column", headings=headings)
    if field == "origin":
        return msg("reading.no_origin_column", headings=headings)
    if field == "weight":
        return msg("reading.no_weight_column", headings=headings)
    if field == "change":
        return msg("reading.no_action_column", headings=headings)
    return msg("reading.no_column", field=FIELD_NAMES[field], key=field, headings=headings)
