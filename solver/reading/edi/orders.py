"""What a message says of an order: its boxes and goods, and whether each is new or changed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from solver.domain.hazards import Hazard
from solver.reading.tables.rows import InputRow, InputTable

Verb = Literal["add", "change", "delete"]


@dataclass
class BoxEntry:
    """One box of a message. A change may give only part of it."""

    row: InputRow
    verb: Verb
    reference: str = ""
    restated: frozenset[str] = frozenset()  # the box's fields, of which a blank now means none
    bundle: str = ""
    known: bool = False  # the message says that an earlier one listed it


@dataclass
class GoodsEntry:
    """One goods item of a message, and the boxes that hold it."""

    number: int  # of its first segment
    item: str
    verb: Verb
    weights: dict[str, int | None] = field(default_factory=dict)  # kg, by the box's reference
    hazards: tuple[Hazard, ...] = ()
    name: str = ""
    restates_boxes: bool = False
    restates_hazards: bool = False


@dataclass
class Order:
    """One message, which places an order, changes it or cancels it."""

    start: int
    verb: Verb
    boxes: list[BoxEntry]
    goods: list[GoodsEntry] = field(default_factory=list)
    names: tuple[str, ...] = ()  # the message's number, then the order's, then the voyage's
    previous: str = ""  # the number of the message that it follows
    replaces: bool = False


@dataclass(frozen=True)
class OrderTable(InputTable):
    """The rows of messages that must be applied in turn."""

    orders: tuple[Order, ...] = ()
