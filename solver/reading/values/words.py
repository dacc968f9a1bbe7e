"""The words that lists use, matched whatever their case, accents, spacing or width."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path

DATA = Path(__file__).parents[1] / "data"
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# What spreadsheets put round text to keep it text: ="0123", or a leading apostrophe.
_GUARDED = re.compile(r"""="(.*)"|'([-+=@\d].*)""")
_WORD_ENDS = re.compile(r"(?<=[a-z])(?=[A-Z])|[\W_]+")
_TICKS = frozenset("✓✔√☑*")
_ERROR = re.compile(r"#(?:N/A|NV|N/B|[A-ZÄÖÜ][A-Z/0_]{2,11}[!?]|#+)|Err:\d{3}", re.IGNORECASE)


def tidy(text: str) -> str:
    """Return the text without invisible characters, extra spaces or a spreadsheet's text guard."""
    if text.isalnum():
        return text
    text = " ".join(_INVISIBLE.sub("", text).split())
    guarded = _GUARDED.fullmatch(text)
    return (guarded[1] or guarded[2] or "") if guarded else text


def plain(text: str) -> str:
    """Return the text in lower case, half width and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return only the letters and digits of the `plain` text, for comparing names."""
    return "".join(filter(str.isalnum, plain(text)))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads((DATA / "words.toml").read_text(encoding="utf-8"))


@cache
def meanings(topic: str) -> dict[str, str]:
    """Return the meaning of each folded word in a table of words.toml, the preferred first."""
    return {
        fold(word): sense
        for sense, words in _vocabulary()[topic].items()
        for word in words.split(",")
    }


def spellings(topic: str, sense: str) -> list[str]:
    """Return the `plain` words that a table of words.toml lists for a sense."""
    return [plain(word.strip()) for word in _vocabulary()[topic][sense].split(",")]


@lru_cache(maxsize=4096)
def meaning(topic: str, text: str) -> str | None:
    """Return what the whole text means in a table of words.toml: "t" for "tonnes" in "unit"."""
    return meanings(topic).get(fold(text))


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    """Say whether a cell is empty, or a filler such as a dash, a slash or N/A."""
    return not fold(text) or meaning("filler", text) is not None


@lru_cache(maxsize=4096)
def yes_or_no(text: str) -> str | None:
    """Return "yes" or "no" for a word, digit or tick that says so."""
    return "yes" if text in _TICKS else meaning("answer", re.sub(r"[.,]0+$", "", text))


def is_error(text: str) -> bool:
    """Say whether this is what a spreadsheet shows for a failed formula, such as #REF!."""
    return bool(_ERROR.fullmatch(text))


@cache
def patterns(topic: str) -> dict[str, re.Pattern[str]]:
    """Return a pattern for each sense of a topic whose words may stand anywhere in a text."""
    return {sense: _any_of(words) for sense, words in _vocabulary()[topic].items()}


@cache
def any_word(topic: str) -> re.Pattern[str]:
    """Return one pattern for all such a topic's words."""
    return _any_of(",".join(_vocabulary()[topic].values()))


def _any_of(words: str) -> re.Pattern[str]:
    """Return the pattern for a list of words as words.toml writes them."""
    by_start = defaultdict(list)  # testing each kind of start once is several times quicker
    for word in map(str.strip, words.split(",")):
        core = plain(word).lstrip("*^").rstrip("*$")
        start = {"*": "", "^": "^"}.get(word[0], "(?<![a-z0-9])" if core[0].isascii() else "")
        whole = r"(?!\d)" if core[-1] == "#" else "(?![a-z])" if core[-1].isascii() else ""
        end = {"*": "", "$": r"\W*$"}.get(word[-1], whole)
        parts = (re.escape(part).replace(r"\#", r"\d") for part in core.split(" "))
        by_start[start].append(r"[\W_]{0,2}".join(parts) + end)
    return re.compile("|".join(f"{start}(?:{'|'.join(own)})" for start, own in by_start.items()))


def heading_words(heading: str) -> str:
    """Return a heading's words in lower case, with a space between them."""
    return plain(_WORD_ENDS.sub(" ", heading)).strip()


def hints(sense: str, heading: str) -> bool:
    """Say whether a heading has one of the words that the vocabulary lists as this hint."""
    return bool(patterns("hint")[sense].search(heading_words(heading)))
