"""The plan of one stage: boxes in slots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.domain.box import Box
from solver.domain.vessel import Slot
from solver.text import Message

Status = Literal["optimal", "feasible", "out-of-limits", "infeasible", "timeout"]
# Why a repair went beyond the destroyed stacks: it had no plan, its f2 was above LBM2,
# or a wider one won on the other priorities.
Widening = Literal["infeasible", "f2", "tie-break"]
# Edition 1 knew no heights, slot changes, segregation or overhang. Edition 2 kept no lifts.
EDITION = 3


class Uncounted(int):
    """Marks a plan's `reslotted` as not given, so that its voyage counts the slot changes."""


UNCOUNTED = Uncounted()


class Placement(NamedTuple):
    """A box in its slot."""

    box: Box
    slot: Slot


class Ashore(NamedTuple):
    """A box that should sail and can't, with the reason."""

    box: Box
    reason: Message  # why, and what would let it sail


class Outlook(NamedTuple):
    """What the look-ahead expects at a later departure, on today's bookings."""

    port: str
    ashore: int
    excess_kg: int  # beyond the two weight-difference limits
    broken: tuple[str, ...] = ()  # the checker's names of all the limits that would not hold


class CraneMove(NamedTuple):
    """A box into its slot, or out of it."""

    id: str
    slot: Slot
    off: bool = False


class CraneWork(NamedTuple):
    """A call's lifts in the crane's order, as they are printed."""

    discharge: tuple[str, ...] = ()
    lifts: tuple[CraneMove, ...] = ()  # all that follows the discharge
    done: int = 0  # this many of them, from the first, have been made
    final_discharge: tuple[str, ...] = ()  # at the last call, in the plans of the one before it
    early: tuple[int, ...] = ()  # the numbers of later ones that were made out of turn

    @property
    def made(self) -> list[CraneMove]:
        """The lifts that are done."""
        return [*self.lifts[: self.done], *(self.lifts[number - 1] for number in self.early)]

    @property
    def to_do(self) -> list[CraneMove]:
        """The lifts that are left."""
        rest = enumerate(self.lifts[self.done :], self.done + 1)
        return [lift for number, lift in rest if number not in self.early]

    def ticking(self, made: Iterable[CraneMove]) -> CraneWork:
        """Return the same list, with these lifts done and no others."""
        unticked, numbers = Counter(made), []
        for number, lift in enumerate(self.lifts, 1):
            if unticked[lift] > 0:
                unticked[lift] -= 1
                numbers.append(number)
        done = sum(number == turn for turn, number in enumerate(numbers, 1))
        return self._replace(done=done, early=tuple(numbers[done:]))


@dataclass(frozen=True)
class Plan:
    """The stowage of the ship at one call after one stage, with its status and figures."""

    port: str
    stage: int
    status: Status
    placements: tuple[Placement, ...]  # everything aboard, through cargo included
    ashore: tuple[Ashore, ...] = ()  # should sail and can't
    held: tuple[Box, ...] = ()  # this port's boxes that are held now
    f1: int = 0  # stacks used
    f2: int = 0  # flows that entered or left a stack since the port's previous stage
    moved: int = 0  # boxes in both stages whose stack differs
    seconds: float = 0.0
    lbm1: int | None = None  # no plan for these boxes uses fewer stacks
    lbm2: int | None = None  # no plan for these boxes has a lower f2
    widened: Widening | None = None
    cause: Message | None = None  # why the status is out-of-limits, infeasible or timeout
    outlook: tuple[Outlook, ...] = ()
    pinned: frozenset[str] = frozenset()
    loaded: frozenset[str] = frozenset()
    blocked: frozenset[Slot] = frozenset()  # 20 ft slots
    restows: tuple[str, ...] = ()  # loaded boxes that this stage lifts again
    reslotted: int = UNCOUNTED  # boxes in both stages whose bay, row or tier differs
    heavier_above: tuple[str, ...] = ()  # boxes left on lighter ones, to save slot changes
    forecast: tuple[Placement, ...] = ()  # the slots meant for later ports' bookings
    edition: int = EDITION  # of the rules that it was made under, and is checked by
    rehandled: tuple[str, ...] = ()  # through cargo that this call lifts and puts back
    settled: frozenset[str] = frozenset()  # boxes whose slots a later stage's facts dictated
    work: CraneWork | None = None  # None in a plan that was built by hand

    @property
    def planned(self) -> bool:
        """Whether a stowage was found. If not, only facts are placed, and the voyage ends."""
        return self.status not in ("infeasible", "timeout")

    @property
    def within_limits(self) -> bool:
        """Whether there is a stowage, and it breaks no limit."""
        return self.status in ("optimal", "feasible")

    @property
    def complete(self) -> bool:
        """Whether it is within limits with nothing ashore."""
        return self.within_limits and not self.ashore

    @property
    def booked(self) -> tuple[Box, ...]:
        """This port's boxes that should sail, aboard or ashore."""
        aboard = (box for box, _ in self.placements if box.origin == self.port)
        return (*aboard, *(box for box, _ in self.ashore if box.origin == self.port))

    @property
    def stowed(self) -> tuple[Placement, ...]:
        """What this call puts aboard: its own boxes, and through cargo that it puts back."""
        back = set(self.rehandled)
        return tuple(p for p in self.placements if p.box.origin == self.port or p.box.id in back)

    @property
    def landed(self) -> tuple[Box, ...]:
        """Through cargo that was lifted, and found no slot again. It is among `ashore`."""
        return tuple(box for box, _ in self.ashore if box.origin != self.port)

    @property
    def gap1(self) -> float | None:
        """f1 above its bound, as a share of the bound."""
        return _gap(self.f1, self.lbm1)

    @property
    def gap2(self) -> float | None:
        """f2 above its bound, as a share of the bound, or of 1 where the bound is 0."""
        return _gap(self.f2, self.lbm2)


def _gap(value: int, bound: int | None) -> float | None:
    return None if bound is None else (value - bound) / max(bound, 1)
