"""The columns of a weighbridge list: box numbers with new weights, and no ports or actions."""

from __future__ import annotations

from solver.reading.report import listed
from solver.reading.tables.columns import ColumnChoice, InputColumn
from solver.reading.tables.headings import STATUS_FIELDS
from solver.reading.values.quantities import possible_numbers, split_unit
from solver.text import msg

_GROSS = ("weight", "vgm")
_OTHER_LISTS = ("destination", "action", "change", *STATUS_FIELDS)


def is_weighing(choice: ColumnChoice) -> bool:
    """Say whether the table gives boxes' weights, but not their destinations or what to do."""
    fields, weights = choice.fields, _weights(choice)
    measured = any(column.hints("measured") for column in weights)
    if "container" not in fields or choice.options.destination or fields.keys() & {*_OTHER_LISTS}:
        return False
    if "origin" in fields and not measured:
        return False  # bookings whose discharge port is given elsewhere
    # Unless a heading names the weighbridge, a column of words may be a booking's port.
    worded = any(
        column.mostly(lambda text: not any(map(str.isdigit, text))) for column in choice.unread
    )
    return measured or (bool(weights) and not worded)


def choose_measured(choice: ColumnChoice) -> None:
    """Read the measured weight alone: the planner's choice, else the one that its heading says."""
    weights, chosen = _weights(choice), choice.options.columns
    new = [column for column in weights if not column.hints("declared")] or weights
    best = (
        [column for field in _GROSS if field in chosen for column in choice.filled(field)]
        or [column for column in new if column.hints("measured")]
        or [column for column in new if column.field == "vgm"]
        or new
    )
    taken = best[0]
    if any(column.cells != taken.cells for column in best):
        choice.faults.append(msg("lists.which_weight", columns=listed(c.name for c in best)))
    elif others := [column.name for column in weights if column is not taken]:
        choice.report.note(msg("lists.measured_taken", value=taken.name, others=listed(others)))
    places = {column.at for column in (*weights, taken)}
    field = "vgm" if taken.at == choice.fields.get("vgm") or taken.field == "vgm" else "weight"
    choice.fields = {f: at for f, at in choice.fields.items() if at not in places}
    choice.fields[field] = taken.at
    choice.ignored |= places - {taken.at}


def _weights(choice: ColumnChoice) -> list[InputColumn]:
    """Return the columns that may hold a gross weight."""
    headed = (
        column
        for column in choice.unread
        if column.field in _GROSS
        or (
            (not column.field and column.hints("weight"))
            and not column.hints("rating", "other", "not_weighed")
        )
    )
    return [
        column
        for column in (*choice.filled(*_GROSS), *headed)
        if any(possible_numbers(split_unit(text)[0]) for text in column.marks)
    ]
