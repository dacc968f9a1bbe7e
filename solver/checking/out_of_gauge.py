"""Rules on cargo that needs the room above or beside its box."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from solver.checking.findings import Findings, box_at, stack_at
from solver.checking.stage import LEVEL_MM, StageToCheck
from solver.domain import Placement, StackId, Vessel
from solver.text import msg


def no_overstow(stage: StageToCheck) -> Findings:
    """Find the boxes that stand on one that must be on top."""
    for lower in stage.plan.placements:
        if not lower.box.tops_stack:
            continue
        above = (stage.occupied.get((key, lower.slot.tier + 2)) for key in lower.slot.stacks)
        for upper in dict.fromkeys(above):
            if upper and stage.chose(lower, upper):
                yield 1, msg("checking.no_overstow", box=box_at(upper), other=lower.box.id)


def overhang(stage: StageToCheck) -> Findings:
    """Find cargo that sticks out beyond the hold, into a stack, or into other such cargo."""
    vessel = stage.voyage.vessel
    reaching: dict[StackId, list[Placement]] = {}
    for placement in stage.plan.placements:
        if placement.box.overhang is None or not stage.stacks_of(placement.slot):
            continue
        box, clear_mm = box_at(placement), stage.bases[placement.box.id] + LEVEL_MM
        for key in dict.fromkeys(reached_stacks(vessel, placement)):
            if key is None or key not in vessel.stacks:
                if stage.chose(placement):
                    yield 1, msg("checking.overhang_outside", box=box)
                continue
            reaching.setdefault(key, []).append(placement)
            struck = [p for p in stage.stacks.get(key, ()) if _top_mm(stage, p) > clear_mm]
            high_floor = round(1000 * vessel.stacks[key].floor_m) > clear_mm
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


def _top_mm(stage: StageToCheck, placement: Placement) -> int:
    box = placement.box
    return stage.bases[box.id] + box.height_mm + box.over_height_mm
