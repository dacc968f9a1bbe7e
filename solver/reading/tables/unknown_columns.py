"""Columns under unknown headings that could change a size, weight, hazard, plug or hold.

A column is read where a word of its heading and its values agree, or where the values can mean
one thing only. Where just one of them points to a field, the planner is asked. The words in any
column that stays unread are then judged one by one, as remarks.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.domain.hazards import parse_hazards
from solver.reading.tables.columns import ColumnChoice, InputColumn, is_size_code
from solver.reading.tables.headings import (
    RANGE_FIELDS,
    REPEATABLE,
    SIZE_FIELDS,
    WEIGHT_FIELDS,
    heading_unit,
)
from solver.reading.values.lengths import possible_metres
from solver.reading.values.release_wording import only_releases
from solver.reading.values.sizes import (
    has_count,
    is_ambiguous,
    is_reefer_code,
    is_usual_size,
    parse_height,
    parse_size,
)
from solver.reading.values.temperatures import parse_temperature
from solver.reading.values.words import is_blank, meaning, yes_or_no

_CLASS = re.compile(r"1[.,][1-6][A-S]?|[24][.,][1-3]|[56][.,][12]|[2-9]", re.IGNORECASE)
_UN_NUMBERS = re.compile(r"(?:(?:UN ?)?[0-39]\d{3}[ ,;/+]*)+", re.IGNORECASE)
_SHORT_UN_NUMBER = re.compile(r"\d{3,4}")  # a spreadsheet drops the zero of 0336
_REFERENCE = re.compile(r"\d{6}|\d[-/.:]\d\d?[-/.:]\d|\d:\d\d")  # a number or time on file
_AMOUNT = re.compile(r"\+?\d[\d.,]* ?[^\W\d]{0,4}")
_WITH_DEGREES = re.compile(r"[°℃℉度]|deg|cel|fah|^[-+−].*[cf]$", re.IGNORECASE)
_WIDEST_BOX_M = 2.6
_WIDEST_CARGO_M = 8  # a greater figure is in another unit, or no width
_LONGEST_HAZARD = 40  # characters; a longer cell describes the goods
_SIDES = ("left", "right", "front", "back", "height", "width", "length")
_OPEN_HEADINGS = (None, "container", "count", "weight_class", "unit")  # these leave a doubt
_OVER_WIDTH_FIELDS = {"out_of_gauge", "over_width", "over_left", "over_right"}


class _Guess(NamedTuple):
    """The field that a column seems to hold."""

    field: str
    sure: bool  # else the planner is asked


def match_unknown_columns(choice: ColumnChoice, holds_only: bool = False) -> None:
    """Read or ask about each unread column that looks as if it mattered."""

    def guessed(column: InputColumn) -> _Guess | None:
        tests = (_unit, _gauge, _width, _size, _height, _hazard, _customs, _power, _emptiness)
        guesses = (test(column, choice) for test in ((_customs,) if holds_only else tests))
        return next(filter(None, guesses), None)

    doubts = []
    # A unit comes last, as it goes by the columns that are read.
    for column in sorted(choice.unread, key=lambda column: column.only(_is_degrees)):
        if column.values and column.field in _OPEN_HEADINGS and (guess := guessed(column)):
            if guess.sure and (guess.field in REPEATABLE or guess.field not in choice.fields):
                choice.read_by_content(column, guess.field)
            else:
                doubts.append(column)
    # A column that was read in the meantime may have settled the doubt.
    for column in doubts:
        if guess := guessed(column):
            choice.ask(column, guess.field)


def _adds_to(column: InputColumn, choice: ColumnChoice, *fields: str) -> bool:
    """Say whether the column marks a row that the columns for these fields leave unmarked."""
    marked = _filled_rows(choice, _is_mark, *fields)
    return any(
        _is_mark(cell) and not known for cell, known in zip(column.cells, marked, strict=True)
    )


def _marks_only(column: InputColumn, could: Sequence[bool]) -> bool:
    """Say whether a column that is not plainly about something else marks only these rows."""
    marked = (able for able, cell in zip(could, column.cells, strict=True) if _is_mark(cell))
    return not column.hints("other", "weight", "clerical") and all(marked)


def _filled_rows(choice: ColumnChoice, fits: Callable[[str], object], *fields: str) -> list[bool]:
    """Say of each row whether one of its cells for these fields fits."""
    columns = [column.cells for column in choice.filled(*fields)]
    return [
        any(fits(cells[row]) for cells in columns) for row in range(len(choice.columns[0].cells))
    ]


def _is_mark(text: str) -> bool:
    return not is_blank(text) and "no" not in (yes_or_no(text), meaning("reefer", text))


def _is_degrees(text: str) -> bool:
    return bool(meaning("degrees", text))


def _either(*tests: Callable[[str], object]) -> Callable[[str], bool]:
    return lambda text: any(test(text) for test in tests)


def _unit(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column that gives the unit of each temperature, or of each weight."""
    if column.hints("other", "status", "detail", "clerical"):
        return None
    degrees = {meaning("degrees", text) for text in column.values}
    figures = _filled_rows(choice, parse_temperature, "temperature", "reefer", *RANGE_FIELDS)
    if None not in degrees and any(figures) and "temperature_unit" not in choice.fields:
        if column.hints("temperature", "unit") or any(t.upper() not in "CF" for t in column.values):
            return _Guess("temperature_unit", True)
        # F alone is also full, false or foreign, but then other boxes have it too.
        rows = list(zip(figures, column.cells, strict=True))
        beside = all(figure for figure, cell in rows if cell)
        likely = any(figure and cell.upper() == "F" for figure, cell in rows) and (
            beside or "C" in degrees
        )
        return _Guess("temperature_unit", False) if likely else None
    units = {meaning("unit", text) for text in column.values}
    weight = next(iter(choice.filled(*WEIGHT_FIELDS)), None)
    if not weight or heading_unit(weight.heading) or choice.options.weight_unit or None in units:
        return None
    # The size of the figures tells kilograms from tonnes, but not from pounds.
    if "unit" in choice.fields or "lb" not in units:
        return None
    return _Guess("unit", column.hints("weight") or column.at == weight.at + 1)


def _size(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of sizes or TEU."""
    sized = [c for c in choice.filled(*SIZE_FIELDS) if c.mostly(_either(parse_size, has_count))]
    complete = bool(choice.filled("teu")) or any(all(c.cells) for c in sized)
    if column.mostly(has_count) or (column.mostly(is_size_code) and not column.hints("other")):
        return _Guess("size_type", True)
    types = {meaning("box_type", text) for text in column.values}
    if sized and None not in types and "high G" in types and not column.has_known_remark:
        return None if column.hints("other", "party") else _Guess("size_type", True)
    if complete or column.hints("weight"):
        return None
    if column.hints("teu"):
        return _Guess("teu", column.mostly(lambda text: text in ("1", "2")))
    if is_usual_size(column.heading) and column.marks:  # ticks under 40'
        return _Guess("size_type", False)
    is_size = parse_size if column.hints("length") else is_usual_size
    if column.mostly(is_size):
        lengths = {text[:2] for text in column.values if len(text) < 4}
        if column.hints("size", "length") or (len(lengths) > 1 and column.only(is_size)):
            return _Guess("size_type", True)
        # Weights and times are often four digits that begin with 2 or 4.
        codes = column.only(lambda text: len(text) < 4 or text[1] in "0235")
        return _Guess("size_type", False) if codes and column.only(is_size) else None
    unsized = not sized and not column.hints("other") and not column.mostly(_REFERENCE.search)
    return _Guess("size_type", False) if unsized and column.hints("length") else None


def _height(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of box heights."""
    if not column.hints("height") or "height" in choice.fields or not column.marks:
        return None
    return _Guess("height", column.only(parse_height))


def _gauge(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of excesses, or one that forbids stacking."""
    if column.hints("overstow") and column.values:
        forbids = column.hints("negative") or column.hints("top")
        return _Guess("no_overstow" if forbids else "stackable", column.only(yes_or_no))
    if not column.hints("gauge") or not column.marks:
        return None
    side = next((side for side in _SIDES if column.hints(f"side_{side}")), None)
    sure = column.only(_either(yes_or_no, _AMOUNT.fullmatch) if side else yes_or_no)
    return _Guess(f"over_{side}" if side else "out_of_gauge", sure)


def _width(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Doubt a column of whole widths where one is more than any box's, in m, cm or mm."""
    if not column.hints("whole_width") or choice.fields.keys() & _OVER_WIDTH_FIELDS:
        return None
    widths = (
        m
        for text in column.marks
        for unit in ("m", "cm", "mm")
        for m in possible_metres(text, unit)
    )
    return (
        _Guess("over_width", False)
        if any(_WIDEST_BOX_M < width < _WIDEST_CARGO_M for width in widths)
        else None
    )


def _hazard(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of dangerous-goods classes, UN numbers or flags."""
    fields = ("dangerous", "un_number")
    numbers = bool(column.marks) and column.only(_UN_NUMBERS.fullmatch)
    classes = bool(column.marks) and column.only(_CLASS.fullmatch)
    if column.hints("hazard") and column.marks and not column.hints("ship"):
        if numbers or column.only(_SHORT_UN_NUMBER.fullmatch):
            return _Guess("un_number", not column.hints("detail"))
        if column.hints("negative") and column.only(yes_or_no):
            return _Guess("dangerous", False)
        if not column.hints("detail") and column.only(_either(yes_or_no, _names_hazard)):
            return _Guess("subsidiary" if column.hints("subsidiary") else "dangerous", True)
        return _Guess("dangerous", False) if _adds_to(column, choice, *fields) else None
    if classes and column.hints("class"):
        if not _adds_to(column, choice, *fields):
            return _Guess("subsidiary" if column.hints("subsidiary") else "dangerous", True)
        return _Guess("dangerous", not all(map(str.isdigit, column.marks)))
    partly = numbers and "un_number" not in choice.fields and not all(map(_is_mark, column.cells))
    if partly and _marks_only(column, _filled_rows(choice, _is_mark, "dangerous")):
        return _Guess("un_number", False)
    if column.sparse and not column.hints("other") and _adds_to(column, choice, *fields):
        if classes and (not column.heading or not all(map(str.isdigit, column.marks))):
            return _Guess("dangerous", False)
        if numbers and not column.hints("weight"):
            return _Guess("un_number", False)
    return None


def _names_hazard(text: str) -> bool:
    known = any(hazard.imdg_class or hazard.un_number for hazard in parse_hazards(text))
    return bool(meaning("harmless", text)) or (known and len(text) < _LONGEST_HAZARD)


def _power(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of temperatures or live reefers."""
    if column.hints("detail"):
        return None
    if column.hints("temperature") and column.mostly(parse_temperature):
        end = next((end for end in ("min", "max") if column.hints(end)), None)
        if (field := f"{end}_temperature" if end else "temperature") not in choice.fields:
            return _Guess(field, True)
    if not column.marks:
        return None
    degrees = column.only(parse_temperature) and not column.only(yes_or_no)
    about_reefers = column.hints("reefer") or column.hints("temperature")
    if degrees and about_reefers and "temperature" not in choice.fields:
        return _Guess("temperature", True)
    worded = column.only(_either(yes_or_no, lambda text: meaning("reefer", text)))
    if worded and column.hints("reefer") and not column.hints("negative"):
        return _Guess("reefer", True)
    if not _adds_to(column, choice, "reefer", "temperature"):
        return None
    if about_reefers:
        return _Guess("reefer", False)
    if "reefer" in choice.fields or (degrees and "temperature" in choice.fields):
        return None
    if degrees and column.only(_WITH_DEGREES.search) and not column.has_known_remark:
        return _Guess("temperature", False)
    cold = degrees and column.sparse and all(text[0] in "-+−" for text in column.marks)
    # Where every box is a reefer, any column of figures or of yeses would pass this test.
    reefers = _filled_rows(choice, _names_reefer, *SIZE_FIELDS)
    telling = not all(reefers) or (worded and not all(map(_is_mark, column.cells)))
    if cold or ((degrees or worded) and telling and _marks_only(column, reefers)):
        return _Guess("temperature" if degrees else "reefer", False)
    return None


def _names_reefer(text: str) -> bool:
    code = (parse_size(text) or (0, ""))[1]
    kind = meaning("box_type", text[2:] if is_ambiguous(text) else text) or ""
    return is_reefer_code(code) or kind.endswith("R")


def _customs(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column of holds, releases or customs statuses."""
    stop, release = column.hints("stop"), column.hints("release")
    if column.hints("loading") and column.only(yes_or_no):
        return _Guess("released", False)
    if column.outdated or not (stop or release or column.hints("authority")):
        return None
    known = [text for text in column.values if yes_or_no(text) or meaning("customs", text)]
    if len(known) < len(column.values):
        # Codes that only some boxes have may be holds. Those of every box are a yard's blocks.
        lettered = column.only(lambda text: len(text) < 3 and text.isalpha())
        coded = (stop or lettered) and not all(column.cells) and not column.hints("other")
        worded = any(not text.isdigit() and len(text) > 1 for text in known)
        return _Guess("released" if release else "hold", False) if coded or worded else None
    if not any(map(yes_or_no, known)):
        return _Guess("customs", True)
    if stop == release or column.hints("negative"):
        return _Guess("hold", False)
    if release:
        # Under "Release revoked" or "Release required", a yes is no release.
        return _Guess("released", only_releases(column.words))
    return _Guess("hold", not column.hints("other")) if column.marks else None


def _emptiness(column: InputColumn, choice: ColumnChoice) -> _Guess | None:
    """Recognise a column that tells empty boxes from full ones."""
    senses = {meaning("empty", text) if not text.isdigit() else None for text in column.values}
    if "empty" in choice.fields or None in senses or "yes" not in senses:
        return None
    telling = "no" in senses or any(len(text) > 2 or not text.isascii() for text in column.values)
    return _Guess("empty", True) if telling else None
