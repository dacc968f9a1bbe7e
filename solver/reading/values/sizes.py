"""Size codes: ISO 6346 old and new, and the trade's own such as 40HC."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from solver.domain import Box, InputError
from solver.domain.box import LENGTHS_M
from solver.reading.report import listed, shown
from solver.reading.values.lengths import possible_metres
from solver.reading.values.words import fold, meaning, plain, yes_or_no
from solver.text import msg

_ANY_ISO = re.compile(r"[1-4a-hk-np][02-689c-flmnp][abghknprstuv][0-9a-z]")
# An old code may have been given a thousands mark.
_OLD_ISO = re.compile(r"[24][,. ]?[0-9]{3}|(3[,. ]?[0-59]|9[,. ]?[245])[0-9]{2}")
_PART_KNOWN = re.compile("l[0-9]99")  # as 2999 and 4599 are: 9 stands for unknown
_ISO_LENGTHS = {"2": 20, "3": 30, "4": 40, "l": 45, "9": 45}
_FEET = "(?:ft|feet|foot|voet|fuss|英尺|尺|呎)?"
_TRADE = re.compile(rf"(\D*)(20|30|40|45){_FEET}(\D*?)(?:x?(86|96)(?:in)?(\D*))?")
_ISO_GROUPS = re.compile("45(gp|rt|re|hr|ut|pc|pf|pl|tn|vh|bu|bk)")
_IN_METRES = {
    f"{metres + 1e-9:.{digits}f}": feet for feet, metres in LENGTHS_M.items() for digits in (2, 3)
}
_IN_TEXT = re.compile(
    r"(?<![\w.,/-])(?:(?:20|30|40|45) ?(?:['’]|FT\b|FOOT\b|尺)|[24][0-5][A-Z][A-Z0-9]\b)"
)
_HEIGHT_TOLERANCE_MM = 60  # lists round 2.591 m to 2.55 or 2.6; the usual heights are 152 mm apart
_TIMES = re.compile(" ?[x×*] ?")
_HEIGHT_CODES = {2_438: "0", 2_591: "2", 2_743: "4", 2_896: "5"}
# Feet and inches as lists write them without their marks.
_BARE_HEIGHTS = {
    digits: mm
    for mm, spellings in ((2_438, "8 80"), (2_591, "86 85"), (2_743, "9 90"), (2_896, "96 95"))
    for digits in spellings.split()
}

Size = tuple[int, str]  # length in feet, and ISO code


@lru_cache(maxsize=1024)
def parse_size(text: str) -> Size | None:
    """Return length in feet and ISO code ("" for a bare length); None if unknown or ambiguous."""
    written = re.sub(r"^(\d\d+)[.,]0+$", r"\1", plain(text).strip())
    code = meaning("named_size", written) or fold(written)
    if _OLD_ISO.fullmatch(written) or _PART_KNOWN.fullmatch(code):
        return _ISO_LENGTHS[code[0]], code.upper()
    if feet := _IN_METRES.get(written.replace(",", ".").removesuffix("m").strip()):
        return feet, ""
    if re.match(r"\d[.,]\d", written):
        return None
    in_feet = re.search("['’′]", text)
    if is_ambiguous(text):
        return None
    if size := _shorthand(code):
        return size
    unknown_shorthand = in_feet or (code[1:2] == "0" and code[2:].isalpha())
    if _ANY_ISO.fullmatch(code) and code[0] in _ISO_LENGTHS and not unknown_shorthand:
        return _ISO_LENGTHS[code[0]], code.upper()
    return None


def is_usual_size(text: str) -> bool:
    """Say whether a cell under any heading may be a size. 30 and 3900 are far more often not."""
    size = parse_size(text)
    return bool(size and (size[0] != 30 or re.search(r"[^\d., ]", text)))


def with_higher_reading(size: Size) -> Size:
    """Return an old code such as 4410, which sources give as 9' and as 9'6", as the higher."""
    length, code = size
    disputed = code.isdigit() and code[1] == "4" and code != "4400" and code[2:] != "99"
    return (length, f"{code[0]}5{code[2:]}") if disputed else size


def is_reefer_code(code: str) -> bool:
    """Say whether an ISO code, old or new, is a refrigerated box's."""
    return code[2:3] in ("R", "3") or code[2:] == "HR"


def is_dry_code(code: str) -> bool:
    """Say whether an ISO code, old or new, is a closed general-purpose box's."""
    return code[2:3] in ("G", "0", "1")


def size_in(text: str) -> Size | None:
    """Return the one size that free text names, as in "40ft high cube, machinery"."""
    sizes = set()
    for found in _IN_TEXT.finditer(text.upper()):
        words = text.upper()[found.start() :].split()
        phrases = (" ".join(words[:count]) for count in (4, 3, 2, 1))
        sizes.add(next(filter(None, map(parse_size, (*phrases, found[0]))), None))
    return sizes.pop() if len(sizes) == 1 else None


def is_ambiguous(text: str) -> bool:
    """Say whether the text is 40 ft as an ISO code and 45 ft as shorthand, as 45GP is.

    Systems that write 22G1 also write 22RF and 45RF, so any two letters for a type are in doubt,
    but for those of a dry high cube: beside an ISO code's 5, they would say nothing.
    """
    found = re.fullmatch("45([a-z]{2})", fold(text))
    if not found or re.search("['’′]", text):
        return False
    return meaning("box_type", found[1]) not in (None, "high G", "high wide G")


def code_style(text: str) -> str | None:
    """Return "iso" for a code such as 22G1 or 42GP, and "trade" for one such as 20GP or 40HC."""
    if not (parse_size(text) or (0, ""))[1] or re.fullmatch("45[a-z]{2}", fold(text)):
        return None  # lists of ISO codes have 45HC too
    return "iso" if _is_iso_code(text) else "trade"


def _shorthand(code: str) -> Size | None:
    """Return the size of a trade code such as 40HC or 20DV86."""
    if not (found := _TRADE.fullmatch(code)):
        return None
    length, kind = int(found[2]), found[1] + found[3] + (found[5] or "")
    iso = _iso_code(length, kind)
    if kind and not iso:
        return None
    return _with_height((length, iso), _BARE_HEIGHTS[found[4]]) if found[4] else (length, iso)


@lru_cache(maxsize=256)
def parse_height(text: str) -> int | None:
    """Return the usual height, in mm, that a cell such as 9'6", 9.6, 2896 or HC gives."""
    if (meaning("box_type", text) or "").startswith("high") or yes_or_no(text) == "yes":
        return 2_896
    if meaning("box_type", text) == "G" or yes_or_no(text) == "no":
        return 2_591
    if bare := _BARE_HEIGHTS.get(re.sub(r"\D", "", text)):
        return bare
    lengths = (1_000 * value for unit in ("m", "cm", "mm") for value in possible_metres(text, unit))
    return next(
        (mm for value in lengths for mm in _HEIGHT_CODES if abs(value - mm) < _HEIGHT_TOLERANCE_MM),
        None,
    )


def _with_height(size: Size, height_mm: int) -> Size:
    length, code = size
    code = code or f"{_length_code(length)}999"
    wide = {"2": "C", "4": "D", "5": "E"} if code[1] in "CDE" else {}
    height = _HEIGHT_CODES[height_mm]
    return length, code[0] + wide.get(height, height) + code[2:]


@lru_cache(maxsize=1024)
def counted_sizes(text: str) -> list[tuple[str, str]]:
    """Return each way to take a cell such as 2x40HC or 20GP*3 as a count and a size."""
    halves = _TIMES.split(plain(text))
    if len(halves) != 2:
        return []
    return [
        (count, size.upper())
        for count, size in (halves, halves[::-1])
        if count.isdecimal()
        and (is_usual_size(size) or is_ambiguous(size))
        and not parse_size(text)
    ]


def has_count(text: str) -> bool:
    """Say whether the cell counts boxes of a size, or of several as in 2x20GP + 1x40HC."""
    return any(map(counted_sizes, re.split(" ?[+,;&/] ?", plain(text))))


def _length_code(length: int) -> str:
    return "L" if length == 45 else str(length // 10)


def _iso_code(length: int, kind: str) -> str:
    if not (sense := meaning("box_type", kind)):
        return ""
    high = sense.startswith("high") or length == 45
    return f"{_length_code(length)}{'E' if 'wide' in sense else 5 if high else 2}{sense[-1]}1"


def _is_iso_code(cell: str) -> bool:
    """Say whether the cell is an ISO code itself, and not shorthand that we turn into one."""
    return (parse_size(cell) or (0, ""))[1] == fold(cell).upper()


@lru_cache(maxsize=1024)
def row_size(cells: Sequence[str], feet: int | None, iso: bool) -> Size | None:
    """Return the size that a row's size cells agree on.

    `feet` is the length that its TEU give. `iso` settles a code such as 45GP that stands alone.
    """
    sizes = [size for c in sorted(cells, key=_is_iso_code, reverse=True) if (size := parse_size(c))]
    unread = [cell for cell in cells if not parse_size(cell)]
    # A type such as GP is at fault only if the length beside it is not.
    for cell in sorted(unread, key=lambda cell: not any(map(str.isdigit, cell))):
        if has_count(cell):
            raise InputError(msg("reading.counted_size", value=shown(cell)))
        if is_ambiguous(cell):
            code, long = fold(cell), _iso_code(45, fold(cell)[2:])
            forty = code.upper() if _ISO_GROUPS.fullmatch(code) else f"4{long[1:]}"
            sizes.append((40, forty) if (sizes[0][0] == 40 if sizes else iso) else (45, long))
        elif fold(cell) == "9999":
            if not (sizes or feet):
                raise InputError(msg("reading.size_unknown"))
        elif re.match(r"\d\d|[a-z]\d[a-z]\d$", fold(cell)) or not (sizes or feet):
            raise InputError(msg("reading.bad_size", value=shown(cell)))
    if not sizes and feet:
        sizes = [(feet, "")]
    if not sizes:
        return None
    length = sizes[0][0]
    by_teu = feet in (None, length) or (feet != 30 and min(feet or 0, length) > 20)
    if any(other != length for other, _ in sizes) or not by_teu:
        stated = [*cells, f"{feet / 20:g} TEU"] if feet else cells
        raise InputError(msg("reading.sizes_differ", values=listed(stated)))
    codes = [code for _, code in sizes] + [_iso_code(length, cell) for cell in unread]
    return length, next(filter(None, codes), "")


def with_listed_height(size: Size, height: str) -> Size:
    """Return the size with the height that a cell of its own gives, unless its code gives more."""
    if not (height_mm := parse_height(height)):
        raise InputError(msg("reading.bad_height", value=shown(height)))
    stated = Box("", "", "", 0, size[0], size_type=size[1]).stated_height_mm
    return size if (stated or 0) >= height_mm else _with_height(size, height_mm)
