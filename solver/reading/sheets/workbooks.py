"""Spreadsheets as grids. The parser's grid is dense, so the extent is checked before it runs."""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from solver.domain import InputError
from solver.reading.files import MAX_CELLS, MAX_UNPACKED_BYTES, MEGABYTE, check_extent
from solver.reading.report import refusal
from solver.reading.sheets.grids import MAX_CELL_CHARS, Grid, GridLine
from solver.reading.values.quantities import ExactNumber
from solver.reading.values.words import tidy
from solver.text import msg

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_TIMEOUT_S = 60  # a parse that takes longer has hung on a damaged file
# A cell that holds something. Cells that are only formatted take no room in the grid.
_XLSX_CELL = re.compile(
    rb"""<(?:\w{1,9}:)?c\s[^<>]{0,200}?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]{0,200}>(?!</)"""
)


def is_workbook(data: bytes) -> bool:
    """Say whether the file starts as a zipped workbook or an old binary one does."""
    return data.startswith((_ZIP, _XLS))


def column_letter(index: int) -> str:
    """Return a spreadsheet's name for the column at an index from 0: A, B, … AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


# The dashboard reads one upload again with each corrected option.
@lru_cache(maxsize=1)
def workbook_grids(data: bytes, name: str) -> tuple[Grid, ...]:
    """Return a grid for each sheet. Raises InputError for a damaged or huge workbook."""
    if data.startswith(_ZIP):
        _check_zip(data, name)
    script = str(Path(__file__).with_name("sheet_dump.py"))
    command = [sys.executable, "-P", script, str(MAX_CELLS), str(MAX_CELL_CHARS)]
    try:
        dump = subprocess.run(
            command, input=data, capture_output=True, timeout=_TIMEOUT_S, check=True
        )
    except subprocess.SubprocessError:
        raise refusal(msg("reading.damaged_workbook"), name) from None
    return tuple(_grid(sheet, name) for sheet in json.loads(dump.stdout))


def _grid(sheet: dict[str, Any], name: str) -> Grid:
    check_extent(sheet["extent"][0], sheet["extent"][1], name)
    lines = (GridLine(number, tuple(map(_text, cells))) for number, cells in sheet["rows"])
    struck, comments = defaultdict(set), defaultdict(list)
    for row, column in sheet["struck"]:
        struck[row].add(column)
    for row, text in sheet["comments"]:
        comments[row].append(tidy(text[:MAX_CELL_CHARS]))
    return Grid(
        tuple(line for line in lines if any(line.cells)),
        sheet["name"],
        sheet["hidden"],
        tuple(map(tuple, sheet["merged"])),
        dict(struck),
        frozenset(sheet["hidden_rows"]),
        dict(comments),
    )


def _text(cell: str | float) -> str:
    return tidy(cell) if isinstance(cell, str) else ExactNumber(f"{cell:.15g}")


def _check_zip(data: bytes, name: str) -> None:
    """Refuse an archive that is damaged, or that would unpack or parse to too much."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise refusal(msg("reading.unpacks_too_large", limit=limit), name)
            for member in members:
                if "sheet" in member.filename.lower():
                    with archive.open(member) as part:
                        rows, columns = _extent(part.read(member.file_size))
                    check_extent(rows, columns, name)
    except InputError:
        raise
    except Exception:  # each of zipfile's decompressors has errors of its own
        raise refusal(msg("reading.damaged_workbook"), name) from None


def _extent(xml: bytes) -> tuple[int, int]:
    rows, widest = 0, b""
    for cell in _XLSX_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        if (len(cell[1]), cell[1]) > (len(widest), widest):
            widest = cell[1]
    return rows, sum((letter - 64) * 26**at for at, letter in enumerate(reversed(widest)))
