"""What remarks do to a box. Each is taken the cautious way, and noted."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Box, InputError
from solver.reading.dangerous_goods import hazards_in
from solver.reading.gauge import overhang_of, read_excess
from solver.reading.remarks import cues
from solver.reading.report import Report, shown
from solver.reading.rows import Row
from solver.reading.temperatures import temperature_in
from solver.text import Message, msg


def with_remarks(box: Box, row: Row, plan_uncleared: bool, report: Report) -> Box:
    """Return the box with the marks that the row's free text adds to its columns."""
    for text in row.remarks:
        for cue in sorted(cues(text)):
            if cue == "cancelled":
                report.note(msg("reading.maybe_cancelled", value=shown(text)), row.number, True)
                continue
            marked, effect = _marked(box, cue, text, row, report)
            if cue in ("inspection", "unreleased") and plan_uncleared:
                marked = replace(marked, on_hold=box.on_hold)
                effect = msg("reading.taken_at_risk")
            if marked != box:
                message = msg("reading.by_remark", value=shown(text), effect=effect)
                report.note(message, row.number, every=True)
            box = marked
    return box


def _marked(box: Box, cue: str, text: str, row: Row, report: Report) -> tuple[Box, Message]:
    if cue == "dangerous":
        named = replace(box, dangerous=hazards_in(text))
        if box.dangerous and (named.dangerous == "DG" or not box.unknown_hazard):
            more = [name for name in named.hazard_classes if name not in box.hazard_classes]
            named = replace(box, dangerous="; ".join((box.dangerous, *more)))
        elif any(hazard.un_number for hazard in box.hazards):
            both = f"{box.dangerous} {named.dangerous}"
            named = replace(box, dangerous=hazards_in(both)) if named.hazard_classes else box
        # Details that an EDI message declared would be outdated by another text.
        named = box if box.declared else named
        return named, msg("reading.taken_as_dangerous", value=named.dangerous)
    if cue == "reefer":
        # A temperature beside dangerous goods or a dry box is a flash point, or the like.
        dry = box.empty or box.size_type[2:3] in ("G", "0", "1", "U", "P")
        live = box.reefer or not (dry or (box.dangerous and box.size_type[2:3] not in ("R", "3")))
        temperature = box.temperature or temperature_in(text)
        marked = replace(box, reefer=True, temperature=temperature) if live else box
        return marked, msg("reading.taken_as_live")
    if cue in ("gauge", "beside"):
        return _out_of_gauge(box, cue, text, row, report)
    if cue == "no_overstow":
        return replace(box, no_overstow=True), msg("reading.taken_as_top")
    if cue == "stopped":
        customs = "" if box.customs == "released" else box.customs
        return replace(box, on_hold=True, customs=customs), msg("reading.taken_as_held")
    if box.customs == "released":  # an inspection that is over
        return box, msg("reading.taken_as_held")
    held = replace(box, on_hold=True, customs="inspection" if cue == "inspection" else "pending")
    return held, msg("reading.taken_as_held")


def _out_of_gauge(box: Box, cue: str, text: str, row: Row, report: Report) -> tuple[Box, Message]:
    excess: dict[str, int] = {}
    if not box.overhang:
        read_excess(text, "", excess, report, row)
    if overhang := box.overhang or overhang_of(excess):
        return replace(box, overhang=overhang), msg("reading.taken_as_overhang")
    if cue == "beside":
        raise InputError(msg("reading.bad_gauge", value=shown(text)))
    return replace(box, no_overstow=True), msg("reading.excess_unknown")
