"""Temperatures as people write them: -18, 0 °F, 零下18度 or +2/+8."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from solver.domain.box import Temperature
from solver.reading.values.words import plain

_UNIT = r"(?: ?(?:°|deg\w*|度|graden|grad)? ?(?:cel\w*|fah\w*|c|f)?\.?)"
_DEGREES = r"([-+]? ?\d{1,3}(?:[.,]\d+)?)"
_SET_POINT = re.compile(_DEGREES + _UNIT)
_RANGE = re.compile(rf"{_DEGREES}?{_UNIT} ?(?:\.\.+|~|/|-|to|tot|bis|至|到) ?{_DEGREES}?{_UNIT}")
_IN_TEXT = re.compile(
    r"(?<![a-z\d.])(?:[-+]?\d\d?(?:[.,]\d)? ?(?:° ?[cf]?|度|deg\w*|[cf]\b)|[-+]\d\d?(?:[.,]\d)?\b)"
)
_FAHRENHEIT = re.compile(r"(?<![a-z])f(?![a-z])|fah|华氏")
_CELSIUS = re.compile(r"(?<![a-z])c(?![a-z])|cel")
_COLDEST = -100  # degrees in either unit; a figure outside these is no temperature
_HOTTEST = 250
_BOOKKEEPERS_MINUS = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")


@lru_cache(maxsize=1024)
def parse_temperature(text: str, heading: str = "") -> Temperature | None:
    """Return what a cell such as -18, 0 °F or +2/+8 asks for, or None if it is no temperature."""
    words = re.sub("[−‐-―]|minus ?|零下", "-", plain(text)).strip()
    if negative := _BOOKKEEPERS_MINUS.fullmatch(words):
        words = "-" + "".join(negative.groups(""))
    stated = words if _CELSIUS.search(words) else f"{words} {plain(heading)}"
    unit: Literal["C", "F"] = "F" if _FAHRENHEIT.search(stated) else "C"
    if not (found := _SET_POINT.fullmatch(words) or _RANGE.fullmatch(words)):
        return None
    ends = [
        float(end.replace(" ", "").replace(",", ".")) if end else None for end in found.groups()
    ]
    known = sorted(end for end in ends if end is not None)
    if not known or known[0] < _COLDEST or known[-1] > _HOTTEST:
        return None
    if len(ends) == 1:
        return Temperature(known[0], unit=unit)
    low, high = known if len(known) == 2 else ends
    return Temperature(None, low, high, unit)


def temperature_in(remark: str) -> Temperature | None:
    """Return the one temperature that free text names with a unit or a sign."""
    found = _IN_TEXT.findall(plain(remark).replace("−", "-"))
    return parse_temperature(found[0]) if len(found) == 1 and "零下" not in remark else None
