"""Lengths as people write them: 2.5, 250 cm, 8 ft or 8'6"."""

from __future__ import annotations

import re
from decimal import Decimal

from solver.reading.values.quantities import possible_numbers
from solver.reading.values.words import meaning, plain

METRES_PER_UNIT = {
    "m": Decimal(1),
    "dm": Decimal("0.1"),
    "cm": Decimal("0.01"),
    "mm": Decimal("0.001"),
    "ft": Decimal("0.3048"),
    "in": Decimal("0.0254"),
}
_FEET_AND_INCHES = re.compile(
    r"""(\d{1,3}) ?(?:['’′]|ft|英尺) ?-?(?:(\d\d?) ?(?:["”″]|['′]{2}|in|英寸)?)?"""
)
_WITH_UNIT = re.compile(r'(.*\d)\s*([^\W\d]+|")\.?')


def length_unit(heading: str) -> str | None:
    """Return the unit of length that a heading states."""
    text = re.sub(r"\bin (?=[a-z])", "", plain(heading).replace("_", " "))
    words = re.findall("[a-z]+|[厘分毫]?米|公分|英[尺寸]", text)
    return next(filter(None, (meaning("length_unit", word) for word in reversed(words))), None)


def possible_metres(text: str, unit: str, decimal: str | None = None) -> list[Decimal]:
    """Return each length that a cell can mean. Its own unit beats the one given."""
    if found := _FEET_AND_INCHES.fullmatch(plain(text)):
        return [(12 * int(found[1]) + int(found[2] or 0)) * METRES_PER_UNIT["in"]]
    found = _WITH_UNIT.fullmatch(text)
    if found and (own := "in" if found[2] == '"' else meaning("length_unit", found[2])):
        text, unit = type(text)(found[1]), own
    return [value * METRES_PER_UNIT[unit] for value in possible_numbers(text, decimal)]
