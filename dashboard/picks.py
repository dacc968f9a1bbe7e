"""The boxes that a planner picks by number, from pasted messages or a table, and what for.

Each number that a message names has a choice. It starts as the tab says where the message has no
word against that, and is otherwise open until the planner makes it.
"""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from dashboard.amendments import awaits_release
from solver.domain import Box, Plan, Voyage
from solver.reading.cargo.pasted import Mention, PastedMessage, read_message
from solver.reading.values.containers import id_key

IGNORE, LAND = "ignore", "land"
_read = lru_cache(maxsize=16)(read_message)


class Number(NamedTuple):
    """A box that a message names or may mean, or a number that is no box's."""

    id: str
    mention: Mention
    plan: Plan | None  # of the call whose list has the box, if a tab's action can change it there
    through: bool  # it is aboard from a call that has sailed, so to hold it is to land it


@dataclass
class Picks:
    """The text of each tab, by the tab's action: "hold", "release" or "loaded"."""

    texts: dict[str, str]
    chosen: dict[str, str] = field(default_factory=dict)  # the planner's own choices, by id
    key: str = field(default_factory=lambda: secrets.token_hex(4))

    def message(self, tab: str, voyage: Voyage) -> PastedMessage:
        return _read(self.texts[tab], voyage.box_ids)

    def write(self, tab: str, text: str, voyage: Voyage) -> None:
        """Take a tab's new text. A choice that was made on reading the old one is forgotten."""
        if text != self.texts[tab]:
            for each in self.texts[tab], text:
                for *_, mention in _read(each, voyage.box_ids).found:
                    for id in named_by(mention):
                        self.chosen.pop(id, None)
            self.texts[tab] = text

    def numbers(self, tab: str, voyage: Voyage, base: Plan) -> dict[str, Number]:
        """Return the numbers of a tab's message by id, each as it was written best."""
        later = voyage.ports[voyage.ports.index(base.port) + 1 :]
        plans = [base, *(p for p in voyage.departures if p.port in later and tab != "loaded")]
        homes = {box.id: plan for plan in plans for box in _listed(tab, plan)}
        may_land = tab != "loaded" and voyage.settings.rules != "paper"
        open_calls = voyage.ports[voyage.sailed :]
        through = {box.id for box, _ in base.placements if box.origin not in open_calls}
        numbers: dict[str, Number] = {}
        for *_, mention in self.message(tab, voyage).found:
            for id in named_by(mention):
                if id not in numbers or mention.exact:
                    numbers[id] = Number(id, mention, homes.get(id), may_land and id in through)
        return numbers

    def choices(self, voyage: Voyage, base: Plan) -> dict[str, str | None]:
        """Return the choice for each box or number, or None where it is still open."""
        starts: dict[str, str | None] = {}
        for tab in self.texts:
            plain = self.message(tab, voyage).wording.against[tab] is None
            for id, mention, plan, _ in self.numbers(tab, voyage, base).values():
                sure = plain and plan and mention.exact and id not in starts
                starts[id] = tab if sure else None
        return starts | self.chosen

    def undecided(self, voyage: Voyage, base: Plan) -> list[Number]:
        """Return the numbers that still need a choice."""
        choices = self.choices(voyage, base)
        numbers = {n.id: n for tab in self.texts for n in self.numbers(tab, voyage, base).values()}
        return [number for id, number in numbers.items() if choices[id] is None]

    def ids(
        self, action: str, voyage: Voyage, base: Plan, at: Plan | None = None
    ) -> tuple[str, ...]:
        """Return the boxes that an action changes at the call of `base`, or at a later one."""
        offered = {box.id for box in candidates(action, at or base)}
        choices = self.choices(voyage, base).items()
        return tuple(id for id, choice in choices if choice == action and id in offered)


def named_by(mention: Mention) -> tuple[str, ...]:
    """Return the ids that a mention's choices are kept under."""
    return mention.ids or (id_key(mention.text),)


def candidates(action: str, plan: Plan) -> tuple[Box, ...]:
    """Return the boxes of a call that an action would change."""
    if action == "loaded":
        return tuple(box for box, _ in plan.stowed if box.id not in plan.loaded)
    if action == LAND:
        return tuple(box for box, _ in plan.placements if box.origin != plan.port)
    if action == "release":
        return (*plan.held, *filter(awaits_release, plan.booked))
    return plan.booked


def _listed(tab: str, plan: Plan) -> tuple[Box, ...]:
    if tab == "loaded":
        return tuple(box for box, _ in plan.stowed)
    return (*plan.booked, *plan.held)
