"""A call at the quay in words: the crane's time, and the cautions that leave a status as it is."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from solver.checking import Limit, bending_guard, loading_condition
from solver.domain import CraneTally, Plan, Voyage
from solver.lifts import crane_time, worst_in_port
from solver.text import Message, msg
from solver.writing.departures import planned_departures

# The columns of a table of calls. Each has its heading in the catalogue as quay.NAME.
CRANE_COLUMNS = ("lifts", "gantry_moves", "spreader_changes", "idle_min", "crane_min")
HULL_COLUMNS = ("worst_list", "worst_trim", "bending_tm")


class Advisory(NamedTuple):
    """A figure whose limit is kept where that costs no box: list or trim in port, or the guard."""

    limit: Limit
    lift: Message | None = None  # the number of the lift that leaves it at its worst

    @property
    def reading(self) -> Message:
        """The figure in words, with its lift if it has one."""
        reading = self.limit.reading
        return msg("quay.after_lift", reading=reading, lift=self.lift) if self.lift else reading

    @property
    def caution(self) -> Message:
        """The sentence for a figure that is beyond its limit."""
        limit = self.limit
        if limit.value is None:
            return msg("quay.no_gm", lift=self.lift or "")
        end = (limit.high if limit.value > 0 else limit.low) or 0.0
        return msg(f"quay.beyond_{limit.rule}", reading=self.reading, limit=abs(end))


def calls_reached(voyage: Voyage) -> tuple[str, ...]:
    """Return the calls that the ship gets to, as far as the voyage is planned."""
    return voyage.ports[: len(planned_departures(voyage)) + 1] if voyage.plans else ()


def call_figures(voyage: Voyage, call: str) -> dict[str, float | None]:
    """Give a call's figures by column, as far as it has them."""
    *counts, idle_s, seconds = crane_time(voyage, call)
    worst = (extreme.limit.value for extreme in worst_in_port(voyage, call) or ())
    values = (*counts, idle_s / 60, seconds / 60, *worst)
    figures = dict(zip((*CRANE_COLUMNS, *HULL_COLUMNS), values, strict=False))
    for plan in voyage.plans_at(call)[-1:]:
        if plan.planned and (condition := loading_condition(voyage, plan)):
            figures["bending_tm"] = condition.bending_tm
    return figures


def advisories(voyage: Voyage, call: str, plan: Plan | None = None) -> list[Advisory]:
    """List a call's worst list and trim in port, and the guard on leaving. They need a hull.

    `plan` is a stage at that call, by default its latest.
    """
    plan = plan or next(reversed(voyage.plans_at(call)), None)
    found = [
        Advisory(limit, lift_label(lift.number, in_discharge))
        for limit, lift, in_discharge in worst_in_port(voyage, call, plan) or ()
    ]
    guard = bending_guard(voyage, plan) if plan and plan.planned else None
    return [*found, Advisory(guard)] if guard else found


def lift_label(number: int, in_discharge: bool) -> Message:
    """Write a lift's number as the printed lists do."""
    if in_discharge:
        return msg("printout.discharge_number", number=number)
    return msg("common.verbatim", text=str(number))


def cautions(voyage: Voyage, plan: Plan) -> list[Message]:
    """Word each advisory that a stage is beyond. The last departure answers for the last call."""
    found = [x.caution for x in advisories(voyage, plan.port, plan) if not x.limit.within]
    last = voyage.ports[-1]
    if plan.planned and plan.port == voyage.ports[-2] and plan.placements == voyage.arriving(last):
        found += cautions_at(voyage, [last])
    return found


def cautions_at(voyage: Voyage, calls: Iterable[str]) -> list[Message]:
    """Word each advisory that some calls are beyond, with the call's name."""
    return [
        msg("quay.at_call", call=call, text=advisory.caution)
        for call in calls
        for advisory in advisories(voyage, call)
        if not advisory.limit.within
    ]


def whole_crane_time(voyage: Voyage) -> CraneTally:
    """Add up the crane's work at all the calls that she reaches."""
    tallies = (crane_time(voyage, call) for call in calls_reached(voyage))
    return CraneTally(*map(sum, zip(CraneTally(0, 0, 0, 0.0, 0.0), *tallies, strict=True)))


def crane_counts(tally: CraneTally) -> Message:
    """Count the lifts, the gantry moves and the spreader changes."""
    return msg(
        "quay.counts",
        lifts=msg("quay.lift_count", count=tally.lifts),
        moves=msg("quay.move_count", count=tally.gantry_moves),
        changes=msg("quay.change_count", count=tally.spreader_changes),
    )


def duration(seconds: float) -> Message:
    """Word a time to the minute."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return msg("quay.hours" if hours else "quay.minutes", hours=hours, minutes=minutes)


def crane_line(tally: CraneTally) -> Message:
    """Give the crane's counts, and then its estimated time."""
    times = {"time": duration(tally.seconds), "idle": duration(tally.idle_s)}
    return msg("quay.crane_line", counts=crane_counts(tally), **times)


def timings_line(voyage: Voyage) -> Message:
    """Say what the estimate of the crane's time rests on."""
    times = voyage.settings.crane
    return msg(
        "quay.timings",
        lift=times.lift_s,
        gantry=times.gantry_s,
        speed=times.gantry_m_per_s,
        spreader=times.spreader_s,
    )
