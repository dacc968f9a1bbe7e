"""What the deck plan and the bay plan share: heading, key, and the look of a slot."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from solver.domain import Box, Placement, Plan, Slot, StackId, Vessel, by_stack, stack_weight_kg
from solver.text import Message, msg
from solver.writing.excel.sheet import ALERT, GREY, NAVY, NOTE, RED, Book, DepartureSheet, Style
from solver.writing.excel.wording import key_to_marks, marks
from solver.writing.port_labels import ink_on, tint
from solver.writing.stage_report import joined, out_of_limits_warning

AXIS: Style = {"align": "center", "font_size": 8, "font_color": GREY, "num_format": "00"}
CAPTION: Style = {"bold": True, "font_color": NAVY, "valign": "bottom", "align": "left"}
# Light enough for small black print on every port's colour, on a grey printer too.
_OWN_TINT = 0.45
_THROUGH_TINT = 0.85
_KEY_WIDTH = 140  # points, for one port in the key
_FREE: Style = {"border": 7, "border_color": "#A9B2B9"}  # a hairline yields to a box's frame
_BLOCKED: Style = _FREE | {"bg_color": "#404040", "font_color": "#FFFFFF", "align": "center"}


class Drawing(DepartureSheet):
    """A sheet that pictures one departure."""

    def __init__(self, book: Book, plan: Plan, kind: Message, widths: Sequence[float]) -> None:
        super().__init__(book, plan, kind, widths)
        self.vessel, self.names = book.voyage.vessel, book.names
        self.stacks = by_stack(plan.placements)
        self._cells = {(key, p.slot.tier): p for key, boxes in self.stacks.items() for p in boxes}
        self.lifts = {lift.box.id: lift for lift in book.lifts(plan) if not lift.off}
        self.restowed = {name for name, lift in self.lifts.items() if lift.restow}
        self.tiers = max(stack.tiers for stack in self.vessel.stacks.values())
        if over := out_of_limits_warning(book.voyage, plan):
            self.line(joined([over, plan.cause]), ALERT)

    def box_in(self, key: StackId, tier: int) -> Placement | None:
        """Return the box in this tier of a stack, if there is one."""
        return self._cells.get((key, tier))

    def weight_t(self, key: StackId) -> float | None:
        """Return the tonnes on a stack, or None if it is empty."""
        return stack_weight_kg(self.stacks[key]) / 1000 if key in self.stacks else None

    def look(self, box: Box, size: float) -> Style:
        """Return a box's style: bold if loaded here, else italic, which shows in grey too."""
        own = box.origin == self.plan.port or box.id in self.restowed
        colour = tint(self.colours[box.destination], _OWN_TINT if own else _THROUGH_TINT)
        frame = {"border": 5, "border_color": RED} if box.dangerous else {"border": 1}
        font = {"font_color": ink_on(colour), "font_size": size, "bold": own, "italic": not own}
        return {"bg_color": colour, "align": "center", **font, **frame}

    def vacant(self, row: int, column: int, key: StackId, tier: int, down: int = 1) -> None:
        """Draw a slot with no box: free, blocked, or blank where the ship has none."""
        stack = self.vessel.stacks.get(key)
        if Slot(*key, tier) in self.plan.blocked:
            self.put(row, column, "#", _BLOCKED, down=down)
        elif stack and tier <= 2 * stack.tiers:
            self.put(row, column, None, _FREE, down=down)

    def key(self, reading: Message) -> None:
        """Write each destination's colour and short name, and how to read the drawing."""
        counts = Counter(box.destination for box, _ in self.plan.placements)
        ports = [port for port in self.book.ports if counts[port]]
        span = max(1, round(_KEY_WIDTH / max(self.widths[1:])))
        columns = range(1, max(2, len(self.widths) - span + 1), span)
        for at, port in enumerate(ports):
            if at % len(columns) == 0:
                self.add_row(16)
            colour = tint(self.colours[port], _OWN_TINT)
            style = {"bg_color": colour, "font_color": ink_on(colour), "font_size": 9}
            style |= {"align": "center", "shrink": True, "border": 2, "border_color": "#FFFFFF"}
            name = port if self.names[port] == port else f"{self.names[port]} = {port}"
            text = msg("writing.key_port", port=name, count=counts[port])
            self.put(self.row - 1, columns[at % len(columns)], text, style, across=span)
        meanings = key_to_marks({m for box, _ in self.plan.placements for m in self._marks(box)})
        blocked = msg("writing.key_blocked") if self.plan.blocked else None
        self.line(
            msg("writing.key", reading=reading, marks=joined([*meanings, blocked]) or ""), NOTE
        )
        for statement in self.book.disclaimers([self.plan])[1:]:
            self.line(statement, NOTE | {"font_color": RED})

    def marks(self, box: Box) -> list[str]:
        """Return the letters that a box bears, such as DG, in the workbook's language."""
        return [self.book.text(msg(f"writing.mark_{name}")) for name in self._marks(box)]

    def _marks(self, box: Box) -> list[str]:
        return marks(box) + ["restow"] * (box.id in self.restowed)


def bay_groups(vessel: Vessel, most: int) -> list[list[int]]:
    """Deal the 20 ft bays, from the bow, into groups of at most `most` that part no pair."""
    groups: list[list[int]] = []
    for _, pair in groupby(vessel.bay_numbers, key=lambda bay: vessel.forty_bay(bay) or bay):
        bays = list(pair)
        if groups and len(groups[-1]) + len(bays) <= most:
            groups[-1] += bays
        else:
            groups.append(bays)
    return groups
