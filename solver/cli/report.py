"""A planned voyage, for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.checking import chance_in_words, chances, disclaimers, limits_statement, margins
from solver.checking.chances import NEARLY_SURE
from solver.checking.statements import listed
from solver.cli.console import Console
from solver.cli.tables import departure_table, quay_table, stage_table
from solver.domain import Plan, Voyage
from solver.lifts import discharge_at
from solver.text import Message, msg
from solver.writing.departures import planned_departures
from solver.writing.quay_report import (
    calls_reached,
    cautions_at,
    crane_line,
    timings_line,
    whole_crane_time,
)
from solver.writing.stage_report import (
    cause_and_cure,
    setup_line,
    side_effects,
    tank_lines,
    totals,
    verdict_on_complete,
)

_MOST_IDS = 10  # named in one line; the rest are only counted


def report(console: Console, voyage: Voyage) -> None:
    """Print the stages, the departures' conditions, the crane's work, and the verdict."""
    console.say(msg("writing.title", ship=voyage.vessel.name, route=" → ".join(voyage.ports)))
    console.say(setup_line(voyage, voyage.settings.method))
    console.say(f"\n{stage_table(console, voyage)}\n")
    console.say(totals(voyage))
    for plan in voyage.plans:
        # Restows are counted in the table, and named once for each call below.
        for note in side_effects(voyage, replace(plan, rehandled=())):
            console.say(at_stage(plan, note))
    for line in _restows_and_holds(voyage):
        console.say(line)
    if sailings := planned_departures(voyage):
        _departures(console, voyage, sailings)
        _quay(console, voyage)
    conclude(console, voyage, sound=voyage.complete)


def _quay(console: Console, voyage: Voyage) -> None:
    console.say(f"\n{quay_table(console, voyage)}\n")
    console.say(crane_line(whole_crane_time(voyage)))
    console.say(timings_line(voyage))


def _restows_and_holds(voyage: Voyage) -> Iterator[Message]:
    """Name, call by call, the through cargo that is lifted and the boxes that stay held."""
    sailings = {plan.port: plan for plan in voyage.departures}
    for at, call in enumerate(voyage.ports):
        plan, arriving = sailings.get(call), voyage.arriving(call)
        if plan and plan.planned:
            old, new = ({box.id: slot for box, slot in own} for own in (arriving, plan.placements))
            moves = [f"{n} {old[n]} → {new[n]}" for n in plan.rehandled if n in old and n in new]
        else:
            arrives = at == len(voyage.ports) - 1 == len(sailings) and voyage.plans[-1].planned
            lifts = discharge_at(voyage, call) if arrives else ()
            moves = [lift.box.id for lift in lifts if lift.restow]
        if moves:
            yield msg("cli.restowed", port=call, count=len(moves), moves=", ".join(moves))
        if plan and (held := [box.id for box in plan.held]):
            yield msg("cli.still_held", port=call, count=len(held), ids=_first_ids(held))


def _first_ids(ids: Sequence[str]) -> str:
    return ", ".join([*ids[:_MOST_IDS], *["…"] * (len(ids) > _MOST_IDS)])


def _departures(console: Console, voyage: Voyage, sailings: Sequence[Plan]) -> None:
    console.say()
    if hull := voyage.vessel.hull:
        console.say(msg("cli.estimated_condition" if hull.estimated else "cli.condition"))
    console.say(f"{departure_table(console, voyage, sailings)}\n")
    alike: dict[Message, list[str]] = {}
    for plan in sailings:
        if plan.within_limits:
            alike.setdefault(limits_statement(voyage, plan), []).append(plan.port)
    for statement, ports in alike.items():
        console.say(msg("cli.at_ports", ports=", ".join(ports), text=statement))
    for plan in sailings:
        for line in tank_lines(voyage, plan.port):
            console.say(msg("cli.at_ports", ports=plan.port, text=line))
    if voyage.tolerance_kg:
        for plan in sailings:
            for line in _tolerances(voyage, plan):
                console.say(at_stage(plan, line))


def conclude(console: Console, voyage: Voyage, *, sound: bool, workable: bool = True) -> None:
    """Print what falls short, or else that nothing does; the cautions; and the disclaimers.

    Plans that break a rule are not `workable`, and have no lifts to be cautioned about.
    """
    for line in _shortfalls(voyage):
        console.say(line)
    if sound:
        console.say(verdict_on_complete(voyage))
    for line in cautions_at(voyage, calls_reached(voyage)) if workable else ():
        console.say(msg("quay.caution", text=line))
    for line in disclaimers(voyage):
        console.say(line)


def _shortfalls(voyage: Voyage) -> Iterator[Message]:
    for plan in voyage.plans:
        yield from (at_stage(plan, line) for line in cause_and_cure(voyage, plan))
    for plan in voyage.departures:
        if not plan.planned:
            yield msg("cli.no_plan", port=plan.port)
            continue
        if plan.status == "out-of-limits":
            yield msg("writing.out_of_limits_at", ports=plan.port)
        yield from (at_stage(plan, line) for line in _ashore(plan))
    if not voyage.finished:
        yield msg("cli.unfinished")


def at_stage(plan: Plan, text: Message) -> Message:
    """Put a plan's port and stage before a message."""
    return msg("cli.at_stage", port=plan.port, stage=plan.stage, text=text)


def _ashore(plan: Plan) -> Iterator[Message]:
    by_reason: dict[Message, list[str]] = {}
    for box, reason in plan.ashore:
        by_reason.setdefault(reason, []).append(box.id)
    for reason, ids in by_reason.items():
        yield msg("cli.ashore", count=len(ids), ids=_first_ids(ids), reason=reason)


def _tolerances(voyage: Voyage, plan: Plan) -> Iterator[Message]:
    for margin in margins(voyage, plan):
        line = msg(
            "cli.tolerance",
            limit=margin.label,
            margin=margin.margin_kg / 1000,
            each=voyage.tolerance_kg / 1000,
            used=margin.tolerance_kg / 1000,
        )
        yield msg("cli.at_risk", text=line) if margin.at_risk else line
    odds = chances(voyage, plan)
    doubtful = [
        msg("cli.chance", limit=msg(f"condition.of_{rule}"), chance=chance_in_words(chance))
        for rule, chance in odds.items()
        if chance <= NEARLY_SURE
    ]
    if len(doubtful) < len(odds):
        rest = msg("cli.other_limits" if doubtful else "cli.every_limit")
        doubtful.append(msg("cli.chance", limit=rest, chance=chance_in_words(1.0)))
    yield msg("cli.chances", each=voyage.tolerance_kg / 1000, chances=listed(doubtful))
