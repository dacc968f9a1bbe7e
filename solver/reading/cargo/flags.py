"""The yes-or-no columns of a list, such as trade and empty."""

from __future__ import annotations

from solver.domain import InputError
from solver.reading.report import shown
from solver.reading.tables.headings import FIELD_NAMES
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.words import fold, is_blank, meaning, yes_or_no
from solver.text import msg


def read_flag(text: str, topic: str, field: str = "") -> bool | None:
    """Read a yes-or-no cell, by the topic's own words first. A blank gives None."""
    if not text:
        return None
    if sense := meaning(topic, text) or yes_or_no(text):
        return sense == "yes"
    if is_blank(text):
        return None
    raise flag_error(field or topic, text)


def flag_error(field: str, text: str) -> InputError:
    """Return the error for a cell that says neither yes nor no."""
    name = FIELD_NAMES[field]
    return InputError(msg("reading.bad_mark", field=name, value=shown(text), key=field))


def l_means_empty(table: InputTable) -> bool:
    """Say whether L is leeg or leer, as beside V for vol or voll, and not laden."""
    heading = fold(table.heading("empty"))
    local = heading in ("vl", "lv") or "lee" in heading
    return local or any(fold(row.cells.get("empty", "")) == "v" for row in table.rows)


def names_empty(text: str) -> bool:
    """Say whether a cell under any heading calls its box empty, by a word and not a code."""
    return meaning("empty", text) == "yes" and len(text) > (2 if text.isascii() else 1)


def is_empty(row: InputRow, l_is_empty: bool) -> bool:
    """Say whether the row marks its box as empty."""
    text = row.cells.get("empty", "")
    return (l_is_empty and fold(text) == "l") or bool(read_flag(text, "empty"))
