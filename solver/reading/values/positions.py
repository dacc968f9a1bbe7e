"""Positions aboard as lists write them."""

from __future__ import annotations

import re

from solver.domain import Slot
from solver.reading.values.words import plain

# BBRRTT or BBBRRTT. A spreadsheet drops the bay's zeros, and may add decimals or thousands marks.
_WHOLE = re.compile(r"(\d{1,3})(\d\d)(\d\d)(?:[.,]0{1,2})?", re.ASCII)
_GROUPED = re.compile(r"\d{2,3}[,.' ]\d{3}", re.ASCII)
_PARTS = re.compile(
    r"(?:bay|b)? ?(\d{1,3})[-/.,:_ 贝]*(?:row|r|[-/.,:_ 贝]) ?(\d\d?)"
    r"[-/.,:_ 列排]*(?:tier|t|[-/.,:_ 列排]) ?(\d\d?)层?",
    re.ASCII,
)


def parse_position(text: str) -> Slot | None:
    """Return the bay, row and tier of 010202, 10202, 0010202 or 01-02-02, as they are written."""
    text = plain(text)
    text = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text
    found = _WHOLE.fullmatch(text) or _PARTS.fullmatch(text)
    return Slot(*map(int, found.groups())) if found else None
