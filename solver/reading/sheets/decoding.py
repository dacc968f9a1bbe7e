"""Bytes to text: the byte-order mark, then strict UTF-8, then the code page that makes sense."""

from __future__ import annotations

import codecs
import re
import unicodedata

from solver.reading.report import refusal, shown
from solver.reading.values.ports import known_port
from solver.text import msg

_MARKS = (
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
_SAMPLE = 200_000  # bytes
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_WESTERN = re.compile("[À-ÖØ-öø-ÿŠšŒœŽž]{1,3}|[\xa0°±²³×€£§©®«»´·º‘’‚“”„–—…•]{1,2}")
_MISPLACED = re.compile("[a-zA-Z][‚“”„†‡ˆ‰‹›˜™šŠŸ][a-z]")  # an umlaut from DOS or an old Mac


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding that gave it."""
    if data.startswith(_NOT_TEXT):
        raise refusal(msg("reading.unknown_type"), name)
    encoding = encoding or _marked(data) or _guessed(data, name)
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


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data.rstrip(b"\0")[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(data: bytes, name: str) -> str:
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    if b"\0" in data.rstrip(b"\0"):
        raise refusal(msg("reading.unknown_type"), name)
    foreign = _foreign_lines(data)
    patched = "".join(_FOREIGN.findall(foreign.decode("utf-8", "replace")))
    if 4 * patched.count("\ufffd") < len(patched):
        return "utf-8"  # damaged or mixed: decoding names the line
    scores = {
        "cp1252": _western(_decoded(foreign, "cp1252") or ""),
        "gb18030": _chinese(_decoded(foreign, "gb18030") or ""),
    }
    best = max(scores, key=scores.__getitem__)
    if scores[best] < 0.7:
        raise refusal(msg("reading.unknown_encoding"), name)
    return best


def _foreign_lines(data: bytes) -> bytes:
    """Enough of the lines that aren't ASCII to judge by, cut only where a character ends."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 1, 0) if first else 0
    sample = data[start : start + _SAMPLE]
    if len(sample) == _SAMPLE:
        sample = sample.rstrip(bytes(range(0x30, 0x100)))
    return b"\n".join(line for line in sample.splitlines() if not line.isascii())


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _western(text: str) -> float:
    """The share of the accents that stand in a Latin word, or are the usual signs."""
    if _MISPLACED.search(text):
        return 0
    runs = list(_FOREIGN.finditer(text))
    fitting = sum(
        bool(_WESTERN.fullmatch(run[0]))
        and (len(run[0]) == 1 or any(c.isalnum() for c in _neighbours(run)))
        for run in runs
    )
    return fitting / max(len(runs), 1)


def _chinese(text: str) -> float:
    """The share of the characters that are everyday Chinese and don't stand in a Latin word."""
    runs = list(_FOREIGN.finditer(text))
    fitting = sum(
        len(run[0]) if known_port(run[0]) else sum(map(_everyday, run[0]))
        for run in runs
        if len(run[0]) > 1 or not run[0].isalpha() or not any(c.islower() for c in _neighbours(run))
    )
    return fitting / max(sum(len(run[0]) for run in runs), 1)


def _everyday(character: str) -> float:
    """GB 2312 lists its rarer characters from 0xD8 on, which is where Cyrillic text lands."""
    code = character.encode("gb2312", "ignore")
    return 0 if not code else 0.4 if code[0] >= 0xD8 else 1


def _neighbours(run: re.Match[str]) -> str:
    return run.string[run.start() - 1 : run.start()] + run.string[run.end() : run.end() + 1]
