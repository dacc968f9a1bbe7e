"""A row's dangerous goods, from however many columns give classes and UN numbers."""

from __future__ import annotations

import re
from dataclasses import replace

from solver.domain.hazards import Hazard, hazards_label, parse_hazards
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.quantities import possible_numbers
from solver.reading.values.words import fold, is_blank, meaning, plain, yes_or_no

_CLASS_HEADING = re.compile("class|klas|类|级|imdg|imo")
_IN_TEXT = re.compile(
    r"\b(?:un(?:dg|no)?\W{0,3}(?:n[or]\W{0,2})?\d{4}|(?:imo|imdg|adn|adr|dg|class|klasse|cl)"
    r"\W{0,3}\d(?:[.,]\d[a-s]?)?(?: ?\(\d(?:\.\d)?\))*(?: ?/ ?\d{4})?)(?!\d)|\d(?:\.\d)? ?类",
    re.ASCII,
)


def one_means_yes(table: InputTable) -> bool:
    """Say whether the dangerous-goods column is a flag of 0 and 1, where 1 is no explosive."""
    cells = {row.cells.get("dangerous", "") for row in table.rows} - {""}
    flagged = "0" in cells or not _CLASS_HEADING.search(plain(table.heading("dangerous")))
    return flagged and cells <= {"0", "1"}


def dangerous_goods(
    row: InputRow, table: InputTable, one_is_yes: bool
) -> tuple[str, tuple[Hazard, ...]]:
    """Return a row's dangerous goods as a label, and any details that the label can't hold.

    These are `Box.dangerous` and `Box.declared`. Only EDI gives details, such as a flash point.
    """
    if row.hazards:
        label = hazards_label(row.hazards)
        return label, () if parse_hazards(label) == row.hazards else row.hazards
    texts, numbers, subsidiaries, groups = (
        [text for _, text in table.entries(row, field) if not _harmless(text)]
        for field in ("dangerous", "un_number", "subsidiary", "packing_group")
    )
    if not (texts or numbers or subsidiaries):
        return "", ()
    texts = [
        t
        for t in dict.fromkeys(texts)
        if not _is_flag(t, one_is_yes and t == row.cells.get("dangerous"))
    ]
    # A spreadsheet drops the zeros of UN 0336, and may give 1,203 a thousands mark.
    numbers = [re.sub(r"^(\d)[., ](\d{3})$", r"\1\2", text) for text in numbers]
    numbers = [text.zfill(4) if text.isdigit() else text for text in numbers]
    if len(texts) == 1 and not (numbers or subsidiaries or groups):
        # A spreadsheet writes class 5.1 as 5,1 and class 3 as 3.0.
        return hazards_label(parse_hazards(texts[0])) if possible_numbers(texts[0]) else texts[
            0
        ], ()
    return hazards_label(_combined(texts, numbers, subsidiaries, groups)), ()


def _combined(
    texts: list[str], numbers: list[str], subsidiaries: list[str], groups: list[str]
) -> tuple[Hazard, ...]:
    """Return the hazards that a row's classes, UN numbers, subsidiary risks and groups make up."""
    groups = [f"PG {part}" for text in groups for part in re.findall(r"I+|\d", text.upper())]
    named = {hazard.un_number for text in texts for hazard in parse_hazards(text)}
    numbers = [text for text in numbers if fold(text).removeprefix("un") not in named]
    first, *others = parse_hazards(" ".join((*texts, *numbers, *groups)).replace(";", " "))
    added = (name for text in subsidiaries for h in parse_hazards(text) for name in h.classes)
    first = replace(first, subsidiary=tuple(dict.fromkeys((*first.subsidiary, *added))))
    return first, *others


def hazards_in(remark: str) -> tuple[Hazard, ...]:
    """Return the classes and UN numbers that free text names as such, or one unknown hazard."""
    return parse_hazards(" ".join(_IN_TEXT.findall(plain(remark))))


def _harmless(text: str) -> bool:
    """Say whether the cell says that there is no hazard. "To be advised" does not."""
    if said := yes_or_no(text):
        return said == "no"
    nothing = is_blank(text) or not fold(text).strip("0") or meaning("harmless", text)
    return bool(nothing) and meaning("filler", text) != "undecided"


def _is_flag(text: str, one_is_yes: bool) -> bool:
    return yes_or_no(text) == "yes" and (one_is_yes or not text[0].isdigit())
