"""The sheets of the workbook, in order."""

from __future__ import annotations

import io
from dataclasses import replace

from solver.checking import require_checked
from solver.domain import InputError, Plan, Voyage
from solver.text import msg
from solver.writing.circumstances import needs_page_of_changes
from solver.writing.departures import departure_from, earlier_plan
from solver.writing.excel import stage_lists, summary, voyage_lists
from solver.writing.excel.bay_plan import bay_plan
from solver.writing.excel.call_lists import call_lists
from solver.writing.excel.changes_since import changes_since
from solver.writing.excel.condition import condition_page
from solver.writing.excel.crane_time import crane_sheet
from solver.writing.excel.deck_plan import deck_plan, ship_plan
from solver.writing.excel.sheet import Book


def workbook(
    voyage: Voyage,
    language: str = "en",
    only: str | None = None,
    since: Voyage | Plan | int | None = None,
    voyage_name: str = "",
) -> bytes:
    """Return an .xlsx file in this language, with every sheet set up for A4.

    With `only`, it is the printout for that call. `since` is the voyage as it was when that call
    was last exported: one more page then says what has changed. With just the plan or its stage,
    that page compares only the boxes. `voyage_name`, such as the voyage's number, follows the
    ship's name at the head of every page.
    """
    import xlsxwriter  # only an export needs it, and start-up time counts

    require_checked(voyage)
    if only is None and since is not None:
        raise InputError(msg("printout.since_needs_call"))
    out = io.BytesIO()
    # Column widths follow the default font. Where this one is missing, its usual stand-in has
    # digits just as wide, so the pages are as full.
    font = {"font_name": "Verdana", "font_size": 10}
    options = {"in_memory": True, "default_format_properties": font, "default_column_width": 72}
    with xlsxwriter.Workbook(out, options) as file:
        book = Book(file, voyage, language, voyage_name.strip())
        if only is None:
            _whole_voyage(book)
        else:
            _one_call(book, departure_from(voyage, only), since)
    return out.getvalue()


def _one_call(book: Book, plan: Plan, since: Voyage | Plan | int | None) -> None:
    exported = plan if since is None else earlier_plan(book.voyage, plan, since)
    ship_plan(book, plan)
    condition_page(book, plan)
    bay_plan(book, plan)
    call_lists(book, plan)
    if isinstance(since, Voyage):
        if needs_page_of_changes(since, book.voyage, plan.port):
            changes_since(book, plan, exported, since)
    elif replace(exported, seconds=plan.seconds) != plan:
        changes_since(book, plan, exported)


def _whole_voyage(book: Book) -> None:
    summary.stages(book)
    voyage_lists.load_list(book)
    voyage_lists.discharge_list(book)
    voyage_lists.restows(book)
    voyage_lists.dangerous_goods(book)
    stage_lists.events(book)
    stage_lists.moves(book)
    stage_lists.changed_stacks(book)
    stage_lists.later_ports(book)
    voyage_lists.left_behind(book)
    summary.limits(book)
    crane_sheet(book)
    for plan in book.sailings:
        condition_page(book, plan)
        deck_plan(book, plan)
        bay_plan(book, plan)
