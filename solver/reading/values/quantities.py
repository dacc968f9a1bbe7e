"""Numbers as people write them, with either decimal mark and any thousands mark."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal

from solver.domain import InputError
from solver.reading.report import shown
from solver.reading.values.words import meaning
from solver.text import Message, msg

KG_PER_UNIT = {"kg": Decimal(1), "t": Decimal(1000), "lb": Decimal("0.45359237")}
_FORMS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group} '’_]\d{{3}})+)(?:[{mark}](\d*))?(e[-+]?\d\d?)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
_LONGEST_FIGURE = 40  # characters
_SIGNED = re.compile(r"\((.*)\)|-\s*(.*)|(.*)-")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]+)\.?")


class ExactNumber(str):
    """A number from a spreadsheet cell or an EDI field: its point is a decimal point."""


def possible_numbers(text: str, decimal: str | None = None) -> list[Decimal]:
    """Return each value that the text can mean, smallest first: 1,234 may be 1.234 or 1234."""
    marks = "." if isinstance(text, ExactNumber) else decimal or ".,"
    if not 0 < len(text) <= _LONGEST_FIGURE:
        return []
    if text.isdecimal():
        return [Decimal(text)]
    text = re.sub("[−‐-―]", "-", unicodedata.normalize("NFKC", text)).lower()
    negative = _SIGNED.fullmatch(text)
    text = "".join(negative.groups("")) if negative else text.removeprefix("+").strip()
    values = set()
    for mark in marks:
        if (found := _FORMS[mark].fullmatch(text)) and (found[1] or found[2]):
            whole = re.sub(r"\D", "", found[1])
            if found[3] and whole != found[1]:
                continue  # 4.600E+03 has no thousands mark
            values.add(Decimal(f"{whole or 0}.{found[2] or 0}{found[3] or ''}"))
    return [-value if negative else value for value in sorted(values)]


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the figure, and the unit of weight written after it, if any."""
    if (found := _WITH_UNIT.fullmatch(text)) and (unit := meaning("unit", found[2])):
        return type(text)(found[1]), unit
    return text, None


def one_value(values: list[Decimal], text: str, field: Message) -> Decimal:
    """Return the only value. Raises InputError, naming the cell, if there is none or a second."""
    if not values:
        raise InputError(msg("reading.not_a_number", field=field, value=shown(text)))
    if len(values) > 1:
        low, high = (f"{value.normalize():f}" for value in values)
        raise InputError(msg("reading.two_numbers", field=field, value=text, low=low, high=high))
    return values[0]


def whole_number(text: str, field: Message, low: int, high: int, decimal: str | None) -> int:
    """Return the whole number from `low` to `high` that a cell gives, or raise InputError."""
    values = possible_numbers(text, decimal)
    whole = [value for value in values if value == int(value) and low <= value <= high]
    if not whole:
        raise InputError(
            msg("reading.not_whole", field=field, value=shown(text), low=low, high=high)
        )
    return int(one_value(whole, text, field))
