"""The lists that are printed for one call: its lifts, dangerous goods, and boxes left behind."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from solver.domain import Box, Plan
from solver.domain.hazards import Hazard
from solver.lifts import Lift, discharge_at, restows_at
from solver.reading.report import listed
from solver.text import Message, msg
from solver.writing.excel.ashore_lists import ashore_lists, with_reasons
from solver.writing.excel.sections import Section, SectionRow, SectionSheet
from solver.writing.excel.sheet import ALERT, Book, Style, Value
from solver.writing.excel.voyage_lists import hazard_values, held_since, notable_risks
from solver.writing.excel.wording import key_to_marks, marked, marks, named, remarks, size_label
from solver.writing.stage_report import joined

_NUMBER, _POSITION, _CONTAINER = (msg(f"writing.{n}") for n in ("line", "position", "container"))
_TONNES, _SIZE, _FOR = (msg(f"printout.{name}") for name in ("tonnes", "size", "bound_for"))
_WITH_PACKING_GROUP = ("3", "4.2", "4.3", "5.1", "6.1", "8")
# These show in grey print too.
_OFF: Style = {"bold": True, "bg_color": "#BFBFBF"}
_BACK: Style = {"bold": True, "bg_color": "#E7E7E7"}


def call_lists(book: Book, plan: Plan) -> None:
    """Write a call's lifts, then its dangerous goods, and its boxes held and ashore."""
    sheet = SectionSheet(book, plan, msg("printout.lists_tab"), msg("printout.lifts"))
    started = any(lift.loaded for lift in book.lifts(plan))
    sections = [
        None if started else _discharge(book, plan),
        _restows(book, plan),
        _loading(book, plan),
        _care(book, plan),
        _dangerous_goods(book, plan),
        *_left_behind(book, plan),
    ]
    sheet.fill([section for section in sections if section])


def _discharge(book: Book, plan: Plan) -> Section | None:
    lifts = discharge_at(book.voyage, plan.port)
    lines = [
        SectionRow(
            (
                msg("printout.discharge_number", number=lift.number),
                str(lift.slot),
                marked(book, lift.box.id, _warnings(lift)),
            ),
            (_OFF if lift.restow else {}) | (ALERT if lift.box.dangerous else {}),
        )
        for lift in lifts
    ]
    notes = [msg("printout.about_discharge")] * any(lift.restow for lift in lifts)
    caption = msg("printout.discharge", count=len(lifts))
    return Section(caption, notes, (_NUMBER, _POSITION, _CONTAINER), lines) if lifts else None


def _warnings(lift: Lift) -> list[str]:
    return ["restow"] * lift.restow + ["dangerous"] * bool(lift.box.dangerous)


def _restows(book: Book, plan: Plan) -> Section | None:
    lines = []
    for off, on, in_discharge in restows_at(book.voyage, plan):
        number = msg("printout.discharge_number", number=off.number) if in_discharge else off.number
        lines.append(
            SectionRow(
                (
                    number,
                    str(off.slot),
                    named(book, on.box),
                    on.number,
                    str(on.slot),
                    size_label(on.box),
                )
            )
        )
    titles = (
        *(msg("printout.off"), msg("writing.from"), _CONTAINER),
        *(msg("printout.back"), msg("writing.to"), _SIZE),
    )
    caption = msg("printout.restow_count", count=len(lines))
    return Section(caption, (), titles, lines) if lines else None


def _loading(book: Book, plan: Plan) -> Section:
    order = book.lifts(plan)
    lifts = [lift for lift in order if not lift.loaded]
    done = [msg("printout.done_so_far", count=len(order) - len(lifts))] * (order != tuple(lifts))
    if not lifts:
        return Section(msg("printout.nothing_to_load"), done)
    names, risks = book.names, notable_risks(book.voyage, plan)
    lines, used = [], set[str]()
    risky = {x.box.id for x in lifts if x.action == "load" and x.box.id in risks}
    for lift in lifts:
        box = lift.box
        own = ["restow"] * lift.restow + [name for name in marks(box) if name != "high_cube"]
        used.update(() if lift.off else own)
        words: Value = marked(book, names[box.destination], own) + " !" * (box.id in risky)
        details = _box(box)
        if lift.off:
            words = msg(f"printout.short_{lift.action}")
            details = named(book, box), *details[1:]
        lines.append(SectionRow((lift.number, str(lift.slot), *details, words), _style(lift)))
    key = joined([*key_to_marks(used), msg("printout.risky") if risky else None])
    notes = [*done, msg("printout.about_loading", marks=key or "")]
    titles = (_NUMBER, _POSITION, _CONTAINER, _TONNES, _SIZE, _FOR)
    return Section(msg("printout.loading", count=len(lifts)), notes, titles, lines)


def _care(book: Book, plan: Plan) -> Section | None:
    """List what a mark can't say, such as a set point, once for all the boxes it applies to."""
    alike: dict[Message, list[str]] = {}
    for box, slot in sorted(plan.placements, key=lambda placement: placement.slot):
        wordy = box.temperature or box.overhang or box.handling or box.attached
        # The lists give hazards and heights elsewhere, and they would only split the groups.
        plain = replace(box, dangerous="", size_type="", empty=False)
        if wordy and (words := remarks(plain)):
            alike.setdefault(words, []).append(str(slot))
        if box.id in plan.heavier_above:
            alike.setdefault(msg("writing.heavier_above"), []).append(str(slot))
    notes = [msg("printout.care_line", remarks=k, boxes=", ".join(v)) for k, v in alike.items()]
    return Section(msg("printout.care"), notes) if notes else None


def _dangerous_goods(book: Book, plan: Plan) -> Section:
    aboard = sorted((p for p in plan.placements if p.box.dangerous), key=lambda p: p.slot)
    if not aboard:
        return Section(msg("printout.no_dangerous"))
    names, lines = book.names, []
    for box, slot in aboard:
        for hazard in box.hazards:
            classes, number, group, notes = hazard_values(box, hazard)
            values = (str(slot), *_box(box)[:2], number, classes, group, names[box.destination])
            lines.append(SectionRow((*values, notes), {} if hazard.imdg_class else ALERT))
    goods = (msg("printout.un"), msg("writing.imdg_class"), msg("printout.packing"))
    return Section(
        msg("printout.dangerous_count", count=len(aboard)),
        _as_adn_plan([box for box, _ in aboard])
        if book.voyage.settings.segregation == "adn"
        else (),
        (_POSITION, _CONTAINER, _TONNES, *goods, _FOR, msg("writing.remarks")),
        lines,
        (2, 1, 1, 1, 1, 1, 1, 4),
    )


def _as_adn_plan(boxes: list[Box]) -> list[Message]:
    """Say that the list is the ship's plan of her dangerous goods, and what it lacks for that."""
    lacking = [box.id for box in boxes if not (box.numbered and all(map(_is_whole, box.hazards)))]
    gaps = [msg("adn.plan_lacks", boxes=listed(lacking, 12))] * bool(lacking)
    return [msg("adn.is_the_plan"), *gaps, msg("adn.scope")]


def _is_whole(hazard: Hazard) -> bool:
    """Say whether a substance has all that ADN's list asks. Some classes have no packing group."""
    grouped = hazard.packing_group or not hazard.imdg_class.startswith(_WITH_PACKING_GROUP)
    return bool(hazard.un_number and hazard.name and hazard.imdg_class and grouped)


def _left_behind(book: Book, plan: Plan) -> Iterator[Section]:
    """List the held boxes and those ashore, with each reason once."""
    if not plan.held and not plan.ashore:
        yield Section(msg("printout.none_behind"))
    if plan.held:
        held = with_reasons(book, ((box, held_since(book.voyage, plan, box)) for box in plan.held))
        yield held._replace(caption=msg("printout.held_count", count=len(plan.held)))
    yield from ashore_lists(book, plan)


def _box(box: Box) -> tuple[Value, ...]:
    return box.id, f"{box.weight_kg / 1000:.1f}", size_label(box)


def _style(lift: Lift) -> Style:
    shade = {} if lift.action == "load" else _OFF if lift.off else _BACK
    return shade | (ALERT if lift.box.dangerous else {})
