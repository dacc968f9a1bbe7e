"""The voyage in figures: every stage, and each departure against its limits."""

from __future__ import annotations

from solver.checking import Margin, margins
from solver.domain import Plan, Voyage, balance
from solver.text import Message, msg
from solver.writing.excel.lists import PORT, REMARKS, STAGE
from solver.writing.excel.sheet import ALERT, NOTE, Book, Sheet, Value
from solver.writing.excel.table import (
    COUNT,
    SIGNED,
    TONNES,
    Column,
    Row,
    list_sheet,
    table,
    widths,
)
from solver.writing.excel.wording import METHODS, STATUSES, joined, warning
from solver.writing.notices import disclaimers, excess

_SHARE = COUNT | {"num_format": "0.0%"}
_WIDENED = {
    "infeasible": msg("writing.widened_infeasible"),
    "f2": msg("writing.widened_f2"),
    "tie-break": msg("writing.widened_tie_break"),
}
_STAGE_COLUMNS = (
    PORT,
    STAGE,
    Column(msg("writing.status"), 90),
    Column(msg("writing.aboard"), 42, COUNT),
    Column(msg("writing.teu"), 36, COUNT),
    Column(msg("writing.cargo_t"), 54, TONNES),
    Column(msg("writing.f1"), 42, COUNT),
    Column(msg("writing.f2"), 48, COUNT),
    Column(msg("writing.moved"), 42, COUNT),
    Column(msg("writing.ashore"), 42, COUNT),
    Column(msg("writing.held"), 34, COUNT),
    Column(msg("writing.fore_aft_t"), 48, SIGNED),
    Column(msg("writing.across_t"), 52, SIGNED),
    Column(msg("writing.lbm1"), 42, COUNT),
    Column(msg("writing.gap1"), 42, _SHARE),
    Column(msg("writing.lbm2"), 42, COUNT),
    Column(msg("writing.gap2"), 42, _SHARE),
    Column(msg("writing.seconds"), 38, COUNT | {"num_format": "0.00"}),
    REMARKS._replace(width=190),
)


def stages(book: Book) -> None:
    voyage = book.voyage
    vessel, settings = voyage.vessel, voyage.settings
    sheet = Sheet(book, msg("writing.summary"), widths(_STAGE_COLUMNS), voyage.departures)
    sheet.title(msg("writing.title", ship=vessel.name, route=" → ".join(voyage.ports)))
    sheet.line(_verdict(voyage), {"bold": True} if voyage.complete else ALERT)
    groups = [[_stage(voyage, p) for p in voyage.plans_at(d.port)] for d in voyage.departures]
    table(sheet, _STAGE_COLUMNS, groups)
    sheet.add_row(8)
    totals = msg(
        "writing.totals",
        f1=sum(plan.f1 for plan in book.sailings),
        f2=sum(plan.f2 for plan in voyage.plans),
        moved=sum(plan.moved for plan in voyage.plans),
    )
    sheet.line(totals, {"bold": True})
    setup = msg(
        "writing.setup",
        teu=vessel.teu,
        stacks=len(vessel.stacks),
        method=METHODS[settings.method],
        rules=msg("writing.paper") if settings.rules == "paper" else msg("writing.practical"),
        seed=settings.seed,
    )
    for note in (setup, msg("writing.summary_key"), *disclaimers(voyage.plans)):
        sheet.line(note, NOTE)


def limits(book: Book) -> None:
    voyage = book.voyage
    # Without a tolerance, the worst case is the plan as declared.
    worst = [Column(msg("writing.worst_t"), 96, TONNES)] * bool(voyage.tolerance_kg)
    used = [Column(msg("writing.tolerance_t", t=voyage.tolerance_kg / 1000), 124, TONNES)]
    columns = (
        PORT,
        Column(msg("writing.limit"), 160),
        Column(msg("writing.value_t"), 60, TONNES),
        Column(msg("writing.limit_t"), 60, TONNES),
        Column(msg("writing.margin_t"), 60, TONNES),
        *used * len(worst),
        *worst,
        Column(msg("writing.verdict"), 160),
    )
    groups = [[_limit(voyage, p, margin) for margin in margins(voyage, p)] for p in book.sailings]
    list_sheet(book, msg("writing.balance"), columns, groups)


def _verdict(voyage: Voyage) -> Message | None:
    if voyage.complete:
        return msg("writing.complete")
    departures = voyage.departures
    ashore = sum(len(plan.ashore) for plan in departures if plan.planned)
    return joined(
        [
            warning(voyage, departures),
            msg("writing.some_ashore", count=ashore) if ashore else None,
            *(msg("writing.ends_at", port=plan.port) for plan in departures if not plan.planned),
            None if voyage.finished else msg("writing.unfinished"),
        ]
    )


def _stage(voyage: Voyage, plan: Plan) -> Row:
    sides = balance(voyage.vessel, plan.placements)
    boxes = [box for box, _ in plan.placements]
    events = voyage.events_at(plan.port)
    method = events[plan.stage - 1].method if plan.stage else None
    notes = [
        excess(voyage, plan),
        msg("writing.planned_with", method=METHODS[method]) if method else None,
        _WIDENED[plan.widened] if plan.widened else None,
        plan.cause,
    ]
    values = (
        *(plan.port, plan.stage, STATUSES[plan.status]),
        *(len(boxes), sum(box.teu for box in boxes), sum(box.weight_kg for box in boxes) / 1000),
        *(plan.f1, plan.f2, plan.moved, len(plan.ashore), len(plan.held)),
        *(sides.fore_aft / 1000, sides.port_starboard / 1000),
        *(plan.lbm1, plan.gap1, plan.lbm2, plan.gap2, plan.seconds, joined(notes)),
    )
    alert = not plan.within_limits
    return Row(values, alert=alert, bold=plan.stage == len(events))


def _limit(voyage: Voyage, plan: Plan, margin: Margin) -> Row:
    verdict = msg("writing.at_risk") if margin.at_risk else msg("writing.within")
    kilograms = [margin.value_kg, margin.limit_kg, margin.margin_kg]
    kilograms += [margin.tolerance_kg, margin.worst_kg] if voyage.tolerance_kg else []
    broken = margin.margin_kg < 0
    values: list[Value] = [plan.port, margin.label, *(kg / 1000 for kg in kilograms)]
    return Row([*values, msg("writing.out_of_limits") if broken else verdict], alert=broken)
