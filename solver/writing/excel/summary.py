"""The voyage in figures: every stage, and each departure against its limits."""

from __future__ import annotations

from collections.abc import Sequence

from solver.checking import Margin, Moments, cargo_moments, loading_condition, margins
from solver.domain import Plan, Voyage, balance
from solver.text import Message, msg
from solver.writing.excel.sheet import ALERT, CAUTION, NOTE, A4Sheet, Book, Value
from solver.writing.excel.table import (
    COUNT,
    SIGNED,
    TONNES,
    TableColumn,
    TableRow,
    list_sheet,
    table,
    widths,
)
from solver.writing.excel.voyage_lists import PORT, REMARKS, STAGE
from solver.writing.excel.wording import METHODS, STATUSES, warning
from solver.writing.quay_report import calls_reached, cautions_at
from solver.writing.stage_report import (
    Tally,
    joined,
    out_of_limits_warning,
    setup_line,
    side_effects,
    tally,
    tank_work_line,
    totals,
    verdict_on_complete,
)

_SHARE = COUNT | {"num_format": "0.0%"}
_WIDENED = {
    "infeasible": msg("writing.widened_infeasible"),
    "f2": msg("writing.widened_f2"),
    "tie-break": msg("writing.widened_tie_break"),
}
_METRES = COUNT | {"num_format": "0.00"}
_SIGNED_METRES = COUNT | {"num_format": "+0.00;-0.00;0.00"}
_MOMENT = SIGNED | {"num_format": "+#,##0;-#,##0;0"}
# By the name of the figure that each holds.
_COLUMNS = {
    "boxes": TableColumn(msg("writing.aboard"), 42, COUNT),
    "teu": TableColumn(msg("writing.teu"), 36, COUNT),
    "tonnes": TableColumn(msg("writing.cargo_t"), 54, TONNES),
    "held": TableColumn(msg("writing.held"), 34, COUNT),
    "ashore": TableColumn(msg("writing.ashore"), 42, COUNT),
    "reslotted": TableColumn(msg("writing.reslotted"), 48, COUNT),
    "draught_m": TableColumn(msg("writing.draught_m"), 46, _METRES),
    "trim_m": TableColumn(msg("writing.trim_m"), 42, _SIGNED_METRES),
    "list_deg": TableColumn(msg("writing.list_deg"), 42, _SIGNED_METRES),
    "kg_m": TableColumn(msg("writing.kg_m"), 36, _METRES),
    "max_kg_m": TableColumn(msg("writing.max_kg_m"), 44, _METRES),
    "fore_aft": TableColumn(msg("writing.fore_aft_t"), 48, SIGNED),
    "across": TableColumn(msg("writing.across_t"), 52, SIGNED),
    "heeling_tm": TableColumn(msg("writing.heeling_tm"), 52, _MOMENT),
    "trimming_tm": TableColumn(msg("writing.trimming_tm"), 52, _MOMENT),
    "f1": TableColumn(msg("writing.f1"), 42, COUNT),
    "lbm1": TableColumn(msg("writing.lbm1"), 42, COUNT),
    "gap1": TableColumn(msg("writing.gap1"), 42, _SHARE),
    "f2": TableColumn(msg("writing.f2"), 48, COUNT),
    "lbm2": TableColumn(msg("writing.lbm2"), 42, COUNT),
    "gap2": TableColumn(msg("writing.gap2"), 42, _SHARE),
    "moved": TableColumn(msg("writing.moved"), 42, COUNT),
    "seconds": TableColumn(msg("writing.seconds"), 38, _METRES),
}
_PAPER = ("f1", "lbm1", "gap1", "f2", "lbm2", "gap2", "moved", "seconds")
_CONDITION = ("draught_m", "trim_m", "list_deg", "kg_m", "max_kg_m")
_SIDES = ("fore_aft", "across")


def stages(book: Book) -> None:
    """Write the Summary: the verdict, a row of figures for each stage, and the totals."""
    voyage = book.voyage
    vessel, settings = voyage.vessel, voyage.settings
    if settings.rules == "paper":
        shown = (*_PAPER, *Tally._fields, *(_CONDITION if vessel.hull else _SIDES))
    else:
        shown = (*Tally._fields, *(_CONDITION if vessel.hull else (*_SIDES, *Moments._fields)))
    folded = [name for name in (*_SIDES, *_PAPER) if name not in shown]
    columns = (
        *(PORT, STAGE, TableColumn(msg("writing.status"), 76)),
        *(_COLUMNS[name] for name in shown),
        *(_COLUMNS[name]._replace(width=0) for name in folded),
        REMARKS._replace(width=190),
    )
    sheet = A4Sheet(book, msg("writing.summary"), widths(columns), voyage.departures)
    sheet.title(msg("writing.title", ship=vessel.name, route=" → ".join(voyage.ports)))
    sheet.line(_verdict(voyage), {"bold": True} if voyage.complete else ALERT)
    for caution in cautions_at(voyage, calls_reached(voyage)):
        sheet.line(msg("quay.caution", text=caution), CAUTION)
    for plan in book.sailings:
        if work := tank_work_line(voyage, plan.port):
            sheet.line(msg("cli.at_ports", ports=plan.port, text=work), {"bold": True})
    groups = [
        [_stage(voyage, plan, (*shown, *folded)) for plan in voyage.plans_at(departure.port)]
        for departure in voyage.departures
    ]
    table(sheet, columns, groups)
    sheet.add_row(8)
    sheet.line(totals(voyage), {"bold": True})
    setup = setup_line(voyage, METHODS[settings.method])
    key = msg("writing.summary_key" if settings.rules == "paper" else "writing.practical_key")
    for note in (setup, key, *book.disclaimers(voyage.departures)):
        sheet.line(note, NOTE)


def limits(book: Book) -> None:
    """Write the Balance sheet: each departure against its limits on weight."""
    voyage = book.voyage
    # Without a tolerance, the worst case is the plan as declared.
    worst = [TableColumn(msg("writing.worst_t"), 96, TONNES)] * bool(voyage.tolerance_kg)
    used = [TableColumn(msg("writing.tolerance_t", t=voyage.tolerance_kg / 1000), 124, TONNES)]
    columns = (
        PORT,
        TableColumn(msg("writing.limit"), 160),
        TableColumn(msg("writing.value_t"), 60, TONNES),
        TableColumn(msg("writing.limit_t"), 60, TONNES),
        TableColumn(msg("writing.margin_t"), 60, TONNES),
        *used * len(worst),
        *worst,
        TableColumn(msg("writing.verdict"), 160),
    )
    groups = [[_limit(voyage, p, margin) for margin in margins(voyage, p)] for p in book.sailings]
    list_sheet(book, msg("writing.balance"), columns, groups)


def _verdict(voyage: Voyage) -> Message | None:
    if voyage.complete:
        return verdict_on_complete(voyage)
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


def _stage(voyage: Voyage, plan: Plan, names: Sequence[str]) -> TableRow:
    sides, condition = balance(voyage.vessel, plan.placements), loading_condition(voyage, plan)
    figures = {
        **tally(plan)._asdict(),
        **cargo_moments(voyage.vessel, plan.placements)._asdict(),
        **dict(zip(_SIDES, (sides.fore_aft / 1000, sides.port_starboard / 1000), strict=True)),
        **{name: getattr(plan, name) for name in _PAPER},
        **{name: getattr(condition, name) for name in _CONDITION if condition},
    }
    events = voyage.events_at(plan.port)
    method = events[plan.stage - 1].method if plan.stage else None
    notes = [
        out_of_limits_warning(voyage, plan),
        msg("writing.planned_with", method=METHODS[method]) if method else None,
        _WIDENED[plan.widened] if plan.widened and voyage.settings.rules == "paper" else None,
        *side_effects(voyage, plan),
        plan.cause,
    ]
    values = (plan.port, plan.stage, STATUSES[plan.status], *map(figures.get, names), joined(notes))
    return TableRow(values, alert=not plan.within_limits, bold=plan.stage == len(events))


def _limit(voyage: Voyage, plan: Plan, margin: Margin) -> TableRow:
    verdict = msg("writing.at_risk") if margin.at_risk else msg("writing.within")
    kilograms = [margin.value_kg, margin.limit_kg, margin.margin_kg]
    kilograms += [margin.tolerance_kg, margin.worst_kg] if voyage.tolerance_kg else []
    broken = margin.margin_kg < 0
    values: list[Value] = [plan.port, margin.label, *(kg / 1000 for kg in kilograms)]
    return TableRow([*values, msg("writing.out_of_limits") if broken else verdict], alert=broken)
