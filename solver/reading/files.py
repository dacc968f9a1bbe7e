"""Opening an input file, and the limits on its size, each well above real use."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from solver.reading.report import refusal
from solver.text import msg

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_VESSEL_BYTES = MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_SHEET_ROWS = 60_000
MAX_SHEET_COLUMNS = 500
MAX_CELLS = 2_000_000


def read_file(path: str | PathLike[str]) -> bytes:
    """Return a file's bytes. Raises InputError if it can't be opened or is too large."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise refusal(msg("reading.no_such_file"), str(path)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise refusal(msg("reading.cannot_open", cause=cause), str(path)) from None
    check_size(data, str(path))
    return data


def check_size(data: bytes, name: str, limit: int = MAX_FILE_BYTES) -> None:
    """Raise InputError if the file has more than `limit` bytes."""
    if len(data) > limit:
        raise refusal(msg("reading.file_too_large", limit=limit // MEGABYTE), name)


def check_extent(rows: int, columns: int, name: str) -> None:
    """Raise InputError if a table has too many rows, columns or cells."""
    if rows > MAX_SHEET_ROWS or columns > MAX_SHEET_COLUMNS or rows * columns > MAX_CELLS:
        message = msg(
            "reading.table_too_large",
            rows=rows,
            columns=columns,
            max_rows=MAX_SHEET_ROWS,
            max_columns=MAX_SHEET_COLUMNS,
            max_cells=MAX_CELLS,
        )
        raise refusal(message, name)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause Python's collector of cycles while a list is read.

    Nearly all that a reader makes stays alive, so the collector would only walk it again and
    again, and the time for a long file would grow faster than its length.
    """
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()
