"""What remarks do to a box. Each is taken the cautious way, and noted."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace

from solver.domain import Box, InputError
from solver.domain.hazards import Hazard, hazards_label
from solver.reading.cargo.dangerous_goods import hazards_in
from solver.reading.cargo.out_of_gauge import remarked_overhang
from solver.reading.report import Report, shown
from solver.reading.tables.rows import InputRow
from solver.reading.values.remarks import remark_topics, unknown_clauses
from solver.reading.values.sizes import is_dry_code, is_reefer_code
from solver.reading.values.temperatures import temperature_in
from solver.text import Message, msg

ABOUT_THE_GOODS = frozenset(
    ("dangerous", "hazard_class", "reefer", "cold", "gauge", "beside", "no_overstow")
)


def with_remarks(
    box: Box, row: InputRow, plan_uncleared: bool, report: Report, skipped: Set[str] = frozenset()
) -> Box:
    """Return the box with the marks that the row's free text adds, but for the `skipped` topics."""
    for text in row.remarks:
        notes = []
        for topic in sorted(remark_topics(text) - skipped):
            if topic == "cancelled":
                notes.append(msg("reading.maybe_cancelled", value=shown(text)))
                continue
            if topic == "hazard_class":
                if not box.dangerous:
                    notes.append(msg("reading.maybe_dangerous", value=shown(text)))
                continue
            marked, effect = _marked(box, topic, text, row, report)
            if topic in ("inspection", "unreleased") and plan_uncleared:
                marked = replace(marked, on_hold=box.on_hold)
                effect = msg("reading.taken_at_risk")
            if marked != box:
                notes.append(msg("reading.by_remark", value=shown(text), effect=effect))
            box = marked
        for note in dict.fromkeys(notes):
            report.note(note, row.number, every=True)
        if notes:
            row.heed(text, rest=unknown_clauses(text))
    return box


def _marked(box: Box, topic: str, text: str, row: InputRow, report: Report) -> tuple[Box, Message]:
    """Return the box as one topic of a remark leaves it, and the words for that effect."""
    if topic == "dangerous":
        marked = _with_hazards(box, hazards_in(text))
        return marked, msg("reading.taken_as_dangerous", value=marked.dangerous)
    if topic in ("reefer", "cold"):
        # A temperature beside dangerous goods or a dry box is a flash point, or the like.
        dry = box.empty or is_dry_code(box.size_type) or box.size_type[2:3] in ("U", "P")
        live = box.reefer or not (dry or (box.dangerous and not is_reefer_code(box.size_type)))
        temperature = box.temperature or temperature_in(text)
        marked = replace(box, reefer=True, temperature=temperature) if live else box
        return marked, msg("reading.taken_as_live")
    if topic in ("gauge", "beside"):
        return _out_of_gauge(box, topic, text, row, report)
    if topic == "no_overstow":
        return replace(box, no_overstow=True), msg("reading.taken_as_top")
    if topic == "stopped":
        customs = "" if box.customs == "released" else box.customs
        return replace(box, on_hold=True, customs=customs), msg("reading.taken_as_held")
    if topic == "pending":
        return replace(box, customs=box.customs or "pending"), msg("reading.taken_as_pending")
    if box.customs == "released":  # an inspection that is over
        return box, msg("reading.taken_as_held")
    held = replace(box, on_hold=True, customs="inspection" if topic == "inspection" else "pending")
    return held, msg("reading.taken_as_held")


def _with_hazards(box: Box, named: tuple[Hazard, ...]) -> Box:
    """Return the box with the classes and numbers that it lacks."""
    goods = list(box.hazards)
    for hazard in named:
        numbers = {own.un_number for own in goods}
        new_class = not set(hazard.classes) <= {name for own in goods for name in own.classes}
        # A hazard without a class takes it from a remark about the same goods.
        blank = (
            at
            for at, own in enumerate(goods)
            if not own.imdg_class
            and (not hazard.un_number or own.un_number in ("", hazard.un_number))
        )
        if (at := next(blank, None)) is not None:
            number = goods[at].un_number or hazard.un_number
            goods[at] = replace(
                goods[at],
                imdg_class=hazard.imdg_class,
                un_number=number,
                subsidiary=goods[at].subsidiary + hazard.subsidiary,
            )
        elif not goods or new_class or (hazard.un_number and not numbers & {"", hazard.un_number}):
            goods.append(hazard)
    if tuple(goods) == box.hazards:
        return box
    return replace(
        box, dangerous=hazards_label(goods), declared=tuple(goods) if box.declared else ()
    )


def _out_of_gauge(
    box: Box, topic: str, text: str, row: InputRow, report: Report
) -> tuple[Box, Message]:
    if overhang := remarked_overhang(text, box.overhang, report, row):
        return replace(box, overhang=overhang), msg("reading.taken_as_overhang")
    if topic == "beside":
        raise InputError(msg("reading.bad_gauge", value=shown(text)))
    return replace(box, no_overstow=True), msg("reading.excess_unknown")
