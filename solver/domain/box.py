"""A container."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import count

CLASS_WEIGHTS_KG = {"light": 7_000, "medium": 14_000, "heavy": 21_000}
LENGTHS_FT = (20, 40, 45)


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

    @property
    def teu(self) -> int:
        """Stacks spanned: a 45 ft box takes the same two as a 40."""
        return 1 if self.length_ft == 20 else 2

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
