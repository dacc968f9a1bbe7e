"""The sheets of the workbook, in order."""

from __future__ import annotations

import io

from solver.checking import require_checked
from solver.domain import Voyage
from solver.writing.excel import bays, changes, condition, deck, lists, summary
from solver.writing.excel.sheet import Book


def workbook(voyage: Voyage, language: str = "en") -> bytes:
    """An .xlsx file in this language, with every sheet set up for A4."""
    import xlsxwriter  # only an export needs it, and start-up time counts

    require_checked(voyage)
    out = io.BytesIO()
    # Column widths follow the default font, and this one has the same measures everywhere.
    font = {"font_name": "Arial", "font_size": 10}
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_format_properties": font}) as file:
        book = Book(file, voyage, language)
        summary.stages(book)
        lists.load_list(book)
        lists.discharge_list(book)
        lists.dangerous_goods(book)
        changes.events(book)
        changes.moves(book)
        changes.changed_stacks(book)
        changes.later_ports(book)
        lists.left_behind(book)
        summary.limits(book)
        for plan in book.sailings:
            condition.condition_page(book, plan)
            deck.deck_plan(book, plan)
            bays.bay_plan(book, plan)
    return out.getvalue()
