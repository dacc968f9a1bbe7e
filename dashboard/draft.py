"""A change as the planner types it, and the event that it stands for."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from dashboard.amendments import awaits_release, combined, releasing
from dashboard.reversals import Reversal, reversing
from solver.domain import (
    CLASS_WEIGHTS_KG,
    Action,
    Add,
    Amend,
    Box,
    Event,
    Hold,
    Method,
    Plan,
    Release,
    Remove,
    Voyage,
    fresh_ids,
    named_ids,
)
from solver.reading import Mention, find_boxes, parse_container_numbers
from solver.reading.values.containers import id_key
from solver.reading.values.words import patterns, plain
from solver.text import Message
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
    lists: dict[str, str] = field(default_factory=lambda: {"hold": "", "release": ""})
    # Ticks by list and id. They overrule what the pasted text says.
    ticks: dict[tuple[str, str], bool] = field(default_factory=dict)
    counts: list[CountLine] = field(default_factory=list)
    boxes: list[BoxLine] = field(default_factory=list)
    # Actions that no form holds, by where they came from: "kept", "drawn", or a file.
    given: dict[str, list[Action]] = field(default_factory=dict)
    reversals: list[Reversal] = field(default_factory=list)  # of the revised list
    later: dict[str, tuple[Event, ...]] = field(default_factory=dict)  # by file, as in `given`
    warned_of: tuple[str, ...] = ()  # pasted numbers that the planner knows to be left out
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
                draft.lists[name] = "\n".join([*draft.lists[name].splitlines(), *action.ids])
            elif line := _count_line(action):
                draft.counts.append(line)
            elif isinstance(action, Add) and len(action.boxes) <= 8 and _numbered(action.boxes):
                draft.boxes += [BoxLine(box, box.id) for box in action.boxes]
            else:
                draft.given.setdefault("kept", []).append(action)
        return draft

    def mentions(self, name: str, base: Plan) -> list[tuple[str, Mention]]:
        """Find the boxes in a list's text, each with the list that the text asks for."""
        if not (text := self.lists[name]):
            return []
        boxes = (*base.booked, *base.held, *(box for box, _ in (*base.placements, *base.forecast)))
        found = find_boxes(text, {box.id for box in boxes})
        if name != "loaded" and (any(each.action for each in found) or _calls_fine(text)):
            # The message says nothing of these boxes, or that they are fine: the planner decides.
            found = tuple(each if each.action else replace(each, exact=False) for each in found)
        wishes = (each.action if each.action in self.lists else name for each in found)
        return [(wish, _for_list(wish, each)) for wish, each in zip(wishes, found, strict=True)]

    def ids(self, name: str, base: Plan) -> tuple[str, ...]:
        """Return a list's boxes: those pasted beyond doubt, and those ticked."""
        found = (entry for source in self.lists for entry in self.mentions(source, base))
        chosen = {each.ids[0]: True for wish, each in found if wish == name and is_sure(each)}
        chosen |= {id: on for (wish, id), on in self.ticks.items() if wish == name}
        offered = {box.id for box in candidates(name, base)}
        return tuple(id for id, on in chosen.items() if on and id in offered)

    def left_out(self, base: Plan) -> tuple[str, ...]:
        """Return the pasted numbers that lead to nothing, unless the box is as they ask already."""
        covered = {name: set(self.ids(name, base)) for name in self.lists}
        covered["hold"] |= {box.id for box in base.held}
        covered["release"] |= {box.id for box in base.booked if not awaits_release(box)}
        added = {id_key(id) for line in self.boxes for id in parse_container_numbers(line.numbers)}
        return tuple(
            each.text
            for source in self.lists
            for wish, each in self.mentions(source, base)
            if id_key(each.text) not in added
            and not any(id in covered[wish] or (wish, id) in self.ticks for id in each.ids)
        )

    def typed(self, voyage: Voyage, base: Plan) -> list[Action]:
        """The actions in the forms. `voyage` is without the event that is being edited."""
        actions: list[Action] = []
        if held := self.ids("hold", base):
            actions.append(Hold(held))
        if released := self.ids("release", base):
            # An amendment replaces a whole box, so it must start from any that comes before it.
            amended = (box for a in self._given() if isinstance(a, Amend) for box in a.boxes)
            boxes = listed(base) | {box.id: box for box in amended}
            actions += releasing([boxes[id] for id in released], base)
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

    def further(self, voyage: Voyage) -> tuple[Event, ...]:
        """Return what the files change at later calls. None undoes an earlier file's correction."""
        plans, events = {plan.port: plan for plan in voyage.departures}, list[Event]()
        for own in self.later.values():
            earlier = tuple(events)
            for event in own:
                first = [a for other in earlier if other.port == event.port for a in other.actions]
                if first and event.port in plans:
                    actions = combined((*first, *event.actions), plans[event.port])
                    event = replace(event, actions=tuple(actions[len(first) :]))
                events.append(event)
        return tuple(events)

    @property
    def refused(self) -> list[Message]:
        """What must be corrected before the draft can become an event."""
        return [refusal for line in self.boxes if line.numbers.strip() for refusal in line.refused]

    def event(self, voyage: Voyage, base: Plan) -> Event:
        actions = combined((*self._given(), *self.typed(voyage, base)), base)
        return Event(self.port, tuple(actions), self.method)

    def _given(self) -> list[Action]:
        given = [action for actions in self.given.values() for action in actions]
        return reversing(self.reversals) + given


def candidates(name: str, base: Plan) -> tuple[Box, ...]:
    """Return the boxes that the list "hold", "release" or "loaded" can take."""
    if name == "loaded":
        return tuple(box for box, _ in base.stowed if box.id not in base.loaded)
    if name == "release":
        return (*base.held, *filter(awaits_release, base.booked))
    return base.booked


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


def is_sure(mention: Mention) -> bool:
    return mention.exact and len(mention.ids) == 1


def _for_list(wish: str, mention: Mention) -> Mention:
    """Make a release wait for a tick unless it is plain, and all but a hold after a correction."""
    waits = mention.doubtful if wish == "release" else mention.corrected and wish != "hold"
    return replace(mention, exact=False) if waits else mention


def _calls_fine(text: str) -> bool:
    return bool(patterns("message")["fine"].search(plain(text)))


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
