"""Rules on cargo that needs distance or room: dangerous goods, and boxes out of gauge."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from solver.checking.stage import LEVEL_MM, Findings, Stage, box_at, stack_at
from solver.domain import Placement, StackId, Vessel
from solver.domain.segregation import segregation_level
from solver.text import Message, msg

_LENGTHS_M, _WIDTH_M = {20: 6.058, 40: 12.192, 45: 13.716}, 2.438
_SPACE_ALONG_M, _SPACE_ACROSS_M, _FAR_APART_M = 6.0, 2.4, 24.0


class _Apart(NamedTuple):
    """What lies between two boxes."""

    along_m: float
    across_m: float
    bulkheads: int


def segregation(stage: Stage) -> Findings:
    if stage.voyage.settings.segregation == "none" or stage.sailed:
        return
    classed = [p for p in stage.plan.placements if p.box.hazard_classes and p.slot.bay > 0]
    for first, second in combinations(classed, 2):
        if not stage.chose(first, second):
            continue
        if needed := _unmet_segregation(stage.voyage.vessel, first, second):
            yield (
                1,
                msg(
                    "checking.segregation",
                    box=box_at(first),
                    classes=" + ".join(first.box.hazard_classes),
                    other=box_at(second),
                    other_classes=" + ".join(second.box.hazard_classes),
                    needed=needed,
                ),
            )


def _unmet_segregation(vessel: Vessel, first: Placement, second: Placement) -> Message | None:
    """Say what two boxes need between them, if they lack it (IMDG 7.4.3.3, hatchless ships)."""
    if not (level := segregation_level(first.box, second.box)):
        return None
    apart, open_units = _apart(vessel, first, second), first.box.open_unit + second.box.open_unit
    along = apart.along_m >= _SPACE_ALONG_M
    match level, open_units:
        case 1, 0:
            return None
        case 1, 1:
            upper = max(first, second, key=lambda placement: placement.slot.tier)
            met = upper.box.open_unit or set(first.slot.stacks).isdisjoint(second.slot.stacks)
            needed = msg("checking.need_open_above")
        case (1, 2) | (2, 0):
            met, needed = along or apart.across_m >= _SPACE_ACROSS_M, msg("checking.need_space")
        case 2, 1:
            met = along or apart.across_m >= 2 * _SPACE_ACROSS_M
            needed = msg("checking.need_wide_space")
        case (2, 2) | (3, 0) | (3, 1):
            met, needed = apart.bulkheads >= 1, msg("checking.need_bulkhead")
        case 4, 0:
            met = apart.bulkheads >= 1 and apart.along_m >= _FAR_APART_M
            needed = msg("checking.need_bulkhead_and_distance")
        case _:
            met, needed = apart.bulkheads >= 2, msg("checking.need_two_bulkheads")
    return None if met else needed


def _apart(vessel: Vessel, first: Placement, second: Placement) -> _Apart:
    a, b = first.slot, second.slot
    halves = (_LENGTHS_M[first.box.length_ft] + _LENGTHS_M[second.box.length_ft]) / 2
    holds = [sum(hold.last_bay < slot.bay for hold in vessel.holds) for slot in (a, b)]
    return _Apart(
        round(abs(vessel.bay_x(a.bay) - vessel.bay_x(b.bay)) - halves, 9),
        round(abs(vessel.row_y(a.row) - vessel.row_y(b.row)) - _WIDTH_M, 9),
        abs(holds[0] - holds[1]),
    )


def dangerous_position(stage: Stage) -> Findings:
    for placement in stage.plan.placements:
        if not (placement.box.dangerous and stage.chose(placement)):
            continue
        if not all(stack.allows_dangerous for stack in stage.under(placement.slot)):
            yield 1, msg("checking.dangerous_position", box=box_at(placement))


def no_overstow(stage: Stage) -> Findings:
    for lower in stage.plan.placements:
        if not lower.box.tops_stack:
            continue
        above = (stage.cells.get((key, lower.slot.tier + 2)) for key in lower.slot.stacks)
        for upper in dict.fromkeys(above):
            if upper and stage.chose(lower, upper):
                yield 1, msg("checking.no_overstow", box=box_at(upper), other=lower.box.id)


def overhang(stage: Stage) -> Findings:
    """Cargo that is too wide or too long takes the space above the neighbouring stack."""
    vessel = stage.voyage.vessel
    reaching: dict[StackId, list[Placement]] = {}
    for placement in stage.plan.placements:
        if placement.box.overhang is None or not stage.under(placement.slot):
            continue
        box, clear = box_at(placement), stage.bases[placement.box.id] + LEVEL_MM
        for key in dict.fromkeys(reached_stacks(vessel, placement)):
            if key is None or key not in vessel.stacks:
                if stage.chose(placement):
                    yield 1, msg("checking.overhang_outside", box=box)
                continue
            reaching.setdefault(key, []).append(placement)
            struck = [p for p in stage.stacks.get(key, ()) if _top_mm(stage, p) > clear]
            high_floor = round(1000 * vessel.stacks[key].floor_m) > clear
            if (struck or high_floor) and stage.chose(placement, *struck):
                yield 1, msg("checking.overhang_strikes", box=box, stack=stack_at(key))
    sharing = (pair for boxes in reaching.values() for pair in combinations(boxes, 2))
    for pair in dict.fromkeys(sharing):
        overlap = min(_top_mm(stage, p) for p in pair) - max(stage.bases[p.box.id] for p in pair)
        if overlap > 0 and stage.chose(*pair):
            yield 1, msg("checking.overhangs_meet", box=box_at(pair[0]), other=box_at(pair[1]))


def reached_stacks(vessel: Vessel, placement: Placement) -> Iterator[StackId | None]:
    """List the stacks that a box's cargo reaches into. None is beyond its hold's walls."""
    if (excess := placement.box.overhang) is None:
        return
    slot, rows = placement.slot, vessel.row_numbers
    bays, at = [bay for bay, _ in slot.stacks], rows.index(slot.row)
    for cm, beside in ((excess.left_cm, at - 1), (excess.right_cm, at + 1)):
        if cm > 0:
            yield from ((bay, rows[beside]) if 0 <= beside < len(rows) else None for bay in bays)
    bulkheads = {hold.last_bay for hold in vessel.holds}  # each stands aft of that bay
    if excess.front_cm > 0:
        yield None if bays[0] - 2 in bulkheads else (bays[0] - 2, slot.row)
    if excess.back_cm > 0:
        yield None if bays[-1] in bulkheads else (bays[-1] + 2, slot.row)


def _top_mm(stage: Stage, placement: Placement) -> int:
    box = placement.box
    return stage.bases[box.id] + box.height_mm + box.over_height_mm
