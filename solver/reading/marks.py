"""The yes-or-no columns of a list: reefer, dangerous goods, trade and empty."""

from __future__ import annotations

import re

from solver.domain import InputError
from solver.reading.headings import FIELD_NAMES
from solver.reading.quantities import readings
from solver.reading.report import shown
from solver.reading.rows import Row, Table
from solver.reading.words import fold, is_blank, meaning
from solver.text import msg

_TICKS = frozenset("✓✔√☑*")


def answer(text: str) -> str | None:
    return "yes" if text in _TICKS else meaning("answer", re.sub(r"[.,]0+$", "", text))


def _mark(row: Row, field: str, topic: str) -> bool | None:
    """The topic's own word, else a plain yes or no; None for a blank."""
    if not (text := row.cells.get(field, "")):
        return None
    if sense := meaning(topic, text):
        return sense == "yes"
    if said := answer(text):
        return said == "yes"
    if is_blank(text):
        return None
    raise bad_mark(field, text)


def bad_mark(field: str, text: str) -> InputError:
    name = FIELD_NAMES[field]
    return InputError(msg("reading.bad_mark", field=name, value=shown(text), key=field))


def live_reefer(row: Row) -> bool | None:
    """As the reefer column says; failing that, a set temperature means live."""
    if re.fullmatch(
        r"[-+−]\d[\d.,]* ?°?[cC]?|\d[\d.,]* ?(°[cC]?|[cC℃])", row.cells.get("reefer", "")
    ):
        return True
    stated = _mark(row, "reefer", "reefer")
    if stated is None and re.search(r"\d", row.cells.get("temperature", "")):
        return True
    return stated


def dangerous_goods(row: Row) -> str:
    text = row.cells.get("dangerous", "")
    if answer(text) == "yes" and not text[0].isdigit():
        return "DG"
    harmless = is_blank(text) or answer(text) == "no" or meaning("harmless", text)
    if harmless:
        return ""
    # A spreadsheet writes class 5.1 as 5,1 and class 3 as 3.0.
    classes = [value for value in readings(text) if 1 <= value < 10 and value == round(value, 1)]
    return f"{classes[0].normalize():f}" if classes else shown(text)


def foreign_trade(row: Row) -> bool | None:
    return _mark(row, "trade", "trade")


def l_means_empty(table: Table) -> bool:
    """L is laden in English, but leeg or leer beside V for vol or voll."""
    heading = fold(table.heading("empty"))
    local = heading in ("vl", "lv") or "lee" in heading
    return local or any(fold(row.cells.get("empty", "")) == "v" for row in table.rows)


def is_empty(row: Row, l_is_empty: bool) -> bool:
    if l_is_empty and fold(row.cells.get("empty", "")) == "l":
        return True
    return bool(_mark(row, "empty", "empty"))
