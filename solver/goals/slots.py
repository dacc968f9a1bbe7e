"""Keep the slots that the last plan gave, here and at later ports."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from solver.mip import ones
from solver.problem import Figure, GoalTerm, Kind, Prices, Stage, Stowed, Variables


class SlotChanges(GoalTerm):
    """Counts today's boxes that lose their slot, for another or for none; prices every port's."""

    figure = "reslotted"

    def __init__(self, stage: Stage, prices: Prices) -> None:
        super().__init__(stage, prices)
        self.change, self.removal = prices.of_slot_changes(stage)

    def of_box(self, box: Stowed) -> float:
        port = box.kind.start
        price = -self.prices.waiting * self.removal[port] - box.keeps_slot * self.change[port]
        for under in box.below:
            if under and not under.kind.kg:  # some box must fill the gap, or drop into it
                price += self.removal[port] / under.kind.teu
        return price

    def count(self, boxes: Sequence[Stowed]) -> int:
        return _slots_lost(self.stage.kinds[0], boxes)

    def rows(self, model: Variables) -> Figure:
        variables: dict[Kind, list[int]] = {}
        for own in model.stays.values():
            for v, (kind, _) in own.items():
                variables.setdefault(kind, []).append(v)
        piles = (model.stowage.piles[cell] for cell in model.around.cells)
        now = Counter(box.kind for pile in piles for box in pile.loose if box.keeps_slot)
        return _kept(model, variables, now)


class LaterSlotChanges(GoalTerm):
    """Counts later ports' boxes that lose the slot meant for them."""

    figure = "disturbed"

    def count(self, boxes: Sequence[Stowed]) -> int:
        return _slots_lost((kind for kinds in self.stage.kinds[1:] for kind in kinds), boxes)

    def rows(self, model: Variables) -> Figure:
        return _kept_in_spot(model, today=False)


class BoxesMoved(GoalTerm):
    """Counts today's boxes that change their stack."""

    figure = "moved"

    def applies(self) -> bool:
        return self.rate > 0

    def of_box(self, box: Stowed) -> float:
        return -self.rate if not box.kind.start and box.spot in box.kind.last_levels else 0.0

    def count(self, boxes: Sequence[Stowed]) -> int:
        now, moved = Counter([(box.kind, box.spot) for box in boxes if not box.kind.start]), 0
        for kind in self.stage.kinds[0]:
            stay = [min(len(levels), now[kind, spot]) for spot, levels in kind.last_levels.items()]
            moved += max(0, kind.slots_to_keep - sum(stay))
        return moved

    def rows(self, model: Variables) -> Figure:
        return _kept_in_spot(model, today=True)


def _slots_lost(kinds: Iterable[Kind], boxes: Sequence[Stowed]) -> int:
    kept = Counter([box.kind for box in boxes if box.keeps_slot])
    return sum([max(0, kind.slots_to_keep - kept.get(kind, 0)) for kind in kinds])


def _kept(model: Variables, variables: dict[Kind, list[int]], now: Counter[Kind]) -> Figure:
    """Count boxes that stay, below 0, but not beyond those that should still sail."""
    for kind, own in variables.items():
        if kind.leaving:
            model.program.add("slots_to_keep", ones(own), high=kind.slots_to_keep)
    terms = {v: -1.0 for own in variables.values() for v in own}
    return Figure(terms, -sum(min(now[kind], kind.slots_to_keep) for kind in variables))


def _kept_in_spot(model: Variables, today: bool) -> Figure:
    variables: dict[Kind, list[int]] = {}
    now: Counter[Kind] = Counter()
    for (spot, kind), v in model.x.items():
        if today == (kind.start == 0) and (was := len(kind.last_levels.get(spot, ()))):
            if model.program.upper[v] > was or kind.leaving:
                v, boxes = model.program.variable(was), v
                model.program.add("boxes_moved", {boxes: 1, v: -1}, 0)
            variables.setdefault(kind, []).append(v)
            now[kind] += min(was, model.now[spot, kind])
    return _kept(model, variables, now)
