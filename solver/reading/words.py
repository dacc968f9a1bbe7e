"""The words that lists use, matched whatever their case, accents, spacing or width."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

DATA = Path(__file__).with_name("data")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# What spreadsheets put round text to keep it text: ="0123", or a leading apostrophe.
_GUARDED = re.compile(r"""="(.*)"|'([-+=@\d].*)""")


def tidy(text: str) -> str:
    text = " ".join(_INVISIBLE.sub("", text).split())
    guarded = _GUARDED.fullmatch(text)
    return (guarded[1] or guarded[2] or "") if guarded else text


def plain(text: str) -> str:
    """Lower case, half width and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Only the letters and digits."""
    return "".join(filter(str.isalnum, plain(text)))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads((DATA / "words.toml").read_text(encoding="utf-8"))


@cache
def meanings(topic: str) -> dict[str, str]:
    """What each folded word of a topic means, the preferred words first."""
    return {
        fold(word): sense
        for sense, words in _vocabulary()[topic].items()
        for word in words.split(",")
    }


def meaning(topic: str, text: str) -> str | None:
    return meanings(topic).get(fold(text))


def is_blank(text: str) -> bool:
    """Empty, or a filler such as a dash, a slash or N/A."""
    return not fold(text) or meaning("filler", text) is not None
