"""Rules on where a box may stand."""

from __future__ import annotations

from itertools import pairwise

from solver.checking.stage import LEVEL_MM, Findings, Stage, box_at, stack_at
from solver.text import msg


def slot_exists(stage: Stage) -> Findings:
    for placement in stage.plan.placements:
        slot = placement.slot
        if slot.tier < 2 or slot.tier % 2 or len(stage.under(slot)) < len(slot.stacks):
            yield 1, msg("checking.slot_exists", box=box_at(placement))


def one_box_per_slot(stage: Stage) -> Findings:
    clashes = {
        (first.box.id, second.box.id): second
        for stack in stage.stacks.values()
        for first, second in pairwise(stack)
        if first.slot.tier == second.slot.tier
    }
    for (other, _), placement in clashes.items():
        yield 1, msg("checking.one_box_per_slot", box=box_at(placement), other=other)


def bay_pair(stage: Stage) -> Findings:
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


def one_flow_per_stack(stage: Stage) -> Findings:
    if not stage.paper_rules:
        return
    for key, stack in stage.stacks.items():
        # Through cargo that is put back joins this port's flow to its destination.
        back, port = stage.plan.rehandled, stage.plan.port
        of = {
            p.box.id: (port if p.box.id in back else p.box.origin, stage.leaves(p)) for p in stack
        }
        flows, given = {*of.values()}, {of[name] for name in of.keys() & stage.given}
        # Facts were judged when they were planned, so only a flow that joins them counts.
        if len(flows) > 1 and flows != given:
            message = msg("checking.one_flow_per_stack", stack=stack_at(key), count=len(flows))
            yield len(flows) - 1, message


def no_rehandle(stage: Stage) -> Findings:
    """An overstow must have arrived so, or be paid for. A port that has sailed may have paid."""
    if stage.plan.edition > 1 and (stage.voyage.settings.restows or stage.sailed):
        return
    blocking = {}
    for stack in stage.stacks.values():
        first_off = stack[0]
        for placement in stack[1:]:
            if stage.leaves(placement) > stage.leaves(first_off):
                blocking[placement.box.id] = placement, first_off.box
            else:
                first_off = placement
    for placement, lower in blocking.values():
        if placement.box.id in stage.given:
            continue
        box = box_at(placement)
        yield 1, msg("checking.no_rehandle", box=box, other=lower.id, port=lower.destination)


def no_floating(stage: Stage) -> Findings:
    """A fact may stand over a gap that it was recorded with, but not over one that opens."""
    was = {(p.box.id, p.slot) for p in (stage.before.placements if stage.before else stage.arrived)}
    filled = {(key, slot.tier) for _, slot in was for key in slot.stacks}
    for placement in stage.plan.placements:
        box, slot = placement
        if slot.level <= 1 or None not in stage.beneath(slot):
            continue
        gaps = {(key, slot.tier - 2) for key in slot.stacks} - stage.cells.keys()
        if box.id not in stage.given or ((box.id, slot) in was and gaps & filled):
            yield 1, msg("checking.no_floating", box=box_at(placement))


def level_stacks(stage: Stage) -> Findings:
    """A long box rests on two tops, or two floors, of one height. The size is in metres."""
    for placement in stage.plan.placements:
        slot = placement.slot
        if slot.bay % 2 or not stage.chose(placement):
            continue
        if slot.level == 1:
            tops = [round(1000 * stack.floor_m) for stack in stage.under(slot)]
        else:
            tops = [stage.bases[p.box.id] + p.box.height_mm for p in stage.beneath(slot) if p]
        if len(tops) == 2 and (step := abs(tops[0] - tops[1])) > LEVEL_MM:
            message = msg("checking.level_stacks", box=box_at(placement), step=step / 1000)
            yield (step - LEVEL_MM) / 1000, message


def twenty_not_on_forty(stage: Stage) -> Findings:
    for placement in stage.chosen:
        if placement.box.teu == 1:
            lower = stage.beneath(placement.slot)[0]
            if lower and lower.box.teu == 2:
                box = box_at(placement)
                yield 1, msg("checking.twenty_not_on_forty", box=box, other=lower.box.id)


def stack_height(stage: Stage) -> Findings:
    for key, boxes in stage.stacks.items():
        stack, height = stage.voyage.vessel.stacks.get(key), boxes[-1].slot.level
        if stack and (over := height - stack.tiers) > 0:
            where = stack_at(key)
            yield over, msg("checking.stack_height", stack=where, tiers=height, limit=stack.tiers)


def heavier_below(stage: Stage) -> Findings:
    """Among like boxes loaded here. Reefers seek plugs, and the planner's own order stands.

    With a hull, KG takes this rule's place. A practical re-plan may list the boxes it excuses,
    and so may a plan with paid restows, as the box to be lifted on the way goes on top.
    """
    if stage.voyage.vessel.hull or (stage.sailed and stage.plan.edition > 1):
        return
    plan = stage.plan
    gives_way = (plan.stage or stage.voyage.settings.restows) and not stage.paper_rules
    excused = set(plan.heavier_above if gives_way else ())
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


def reefer_plug(stage: Stage) -> Findings:
    for placement in stage.chosen:
        box, slot = placement
        if box.reefer and all(slot.level > stack.plugs for stack in stage.under(slot)):
            yield 1, msg("checking.reefer_plug", box=box_at(placement))


def forty_five_position(stage: Stage) -> Findings:
    for placement in stage.chosen:
        box, slot = placement
        if box.length_ft == 45 and not all(stack.allows_45 for stack in stage.under(slot)):
            yield 1, msg("checking.forty_five_position", box=box_at(placement))


def leg_tiers(stage: Stage) -> Findings:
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
