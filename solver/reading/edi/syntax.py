"""EDIFACT syntax: text to segments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.reading.report import refusal
from solver.text import msg

MAX_SEGMENTS = 1_000_000
MAX_GROUP = 5_000  # segments about one box or one goods item
_MAX_SEGMENT = 2_000  # characters kept
_PARTS = 12  # no later element or component is read
_START = re.compile(r"UNA[^\w\s]{2}[.,].{3}\s*UN[BH]|UNB\+UNO|UNH\+[^+\n]*\+[A-Z]{6}:", re.I | re.S)
_LATER_SEGMENTS = re.compile(
    r"(?:^|')\s*(?:EQD\+[A-Z]{2}\+|LOC\+\d{1,3}\+|MEA\+[A-Z]{2,3}\+)", re.I | re.M
)
_SEARCH = 5_000  # characters of mail text that may come first
# Stand-ins from the private use area keep released characters out of the splitting.
_STAND_INS = "\ue000\ue001\ue002\ue003"


class Segment(NamedTuple):
    """One EDIFACT segment: its elements, the tag first, each a list of components."""

    number: int  # from 1: the line, in a file with one segment a line
    elements: list[list[str]]

    @property
    def tag(self) -> str:
        """The segment's name, such as EQD."""
        return self.code(0)

    def text(self, element: int, component: int = 0) -> str:
        """Return one component, or "" if the segment doesn't have it."""
        parts = self.elements[element] if element < len(self.elements) else []
        return parts[component].strip() if component < len(parts) else ""

    def texts(self, element: int) -> list[str]:
        """Return an element's filled components."""
        parts = self.elements[element] if element < len(self.elements) else []
        return [part.strip() for part in parts if part.strip()]

    def code(self, element: int, component: int = 0) -> str:
        """Return one component in upper case."""
        return self.text(element, component).upper()


def check_group(start: int, segment: Segment, name: str) -> None:
    """Raise InputError if a group that began at `start` has grown beyond any real one."""
    if segment.number - start >= MAX_GROUP:
        raise refusal(msg("reading.edi_group_too_long", limit=MAX_GROUP), name, start)


def is_edifact(text: str) -> bool:
    """Say whether an interchange or a message starts near the top of the text."""
    return bool(_START.search(text, 0, _SEARCH))


def lacks_header(text: str) -> bool:
    """Say whether segments of a message come before the first header, or without any."""
    start = _START.search(text, 0, _SEARCH)
    found = _LATER_SEGMENTS.findall(text, 0, start.start() if start else _SEARCH)
    return len(found) > (0 if start else 1)


def segments(text: str, name: str) -> Iterator[Segment]:
    """Return the text's segments, split by the separators that its UNA sets or the usual ones."""
    start = _START.search(text, 0, _SEARCH)
    text = text[start.start() if start else 0 :]
    component, element, release, end = ":", "+", "?", "'"
    first = 1
    if text[:3].upper() == "UNA":
        component, element, _, release, _, end = list(text[3:9])
        text, first = text[9:], 2
    return split_segments(text, component + element + release + end, name, first)


def split_segments(
    text: str, marks: str, name: str, first: int = 1, most_parts: int = _PARTS
) -> Iterator[Segment]:
    """Yield segments, numbered from `first`, by the marks for component, element, release, end."""
    component, element, release, end = list(marks)
    if end in "\r\n" or end not in text:
        text, end = re.sub("[\r\n]+", "\n", text), "\n"
    else:
        text = re.sub("[\r\n]", "", text)  # lines may be wrapped anywhere
    special = release + component + element + end
    if release != " ":
        for character, stand_in in zip(special, _STAND_INS, strict=True):
            text = text.replace(release + character, stand_in)
    if text.count(end) > MAX_SEGMENTS:
        raise refusal(msg("reading.edi_too_long", limit=MAX_SEGMENTS), name)
    restore = str.maketrans(_STAND_INS, special)
    pieces = (found[0] for found in re.finditer(f"[^{re.escape(end)}]+", text))
    for number, piece in enumerate(filter(str.strip, pieces), first):
        parts = (
            p.split(component, most_parts) for p in piece[:_MAX_SEGMENT].split(element, _PARTS)
        )
        yield Segment(number, [[value.translate(restore) for value in part] for part in parts])
