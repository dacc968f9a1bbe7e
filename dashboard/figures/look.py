"""Colours and words that all figures share. They suit a light page and a dark one alike."""

from __future__ import annotations

from collections.abc import Iterable

from dashboard.escaping import for_plotly
from dashboard.phrases import MARKS
from solver.domain import Box, Plan, Voyage
from solver.domain.box import LENGTHS_M
from solver.text import Message
from solver.writing import ink_on, port_colours, short_names

# The style sheet swaps this very value for the page's text colour, so a figure follows a change
# of theme without being drawn again.
INK = "rgb(27, 39, 49)"
SOFT = "#7b8791"
CLEAR = "rgba(0,0,0,0)"
GROUND = "rgba(128,145,160,0.14)"
LINE = "rgba(128,145,160,0.6)"
ACCENT = "#2b8cab"
BAND = "rgba(46,160,110,0.3)"
WATER = "rgba(43,140,171,0.16)"
ALARM = "#e0483a"
FOCUS = "#e6198c"


def awaits_loading(box: Box, plan: Plan) -> bool:
    """Say whether the loading has begun, and has yet to reach this box."""
    stowed_here = box.origin == plan.port or box.id in plan.rehandled
    return bool(plan.loaded) and stowed_here and box.id not in plan.loaded


def true_length(box: Box) -> float:
    """Return a box's length as a share of its position's: a 30 falls short, and a 45 sticks out."""
    return LENGTHS_M[box.length_ft] / LENGTHS_M[20 * box.teu]


class Look:
    """How one voyage is drawn in one language."""

    def __init__(self, ports: tuple[str, ...] = (), language: str = "en") -> None:
        self.language = language
        self.colours = port_colours(ports)
        self.names = short_names(ports)

    @classmethod
    def of(cls, voyage: Voyage, language: str) -> Look:
        """Cover the calls, and the ports beyond them that cargo aboard is bound for."""
        beyond = (box.destination for box, _ in voyage.arrival)
        return cls(tuple(dict.fromkeys((*voyage.ports, *beyond))), language)

    def say(self, message: Message) -> str:
        return for_plotly(message.text(self.language))

    def name(self, port: str) -> str:
        return for_plotly(self.names[port])

    def letters(self, marks: Iterable[str]) -> str:
        present = set(marks)
        signs = [self.say(letter) for name, (letter, _) in MARKS.items() if name in present]
        # Chinese signs side by side would read as a word.
        return ("" if all(sign.isascii() for sign in signs) else "·").join(signs)

    def paint(self, box: Box, plan: Plan) -> tuple[str, str]:
        """A box's fill and the colour of text on it. Through cargo is muted."""
        colour = self.colours[box.destination]
        if awaits_loading(box, plan):
            return CLEAR, INK
        if box.origin == plan.port or box.id in plan.rehandled:
            return colour, ink_on(colour)
        red, green, blue = bytes.fromhex(colour[1:])
        return f"rgba({red},{green},{blue},0.3)", INK
