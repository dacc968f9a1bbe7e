"""Runs the rules over a plan or a voyage."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from solver.checking import cargo, claims, orders, special, stability, stowage, weights
from solver.checking.limits import HULL_RULES
from solver.checking.stage import Findings, Stage, Violation
from solver.domain import InputError, Plan, Voyage
from solver.text import msg

# A rule's name is its function's.
_RULES: tuple[Callable[[Stage], Findings], ...] = (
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
    stowage.heavier_below,
    stowage.reefer_plug,
    stowage.forty_five_position,
    special.segregation,
    special.dangerous_position,
    special.no_overstow,
    special.overhang,
    stowage.leg_tiers,
    weights.leg_weight,
    orders.blocked_slot,
    orders.pinned_stays,
    orders.loaded_stays,
    claims.reported_figures,
)
_WITHOUT_A_PLAN = (cargo.through_cargo_stays, cargo.rehandled_listed, claims.reported_figures)

RULES = tuple(rule.__name__ for rule in _RULES)
BALANCE_RULES = ("fore_aft_balance", "port_starboard_balance")
LIMIT_RULES = (*BALANCE_RULES, *HULL_RULES)  # those that the status "out-of-limits" owns up to
FACT_RULES = ("stack_weight", "leg_tiers", "leg_weight")  # and those, where facts alone break them


def check_plan(voyage: Voyage, plan: Plan, previous: Plan | None = None) -> list[Violation]:
    """Every rule that the plan breaks.

    `previous` is the plan just before it in voyage order, by default the voyage's own.
    The voyage must hold the event that started the plan's stage.
    """
    stage = Stage(voyage, plan, previous or _previous(voyage, plan))
    return [
        Violation(rule.__name__, size, message, _is_limit(stage, rule, (size, message)))
        for rule in (_RULES if plan.planned else _WITHOUT_A_PLAN)
        for size, message in rule(stage)
    ]


def _is_limit(stage: Stage, rule: Callable[[Stage], Findings], finding: object) -> bool:
    """Say whether a plan may own up to a finding: a hard limit only where facts alone break it."""
    if rule.__name__ not in FACT_RULES:
        return rule.__name__ in LIMIT_RULES
    return stage.sailed or finding in stage.of_facts(rule)


def check_plans(voyage: Voyage) -> list[tuple[Plan, Violation]]:
    return [(plan, found) for plan in voyage.plans for found in check_plan(voyage, plan)]


def hidden_violations(voyage: Voyage, plan: Plan) -> list[Violation]:
    """The broken rules that the plan's status doesn't own up to."""
    owns_up = plan.status == "out-of-limits"
    return [found for found in check_plan(voyage, plan) if not (owns_up and found.of_limit)]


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
    earlier = voyage.ports[: voyage.ports.index(plan.port)]
    for other in reversed(voyage.plans):
        if other.port in earlier or (other.port == plan.port and other.stage < plan.stage):
            return other
    return None
