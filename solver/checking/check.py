"""Runs the rules over a plan or a voyage."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from solver.checking import (
    cargo,
    claims,
    dangerous_goods,
    lifts,
    orders,
    out_of_gauge,
    sizes,
    stability,
    stowage,
    weights,
)
from solver.checking.findings import Findings, Violation
from solver.checking.limits import HULL_RULES
from solver.checking.stage import StageToCheck
from solver.domain import InputError, Plan, Voyage
from solver.text import msg

# A rule's name is its function's.
_RULES: tuple[Callable[[StageToCheck], Findings], ...] = (
    stowage.slot_exists,
    stowage.one_box_per_slot,
    stowage.bay_pair,
    cargo.every_box_loaded,
    cargo.through_cargo_stays,
    cargo.rehandled_listed,
    stowage.one_flow_per_stack,
    stowage.no_rehandle,
    stowage.no_floating,
    stowage.level_stacks,
    stowage.twenty_not_on_forty,
    stowage.stack_height,
    weights.stack_weight,
    weights.fore_aft_balance,
    weights.port_starboard_balance,
    stability.hydrostatic_table,
    stability.draught,
    stability.trim,
    stability.list_angle,
    stability.highest_kg,
    stability.least_gm,
    stability.air_draught,
    stability.blind_zone,
    stability.sagging,
    stability.hogging,
    stowage.heavier_below,
    stowage.reefer_plug,
    stowage.forty_five_position,
    sizes.forty_five_room,
    sizes.thirty_with_thirties,
    sizes.wide_abreast,
    dangerous_goods.segregation,
    dangerous_goods.reefer_distance,
    dangerous_goods.dangerous_position,
    out_of_gauge.no_overstow,
    out_of_gauge.overhang,
    stowage.leg_tiers,
    weights.leg_weight,
    orders.blocked_slot,
    orders.pinned_stays,
    orders.loaded_stays,
    lifts.lift_order,
    claims.reported_figures,
)
_WITHOUT_A_PLAN = (cargo.through_cargo_stays, cargo.rehandled_listed, claims.reported_figures)

RULES = tuple(rule.__name__ for rule in _RULES)
BALANCE_RULES = ("fore_aft_balance", "port_starboard_balance")
# The rules that a plan may break, if its status is "out-of-limits".
LIMIT_RULES = (*BALANCE_RULES, *HULL_RULES)
# Those that such a plan may break only where facts alone break them.
_HARD_LIMIT_RULES = ("stack_weight", "leg_tiers", "leg_weight")


def check_plan(voyage: Voyage, plan: Plan, previous: Plan | None = None) -> list[Violation]:
    """List every rule that the plan breaks.

    `previous` is the plan just before it in voyage order, by default the voyage's own.
    The voyage must hold the event that started the plan's stage.
    """
    stage = StageToCheck(voyage, plan, previous or _previous(voyage, plan))
    rules = _RULES if plan.planned else _WITHOUT_A_PLAN
    return [violation for rule in rules for violation in _violations(stage, rule)]


def _violations(stage: StageToCheck, rule: Callable[[StageToCheck], Findings]) -> list[Violation]:
    """Run one rule, and mark each finding that the status "out-of-limits" declares."""
    name, findings = rule.__name__, list(rule(stage))
    if name in _HARD_LIMIT_RULES:
        declared = findings if stage.sailed else list(rule(stage.only_given))
    else:
        declared = findings if name in LIMIT_RULES else []
    return [Violation(name, *finding, of_limit=finding in declared) for finding in findings]


def check_plans(voyage: Voyage) -> list[tuple[Plan, Violation]]:
    """List every rule that any plan of the voyage breaks, each with its plan."""
    return [(plan, found) for plan in voyage.plans for found in check_plan(voyage, plan)]


def hidden_violations(voyage: Voyage, plan: Plan) -> list[Violation]:
    """List the broken rules that the plan's status doesn't declare."""
    declares = plan.status == "out-of-limits"
    return [found for found in check_plan(voyage, plan) if not (declares and found.of_limit)]


def require_checked(voyage: Voyage, plans: Iterable[Plan] | None = None) -> None:
    """Raise if a plan, by default any of the voyage's, breaks a rule that its status hides."""
    problems = [
        msg("checking.refused", port=plan.port, stage=plan.stage, problem=found.message)
        for plan in (voyage.plans if plans is None else plans)
        for found in hidden_violations(voyage, plan)
    ]
    if problems:
        raise InputError(*problems)


def _previous(voyage: Voyage, plan: Plan) -> Plan | None:
    """Return the plan just before this one in voyage order."""
    earlier = voyage.ports[: voyage.ports.index(plan.port)]
    for other in reversed(voyage.plans):
        if other.port in earlier or (other.port == plan.port and other.stage < plan.stage):
            return other
    return None
