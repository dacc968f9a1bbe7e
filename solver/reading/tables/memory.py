"""The choices that a planner confirmed for a list, kept for the next with the same headings."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args
from uuid import uuid4

from solver.domain.slot_code import BayCode
from solver.reading.report import refusal
from solver.reading.sheets.workbooks import column_letter
from solver.reading.tables.layout import SIZE_CODES, WEIGHT_UNITS, Layout, ReadOptions
from solver.reading.values.words import fold
from solver.text import msg

FORMAT = 1
_MOST_MAPPINGS = 200  # beyond this, the oldest are forgotten
_SINGLE_CHOICES = {
    "weight_unit": WEIGHT_UNITS,
    "weight_per": ("box", "row"),
    "decimal": (".", ","),
    "size_codes": SIZE_CODES,
}
_KINDS = {"action": "changes", "container": "bookings", "max_tiers": "legs"}  # by a field of each


@dataclass(frozen=True)
class MappingMemory:
    """Confirmed choices of columns and units, kept in a folder's mappings.json.

    A file that is missing or damaged remembers nothing.
    """

    folder: str | os.PathLike[str]

    @property
    def path(self) -> Path:
        """The file that holds the choices."""
        return Path(self.folder) / "mappings.json"

    def remember(self, layout: Layout, options: ReadOptions) -> None:
        """Keep what the options overrule for this layout's headings, if they overrule anything."""
        key = _key(layout.headers, layout)
        mappings = self._load()
        options = _merged(options, mappings.pop(key, None), layout) or options
        choices = {name: value for name in _SINGLE_CHOICES if (value := getattr(options, name))}
        chosen = {
            "columns": {field: layout.columns.get(field) for field in options.columns},
            "further": {str(at): field for at, field in options.further.items()},
            "ignore": list(options.ignore),
        }
        choices |= {name: value for name, value in chosen.items() if value}
        if choices and (layout.headers or layout.sender):
            self._save(mappings | {key: choices})

    def forget(self, layout: Layout) -> None:
        """Drop what was kept for this layout's headings."""
        mappings = self._load()
        if mappings.pop(_key(layout.headers, layout), None) is not None:
            self._save(mappings)

    def recall(
        self, headings: Sequence[str], layout: Layout, options: ReadOptions
    ) -> ReadOptions | None:
        """Return the options with the kept choices beneath them, or None if none were kept."""
        return _merged(options, self._load().get(_key(headings, layout)), layout)

    def remember_bays(self, ship: str, code: BayCode | None) -> None:
        """Keep how a ship's arrival files count bays where either way fits. None forgets it."""
        mappings = self._load()
        mappings.pop(key := f"ship:{ship}", None)
        self._save(mappings | ({key: {"bays": code}} if code else {}))

    def bays(self, ship: str) -> BayCode | None:
        """Return what `remember_bays` kept for a ship."""
        kept = self._load().get(f"ship:{ship}")
        return next((code for code in get_args(BayCode) if kept == {"bays": code}), None)

    def _load(self) -> dict[str, Any]:
        stored = self._document()
        mappings = stored.get("mappings") if stored.get("format") == FORMAT else None
        return mappings if isinstance(mappings, dict) else {}

    def _document(self) -> dict[str, Any]:
        try:
            stored = json.loads(self.path.read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        return stored if isinstance(stored, dict) else {}

    def _save(self, mappings: dict[str, Any]) -> None:
        if isinstance(found := self._document().get("format"), int) and found > FORMAT:
            raise refusal(msg("reading.memory_newer"), str(self.path))
        latest = dict(list(mappings.items())[-_MOST_MAPPINGS:])
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            draft = self.path.with_suffix(f".{uuid4().hex}.tmp")
            draft.write_text(json.dumps({"format": FORMAT, "mappings": latest}, indent=1))
            draft.replace(self.path)
        except OSError as error:
            message = msg("reading.memory_unwritable", cause=error.strerror or str(error))
            raise refusal(message, str(self.path)) from None


def _key(headings: Sequence[str], layout: Layout) -> str:
    """Return the kind of table and its headings in order, or else the message and its sender."""
    if layout.sender:
        return f"{layout.format}:{layout.sender}"
    names = ["" if h == column_letter(at) else fold(h) for at, h in enumerate(headings)]
    kind = next((kind for field, kind in _KINDS.items() if field in layout.fields), "table")
    return f"{kind}:{'|'.join(names).rstrip('|')}"


def _merged(options: ReadOptions, kept: Any, layout: Layout) -> ReadOptions | None:
    """Return the options over the kept choices, or None if those are missing or malformed."""
    try:
        columns = {f: None if at is None else int(at) for f, at in kept.get("columns", {}).items()}
        further = {int(at): field for at, field in kept.get("further", {}).items()}
        ignore = tuple(map(str, kept.get("ignore", ())))
        offered = all(kept[n] in values for n, values in _SINGLE_CHOICES.items() if n in kept)
        if not offered or not {*columns, *further.values()} <= layout.fields.keys():
            return None
    except (AttributeError, TypeError, ValueError, OverflowError):
        return None
    return replace(
        options,
        columns={**columns, **options.columns},
        further={**further, **options.further},
        ignore=tuple(dict.fromkeys((*ignore, *options.ignore))),
        **{name: getattr(options, name) or kept.get(name) for name in _SINGLE_CHOICES},
    )
