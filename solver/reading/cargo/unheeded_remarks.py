"""The one note that quotes the remarks which changed nothing, as no word list is complete."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from solver.reading.report import Report, listed, shown
from solver.reading.tables.rows import InputRow
from solver.reading.values.containers import numbers_in
from solver.reading.values.words import is_blank, meaning, yes_or_no
from solver.text import Message, chained, msg

_MOST_TEXTS = 60
_MOST_ROWS = 5  # named for one text; the rest are counted


def note_unheeded(rows: Iterable[InputRow], report: Report) -> None:
    """Quote each unheeded remark once, with its rows and boxes. The rarest come first."""
    by_text = defaultdict(list)
    for row in rows:
        for text in dict.fromkeys(row.unheeded):
            if not (is_blank(text) or yes_or_no(text) == "no" or meaning("harmless", text)):
                by_text[text].append(row)
    if not by_text:
        return
    texts = sorted(by_text, key=lambda text: len(by_text[text]))
    quotes = [_quote(text, by_text[text]) for text in texts[:_MOST_TEXTS]]
    if rest := sorted({row.number for text in texts[_MOST_TEXTS:] for row in by_text[text]}):
        quotes.append(msg("lists.further_remarks", count=len(rest), rows=listed(rest)))
    report.note_first(msg("lists.remarks_unheeded", remarks=chained(quotes, "lists.remark_and")))


def _quote(text: str, rows: Sequence[InputRow]) -> Message:
    places = [_place(row) for row in rows[:_MOST_ROWS]]
    if rest := rows[_MOST_ROWS:]:
        places.append(msg("lists.further_rows", count=len(rest)))
    return msg("lists.remark_at", value=shown(text), rows=chained(places, "lists.row_and"))


def _place(row: InputRow) -> Message:
    if not is_blank(cell := row.cells.get("container", "")):
        return msg("lists.row_of_box", row=row.number, box=listed(numbers_in(cell) or [cell]))
    return msg("lists.row", row=row.number)
