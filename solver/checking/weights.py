"""Rules on weight. Each size is in kilograms."""

from __future__ import annotations

from solver.checking.findings import Findings, stack_at
from solver.checking.stage import StageToCheck
from solver.domain import stack_weight_kg
from solver.text import Message, msg


def stack_weight(stage: StageToCheck) -> Findings:
    """Find the stacks that are over their weight limit."""
    for key, boxes in stage.stacks.items():
        stack, weight = stage.voyage.vessel.stacks.get(key), stack_weight_kg(boxes)
        if stack and weight > stack.weight_kg:
            over = _over(weight, stack.weight_kg)
            message = msg("checking.stack_weight", stack=stack_at(key), over=over)
            yield weight - stack.weight_kg, message


def fore_aft_balance(stage: StageToCheck) -> Findings:
    """Report too great a weight difference between the fore and aft halves."""
    difference = stage.balance.fore_aft
    side = msg("checking.fore_half") if difference > 0 else msg("checking.aft_half")
    return _balance(side, abs(difference), stage.voyage.vessel.fore_aft_limit_kg)


def port_starboard_balance(stage: StageToCheck) -> Findings:
    """Report too great a weight difference between port and starboard."""
    difference = stage.balance.port_starboard
    side = msg("common.port_side") if difference > 0 else msg("common.starboard")
    return _balance(side, abs(difference), stage.voyage.vessel.port_starboard_limit_kg)


def leg_weight(stage: StageToCheck) -> Findings:
    """Find the legs ahead for which the cargo aboard is too heavy."""
    for leg, cargo in stage.legs_ahead():
        weight, limit = sum(box.weight_kg for box, _ in cargo), leg.max_cargo_kg
        if limit is not None and weight > limit:
            over = _over(weight, limit)
            yield weight - limit, msg("checking.leg_weight", port=leg.port, over=over)


def _balance(side: Message, difference: float, limit: int | None) -> Findings:
    if limit is not None and difference > limit:
        yield difference - limit, msg("checking.balance", side=side, over=_over(difference, limit))


def _over(value: float, limit: int) -> Message:
    return msg("checking.over", t=value / 1000, excess=(value - limit) / 1000, limit=limit / 1000)
