"""Find the plans that an export is about: every departure's, or one call's."""

from __future__ import annotations

from solver.domain import InputError, Plan, Voyage
from solver.text import msg


def planned_departures(voyage: Voyage, only: str | None = None) -> list[Plan]:
    """Return the departures that have a stowage, or just the one from the call named `only`."""
    if only is not None:
        return [departure_from(voyage, only)]
    return [plan for plan in voyage.departures if plan.planned]


def departure_from(voyage: Voyage, call: str) -> Plan:
    """Return the plan that sails from a call. Raises InputError if there is none."""
    if call not in voyage.ports[:-1]:
        key = "printout.last_call" if call in voyage.ports else "printout.no_such_call"
        raise InputError(msg(key, call=call, calls=", ".join(voyage.ports[:-1])))
    plans = voyage.plans_at(call)
    if not plans or not plans[-1].planned:
        raise InputError(msg("printout.no_plan", call=call))
    return plans[-1]


def earlier_plan(voyage: Voyage, plan: Plan, since: Voyage | Plan | int) -> Plan:
    """Return the plan of the same call that `since` is, ends with, or gives the stage of."""
    if isinstance(since, Voyage):
        if not any(old.planned for old in since.plans_at(plan.port)[-1:]):
            raise InputError(msg("printout.not_in_old_voyage", call=plan.port))
        return since.plans_at(plan.port)[-1]
    if isinstance(since, Plan):
        if since.port != plan.port:
            raise InputError(msg("printout.other_call", call=plan.port, other=since.port))
        return since
    if not 0 <= since <= plan.stage:
        raise InputError(
            msg("printout.no_such_stage", call=plan.port, stage=since, last=plan.stage)
        )
    return voyage.plans_at(plan.port)[since]
