"""EDIFACT syntax, in the character set UNOA."""

from __future__ import annotations

import re
import unicodedata

# UNOA has a question mark too, but a name full of them was mangled before it reached us.
_NOT_UNOA = re.compile(r"""[^A-Z0-9 .,\-()/='+:!"%&*;<>]""")
_SEPARATOR = re.compile("['+:]")

Element = str | int | tuple[str | int, ...]


def unoa(text: str) -> str:
    """Put text in upper case, without accents and without what the character set lacks."""
    return " ".join(_NOT_UNOA.sub("", unicodedata.normalize("NFKD", text).upper()).split())


def fits(text: str, length: int) -> bool:
    """Say whether text can be written in a field of this length, with no loss but its case."""
    return 0 < len(text) <= length and unoa(text) == text.upper()


def loses_letters(text: str, written: str) -> bool:
    """Say whether the written form of a text has fewer letters and digits than the text."""
    return sum(map(str.isalnum, written)) < sum(map(str.isalnum, text))


def segment(tag: str, *elements: Element) -> str:
    """Write a segment. A tuple is a composite element, and empty parts at the end are left off."""
    parts = [_joined(":", [_released(part) for part in _parts(e)]) for e in elements]
    return _joined("+", [tag, *parts]) + "'"


def _parts(element: Element) -> tuple[str | int, ...]:
    return element if isinstance(element, tuple) else (element,)


def _released(value: str | int) -> str:
    """Put the release character before each separator in a value."""
    return _SEPARATOR.sub(r"?\g<0>", unoa(str(value)))


def _joined(separator: str, parts: list[str]) -> str:
    while parts and not parts[-1]:
        parts.pop()
    return separator.join(parts)
