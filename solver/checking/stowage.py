"""Rules on where a box may stand."""

from __future__ import annotations

from itertools import pairwise

from solver.checking.findings import Findings, box_at, stack_at
from solver.checking.stage import LEVEL_MM, StageToCheck
from solver.text import msg


def slot_exists(stage: StageToCheck) -> Findings:
    """Find the boxes in slots that the ship does not have."""
    for placement in stage.plan.placements:
        slot = placement.slot
        if slot.tier < 2 or slot.tier % 2 or len(stage.stacks_of(slot)) < len(slot.stacks):
            yield 1, msg("checking.slot_exists", box=box_at(placement))


def one_box_per_slot(stage: StageToCheck) -> Findings:
    """Find the boxes that take the same space as another."""
    clashes = {
        (first.box.id, second.box.id): second
        for stack in stage.stacks.values()
        for first, second in pairwise(stack)
        if first.slot.tier == second.slot.tier
    }
    for (other, _), placement in clashes.items():
        yield 1, msg("checking.one_box_per_slot", box=box_at(placement), other=other)


def bay_pair(stage: StageToCheck) -> Findings:
    """Find 20 ft boxes in even bays, and long boxes in bays that do not pair up."""
    vessel = stage.voyage.vessel
    for placement in stage.plan.placements:
        box, slot = placement
        if box.teu == 1 and slot.bay % 2 == 0:
            yield 1, msg("checking.bay_odd", box=box_at(placement))
        elif box.teu == 2 and vessel.forty_bay(slot.bay) != slot.bay and box.id not in stage.given:
            pairs = [f"{b + 1:02d}" for b in vessel.bay_numbers if vessel.forty_bay(b) == b + 1]
            where, length = box_at(placement), box.length_ft
            key = "checking.bay_pair" if pairs else "checking.no_bay_pair"
            yield 1, msg(key, box=where, length=length, bays=", ".join(pairs))


def one_flow_per_stack(stage: StageToCheck) -> Findings:
    """Find the stacks that mix flows, under the paper rules."""
    if not stage.paper_rules:
        return
    for key, stack in stage.stacks.items():
        # Through cargo that is put back joins this port's flow to its destination.
        flow_of = {
            p.box.id: (
                stage.plan.port if p.box.id in stage.plan.rehandled else p.box.origin,
                stage.discharge_call(p),
            )
            for p in stack
        }
        flows = set(flow_of.values())
        given = {flow for name, flow in flow_of.items() if name in stage.given}
        # Facts were judged when they were planned, so only a flow that joins them counts.
        if len(flows) > 1 and flows != given:
            message = msg("checking.one_flow_per_stack", stack=stack_at(key), count=len(flows))
            yield len(flows) - 1, message


def no_rehandle(stage: StageToCheck) -> Findings:
    """Find the boxes that stand above one that leaves first.

    Such a box may have arrived so, or its restow may be paid for, as any may at a port that has
    sailed.
    """
    if stage.plan.edition > 1 and (stage.voyage.settings.restows or stage.sailed):
        return
    blocking = {}
    for stack in stage.stacks.values():
        first_off = stack[0]
        for placement in stack[1:]:
            if stage.discharge_call(placement) > stage.discharge_call(first_off):
                blocking[placement.box.id] = placement, first_off.box
            else:
                first_off = placement
    for placement, lower in blocking.values():
        if placement.box.id in stage.given:
            continue
        box = box_at(placement)
        yield 1, msg("checking.no_rehandle", box=box, other=lower.id, port=lower.destination)


def no_floating(stage: StageToCheck) -> Findings:
    """Find the boxes over an empty slot. A fact may be over one only if it was recorded so."""
    was = {(p.box.id, p.slot) for p in (stage.before.placements if stage.before else stage.arrived)}
    filled = {(key, slot.tier) for _, slot in was for key in slot.stacks}
    for placement in stage.plan.placements:
        box, slot = placement
        if slot.level <= 1 or None not in stage.beneath(slot):
            continue
        gaps = {(key, slot.tier - 2) for key in slot.stacks} - stage.occupied.keys()
        if box.id not in stage.given or ((box.id, slot) in was and gaps & filled):
            yield 1, msg("checking.no_floating", box=box_at(placement))


def level_stacks(stage: StageToCheck) -> Findings:
    """Find the long boxes on two tops, or floors, of unlike height. The size is in metres."""
    for placement in stage.plan.placements:
        slot = placement.slot
        if not stage.chose(placement):
            continue
        if slot.level == 1:
            tops = [round(1000 * stack.floor_m) for stack in stage.stacks_of(slot)]
        else:
            tops = [stage.bases[p.box.id] + p.box.height_mm for p in stage.beneath(slot) if p]
        if len(tops) == 2 and (step := abs(tops[0] - tops[1])) > LEVEL_MM:
            message = msg("checking.level_stacks", box=box_at(placement), step=step / 1000)
            yield (step - LEVEL_MM) / 1000, message


def twenty_not_on_forty(stage: StageToCheck) -> Findings:
    """Find the 20 ft boxes that stand on a longer one."""
    for placement in stage.chosen:
        if placement.box.teu == 1:
            lower = stage.beneath(placement.slot)[0]
            if lower and lower.box.teu == 2:
                box = box_at(placement)
                yield 1, msg("checking.twenty_not_on_forty", box=box, other=lower.box.id)


def stack_height(stage: StageToCheck) -> Findings:
    """Find the stacks with more tiers than the ship takes there."""
    for key, boxes in stage.stacks.items():
        stack, height = stage.voyage.vessel.stacks.get(key), boxes[-1].slot.level
        if stack and (over := height - stack.tiers) > 0:
            where = stack_at(key)
            yield over, msg("checking.stack_height", stack=where, tiers=height, limit=stack.tiers)


def heavier_below(stage: StageToCheck) -> Findings:
    """Find the boxes that stand on a lighter one of their flow and size, both loaded here.

    A reefer may be beneath for its plug, and the planner's own order stands. With a hull, KG takes
    this rule's place. A practical re-plan may list the boxes it excuses, and so may a plan with
    paid restows, as the box to be lifted on the way goes on top.
    """
    if stage.voyage.vessel.hull or (stage.sailed and stage.plan.edition > 1):
        return
    plan = stage.plan
    may_excuse = (plan.stage or stage.voyage.settings.restows) and not stage.paper_rules
    excused = set(plan.heavier_above if may_excuse else ())
    fixed = plan.pinned | plan.loaded
    kept = {stage.column(slot) for box, slot in plan.placements if box.id in fixed}
    if stage.by_hand and (before := stage.before):
        fixed = before.pinned | before.loaded | stage.by_hand
        kept |= {stage.column(slot) for box, slot in before.placements if box.id in fixed}
    for placement in stage.chosen:
        box, slot = placement
        under = stage.beneath(slot)[0]
        if under is None or box.origin != plan.port or stage.column(slot) in kept:
            continue
        if box.id in excused or box.tops_stack or box.overhang:  # these belong on top
            continue
        lower = under.box
        if lower.id in stage.given:
            continue
        excess = box.weight_kg - lower.weight_kg
        if excess > 0 and (lower.flow, lower.teu) == (box.flow, box.teu) and not lower.reefer:
            where = box_at(placement)
            yield excess, msg("checking.heavier_below", box=where, other=lower.id, t=excess / 1000)


def reefer_plug(stage: StageToCheck) -> Findings:
    """Find the live reefers in a tier with no plug."""
    for placement in stage.chosen:
        box, slot = placement
        if box.reefer and all(slot.level > stack.plugs for stack in stage.stacks_of(slot)):
            yield 1, msg("checking.reefer_plug", box=box_at(placement))


def forty_five_position(stage: StageToCheck) -> Findings:
    """Find the 45 ft boxes in stacks that do not take them."""
    for placement in stage.chosen:
        box, slot = placement
        if box.length_ft == 45 and not all(stack.allows_45 for stack in stage.stacks_of(slot)):
            yield 1, msg("checking.forty_five_position", box=box_at(placement))


def leg_tiers(stage: StageToCheck) -> Findings:
    """Find the boxes above the tier limit of a leg that they travel."""
    for leg, cargo in stage.legs_ahead():
        later = leg.port != stage.plan.port
        # With restows, a box may be lifted before it reaches a later bridge.
        if (limit := leg.max_tiers) is None or (later and stage.voyage.settings.restows):
            continue
        for placement in cargo:
            if later and placement.box.id in stage.given:
                continue
            if (over := placement.slot.level - limit) > 0:
                box = box_at(placement)
                yield over, msg("checking.leg_tiers", box=box, port=leg.port, limit=limit)
