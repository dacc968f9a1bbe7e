"""Workbook on standard input, its cells as JSON on standard output.

This runs as a process of its own, since a damaged workbook can make the native parser abort or
take all memory. It imports nothing from the package, so it starts quickly.
"""

from __future__ import annotations

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY_BYTES = 700_000_000


def main(max_cells: int, max_text: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (end + 1 for end in sheet.end or (-1, -1))
        rows = sheet.to_python(skip_empty_area=False) if 0 < height * width <= max_cells else []
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "extent": (height, width),
                "merged": sheet.merged_cell_ranges or [],
                "rows": [
                    (number, [c if isinstance(c, float) else str(c)[:max_text] for c in row])
                    for number, row in enumerate(rows, 1)
                    if any(cell != "" for cell in row)
                ],
            }
        )
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
