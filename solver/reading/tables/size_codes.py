"""Whether a file's 45GP is the ISO code of a 40 ft high cube, or shorthand for 45 ft."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Problem, Source
from solver.reading.report import Report, listed
from solver.reading.tables.headings import SIZE_FIELDS
from solver.reading.tables.layout import LayoutError, Question
from solver.reading.tables.rows import InputTable
from solver.reading.values.sizes import code_style, is_ambiguous, parse_size
from solver.reading.values.words import fold
from solver.text import msg


def with_size_codes(table: InputTable, report: Report) -> InputTable:
    """Settle the codes in doubt: by the options, the other rows, or what the file calls them.

    Raises LayoutError with one question where none of these tells.
    """
    doubtful: dict[str, int] = {}  # each code with its first row
    styles: dict[str, str] = {}  # each with a code that shows it
    in_feet = ""  # a size such as 40 or 45HC, which lists of either style may have
    for row in table.rows:
        cells = [text for field in SIZE_FIELDS for _, text in table.entries(row, field)]
        styles |= {style: text for text in cells if (style := code_style(text))}
        in_feet = in_feet or next(filter(parse_size, cells), "")
        for code in filter(is_ambiguous, cells):
            if size := next(filter(None, map(parse_size, cells)), None):
                styles["iso" if size[0] == 40 else "trade"] = f"{code} = {size[0]} ft"
            else:
                doubtful.setdefault(code, row.number)
    if not doubtful:
        return table
    codes, first = listed(doubtful, 5), min(doubtful.values())
    called_iso = table.iso_codes or (not styles and "iso" in fold(table.heading("size_type")))
    if in_feet and not (styles or called_iso):
        styles["trade"] = in_feet
    if chosen := table.options.size_codes:
        style = chosen
    elif len(styles) == 1:
        ((style, other),) = styles.items()
        report.note(msg(f"reading.codes_like_{style}", codes=codes, other=other), first)
    elif called_iso:
        style = "iso"
        report.note(msg("reading.codes_called_iso", codes=codes), first)
    else:
        message = msg("reading.size_either", codes=codes)
        field = next((name for name in SIZE_FIELDS if name in table.layout.columns), "size_type")
        column = table.layout.columns.get(field, 0)
        question = Question(table.heading(field), column, field, message, "size_codes")
        layout = replace(table.layout, questions=(question,))
        raise LayoutError(layout, Problem(message, Source(report.name, first)))
    return replace(table, layout=replace(table.layout, size_codes=style))
