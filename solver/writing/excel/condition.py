"""The loading condition of a departure, on one page to sign and keep aboard."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from solver.checking import (
    Condition,
    Limit,
    cargo_moments,
    chance_in_words,
    chances,
    limits_of,
    limits_statement,
    loading_condition,
    margins,
)
from solver.checking.condition import (
    PointWeight,
    cargo_weights,
    combined,
    free_surface_tm,
    ship_weights,
)
from solver.domain import Hull, Plan
from solver.lifts import LoadingState, crane_time
from solver.text import Message, msg
from solver.writing.excel.drawing import CAPTION
from solver.writing.excel.sheet import (
    ALERT,
    CAUTION,
    NOTE,
    PORTRAIT_HEIGHT,
    Book,
    DepartureSheet,
    Style,
    Value,
    text_height,
)
from solver.writing.excel.table import HEADER, RULED, TEXT
from solver.writing.excel.wording import load_line
from solver.writing.quay_report import advisories, cautions, crane_line
from solver.writing.stage_report import (
    cause_and_cure,
    out_of_limits_warning,
    states_in_port,
    tank_lines,
)

_WIDTHS = (129, 50, 50, 50, 50, 50, 50, 50, 58)  # upright A4
_FONT_SIZE = 9
_MOST_OVERFLOW = 1.3  # up to so many pages are shrunk to one, to keep the signature with the rest
_MOST_EMPTY_TANKS = 2  # more share one row
_WORDS: Style = TEXT | {"font_size": _FONT_SIZE}
_FORMATS = ("#,##0.0", "0.00", "#,##0", "0.00", "#,##0", "0.00", "#,##0", "#,##0")
_WEIGHT_TITLES = ("item", "weight_t", "lcg", "moment", "tcg", "moment", "vcg", "moment", "slack")


class _Page(DepartureSheet):
    """The condition's sheet: small tables with different columns, on one grid."""

    def caption(self, words: Message) -> None:
        self.put(self.add_row(21), 0, words, CAPTION, across=len(_WIDTHS))

    def cells(self, values: Sequence[Value], spans: Sequence[int], style: Style) -> None:
        """Add a row of words, each over its span of columns."""
        cells = list(zip(values, accumulate(spans, initial=0), spans, strict=False))
        texts = ((self.book.text(v or ""), sum(_WIDTHS[at : at + n])) for v, at, n in cells)
        row = self.add_row(max(text_height(text, width, _FONT_SIZE) for text, width in texts))
        for value, at, span in cells:
            self.put(row, at, value, _WORDS | style, across=span)


def condition_page(book: Book, plan: Plan) -> None:
    """Write a departure's verdict, its figures and their working, and lines to sign on."""
    voyage = book.voyage
    kind = msg("writing.weights_and_moments")  # without a hull, there is no condition to give
    if hull := voyage.vessel.hull:
        kind = msg("writing.condition_estimate" if hull.estimated else "writing.condition")
    page = _Page(book, plan, kind, _WIDTHS, tab=msg("writing.condition_tab"))
    page.upright()
    page.line(load_line(voyage.vessel, plan), {})
    verdict = out_of_limits_warning(voyage, plan) or limits_statement(voyage, plan)
    for line in (verdict, *cause_and_cure(voyage, plan)):
        page.line(line, {"bold": True} if plan.within_limits else ALERT)
    for line in cautions(voyage, plan):
        page.line(msg("quay.caution", text=line), CAUTION)
    for line in tank_lines(voyage, plan.port):
        page.line(line, {"bold": True})
    condition = loading_condition(voyage, plan)
    _against_limits(page, condition)
    if hull and condition:
        _weights_and_moments(page, hull, condition)
    _in_port(page, condition)
    page.add_row(6)
    for note in book.disclaimers([plan]):
        page.line(note, NOTE)
    _signatures(page)
    if page.used < _MOST_OVERFLOW * PORTRAIT_HEIGHT:
        page.worksheet.fit_to_pages(1, 1)


def _signatures(page: _Page) -> None:
    row = page.add_row(44)
    for at, span, words in ((0, 2, "computed_by"), (3, 3, "master"), (7, 2, "date")):
        page.put(row, at, None, {"bottom": 1}, across=span)
        page.put(row + 1, at, msg(f"writing.sign_{words}"), NOTE, across=span)
    page.add_row(14)


def _figures(page: _Page, condition: Condition | None) -> list[Limit]:
    voyage = page.book.voyage
    hull = voyage.vessel.hull
    return limits_of(hull, voyage.leg(page.plan.port), condition) if hull and condition else []


def _against_limits(page: _Page, condition: Condition | None) -> None:
    """Write the table of each figure beside its limit."""
    voyage, plan = page.book.voyage, page.plan
    rows: list[tuple[str, Value, Value, Value, bool | None]] = [
        (x.rule, x.label, x.reading, x.band, x.within if x.limited else None)
        for x in _figures(page, condition)
    ]
    for margin in margins(voyage, plan):
        value, limit = (
            msg("writing.tonnes", t=kg / 1000) for kg in (margin.value_kg, margin.limit_kg)
        )
        band = msg(
            "writing.either_way" if "balance" in margin.rule else "condition.at_most", limit=limit
        )
        rows.append((margin.rule, margin.label, value, band, margin.margin_kg >= 0))
    odds = chances(voyage, plan)
    spans = (1, 3, 3, 1, 1) if odds else (1, 3, 4, 1)
    titles = [msg(f"writing.{name}") for name in ("limit", "on_leaving", "its_limit", "verdict")]
    page.caption(msg("writing.against_limits"))
    page.cells([*titles, msg("writing.chance")], spans, HEADER)
    for rule, *words, within in rows:
        verdict = None if within is None else msg("writing.holds" if within else "writing.fails")
        chance = chance_in_words(odds[rule]) if rule in odds else None
        page.cells([*words, verdict, chance], spans, RULED | (ALERT if within is False else {}))
    for advisory in (advised := advisories(voyage, plan.port, plan)):
        x = advisory.limit
        verdict = msg("writing.holds" if x.within else "quay.beyond")
        style = RULED | ({} if x.within else CAUTION)
        page.cells([x.label, advisory.reading, x.band, verdict, None], spans, style)
    if advised:
        page.line(msg("quay.about_advisories"), NOTE)
    if odds:
        page.line(msg("writing.about_chance", t=voyage.tolerance_kg / 1000), NOTE)


def _weights_and_moments(page: _Page, hull: Hull, condition: Condition) -> None:
    """Write the table that sums the light ship, the tanks and the tiers."""
    page.caption(msg("writing.weights_and_moments"))
    titles = [msg(f"writing.{name}") for name in _WEIGHT_TITLES]
    page.cells(titles, [1] * len(titles), HEADER | {"align": "center"})
    items = list(_items(page, hull))
    total = combined([weight for _, weight, _ in items])
    items.append((msg("writing.displacement"), total, sum(slack for _, _, slack in items)))
    for name, weight, slack in items:
        t, x, y, z = weight
        style = RULED | {"bold": weight is total, "font_size": _FONT_SIZE}
        page.cells([name], [1], style)
        numbers = (t, x, t * x, y, t * y, z, t * z, slack or None)
        for at, (number, form) in enumerate(zip(numbers, _FORMATS, strict=True), 1):
            page.put(page.row - 1, at, number, style | {"num_format": form, "align": "right"})
    book = hull.at(total.t)
    working = msg(
        "writing.working",
        vcg=total.z,
        slack=condition.free_surface_m,
        kg=condition.kg_m,
        draught=book.draught_m,
        lcb=book.lcb_m,
        lcf=book.lcf_m,
        km=book.km_m,
        fore=condition.draught_fore_m,
        aft=condition.draught_aft_m,
    )
    page.line(working, {"font_size": _FONT_SIZE})
    page.line(msg("writing.axes", share=hull.box_cg), NOTE)


def _items(page: _Page, hull: Hull) -> Iterator[tuple[Message, PointWeight, float]]:
    """List the light ship, each tank and each tier of boxes, with any free-surface moment."""
    voyage, plan = page.book.voyage, page.plan
    light, *contents = ship_weights(hull, voyage.leg(plan.port))
    yield msg("writing.light_ship"), light, 0.0
    empty = sum(not content.t for content in contents)
    if together := empty > _MOST_EMPTY_TANKS:
        yield msg("quay.empty_tanks", count=empty), combined([]), 0.0
    for tank, content in zip(hull.tanks, contents, strict=True):
        if together and not content.t:
            continue
        name = msg(f"writing.tank_{tank.kind}", name=tank.name, share=content.t / tank.capacity_t)
        yield name, content, free_surface_tm(tank, content.t)
    tiers: dict[int, list[PointWeight]] = {}
    weights, _ = cargo_weights(voyage.vessel, plan.placements)
    for (_, slot), weight in zip(plan.placements, weights, strict=True):
        tiers.setdefault(slot.tier, []).append(weight)
    for tier, boxes in sorted(tiers.items()):
        yield msg("writing.boxes_in_tier", tier=tier, count=len(boxes)), combined(boxes), 0.0


def _in_port(page: _Page, leaving: Condition | None) -> None:
    """Write the table that compares the ship after discharge, at her worst, and on leaving."""
    voyage, plan = page.book.voyage, page.plan
    states = states_in_port(voyage, plan)
    moments = cargo_moments(voyage.vessel, plan.placements)
    states[msg("writing.on_leaving")] = LoadingState(None, moments, leaving)
    spans = (1, 3, 3, 2) if len(states) == 3 else (1, 4, 4)
    page.caption(msg("writing.in_port"))
    page.line(crane_line(crane_time(voyage, plan.port, plan)), {"font_size": _FONT_SIZE})
    page.cells([msg("writing.limit"), *states], spans, HEADER)
    columns = [_readings(page, state) for state in states.values()]
    for label in columns[-1]:
        cells = [column.get(label, ("–", False)) for column in columns]
        alert = ALERT if any(alarming for _, alarming in cells) else {}
        page.cells([label, *(words for words, _ in cells)], spans, RULED | alert)
    if voyage.vessel.hull:
        page.line(msg("writing.about_in_port"), NOTE)
        if not all(state.condition for state in states.values()):
            page.line(msg("writing.below_table"), NOTE)


def _readings(page: _Page, state: LoadingState) -> dict[Message, tuple[Value, bool]]:
    """Word a state's figures by their labels, each with whether it breaks a limit of stability."""
    readings: dict[Message, tuple[Value, bool]] = {}
    if condition := state.condition:
        tonnes = msg("writing.tonnes", t=condition.displacement_t)
        readings[msg("writing.displacement")] = tonnes, False
    for x in _figures(page, condition):
        if x.rule in ("draught", "trim", "list_angle"):
            readings[x.label] = x.reading, False
        elif x.rule in ("highest_kg", "least_gm"):
            outside = msg("writing.outside_band", reading=x.reading, band=x.band)
            readings[x.label] = x.reading if x.within else outside, not x.within
    readings[msg("condition.heeling_moment")] = state.moments.heeling, False
    readings[msg("condition.trimming_moment")] = state.moments.trimming, False
    return readings
