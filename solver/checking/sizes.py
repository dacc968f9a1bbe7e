"""Rules on boxes of other sizes than the slots: 45 ft, 30 ft, and wider than 8 ft.

Plans of edition 2 or less were made without these rules, and are spared them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from solver.checking.findings import Findings, box_at, stack_at
from solver.checking.stage import LEVEL_MM, StageToCheck
from solver.domain import Placement, StackId, Vessel
from solver.domain.box import LENGTHS_M
from solver.text import msg


def forty_five_room(stage: StageToCheck) -> Findings:
    """Find the boxes that a 45's ends run into, or keep the crane from. The size is in metres."""
    vessel = stage.voyage.vessel
    longest = [p for p in _judged(stage) if p.box.length_ft == 45 and not _left_astride(stage, p)]
    struck = set()
    for long in longest:
        clear_mm = stage.bases[long.box.id] + LEVEL_MM
        ends = list(end_stacks(vessel, long))
        for key in ends if stage.chose(long) else ():
            if round(1000 * vessel.stacks[key].floor_m) > clear_mm:
                yield 1, msg("sizes.end_hits_floor", box=box_at(long), stack=stack_at(key))
        reached = (other for key in ends for other in stage.stacks.get(key, ()))
        for other in (other for other in reached if stage.chose(long, other)):
            box, pair = other.box, {"box": box_at(long), "other": box_at(other)}
            overlap = _overlap_m(vessel, long, other)
            if stage.bases[box.id] + box.height_mm + box.over_height_mm <= clear_mm:
                if _is_covered(stage, long, other):
                    yield 1, msg("sizes.end_covers", **pair)
            elif (both := frozenset((long.box.id, box.id))) not in struck:
                struck.add(both)
                yield overlap, msg("sizes.end_strikes", overlap=overlap, **pair)
    for first, second in combinations(longest, 2):
        a, b, both = first.slot, second.slot, frozenset((first.box.id, second.box.id))
        if a.row == b.row and a.bay != b.bay and both not in struck and stage.chose(first, second):
            pair = {"box": box_at(first), "other": box_at(second)}
            if (overlap := _overlap_m(vessel, first, second)) > 0:
                yield overlap, msg("sizes.end_strikes", overlap=overlap, **pair)


def end_stacks(vessel: Vessel, placement: Placement) -> Iterator[StackId]:
    """List the stacks ahead and astern that a 45 ft box reaches into, by the bays' spacing."""
    box, slot = placement
    for bay in (slot.bay - 3, slot.bay + 3) if box.length_ft == 45 else ():
        if (bay, slot.row) in vessel.stacks:
            apart = abs(vessel.bay_x(bay) - vessel.bay_x(slot.bay))
            if round((LENGTHS_M[45] + LENGTHS_M[20]) / 2 - apart, 2) > 0:
                yield bay, slot.row


def _is_covered(stage: StageToCheck, long: Placement, under: Placement) -> bool:
    """Say whether a box must go in or come out while the 45 is over it."""
    name, before = long.box.id, stage.before
    aboard = name in stage.through or bool(before and name in before.loaded)
    if aboard and name in stage.given and not (before and under in before.placements):
        return True
    # With restows, the 45 may be lifted before its port.
    lifted = stage.voyage.settings.restows or stage.sailed
    return not lifted and stage.discharge_call(under) < stage.discharge_call(long)


def thirty_with_thirties(stage: StageToCheck) -> Findings:
    """Find a 30 ft box on another length, or another length on a 30: their castings don't meet."""
    for upper in _judged(stage):
        for lower in dict.fromkeys(filter(None, stage.beneath(upper.slot))):
            mixed = (upper.box.length_ft == 30) != (lower.box.length_ft == 30)
            if mixed and stage.chose(upper, lower):
                yield 1, msg("sizes.thirty", box=box_at(upper), other=box_at(lower))


def wide_abreast(stage: StageToCheck) -> Findings:
    """Find the wide boxes that the rows' spacing or the hold's sides have no room for."""
    vessel, placements = stage.voyage.vessel, _judged(stage)
    if not (hull := vessel.hull):
        return
    seen = set()
    for wide in (p for p in placements if p.box.wide):
        seen.add(wide.box.id)
        y, half = vessel.row_y(wide.slot.row), wide.box.width_mm / 2000
        beyond = round(abs(y) + half - hull.hold_width_m / 2, 4) if hull.hold_width_m else 0
        if beyond > 0 and stage.chose(wide):
            yield beyond, msg("sizes.hits_side", box=box_at(wide), mm=round(1000 * beyond))
        for other in placements:
            if other.slot.row == wide.slot.row or other.box.id in seen:
                continue
            apart = abs(vessel.row_y(other.slot.row) - y)
            short = round(half + other.box.width_mm / 2000 - apart, 4)
            if short > 0 and _abreast(stage, wide, other) and stage.chose(wide, other):
                pair = {"box": box_at(wide), "other": box_at(other)}
                yield short, msg("sizes.abreast", mm=round(1000 * short), **pair)


def _abreast(stage: StageToCheck, first: Placement, second: Placement) -> bool:
    if _left_astride(stage, first) or _left_astride(stage, second):
        bays = ({bay for bay, _ in placement.slot.stacks} for placement in (first, second))
        return bool(set.intersection(*bays))
    return _overlap_m(stage.voyage.vessel, first, second) > 0


def _judged(stage: StageToCheck) -> list[Placement]:
    if stage.plan.edition < 3:
        return []
    return [p for p in stage.plan.placements if len(stage.stacks_of(p.slot)) == p.box.teu]


def _left_astride(stage: StageToCheck, placement: Placement) -> bool:
    """Say whether a long box is a fact across two bays that don't pair. Its ends get a warning."""
    box, slot = placement
    return (
        box.id in stage.given
        and box.teu == 2
        and stage.voyage.vessel.forty_bay(slot.bay) != slot.bay
    )


def _overlap_m(vessel: Vessel, first: Placement, second: Placement) -> float:
    """Return how far two boxes overlap lengthwise, to the centimetre."""
    apart = abs(vessel.bay_x(first.slot.bay) - vessel.bay_x(second.slot.bay))
    return round((first.box.taken_m + second.box.taken_m) / 2 - apart, 2)
