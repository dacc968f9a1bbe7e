"""Size codes: ISO 6346 old and new, and the trade's own such as 40HC."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from solver.domain import InputError
from solver.reading.report import listed, shown
from solver.reading.words import fold, meaning, plain
from solver.text import msg

_ISO = re.compile(r"[24l][0-9c-flmnp][abghkprstuv][0-9]|(2[25]|42|4e|l[25e])[bghprtuv][a-z]")
_OLD_ISO = re.compile(r"[249][,. ]?[0-9]{3}")  # a spreadsheet may add a thousands mark
_ISO_LENGTHS = {"2": 20, "4": 40, "l": 45, "9": 45}
_FEET = "(?:ft|feet|foot|voet|fuss|英尺|尺|呎)?"
_TRADE = re.compile(rf"(\D*)(20|40|45){_FEET}(\D*)")
# As ISO type groups these are 40 ft high cubes; as the trade's shorthand they are 45 ft long.
_EITHER = re.compile("45(gp|rt|re|ut|pc|pf|pl|tn|vh|bu|bk)")
_TIMES = re.compile(" ?[x×*] ?")


@lru_cache(maxsize=1024)
def parse_size(text: str) -> tuple[int, str] | None:
    """Length in feet and ISO code ("" for a bare length); None if unknown or ambiguous."""
    written = re.sub(r"^(\d\d+)[.,]0+$", r"\1", plain(text).strip())
    code = fold(written)
    if _ISO.fullmatch(code) or _OLD_ISO.fullmatch(written):
        return _ISO_LENGTHS[code[0]], code.upper()
    if _EITHER.fullmatch(code) and not re.search("['’′]", text):
        return None
    if not (found := _TRADE.fullmatch(code)):
        return None
    length, kind = int(found[2]), found[1] + found[3]
    if not kind:
        return length, ""
    return (length, iso) if (iso := _iso_code(length, kind)) else None


def counted_sizes(text: str) -> list[tuple[str, str]]:
    """Each way to take a cell such as 2x40HC or 20GP*3 as a count and a size."""
    halves = _TIMES.split(plain(text))
    if len(halves) != 2:
        return []
    return [
        (count, size.upper())
        for count, size in (halves, halves[::-1])
        if count.isdecimal() and (parse_size(size) or _EITHER.fullmatch(size))
    ]


def has_count(text: str) -> bool:
    """Whether the cell counts boxes of a size, or of several as in 2x20GP + 1x40HC."""
    return any(map(counted_sizes, re.split(" ?[+,;&/] ?", plain(text))))


def _iso_code(length: int, kind: str) -> str:
    if not (sense := meaning("box_type", kind)):
        return ""
    high = sense.startswith("high") or length == 45
    return f"{'L' if length == 45 else length // 10}{5 if high else 2}{sense[-1]}1"


def row_size(cells: Sequence[str], teu: int | None) -> tuple[int, str] | None:
    """The size that a row's filled size cells agree on; None where it gives none."""
    sizes = [size for cell in cells if (size := parse_size(cell))]
    unread = [cell for cell in cells if not parse_size(cell)]
    for cell in unread:
        if has_count(cell):
            raise InputError(msg("reading.counted_size", value=shown(cell)))
        if _EITHER.fullmatch(fold(cell)):
            if not sizes:
                raise InputError(msg("reading.size_either", value=shown(cell)))
        elif re.match(r"\d\d", cell) or not (sizes or teu):
            raise InputError(msg("reading.bad_size", value=shown(cell)))
    if not sizes and teu:
        sizes = [(20 * teu, "")]
    if not sizes:
        return None
    length = sizes[0][0]
    if any(other != length for other, _ in sizes) or teu not in (None, length // 20):
        stated = [*cells, f"{teu} TEU"] if teu else cells
        raise InputError(msg("reading.sizes_differ", values=listed(stated)))
    codes = [code for _, code in sizes] + [_iso_code(length, cell) for cell in unread]
    return length, next(filter(None, codes), "")
