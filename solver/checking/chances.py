"""Each limit's chance of holding, when every box's weight may be off by up to the tolerance."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from solver.checking.condition import PointWeight, cargo_weights, combined, condition_with
from solver.checking.limits import BENDING_RULES, Limit, limits_of
from solver.checking.stage import StageToCheck
from solver.checking.uniform_errors import VARIANCE, Bound, chance_of_all
from solver.domain import Hull, Leg, Placement, Plan, StackId, Voyage, stack_weight_kg
from solver.domain.quay import bending_arm
from solver.text import Message, msg

# Beyond these, the assumptions matter more than the figure.
NEARLY_SURE = 0.99
_NEARLY_NONE = 0.01


def chances(voyage: Voyage, plan: Plan) -> dict[str, float]:
    """Return each limit's chance of holding, by the rule's name; none without a tolerance.

    The errors are independent, and uniform within the tolerance. `stack_weight` is the chance that
    every stack holds, and the hull's figures are taken as linear in the errors.
    """
    if not voyage.tolerance_kg or not plan.planned:
        return {}
    stage = StageToCheck(voyage, plan, None)
    bounds = _hull_bounds(voyage, plan) | _bending_bounds(stage) | dict(_weight_bounds(stage))
    found = {rule: chance_of_all(own) for rule, own in bounds.items()}
    return found | {"stack_weight": math.prod(map(chance_of_all, _stack_bounds(stage)))}


def chance_in_words(chance: float) -> Message:
    """Word a chance as a percentage that never rounds to a certainty."""
    if chance > NEARLY_SURE:
        return msg("condition.chance_high")
    if chance < _NEARLY_NONE:
        return msg("condition.chance_low")
    return msg("condition.chance", chance=chance)


def _weight_bounds(stage: StageToCheck) -> Iterator[tuple[str, list[Bound]]]:
    """List the bounds of each weight difference and of the leg's weight, by rule."""
    voyage, placements = stage.voyage, stage.plan.placements
    vessel, error = voyage.vessel, voyage.tolerance_kg
    halves = [(stage.stacks_of(slot), error / box.teu) for box, slot in placements]
    if (limit := vessel.fore_aft_limit_kg) is not None:
        effects = [half * sum(stack.fore for stack in stacks) for stacks, half in halves]
        yield "fore_aft_balance", _band(stage.balance.fore_aft, -limit, limit, effects)
    if (limit := vessel.port_starboard_limit_kg) is not None:
        effects = [half * sum(stack.port for stack in stacks) for stacks, half in halves]
        yield "port_starboard_balance", _band(stage.balance.port_starboard, -limit, limit, effects)
    if (limit := voyage.leg(stage.plan.port).max_cargo_kg) is not None:
        weight = sum(box.weight_kg for box, _ in placements)
        yield "leg_weight", _band(weight, None, limit, [error] * len(placements))


def _stack_bounds(stage: StageToCheck) -> Iterator[list[Bound]]:
    """List the bounds of each bay pair's row, whose two stacks share the errors of long boxes."""
    stacks, error = stage.voyage.vessel.stacks, stage.voyage.tolerance_kg
    columns: dict[StackId, list[Placement]] = {}
    for placement in stage.plan.placements:
        columns.setdefault(stage.column(placement.slot), []).append(placement)
    for boxes in columns.values():
        yield [
            Bound(
                stacks[key].weight_kg - stack_weight_kg(stage.stacks[key]),
                [error / box.teu * (key in slot.stacks) for box, slot in boxes],
            )
            for key in sorted({key for _, slot in boxes for key in slot.stacks if key in stacks})
        ]


def _hull_bounds(voyage: Voyage, plan: Plan) -> dict[str, list[Bound]]:
    """Return the bounds of each limit on the hull's figures, by rule."""
    if (hull := voyage.vessel.hull) is None:
        return {}
    leg, error = voyage.leg(plan.port), voyage.tolerance_kg / 1000
    boxes, tops = cargo_weights(voyage.vessel, plan.placements)
    cargo = combined(boxes)
    if not (figures := _figures(hull, leg, [cargo], tops)):
        return {}
    # A box's effect is linear in its position, so probes in four places give that of every box.
    # They weigh what the errors usually add up to, and so average over a bend in the table.
    probe = error * math.sqrt(max(len(boxes), 1) * VARIANCE)
    places = [cargo, *(cargo._replace(**{axis: getattr(cargo, axis) + 1}) for axis in "xyz")]
    slopes = [_slopes(hull, leg, cargo, tops, place._replace(t=probe)) for place in places]
    bounds: dict[str, list[Bound]] = {}
    for figure, centre, *beside in zip(figures, *slopes, strict=True):
        if not figure.limited:
            continue
        own = bounds.setdefault(figure.rule, [])
        if not all(map(math.isfinite, (_from_limit(figure), centre, *beside))):
            own.append(Bound(math.inf if figure.within else -math.inf, ()))
            continue
        x, y, z = (slope - centre for slope in beside)
        effects = [
            error * (centre + x * (b.x - cargo.x) + y * (b.y - cargo.y) + z * (b.z - cargo.z))
            for b in boxes
        ]
        own += _band(figure.value or 0.0, figure.low, figure.high, effects)
    return bounds


def _bending_bounds(stage: StageToCheck) -> dict[str, list[Bound]]:
    """Return the bounds of the book's limits on bending, by rule."""
    hull, error = stage.voyage.vessel.hull, stage.voyage.tolerance_kg / 1000
    limits = [limit for rule, limit in stage.limits.items() if rule in BENDING_RULES]
    if not (hull and limits):
        return {}
    effects = [error * bending_arm(hull, hull.bay_x(slot.bay)) for _, slot in stage.plan.placements]
    return {x.rule: _band(x.value or 0.0, x.low, x.high, effects) for x in limits}


def _slopes(
    hull: Hull, leg: Leg, cargo: PointWeight, tops: dict[int, float], probe: PointWeight
) -> list[float]:
    """Return how much each figure gains for a tonne more where the probe is."""
    more, less = (
        _figures(hull, leg, [cargo, probe._replace(t=t)], tops) for t in (probe.t, -probe.t)
    )
    span = probe.t * (2 if more and less else 1)
    if not (more and less):  # one lies outside the table
        now = _figures(hull, leg, [cargo], tops)
        more, less = more or now, less or now
    return [(_from_limit(a) - _from_limit(b)) / span for a, b in zip(more, less, strict=True)]


def _figures(
    hull: Hull, leg: Leg, cargo: Sequence[PointWeight], tops: dict[int, float]
) -> list[Limit]:
    """List the figures so that each is smooth: a draught for each end, and each bay by itself.

    Bending is left out, as it does not follow from the cargo's centre.
    """
    bare = condition_with(hull, leg, cargo, {})
    if bare is None:
        return []
    deepest, *figures = (x for x in limits_of(hull, leg, bare) if x.rule not in BENDING_RULES)
    ends = (bare.draught_fore_m, bare.draught_aft_m)
    figures += (Limit("draught", end, None, deepest.high) for end in ends)
    for bay, top in tops.items():
        alone = limits_of(hull, leg, condition_with(hull, leg, cargo, {bay: top}) or bare)
        figures += (limit for limit in alone if limit.rule in ("air_draught", "blind_zone"))
    return figures


def _from_limit(figure: Limit) -> float:
    """Measure a figure from its upper limit, since the highest KG moves with the weights too."""
    return math.inf if figure.value is None else figure.value - (figure.high or 0.0)


def _band(
    value: float, low: float | None, high: float | None, effects: Sequence[float]
) -> list[Bound]:
    """Turn a figure's band into a bound for each end that it has."""
    bounds = [] if high is None else [Bound(high - value, effects)]
    return bounds if low is None else [*bounds, Bound(value - low, [-x for x in effects])]
