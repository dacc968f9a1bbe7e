"""Other ways to count bays, rows and tiers, as ISO 9711 positions."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import astuple, dataclass

from solver.domain import InputError, Slot, Vessel
from solver.domain.limits import MAX_TIERS
from solver.domain.slot_code import iso_bay
from solver.reading.report import shown
from solver.reading.values.words import plain
from solver.text import msg

FIVE_FOOT = "five-foot"
_WAYS = {
    "bays": ("", "from-bow", "from-stern", "odd-from-stern", FIVE_FOOT),
    "rows": ("", "from-port", "from-starboard", "odd-to-port"),
    "tiers": ("", "82", "80", "1"),
}
NUMBERINGS = {
    axis: {way: msg(f"arrival.{axis}_{way.replace('-', '_') or 'iso'}") for way in ways}
    for axis, ways in _WAYS.items()
}
_ON_DECK = 70  # tiers from this number on stand on the hatch covers


@dataclass(frozen=True)
class Numbering:
    """How a file counts positions. A blank is ISO 9711, and `NUMBERINGS` has the other ways.

    A field may also list the file's numbers: bays from the bow, rows from port, tiers from below.
    Bays that are "iso" are so by the planner's word, and draw no doubt.
    """

    bays: str = ""
    rows: str = ""
    tiers: str = ""

    def __post_init__(self) -> None:
        for axis in _WAYS:
            object.__setattr__(self, axis, getattr(self, axis).strip().lower())


class Renumbering:
    """Converts positions from a file's numbering to the ship's own."""

    def __init__(self, numbering: Numbering, vessel: Vessel, written: Collection[Slot]) -> None:
        numbering = Numbering(*("" if way == "iso" else way for way in astuple(numbering)))
        self.vessel, self.numbering = vessel, numbering
        bays, rows = vessel.bay_numbers, vessel.row_numbers
        counted_bays, counted_rows = range(1, len(bays) + 1), range(1, len(rows) + 1)
        bay_ways = (bays, counted_bays, counted_bays[::-1], bays[::-1], ())
        row_ways = (rows, counted_rows, counted_rows[::-1], rows[::-1])
        self.bays = dict(zip(_numbers("bays", numbering.bays, bay_ways), bays, strict=False))
        self.rows = dict(zip(_numbers("rows", numbering.rows, row_ways), rows, strict=False))
        self.tiers = _tiers(numbering.tiers, {slot.tier for slot in written})

    def __call__(self, slot: Slot, long: bool) -> Slot | None:
        """Return the ship's position, or None for a number that the numbering doesn't have."""
        bay = self._bay(slot.bay, long) if self.numbering.bays else slot.bay
        row = self.rows.get(slot.row) if self.numbering.rows else slot.row
        tier = self.tiers.get(slot.tier) if self.numbering.tiers else slot.tier
        return None if bay is None or row is None or tier is None else Slot(bay, row, tier)

    def _bay(self, number: int, long: bool) -> int | None:
        """Return the ship's bay. A long box has the number between its two bays, or either's."""
        if self.numbering.bays == FIVE_FOOT:
            return iso_bay(number, long)
        if (bay := self.bays.get(number)) is not None:
            return self.vessel.forty_bay(bay) or bay if long else bay
        around = [self.bays[n] for n in (number - 1, number + 1) if n in self.bays]
        return sum(around) // 2 if len(around) == 2 else None


def _numbers(axis: str, way: str, named: Sequence[Sequence[int]]) -> Sequence[int]:
    """Return the file's numbers in the ship's order."""
    return named[_WAYS[axis].index(way)] if way in _WAYS[axis] else _listed(axis, way)


def _listed(axis: str, way: str) -> list[int]:
    parts = re.split(r"[,、 ]+", plain(way).strip())
    numbers = [int(part) for part in parts if re.fullmatch("[0-9]{1,3}", part)]
    if len(set(numbers)) < len(parts):
        ways = ", ".join(filter(None, _WAYS[axis]))
        raise InputError(msg("arrival.bad_numbering", value=shown(way), ways=ways))
    return numbers


def _tiers(way: str, written: Collection[int]) -> dict[int, int]:
    """Map the file's tier numbers to ISO tiers.

    A single number is the lowest tier. Deck tiers go on from the highest that the hold has.
    """
    numbers = _listed("tiers", way) if way else []
    if len(numbers) == 1:
        (first,) = numbers
        below = max((tier for tier in written if tier < _ON_DECK <= first), default=0)
        step = 1 if first < 2 or first % 2 else 2
        numbers = [*range(2, below + 1, 2), *range(first, first + step * MAX_TIERS, step)]
    return {number: 2 * level for level, number in enumerate(numbers, 1)}
