"""How near a plan is to each weight limit, and what wrong weights could do to that."""

from __future__ import annotations

from dataclasses import dataclass

from solver.checking.findings import stack_at
from solver.domain import Plan, Voyage, balance, by_stack, stack_weight_kg
from solver.text import Message, msg


@dataclass(frozen=True, slots=True)
class Margin:
    """One weight or weight difference, beside its limit."""

    rule: str
    label: Message
    value_kg: float  # for a balance, positive when the fore half or the port side is heavier
    limit_kg: int
    tolerance_kg: float  # the worst case: every box off by the voyage's tolerance, the wrong way

    @property
    def margin_kg(self) -> float:
        """The distance to the limit: negative where it is broken."""
        return self.limit_kg - abs(self.value_kg)

    @property
    def worst_kg(self) -> float:
        """The margin that is left in the worst case."""
        return self.margin_kg - self.tolerance_kg

    @property
    def at_risk(self) -> bool:
        """Whether it is within the limit as declared, but not in the worst case."""
        return self.worst_kg < 0 <= self.margin_kg


def margins(voyage: Voyage, plan: Plan) -> list[Margin]:
    """List the balances that have a limit, the tightest stack, and any weight limit of the leg."""
    return [*_balances(voyage, plan), *_tightest_stack(voyage, plan), *_leg(voyage, plan)]


def _balances(voyage: Voyage, plan: Plan) -> list[Margin]:
    vessel = voyage.vessel
    lengthwise = across = 0.0
    for box, slot in plan.placements:
        # The halves of a 40 ft box that lies across midships cancel, and so do their errors.
        stacks = [vessel.stacks[key] for key in slot.stacks if key in vessel.stacks]
        lengthwise += abs(sum(stack.fore for stack in stacks)) / box.teu
        across += abs(sum(stack.port for stack in stacks)) / box.teu
    sides = balance(vessel, plan.placements)
    margins = []
    if (limit := vessel.fore_aft_limit_kg) is not None:
        label, worst = msg("checking.margin_fore_aft"), lengthwise * voyage.tolerance_kg
        margins.append(Margin("fore_aft_balance", label, sides.fore_aft, limit, worst))
    if (limit := vessel.port_starboard_limit_kg) is not None:
        label, worst = msg("checking.margin_port_starboard"), across * voyage.tolerance_kg
        margins.append(Margin("port_starboard_balance", label, sides.port_starboard, limit, worst))
    return margins


def _tightest_stack(voyage: Voyage, plan: Plan) -> list[Margin]:
    """Return the stack with least to spare in the worst case, but an overloaded one first."""
    stacks = [
        Margin(
            "stack_weight",
            msg("checking.margin_stack", stack=stack_at(key)),
            stack_weight_kg(boxes),
            voyage.vessel.stacks[key].weight_kg,
            sum(voyage.tolerance_kg / box.teu for box, _ in boxes),
        )
        for key, boxes in sorted(by_stack(plan.placements).items())
        if key in voyage.vessel.stacks
    ]
    return sorted(stacks, key=lambda margin: (min(margin.margin_kg, 0), margin.worst_kg))[:1]


def _leg(voyage: Voyage, plan: Plan) -> list[Margin]:
    limit = voyage.leg(plan.port).max_cargo_kg
    if limit is None:
        return []
    weight = sum(box.weight_kg for box, _ in plan.placements)
    tolerance = len(plan.placements) * voyage.tolerance_kg
    return [Margin("leg_weight", msg("checking.margin_leg"), weight, limit, tolerance)]
