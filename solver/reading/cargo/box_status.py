"""A box's customs status in a list: its hold, its release, and the chance of an inspection."""

from __future__ import annotations

import re

from solver.domain import InputError
from solver.domain.box import Customs
from solver.reading.cargo.flags import flag_error
from solver.reading.report import shown
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.customs_phrases import customs_meaning
from solver.reading.values.quantities import possible_numbers
from solver.reading.values.release_wording import has_odd_sign
from solver.reading.values.words import fold, is_blank, meaning, plain, yes_or_no
from solver.text import msg

CUSTOMS_FIELDS = ("hold", "released", "customs", "inspection_risk")
# What each sense of the vocabulary means for a box, the gravest first: held, and its status.
_SENSES: dict[str, tuple[bool, Customs]] = {
    "stopped": (True, ""),
    "inspection": (True, "inspection"),
    "unreleased": (True, "pending"),
    "selected": (False, "inspection"),
    "pending": (False, "pending"),
    "released": (False, "released"),
    "unstopped": (False, ""),
}
_INSPECTION = re.compile("inspect|exam|查验|beschau|controle")
_PERCENT = re.compile("%|percent|pct|procent|prozent|百分")


def customs_state(row: InputRow, table: InputTable, plan_uncleared: bool) -> tuple[bool, Customs]:
    """Return whether the box is held, and its status.

    With `plan_uncleared`, only a stop holds a box, and not a release or inspection still to come.
    """
    senses = {
        _sense("released", text, "released", "unreleased")
        for _, text in table.entries(row, "released")
    }
    for heading, text in table.entries(row, "hold"):
        flagged = "inspection" if _INSPECTION.search(plain(heading)) else "stopped"
        senses.add(_sense("hold", text, flagged, "unstopped"))
    for _, text in table.entries(row, "customs"):
        if yes_or_no(text) and not is_blank(text):
            raise InputError(msg("reading.customs_unclear", value=shown(text)))
        senses.add(_sense("customs", text, "", ""))
    states = [state for sense, state in _SENSES.items() if sense in senses]
    held = "stopped" in senses or (not plan_uncleared and any(held for held, _ in states))
    known: list[Customs] = [state for _, state in states if state]
    return held, known[0] if known and not (held and known[0] == "released") else ""


def _sense(field: str, text: str, yes: str, no: str) -> str | None:
    """Return a cell's key in `_SENSES`. `yes` and `no` are those for a bare yes or no."""
    sense = meaning("customs", text)
    if not sense and (said := yes_or_no(text)):
        sense = yes if said == "yes" else no
    elif not sense and is_blank(text):
        return None
    sense = sense or customs_meaning(text)
    if sense and not (sense == "released" and fold(text) and has_odd_sign(text)):
        return sense
    if field == "customs":
        raise InputError(msg("reading.bad_status", value=shown(text)))
    raise flag_error(field, text)


def inspection_risk(row: InputRow, table: InputTable, decimal: str | None) -> float | None:
    """Return the chance of a hold: 0 to 1, or a percentage where the cell or heading says so."""
    text = row.cells.get("inspection_risk", "")
    if is_blank(text) and fold(text) != "nan":
        return None
    own_sign = text.endswith(("%", "％"))
    values = possible_numbers(text[:-1].strip() if own_sign else text, decimal)
    percent = own_sign or _PERCENT.search(plain(table.heading("inspection_risk")))
    shares = [share for value in values if 0 <= (share := value / (100 if percent else 1)) <= 1]
    if not shares:
        raise InputError(msg("reading.bad_risk", value=shown(text)))
    return float(shares[0])
