"""Container numbers (ISO 6346, and the European ILU codes that share its check digit)."""

from __future__ import annotations

import re
import unicodedata

from solver.domain import InputError, is_generated
from solver.reading.report import shown
from solver.reading.values.words import is_blank, tidy
from solver.text import Message, msg

MAX_ID = 30  # characters
_GAP = r"[ \-‐-―./]"
_NUMBER = re.compile(rf"[A-Z]{{4}}{_GAP}*(?:\d{_GAP}*){{6}}\d(?!\d)", re.ASCII | re.IGNORECASE)
_VALUES = "0123456789A?BCDEFGHIJK?LMNOPQRSTU?VWXYZ"  # the letters skip the multiples of 11


def is_container_number(text: str) -> bool:
    """Say whether the text is four letters and seven digits, whatever its check digit."""
    return bool(_NUMBER.fullmatch(text))


def numbers_in(text: str) -> list[str]:
    """Return the container numbers that stand anywhere in a text."""
    return [id_key(number) for number in _NUMBER.findall(text)]


def id_key(box_id: str) -> str:
    """Return a key that is equal for two ways of typing one id."""
    return re.sub(_GAP, "", box_id).upper()


def container_id(text: str) -> str:
    """Return the id in a cell, or "" for none. Only a container number is respelt."""
    text = unicodedata.normalize("NFKC", text)
    if is_blank(text):
        return ""
    if len(text) > MAX_ID or len(_NUMBER.findall(text)) > 1:
        raise InputError(msg("reading.bad_container", value=shown(text), limit=MAX_ID))
    if is_container_number(text):
        return id_key(text)
    return text.upper() if is_generated(text.upper()) else text


def check_digit(number: str) -> int:
    """Return the last digit that a container number's first ten signs call for."""
    return sum(_VALUES.index(c) << at for at, c in enumerate(number[:10])) % 11 % 10


def number_warning(number: str) -> Message | None:
    """Return a warning if the id is no container number, or has a wrong check digit."""
    if not is_container_number(number):
        return msg("reading.odd_container", value=number)
    if (digit := check_digit(number)) != int(number[10]):
        return msg("reading.check_digit", value=number, digit=digit)
    return None


def parse_container_numbers(text: str) -> tuple[str, ...]:
    """Return the ids in a pasted list, each once. Other words are kept, to be reported."""
    lines = ",".join(map(tidy, unicodedata.normalize("NFKC", text).replace("\t", ",").splitlines()))
    joined = _NUMBER.sub(lambda found: f" {id_key(found[0])} ", lines)
    words = (word.strip(".:\"'()") for word in re.split(r"[\s,;|/、。]+", joined))
    return tuple(dict.fromkeys(w.upper() if is_generated(w.upper()) else w for w in words if w))
