"""What can happen at a port between two stages."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from solver.domain.box import Box
from solver.domain.errors import Source
from solver.domain.vessel import Slot

Method = Literal["ma-fixed", "ma-random", "spm"]
# A box arrives "aboard", and may be "discharged". After that each lift has it "lifted" from a slot
# or "loaded" into one. "beneath" bears a pinned box, and "kept" was free to move and did not.
FactState = Literal["aboard", "discharged", "lifted", "loaded", "pinned", "beneath", "kept"]


@dataclass(frozen=True)
class _Action:
    source: Source | None = field(default=None, compare=False, kw_only=True)


@dataclass(frozen=True)
class Add(_Action):
    """Further boxes join the call's list."""

    boxes: tuple[Box, ...]


@dataclass(frozen=True)
class Remove(_Action):
    """Take a number of unnumbered boxes off the list; the solver chooses which.

    A field that is None matches any box.
    """

    destination: str
    count: int
    weight_class: str | None = None
    weight_kg: int | None = None
    length_ft: int | None = None

    def matches(self, box: Box) -> bool:
        """Say whether a box has the destination, weight and length that are asked for."""
        return (
            box.destination == self.destination
            and self.weight_kg in (None, box.weight_kg)
            and self.length_ft in (None, box.length_ft)
            and self.weight_class in (None, box.weight_class)
        )


@dataclass(frozen=True)
class Amend(_Action):
    """New details for boxes that are already listed under these ids."""

    boxes: tuple[Box, ...]


@dataclass(frozen=True)
class Hold(_Action):
    """The boxes stay ashore until they are released, as when customs stops them."""

    ids: tuple[str, ...]


@dataclass(frozen=True)
class Release(_Action):
    """The hold on these boxes ends, and they are to sail."""

    ids: tuple[str, ...]


@dataclass(frozen=True)
class Cancel(_Action):
    """The boxes leave the list for good, whether they were to sail or held."""

    ids: tuple[str, ...]


@dataclass(frozen=True)
class Pin(_Action):
    """The boxes keep their slots, but for coming down a tier when one beneath them is held.

    With `stack`, nothing more is put on them for as long as they are aboard.
    """

    ids: tuple[str, ...]
    on: bool = True
    stack: bool = False


@dataclass(frozen=True)
class MarkLoaded(_Action):
    """The boxes, and all beneath them, are aboard and stay put."""

    ids: tuple[str, ...]
    on: bool = True


@dataclass(frozen=True)
class MarkTakenOff(_Action):
    """The boxes were aboard, and are on the quay. Any that is to sail needs a lift back.

    A mark of loading implies this for all that had to come off. With `on` false they are still
    aboard, unless a box that is marked as loaded has their place.
    """

    ids: tuple[str, ...]
    on: bool = True


@dataclass(frozen=True)
class LoadedAt(_Action):
    """The box was put in this slot, whatever the plan and the rules say. It counts as loaded.

    A box that is held or cancelled is then to be taken off. Those of one event change together.
    """

    id: str
    slot: Slot


@dataclass(frozen=True)
class Restow(_Action):
    """These loaded, pinned or through boxes, and all above them, may be lifted and placed anew."""

    ids: tuple[str, ...]


@dataclass(frozen=True)
class Land(Restow):
    """These through boxes come off at this call and stay ashore, as when the ship is lightened.

    Boxes above them are restowed. A later `Restow` or `Move` takes one back aboard.
    """


@dataclass(frozen=True)
class Block(_Action):
    """The slots, and so all above them, stay empty for the rest of the voyage."""

    slots: tuple[Slot, ...]
    on: bool = True


@dataclass(frozen=True)
class Move(_Action):
    """Put a box in a slot, or on top of that stack if it is lower, and pin it."""

    id: str
    slot: Slot


@dataclass(frozen=True)
class Swap(_Action):
    """Exchange two boxes of one length, and pin both."""

    first: str
    second: str


@dataclass(frozen=True)
class Replan(_Action):
    """Re-plan the rest around moves by hand, which otherwise stand as they are."""


@dataclass(frozen=True)
class Tidy(_Action):
    """Use as few stacks as a fresh plan would, at the cost of moves."""


Action = (
    Add
    | Remove
    | Amend
    | Hold
    | Release
    | Pin
    | MarkLoaded
    | Block
    | Move
    | Swap
    | Replan
    | Tidy
    | Cancel
    | LoadedAt
    | Restow
    | Land
    | MarkTakenOff
)


def named_ids(action: Action) -> tuple[str, ...]:
    """Return the ids of the listed boxes that an action is about."""
    match action:
        case Hold(ids) | Release(ids) | Cancel(ids) | Pin(ids) | MarkLoaded(ids) | Restow(ids):
            return ids
        case MarkTakenOff(ids):
            return ids
        case Move(name) | LoadedAt(name):
            return (name,)
        case Swap(first, second):
            return first, second
        case Amend(boxes):
            return tuple(box.id for box in boxes)
    return ()


def landed_by(events: Iterable[Event]) -> set[str]:
    """Return the ids that a call's events, in order, have landed and not taken back."""
    landed: set[str] = set()
    for action in (action for event in events for action in event.actions):
        if isinstance(action, Land):
            landed.update(action.ids)
        elif isinstance(action, Restow | Move | LoadedAt):
            landed.difference_update(named_ids(action))
    return landed


def marked_off(actions: Iterable[Action], on: bool = True) -> set[str]:
    """Return the ids that actions mark as taken off, or else as still aboard."""
    return {name for a in actions if isinstance(a, MarkTakenOff) and a.on == on for name in a.ids}


def without_boxes(action: Action, gone: Collection[str]) -> Action | None:
    """Take some boxes out of a mark or a move. None if nothing of it is left."""
    if not any(name in gone for name in named_ids(action)):
        return action
    if isinstance(action, Pin | MarkLoaded | MarkTakenOff | Restow):
        ids = tuple(name for name in action.ids if name not in gone)
        return replace(action, ids=ids) if ids else None
    return None


class Fact(NamedTuple):
    """Where a box was once an event had taken effect."""

    id: str
    slot: Slot
    port: str  # the call that put it there
    state: FactState


@dataclass(frozen=True)
class Event:
    """Actions that take effect together. A port's n-th event starts its stage n."""

    port: str
    actions: tuple[Action, ...]
    method: Method | None = None  # overrides the voyage's method for this stage
    # Recorded when the event is first planned, and binding whenever it is planned again.
    facts: tuple[Fact, ...] | None = field(default=None, compare=False, repr=False)


class Progress(NamedTuple):
    """The record of the loading at the end of a stage. It is marked without making a stage."""

    port: str
    stage: int
    facts: tuple[Fact, ...]

    @property
    def event(self) -> Event:
        """The same as an event that reports lifts."""
        return Event(self.port, (MarkLoaded(()),), facts=self.facts)


def events_without(events: Iterable[Event], gone: Collection[str]) -> tuple[Event, ...]:
    """Take boxes that have left the voyage out of the events' marks and moves."""
    return tuple(
        replace(e, actions=tuple(filter(None, (without_boxes(a, gone) for a in e.actions))))
        for e in events
    )
