"""A container, and what its size code says of its height and type."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from solver.domain.hazards import Hazard, hazards_label, parse_hazards

CLASS_WEIGHTS_KG = {"light": 7_000, "medium": 14_000, "heavy": 21_000}
LENGTHS_M = {20: 6.058, 30: 9.125, 40: 12.192, 45: 13.716}
LENGTHS_FT = tuple(LENGTHS_M)
STANDARD_WIDTH_MM = 2_438  # 8 ft
# By the second character of an ISO 6346 code: up to 2,500 mm, and more. 2,550 is the road's limit.
_WIDTHS_MM = {**dict.fromkeys("CDEF", 2_500), **dict.fromkeys("LMNP", 2_550)}
STANDARD_MM = 2_591  # 8 ft 6 in
HIGH_CUBE_MM = 2_896  # 9 ft 6 in
HALF_HEIGHT_MM = 1_295  # 4 ft 3 in
# By the second character of an ISO 6346 code. The letters are boxes wider than 8 ft.
_HEIGHTS_MM = {
    **dict.fromkeys("01", 2_438),
    **dict.fromkeys("23CL", STANDARD_MM),
    **dict.fromkeys("4DM", 2_743),
    **dict.fromkeys("5EN", HIGH_CUBE_MM),
    "8": HALF_HEIGHT_MM,
    "9": 1_219,
}
_OVER_HIGH_CUBE = ("6", "F", "P")  # by an amount that the code doesn't give
# In the trade's shorthand, such as 20GP or 40HC, the second character is part of the length.
_SHORTHAND = re.compile(r"[234]0\W*([A-Z]{2,})")
_HIGH = re.compile("HC|HQ|RH|RQ|HR|DH|OH|OQ")

SpecialType = Literal["", "tank", "flat", "open_top"]
# By the third character of a new or old ISO code, or by the letters of the shorthand.
_SPECIAL_TYPES: dict[str, SpecialType] = {
    **dict.fromkeys(("T", "K", "7", "TK", "TN", "TC", "TG", "TD"), "tank"),
    **dict.fromkeys(("P", "6", "FR", "FL", "PF", "PL", "PC"), "flat"),
    **dict.fromkeys(("U", "5", "OT", "UT", "OH", "OQ"), "open_top"),
}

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
class Temperature:
    """What a live reefer is to keep: a set point, a range, or both."""

    set_point: float | None = None
    low: float | None = None
    high: float | None = None
    unit: Literal["C", "F"] = "C"

    @property
    def label(self) -> str:
        """The set point, or else the range, as in "-18 °C" or "2…8 °C"."""
        ends = (self.low, self.high) if self.set_point is None else (self.set_point,)
        return "…".join("" if end is None else f"{end:g}" for end in ends) + f" °{self.unit}"


@dataclass(frozen=True, slots=True)
class AttachedUnit:
    """Equipment that travels in a box's slot, such as a flat in a bundle or a generator."""

    number: str
    kind: str = "CN"  # EDIFACT's equipment qualifier
    # A half-height box that stands on the other keeps its own details, and adds its height.
    size_type: str = ""
    weight_kg: int = 0
    empty: bool = False
    dangerous: str = ""


@dataclass(frozen=True, slots=True)
class Goods:
    """A box's share of one goods item of a transport order."""

    item: str  # its number in the order
    weight_kg: int = 0
    hazards: tuple[Hazard, ...] = ()


@dataclass(frozen=True, slots=True)
class OrderLine:
    """What a later message needs to find a box in its transport order, and to change its goods."""

    reference: str  # the sender's, which a box has before its number is known
    names: tuple[str, ...] = field(default=(), compare=False)  # of the order; its message's first
    goods: tuple[Goods, ...] = ()
    bundle: str = ""


@dataclass(frozen=True, slots=True)
class Box:
    """A container to carry from one call to another, with all that its list says of it."""

    id: str
    origin: str
    destination: str
    weight_kg: int
    length_ft: int = 20
    numbered: bool = True  # false: the id is generated, and a falling count may take this box
    size_type: str = ""  # ISO 6346 code such as 45G1, where known
    priority: int = 0  # the higher number sails first
    reefer: bool = False  # live: needs a plug
    dangerous: str = ""  # IMDG classes and UN numbers, such as "3 (8) UN2924"; empty for none
    foreign: bool | None = None  # foreign trade; None where the list doesn't say
    empty: bool = False
    verified: bool = False  # the weight is a VGM
    on_hold: bool = False  # the booking list says that customs holds it from the start
    inspection_risk: float | None = None  # the chance that customs will hold it, where listed
    customs: Customs = ""
    overhang: Overhang | None = None  # out of gauge
    no_overstow: bool = False  # the list says that nothing may stand on it
    declared: tuple[Hazard, ...] = ()  # where a list says more than `dangerous` can; see `hazards`
    temperature: Temperature | None = None
    attached: tuple[AttachedUnit, ...] = ()  # their weight is part of the box's
    carrier: str = ""  # the line that operates the box
    origin_terminal: str = ""
    destination_terminal: str = ""
    handling: tuple[str, ...] = ()  # instructions that are passed on, and not planned for
    order: OrderLine | None = None

    @property
    def teu(self) -> int:
        """The number of 20 ft stacks that it spans: a 30 or a 45 takes the same two as a 40."""
        return 1 if self.length_ft == 20 else 2

    @property
    def taken_m(self) -> float:
        """The length that it may take up. A 30 may stand anywhere in its 40 ft position."""
        return LENGTHS_M[40 if self.length_ft == 30 else self.length_ft]

    @property
    def width_mm(self) -> int:
        """The greatest width that its size code stands for."""
        code = self.size_type.upper()
        sized = len(code) == 4 and code[0] in "234L"
        return _WIDTHS_MM.get(code[1], STANDARD_WIDTH_MM) if sized else STANDARD_WIDTH_MM

    @property
    def wide(self) -> bool:
        """Whether it is wider than 8 ft, as a pallet-wide box is."""
        return self.width_mm > STANDARD_WIDTH_MM

    @property
    def stated_height_mm(self) -> int | None:
        """The height that the size code gives, if it gives one."""
        code = self.size_type.upper()
        if code.endswith(("HC", "HQ")):
            return HIGH_CUBE_MM
        if shorthand := _SHORTHAND.fullmatch(code):
            return HIGH_CUBE_MM if _HIGH.search(shorthand[1]) else STANDARD_MM
        if code[1:2] in _OVER_HIGH_CUBE and not code.isdigit():
            return HIGH_CUBE_MM
        return _HEIGHTS_MM.get(code[1]) if len(code) == 4 and code[1:] != "999" else None

    @property
    def height_mm(self) -> int:
        """The height that it takes. If unknown, a 20 is standard and a longer one a high cube."""
        own = self.stated_height_mm or (STANDARD_MM if self.length_ft == 20 else HIGH_CUBE_MM)
        for unit in self.attached:
            own += _HEIGHTS_MM.get(unit.size_type[1:2], 0)
        return own

    @property
    def over_height_mm(self) -> int:
        """How far the cargo rises above the box."""
        return 10 * self.overhang.height_cm if self.overhang else 0

    @property
    def tops_stack(self) -> bool:
        """Whether nothing may stand on it."""
        return self.no_overstow or self.over_height_mm > 0

    @property
    def high_cube(self) -> bool:
        """Whether the list says that it is higher than a standard box."""
        return (self.stated_height_mm or 0) > STANDARD_MM

    @property
    def hazards(self) -> tuple[Hazard, ...]:
        """Each dangerous substance. `dangerous` decides, so that editing it is enough."""
        if not self.dangerous:
            return ()
        current = hazards_label(self.declared) == self.dangerous
        return self.declared if current else parse_hazards(self.dangerous)

    @property
    def hazard_classes(self) -> tuple[str, ...]:
        """Every IMDG class that is known, subsidiary hazards included, such as "5.1"."""
        return tuple(dict.fromkeys(name for hazard in self.hazards for name in hazard.classes))

    @property
    def unknown_hazard(self) -> bool:
        """Whether it holds dangerous goods whose class the list doesn't give."""
        return any(not hazard.imdg_class for hazard in self.hazards)

    @property
    def special_type(self) -> SpecialType:
        """Whether the size code says tank, flat or open top."""
        code = self.size_type.upper()
        if code[2:] == "PW":  # pallet-wide, and no platform
            return ""
        shorthand = _SHORTHAND.fullmatch(code)
        return _SPECIAL_TYPES.get(shorthand[1] if shorthand else code[2:3], "")

    @property
    def open_unit(self) -> bool:
        """Whether it is an open top or a flat, which segregation keeps further apart."""
        return self.special_type in ("flat", "open_top")

    @property
    def flow(self) -> tuple[str, str]:
        """Its origin and destination."""
        return self.origin, self.destination

    @property
    def weight_class(self) -> str:
        """The paper's class that is nearest in weight."""
        return min(CLASS_WEIGHTS_KG, key=lambda name: abs(CLASS_WEIGHTS_KG[name] - self.weight_kg))


def carrying(box: Box, other: Box, on_top: bool = False) -> Box:
    """Return a box with another in its slot: folded into one bundle with it, or `on_top` of it."""
    unit = AttachedUnit(other.id if other.numbered else "")
    if on_top:
        own = other.size_type, other.weight_kg, other.empty, other.dangerous
        unit = AttachedUnit(unit.number, unit.kind, *own)
    hazards = (*box.hazards, *other.hazards)
    return replace(
        box,
        weight_kg=box.weight_kg + other.weight_kg,
        attached=(*box.attached, unit, *other.attached),
        dangerous=hazards_label(hazards),
        declared=hazards if box.declared or other.declared else (),
        empty=box.empty and other.empty,
        verified=box.verified and other.verified,
        on_hold=box.on_hold or other.on_hold,
        reefer=box.reefer or other.reefer,
        temperature=box.temperature or other.temperature,
        overhang=other.overhang or box.overhang,
        no_overstow=box.no_overstow or other.no_overstow,
        handling=tuple(dict.fromkeys((*box.handling, *other.handling))),
    )


def is_generated(box_id: str) -> bool:
    """Say whether an id comes from `fresh_ids`, and so is no container number."""
    return box_id.startswith("BOX-")


def fresh_ids(taken: Container[str] = ()) -> Iterator[str]:
    """Yield unused ids for boxes with no number. The hyphen tells them from container numbers."""
    return (name for n in count(1) if (name := f"BOX-{n:04d}") not in taken)
