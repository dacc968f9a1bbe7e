"""A change as the planner types it, and the event that it stands for."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from dashboard.amendments import combined, releasing
from dashboard.picks import IGNORE, LAND, Picks
from dashboard.reversals import Reversal, reversing
from solver.domain import (
    CLASS_WEIGHTS_KG,
    Action,
    Add,
    Amend,
    Box,
    Event,
    Hold,
    Land,
    Method,
    Plan,
    Release,
    Remove,
    Voyage,
    fresh_ids,
    named_ids,
)
from solver.reading import parse_container_numbers
from solver.text import Message, msg
from solver.writing.releases import listed


def _token() -> str:
    return secrets.token_hex(4)


@dataclass
class CountLine:
    """So many boxes more or fewer. None matches any box, which only a removal can mean."""

    destination: str
    adding: bool = False
    count: int = 0
    weight_class: str | None = None
    length_ft: int | None = None
    key: str = field(default_factory=_token, compare=False)

    def action(self, port: str, ids: Iterator[str]) -> Action:
        if not self.adding:
            return Remove(self.destination, self.count, self.weight_class, None, self.length_ft)
        weight = CLASS_WEIGHTS_KG[self.weight_class or "heavy"]
        box = Box("", port, self.destination, weight, self.length_ft or 20, numbered=False)
        return Add(tuple(replace(box, id=next(ids)) for _ in range(self.count)))


@dataclass
class BoxLine:
    """New boxes by number, all with the same details."""

    details: Box
    numbers: str = ""
    refused: list[Message] = field(default_factory=list)  # fields that `details` can't follow
    key: str = field(default_factory=_token, compare=False)


@dataclass
class Draft:
    """Lives in the tab, not in the widgets, so a refusal or a closed dialog loses nothing."""

    port: str
    picks: Picks = field(default_factory=lambda: Picks({"hold": "", "release": ""}))
    counts: list[CountLine] = field(default_factory=list)
    boxes: list[BoxLine] = field(default_factory=list)
    # Actions that no form holds, by where they came from: "kept", "drawn", or a file.
    given: dict[str, list[Action]] = field(default_factory=dict)
    reversals: list[Reversal] = field(default_factory=list)  # of the revised list
    later: dict[str, tuple[Event, ...]] = field(default_factory=dict)  # by file, as in `given`
    method: Method | None = None
    key: str = field(default_factory=_token)

    @classmethod
    def of(cls, event: Event) -> Draft:
        """An event opened for editing."""
        draft = cls(event.port, method=event.method)
        added = {box.id for a in event.actions if isinstance(a, Add) for box in a.boxes}
        for action in event.actions:
            if added.intersection(name for each in event.actions for name in named_ids(each)):
                draft.given.setdefault("kept", []).append(action)  # their order matters
            elif isinstance(action, Hold | Release):
                name = "hold" if isinstance(action, Hold) else "release"
                texts = draft.picks.texts
                texts[name] = "\n".join([*texts[name].splitlines(), *action.ids])
            elif line := _count_line(action):
                draft.counts.append(line)
            elif isinstance(action, Add) and len(action.boxes) <= 8 and _numbered(action.boxes):
                draft.boxes += [BoxLine(box, box.id) for box in action.boxes]
            else:
                draft.given.setdefault("kept", []).append(action)
        return draft

    def typed(self, voyage: Voyage, base: Plan) -> list[Action]:
        """The actions in the forms. `voyage` is without the event that is being edited."""
        actions = self._picked(voyage, base, base)
        if landed := self.picks.ids(LAND, voyage, base):
            actions.append(Land(landed))
        added = [
            replace(line.details, id=id)
            for line in self.boxes
            if not line.refused
            for id in parse_container_numbers(line.numbers)
        ]
        if added:
            actions.append(Add(tuple(added)))
        given = (box.id for a in self._given() if isinstance(a, Add) for box in a.boxes)
        ids = fresh_ids(voyage.box_ids.union(given))
        return actions + [line.action(self.port, ids) for line in self.counts if line.count]

    def _picked(self, voyage: Voyage, base: Plan, at: Plan) -> list[Action]:
        """Return the holds and releases that were picked for a call."""
        held, released = (self.picks.ids(name, voyage, base, at) for name in ("hold", "release"))
        filed, boxes = self._filed(), listed(at)
        holds = tuple(id for id in held if id not in filed)
        freed = releasing([boxes[id] for id in released if id not in filed], at)
        return [Hold(holds), *freed] if holds else freed

    def _filed(self) -> dict[str, str]:
        """Return "hold" or "release" for each box that a file or a drawn inspection names."""
        later = (a for events in self.later.values() for event in events for a in event.actions)
        return {
            id: "hold" if isinstance(action, Hold) else "release"
            for action in (*self._given(), *later)
            if isinstance(action, Hold | Release)
            for id in action.ids
        }

    def further(self, voyage: Voyage, base: Plan) -> tuple[Event, ...]:
        """Return what the draft changes at later calls. None undoes an earlier correction."""
        plans, events = {plan.port: plan for plan in voyage.departures}, list[Event]()
        later = (plans[p] for p in voyage.ports[voyage.ports.index(self.port) + 1 :] if p in plans)
        picked = (Event(at.port, tuple(self._picked(voyage, base, at))) for at in later)
        for own in (*self.later.values(), [event for event in picked if event.actions]):
            earlier = tuple(events)
            for event in own:
                first = [a for other in earlier if other.port == event.port for a in other.actions]
                if first and event.port in plans:
                    actions = combined((*first, *event.actions), plans[event.port])
                    event = replace(event, actions=tuple(actions[len(first) :]))
                events.append(event)
        return tuple(events)

    def refused(self, voyage: Voyage, base: Plan) -> list[Message]:
        """What must be corrected before the draft can become an event."""
        typed = [why for line in self.boxes if line.numbers.strip() for why in line.refused]
        choices = self.picks.choices(voyage, base)
        both = [
            id for id, way in self._filed().items() if choices.get(id, way) not in (way, IGNORE)
        ]
        return typed + [msg("screen_pick.both_ways", box=id) for id in both]

    def event(self, voyage: Voyage, base: Plan) -> Event:
        actions = combined((*self._given(), *self.typed(voyage, base)), base)
        return Event(self.port, tuple(actions), self.method)

    def _given(self) -> list[Action]:
        given = [action for actions in self.given.values() for action in actions]
        return reversing(self.reversals) + given


def as_lines(actions: Iterable[Action]) -> list[list[Action]]:
    """Group a file's actions as they are shown: a release goes with its boxes' new status."""
    lines: list[list[Action]] = []
    for action in actions:
        match lines[-1:], action:
            case [[Amend(boxes)]], Release(ids) if any(box.id in ids for box in boxes):
                lines[-1].append(action)
            case _:
                lines.append([action])
    return lines


def _numbered(boxes: Iterable[Box]) -> bool:
    return all(box.numbered for box in boxes)


def _count_line(action: Action) -> CountLine | None:
    """The line that gives this action again, if there is one."""
    if isinstance(action, Remove) and action.weight_kg is None:
        return CountLine(
            action.destination, False, action.count, action.weight_class, action.length_ft
        )
    if isinstance(action, Add) and action.boxes:
        box = action.boxes[0]
        line = CountLine(box.destination, True, len(action.boxes), box.weight_class, box.length_ft)
        if line.action(box.origin, (each.id for each in action.boxes)) == action:
            return line
    return None
