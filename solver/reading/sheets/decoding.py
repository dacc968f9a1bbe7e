"""Bytes to text: the byte-order mark, then strict UTF-8, then the code page that makes sense."""

from __future__ import annotations

import codecs
import re
import unicodedata

from solver.reading.report import refusal, shown
from solver.reading.values.ports import known_port
from solver.reading.values.words import meaning
from solver.text import Message, msg

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    b"%PDF",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"GIF8",
    b"\x1f\x8b",
    b"Rar!",
    b"7z\xbc",
    b"{\\rtf",
)
_SAMPLE_BYTES = 200_000  # from which a code page is guessed
_LEAST_SCORE = 0.7  # the share of the text that a guessed code page must make sense of
_FEWEST_SYLLABLES = 4  # that suggest Korean: every other Chinese character is Hangul in cp949
_NON_ASCII = re.compile(r"[^\x00-\x7f]+")
_WESTERN = re.compile("[À-ÖØ-öø-ÿŠšŒœŽž]{1,3}|[\xa0°±²³×€£§©®«»´·º‘’‚“”„–—…•]{1,2}")
_MISPLACED = re.compile("[a-zA-Z][‚“”„†‡ˆ‰‹›˜™šŠŸ][a-z]")  # an umlaut from DOS or an old Mac


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """Return a file's text, and its encoding: the one given, marked in the file, or guessed."""
    if data.startswith(_NOT_TEXT):
        raise refusal(msg("reading.unknown_type"), name)
    encoding = encoding or _marked_encoding(data) or _guessed_encoding(data, name)
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half a surrogate pair through
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal(msg("reading.wrong_encoding", encoding=encoding), name, line) from None
    except (LookupError, ValueError):
        raise refusal(msg("reading.no_such_encoding", value=shown(encoding)), name) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if (at := text.find("\0")) >= 0:
        raise refusal(msg("reading.binary_data"), name, text.count("\n", 0, at) + 1)
    if not text.strip():
        raise refusal(msg("reading.empty_file"), name)
    return unicodedata.normalize("NFC", text), encoding


def encoding_note(text: str, encoding: str) -> Message | None:
    """Return the note for text whose code page was guessed, or None for Unicode."""
    if encoding.startswith("utf"):
        return None
    korean = encoding == "gb18030" and _may_be_korean(text[:_SAMPLE_BYTES])
    return msg("reading.maybe_korean" if korean else "reading.encoding_assumed", encoding=encoding)


def _may_be_korean(text: str) -> bool:
    """Say whether text that was read as Chinese has no word that we know, and is Hangul in cp949.

    Both code pages use the same bytes for their everyday characters, so it can't be told for sure.
    """
    runs = set(_NON_ASCII.findall(text))
    if any(known_port(run) or meaning("heading", run) for run in runs):
        return False
    korean = _decoded("".join(runs).encode("gb18030"), "euc_kr") or ""
    return len(set(korean)) >= _FEWEST_SYLLABLES and all("가" <= c <= "힣" for c in korean)


def _marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or UTF-16's zero bytes, give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data.rstrip(b"\0")[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed_encoding(data: bytes, name: str) -> str:
    """Return UTF-8, cp1252 or GB 18030, whichever makes sense of the bytes."""
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    if b"\0" in data.rstrip(b"\0"):
        raise refusal(msg("reading.unknown_type"), name)
    sample = _non_ascii_lines(data)
    patched = "".join(_NON_ASCII.findall(sample.decode("utf-8", "replace")))
    if 4 * patched.count("\ufffd") < len(patched):
        return "utf-8"  # damaged or mixed: decoding names the line
    scores = {
        "cp1252": _western_score(_decoded(sample, "cp1252") or ""),
        "gb18030": _chinese_score(_decoded(sample, "gb18030") or ""),
    }
    best = max(scores, key=scores.__getitem__)
    if scores[best] < _LEAST_SCORE:
        raise refusal(msg("reading.unknown_encoding"), name)
    return best


def _non_ascii_lines(data: bytes) -> bytes:
    """Return a sample of the lines that aren't ASCII, cut only where a character ends."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 1, 0) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    if len(sample) == _SAMPLE_BYTES:
        sample = sample.rstrip(bytes(range(0x30, 0x100)))
    return b"\n".join(line for line in sample.splitlines() if not line.isascii())


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _western_score(text: str) -> float:
    """Return the share of the accents that stand in a Latin word, or are the usual signs."""
    if _MISPLACED.search(text):
        return 0
    runs = list(_NON_ASCII.finditer(text))
    fitting = sum(
        bool(_WESTERN.fullmatch(run[0]))
        and (len(run[0]) == 1 or any(c.isalnum() for c in _neighbours(run)))
        for run in runs
    )
    return fitting / max(len(runs), 1)


def _chinese_score(text: str) -> float:
    """Return the share of the characters that are everyday Chinese, outside Latin words."""
    runs = list(_NON_ASCII.finditer(text))
    fitting = sum(
        len(run[0]) if known_port(run[0]) else sum(map(_commonness, run[0]))
        for run in runs
        if len(run[0]) > 1 or not run[0].isalpha() or not any(c.islower() for c in _neighbours(run))
    )
    return fitting / max(sum(len(run[0]) for run in runs), 1)


def _commonness(character: str) -> float:
    """Score how common a character is in Chinese, from 0 to 1.

    GB 2312 lists its rarer characters from 0xD8 on, which is where Cyrillic text lands.
    """
    code = character.encode("gb2312", "ignore")
    return 0 if not code else 0.4 if code[0] >= 0xD8 else 1


def _neighbours(run: re.Match[str]) -> str:
    return run.string[run.start() - 1 : run.start()] + run.string[run.end() : run.end() + 1]
