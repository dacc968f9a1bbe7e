"""Remembers the voyage as each call was last exported, to tell when a file is out of date."""

from __future__ import annotations

import hashlib
import shutil
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from solver.domain import InputError, Voyage
from solver.storage import read_voyage_file, voyage_file

WORKBOOK, LOAD_LIST, BAPLIE = "workbook", "list", "baplie"
FORMER_WORKBOOK = "former"  # the last one that differs from the latest


class Printouts:
    """One voyage file for each call and kind of export. Losing one costs a page, so it is quiet."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def note(self, id: str, port: str, voyage: Voyage, kind: str = WORKBOOK) -> None:
        last = voyage.plans.index(voyage.plans_at(port)[-1])
        sailed = min(voyage.sailed, voyage.ports.index(port))
        data = voyage_file(replace(voyage, plans=voyage.plans[: last + 1], sailed=sailed), id)
        path = self._path(id, port, kind)
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            (draft := path.with_suffix(".new")).write_bytes(data)
            draft.replace(path)

    def last(self, id: str, port: str, kind: str = WORKBOOK) -> Voyage | None:
        """Return the voyage as it was when the call was last exported."""
        try:
            voyage = _voyage(self._path(id, port, kind).read_bytes())
        except (OSError, InputError):
            return None
        return voyage if any(plan.planned for plan in voyage.plans_at(port)[-1:]) else None

    def forget(self, id: str) -> None:
        shutil.rmtree(self._folder / _digest(id), ignore_errors=True)

    def _path(self, id: str, port: str, kind: str) -> Path:
        ending = "" if kind == WORKBOOK else f"-{kind}"
        return self._folder / _digest(id) / f"{_digest(port)}{ending}.json"


def _digest(text: str) -> str:
    """Make a file name of any text."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@lru_cache(maxsize=4)
def _voyage(data: bytes) -> Voyage:
    return read_voyage_file(data, "")[1]
