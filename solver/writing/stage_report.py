"""The figures, remarks and warnings on a stage that the exports and the command share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from solver.checking import BALANCE_RULES, ballast_advice, hull_limits, margins
from solver.checking.statements import listed
from solver.domain import Plan, Shift, Voyage, disturbed
from solver.lifts import LoadingState, after_discharge, worst_moment
from solver.text import LANGUAGES, Message, chained, msg
from solver.writing.departures import planned_departures
from solver.writing.tank_work import TankJob, ballast_statement, tank_work


class Tally(NamedTuple):
    """The counts that a planner reads first: what is aboard, what stays, and slots changed."""

    boxes: int
    teu: int
    tonnes: float
    held: int
    ashore: int
    reslotted: int


def tally(plan: Plan) -> Tally:
    """Count what is aboard, through cargo included, what stays behind, and the slots changed."""
    boxes = [box for box, _ in plan.placements]
    teu, tonnes = sum(box.teu for box in boxes), sum(box.weight_kg for box in boxes) / 1000
    return Tally(len(boxes), teu, tonnes, len(plan.held), len(plan.ashore), plan.reslotted)


def setup_line(voyage: Voyage, method: str) -> Message:
    """Say on what ship, by what rules and with what seed the voyage was planned by this method."""
    vessel, settings = voyage.vessel, voyage.settings
    return msg(
        "writing.setup",
        teu=vessel.teu,
        stacks=len(vessel.stacks),
        method=method,
        rules=msg("writing.paper") if settings.rules == "paper" else msg("writing.practical"),
        seed=settings.seed,
    )


def totals(voyage: Voyage) -> Message:
    """Sum the voyage up: in the paper's figures under its rules, and otherwise in a planner's."""
    sailings = planned_departures(voyage)
    reslotted = sum(plan.reslotted for plan in voyage.plans)
    if voyage.settings.rules == "paper":
        f2, moved = sum(p.f2 for p in voyage.plans), sum(p.moved for p in voyage.plans)
        f1 = sum(plan.f1 for plan in sailings)
        return msg("writing.totals", f1=f1, f2=f2, moved=moved, reslotted=reslotted)
    boxes = [box for plan in sailings for box, _ in plan.placements if box.origin == plan.port]
    return msg(
        "writing.totals_carried",
        count=len(boxes),
        teu=sum(box.teu for box in boxes),
        t=sum(box.weight_kg for box in boxes) / 1000,
        held=sum(len(plan.held) for plan in voyage.departures),
        ashore=sum(len(plan.ashore) for plan in voyage.departures),
        reslotted=reslotted,
    )


def verdict_on_complete(voyage: Voyage) -> Message:
    """Say that every departure is within limits: as an estimate, if the hull is one."""
    hull, verdict = voyage.vessel.hull, msg("writing.complete")
    return msg("condition.estimate", statement=verdict) if hull and hull.estimated else verdict


def later_changes(voyage: Voyage, plan: Plan) -> list[Shift]:
    """List the later ports' boxes whose intended slot this stage changed."""
    before = voyage.before(plan)
    return disturbed(before, plan) if before and plan.planned else []


def side_effects(voyage: Voyage, plan: Plan) -> list[Message]:
    """Say what a stage restows or disturbs at later ports, and where heavier-below gave way."""
    notes = [msg("writing.restow_count", count=len(plan.rehandled))] if plan.rehandled else []
    if shifts := later_changes(voyage, plan):
        origins = {shift.box.origin for shift in shifts}
        ports = ", ".join(port for port in voyage.ports if port in origins)
        notes.append(msg("writing.disturbed", count=len(shifts), ports=ports))
    if plan.heavier_above:
        notes.append(msg("writing.heavier_above_count", count=len(plan.heavier_above)))
    return notes


def joined(parts: Iterable[Message | None]) -> Message | None:
    """Join the parts that are given with semicolons, or return None if none is."""
    given = [part for part in parts if part]
    return chained(given, "writing.both") if given else None


def tank_orders(jobs: Iterable[TankJob]) -> Message | str:
    """Word some jobs on the tanks in one line."""
    return joined(job.words for job in jobs) or ""


def tank_work_line(voyage: Voyage, port: str) -> Message | None:
    """Say what the crew must do to the tanks at a call, or return None if nothing."""
    jobs = tank_work(voyage, port)
    return msg("printout.tank_work", jobs=tank_orders(jobs)) if jobs else None


def tank_lines(voyage: Voyage, port: str) -> list[Message]:
    """Give a call's tank work and the ballast that its departure counts on, where it has any."""
    lines = tank_work_line(voyage, port), ballast_statement(voyage, port)
    return [line for line in lines if line]


def states_in_port(voyage: Voyage, plan: Plan) -> dict[Message, LoadingState]:
    """Title the state before the first lift, and the worst moment if that is a later one."""
    title = msg(f"writing.{'after_discharge' if voyage.arriving(plan.port) else 'before_loading'}")
    worst = worst_moment(voyage, plan)
    if worst and not worst.lift:
        return {msg("writing.worst_is_start", moment=title): worst}
    states = {title: after_discharge(voyage, plan)}
    if worst and worst.lift:
        states[msg("writing.worst_moment", number=worst.lift.number)] = worst
    return states


def cause_and_cure(voyage: Voyage, plan: Plan) -> list[Message]:
    """Say why a stage falls short, and which ballast would cure it unless the cause says so."""
    notes = [plan.cause] if plan.cause else []
    if plan.status == "out-of-limits":
        advice = ballast_advice(voyage.vessel, plan.placements, voyage.leg(plan.port))
        if advice and not any(
            advice.text(language) in n.text(language) for n in notes for language in LANGUAGES
        ):
            notes.append(advice)
    return notes


def out_of_limits_warning(voyage: Voyage, plan: Plan) -> Message | None:
    """Say by how much a plan misses its limits, or return None if it doesn't."""
    if plan.status != "out-of-limits":
        return None
    over = {margin.rule: max(0.0, -margin.margin_kg / 1000) for margin in margins(voyage, plan)}
    fore_aft, across = (over.get(rule, 0.0) for rule in BALANCE_RULES)
    if outside := [limit for limit in hull_limits(voyage, plan) if not limit.within]:
        misses = [
            msg("writing.miss", label=limit.label, reading=limit.reading, band=limit.band)
            for limit in outside
        ]
        misses += (
            msg("writing.miss_weight", label=msg(f"condition.{rule}"), t=over[rule])
            for rule in BALANCE_RULES
            if over.get(rule)
        )
        estimated = voyage.vessel.hull and voyage.vessel.hull.estimated
        key = "writing.excess_estimate" if estimated else "writing.excess_hull"
        return msg(key, misses=listed(misses))
    if fore_aft and across:
        return msg("writing.excess_both", fore_aft=fore_aft, across=across)
    if fore_aft:
        return msg("writing.excess_fore_aft", fore_aft=fore_aft)
    return msg("writing.excess_across", across=across) if across else None
