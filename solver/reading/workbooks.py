"""Spreadsheets as grids. The parser's grid is dense, so the extent is checked before it runs."""

from __future__ import annotations

import io
import json
import re
import struct
import subprocess
import sys
import zipfile
from functools import lru_cache
from pathlib import Path

from solver.domain import InputError
from solver.reading.files import MAX_CELLS, MAX_UNPACKED_BYTES, MEGABYTE, check_extent
from solver.reading.grids import MAX_CELL, Grid, Line
from solver.reading.quantities import Exact
from solver.reading.report import refusal
from solver.reading.words import tidy
from solver.text import msg

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SECONDS = 60
# A cell that holds something. Cells that are only formatted take no room in the grid.
_XLSX_CELL = re.compile(
    rb"""<(?:\w{1,9}:)?c\s[^<>]{0,200}?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]{0,200}>(?!</)"""
)
_XLS_DIMENSIONS = re.compile(
    rb"\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\0\0", re.S
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


# The dashboard reads one upload again with each corrected option.
@lru_cache(maxsize=1)
def workbook_grids(data: bytes, name: str) -> tuple[Grid, ...]:
    if data.startswith(_ZIP):
        _check_zip(data, name)
    else:
        for record in _XLS_DIMENSIONS.finditer(data):
            _, rows, _, columns = struct.unpack("<IIHH", record[1])
            check_extent(rows, columns, name)
    script = str(Path(__file__).with_name("sheet_dump.py"))
    command = [sys.executable, "-P", script, str(MAX_CELLS), str(MAX_CELL)]
    try:
        dump = subprocess.run(
            command, input=data, capture_output=True, timeout=_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise refusal(msg("reading.damaged_workbook"), name) from None
    grids = []
    for sheet in json.loads(dump.stdout):
        check_extent(sheet["extent"][0], sheet["extent"][1], name)
        lines = (Line(number, tuple(map(_text, cells))) for number, cells in sheet["rows"])
        merged = tuple((left, top + 1, bottom + 1) for (top, left), (bottom, _) in sheet["merged"])
        filled = tuple(line for line in lines if any(line.cells))
        grids.append(Grid(filled, sheet["name"], sheet["hidden"], merged))
    return tuple(grids)


def _text(cell: str | float) -> str:
    return tidy(cell) if isinstance(cell, str) else Exact(f"{cell:.15g}")


def _check_zip(data: bytes, name: str) -> None:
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
