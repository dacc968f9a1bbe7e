"""A container."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Literal

CLASS_WEIGHTS_KG = {"light": 7_000, "medium": 14_000, "heavy": 21_000}
LENGTHS_FT = (20, 40, 45)
STANDARD_MM, HIGH_CUBE_MM = 2_591, 2_896
# By the second character of an ISO 6346 code. The letters are boxes wider than 8 ft.
_HEIGHTS_MM = {
    **dict.fromkeys("01", 2_438),
    **dict.fromkeys("23CL", STANDARD_MM),
    **dict.fromkeys("4DM", 2_743),
    **dict.fromkeys("5EN", HIGH_CUBE_MM),
    "8": 1_295,
    "9": 1_219,
}
# In the trade's shorthand, such as 20GP or 40HC, the second character is part of the length.
_SHORTHAND = re.compile(r"[24]0\W*[A-Z]{2,}")
_HIGH = re.compile("HC|HQ|RH|RQ|HR|DH")
_HAZARD_CLASS = re.compile(r"(?<![\d.])(?:1\.[1-6]|2\.[1-3]|4\.[1-3]|[56]\.[12]|[1-9])(?![\d.])")

# What a list says of a box that customs has not stopped: nothing, or that it is released, not
# yet released, or selected for inspection.
Customs = Literal["", "released", "pending", "inspection"]


@dataclass(frozen=True, slots=True)
class Overhang:
    """How far the cargo sticks out of its box, in centimetres."""

    height_cm: int = 0
    left_cm: int = 0
    right_cm: int = 0
    front_cm: int = 0
    back_cm: int = 0


@dataclass(frozen=True, slots=True)
class Box:
    id: str
    origin: str
    destination: str
    weight_kg: int
    length_ft: int = 20
    numbered: bool = True  # false: the id is generated, and a falling count may take this box
    size_type: str = ""  # ISO 6346 code such as 45G1, where known
    priority: int = 0  # the higher number sails first
    reefer: bool = False  # live: needs a plug
    dangerous: str = ""  # IMDG class or UN number as listed; empty for none
    foreign: bool | None = None  # foreign trade; None where the list doesn't say
    empty: bool = False
    verified: bool = False  # the weight is a VGM
    on_hold: bool = False  # the booking list says that customs holds it from the start
    inspection_risk: float | None = None  # the chance that customs will hold it, where listed
    customs: Customs = ""
    overhang: Overhang | None = None  # out of gauge
    no_overstow: bool = False  # the list says that nothing may stand on it

    @property
    def teu(self) -> int:
        """Stacks spanned: a 45 ft box takes the same two as a 40."""
        return 1 if self.length_ft == 20 else 2

    @property
    def stated_height_mm(self) -> int | None:
        """The height that the size code gives, if it gives one."""
        code = self.size_type.upper()
        if _HIGH.search(code, 2):
            return HIGH_CUBE_MM
        if _SHORTHAND.fullmatch(code):
            return STANDARD_MM
        return _HEIGHTS_MM.get(code[1]) if len(code) == 4 and code != "9999" else None

    @property
    def height_mm(self) -> int:
        """The box's own height. Where unknown, a 20 is standard and a longer one a high cube."""
        return self.stated_height_mm or (STANDARD_MM if self.length_ft == 20 else HIGH_CUBE_MM)

    @property
    def over_height_mm(self) -> int:
        """How far the cargo rises above the box."""
        return 10 * self.overhang.height_cm if self.overhang else 0

    @property
    def tops_stack(self) -> bool:
        """Whether nothing may stand on it."""
        return self.no_overstow or self.over_height_mm > 0

    @property
    def hazard_classes(self) -> tuple[str, ...]:
        """Every IMDG class that is known, subsidiary hazards included, such as "5.1"."""
        return tuple(dict.fromkeys(_HAZARD_CLASS.findall(self.dangerous)))

    @property
    def open_unit(self) -> bool:
        """Whether it is an open top or a flat, which segregation keeps further apart."""
        return self.size_type[2:3].upper() in ("U", "P", "5", "6")

    @property
    def flow(self) -> tuple[str, str]:
        return self.origin, self.destination

    @property
    def weight_class(self) -> str:
        """The paper's class that is nearest in weight."""
        return min(CLASS_WEIGHTS_KG, key=lambda name: abs(CLASS_WEIGHTS_KG[name] - self.weight_kg))


def is_generated(box_id: str) -> bool:
    return box_id.startswith("BOX-")


def fresh_ids(taken: Container[str] = ()) -> Iterator[str]:
    """Ids for boxes with no number. The hyphen keeps them apart from container numbers."""
    return (name for n in count(1) if (name := f"BOX-{n:04d}") not in taken)
