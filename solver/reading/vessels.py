"""A ship to and from its TOML file, and the same keys as a dictionary."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from solver.domain import SHIPS, InputError, StackException, Vessel
from solver.domain.limits import MAX_BAYS, MAX_LIMIT_KG, MAX_ROWS, MAX_TEU, MAX_TIERS
from solver.reading.decoding import decode
from solver.reading.files import MAX_VESSEL_BYTES, check_size, read_file
from solver.reading.ports import MAX_NAME
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.words import tidy
from solver.text import Message, msg

FORMAT = 1
_REQUIRED = (
    "bays",
    "rows",
    "tiers",
    "stack_weight_t",
    "fore_aft_limit_t",
    "port_starboard_limit_t",
)
_SHIP_KEYS = ("format", "name", *_REQUIRED, "plugs", "allows_45", "stack")
_STACK_KEYS = ("bay", "row", "tiers", "weight_t", "plugs", "allows_45")


def load_vessel(name_or_path: str | PathLike[str]) -> Vessel:
    """One of the built-in ships, or a vessel file."""
    path = Path(name_or_path)
    if ship := SHIPS.get(str(name_or_path).strip().upper()):
        return ship
    if not path.suffix and len(path.parts) < 2 and not path.is_file():
        raise InputError(msg("reading.no_such_ship", value=shown(path), ships=listed(SHIPS)))
    return read_vessel(read_file(path), str(path))


def read_vessel(data: bytes, name: str) -> Vessel:
    check_size(data, name, MAX_VESSEL_BYTES)
    text = re.sub("\r\n?", "\n", decode(data, name)[0])
    text = re.sub("[\xa0\u202f\u3000]", " ", text)  # pasted from mail, or typed in Chinese
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        lines = text.split("\n") if at else text.strip().split("\n")
        row = int(at[1]) if at else len(lines)
        raise refusal(msg("reading.bad_toml", value=shown(lines[row - 1])), name, row) from None
    return vessel_from_dict(table, name)


def vessel_from_dict(table: Mapping[str, Any], name: str) -> Vessel:
    """Check every key and build the ship. `name` says where the keys came from."""
    report = Report(name)
    if not isinstance(table, Mapping):
        raise refusal(msg("reading.vessel_not_table", keys=listed(_REQUIRED)), name)
    version = table.get("format")
    if isinstance(version, int) and FORMAT < version < 2**63:
        raise refusal(msg("reading.vessel_newer", found=version, known=FORMAT), name)
    keys = _Keys(table, _SHIP_KEYS, _REQUIRED, report)
    keys.whole("format", 1, FORMAT)
    bays, rows = keys.whole("bays", 1, MAX_BAYS), keys.whole("rows", 1, MAX_ROWS)
    # Where the outline is itself at fault, stacks are checked against the largest one.
    outline = Vessel("", bays or MAX_BAYS, rows or 0, 1, 0, 0, 0)
    vessel = Vessel(
        keys.name(tidy(Path(name).stem)[:MAX_NAME]),
        outline.bays,
        outline.rows,
        keys.whole("tiers", 1, MAX_TIERS) or 0,
        keys.kilograms("stack_weight_t", 1) or 0,
        keys.kilograms("fore_aft_limit_t", 0) or 0,
        keys.kilograms("port_starboard_limit_t", 0) or 0,
        _exceptions(table.get("stack"), outline, report),
        keys.whole("plugs", 0, MAX_TIERS) or 0,
        bool(keys.flag("allows_45")),
    )
    if not report.problems and not 0 < vessel.teu <= MAX_TEU:
        report.problem(msg("reading.vessel_teu", found=vessel.teu, limit=MAX_TEU))
    if report.problems:
        raise InputError(*report.problems)
    return vessel


def _exceptions(entries: object, outline: Vessel, report: Report) -> tuple[StackException, ...]:
    if entries is None:
        return ()
    if not isinstance(entries, list | tuple) or not all(isinstance(e, Mapping) for e in entries):
        report.problem(msg("reading.stacks_not_tables"))
        return ()
    found: dict[tuple[int, int], StackException] = {}
    for number, entry in enumerate(entries, 1):
        keys = _Keys(entry, _STACK_KEYS, ("bay", "row"), report, number)
        bay, row = keys.whole("bay", 0, 2 * MAX_BAYS), keys.whole("row", 0, MAX_ROWS)
        tiers, weight = keys.whole("tiers", 0, MAX_TIERS), keys.kilograms("weight_t", 1)
        plugs, allows_45 = keys.whole("plugs", 0, MAX_TIERS), keys.flag("allows_45")
        if bay is None or row is None or not outline.rows:
            continue
        if (bay, row) not in outline.stacks:
            last, rows = outline.bay_numbers[-1], listed(outline.row_numbers)
            keys.fault(msg("reading.no_such_stack", bay=bay, row=row, last=last, rows=rows))
        elif (bay, row) in found:
            keys.fault(msg("reading.stack_twice", bay=bay, row=row))
        found[bay, row] = StackException(bay, row, tiers, weight, plugs, allows_45)
    return tuple(found.values())


class _Keys:
    """One table's values. Each getter gives None for a key that is absent or at fault."""

    def __init__(
        self,
        table: Mapping[str, Any],
        allowed: tuple[str, ...],
        required: tuple[str, ...],
        report: Report,
        stack: int | None = None,
    ) -> None:
        self.table, self.report, self.stack = table, report, stack
        for key in (shown(key) for key in table if key not in allowed):
            if close := get_close_matches(key.lower(), allowed, 1):
                self.fault(msg("reading.misspelt_key", key=key, close=close[0]))
            else:
                self.fault(msg("reading.unknown_key", key=key, keys=listed(allowed)))
        for key in required:
            if table.get(key) is None:
                self.fault(msg("reading.missing_key", key=key))

    def fault(self, message: Message) -> None:
        if self.stack:
            message = msg("reading.in_stack", number=self.stack, problem=message)
        self.report.problem(message)

    def _number(self, key: str, low: float, high: float) -> float | None:
        value: Any = self.table.get(key)
        usable = isinstance(value, Real) and not isinstance(value, bool)
        return float(value) if usable and low <= value <= high else None  # NaN compares false

    def _written(self, key: str) -> str:
        value = self.table[key]
        if isinstance(value, int) and value.bit_length() > 200:
            return "…"
        if isinstance(value, list | dict):
            return "[…]"
        return shown(_toml(value))

    def whole(self, key: str, low: int, high: int) -> int | None:
        value = self._number(key, low, high)
        if value is not None and value.is_integer():
            return int(value)
        if self.table.get(key) is not None:
            value_text = self._written(key)
            self.fault(msg("reading.key_not_whole", key=key, value=value_text, low=low, high=high))
        return None

    def kilograms(self, key: str, least_t: int) -> int | None:
        high = MAX_LIMIT_KG // 1000
        if (value := self._number(key, least_t, high)) is not None:
            return round(value * 1000)
        if self.table.get(key) is not None:
            value_text = self._written(key)
            self.fault(
                msg("reading.key_not_tonnes", key=key, value=value_text, low=least_t, high=high)
            )
        return None

    def flag(self, key: str) -> bool | None:
        value = self.table.get(key)
        if value is None or isinstance(value, bool):
            return value
        self.fault(msg("reading.key_not_flag", key=key, value=self._written(key)))
        return None

    def name(self, default: str) -> str:
        value = self.table.get("name", default)
        if isinstance(value, str) and 0 < len(tidy(value)) <= MAX_NAME:
            return tidy(value)
        self.fault(msg("reading.bad_vessel_name", limit=MAX_NAME))
        return default


def vessel_to_dict(vessel: Vessel) -> dict[str, Any]:
    stacks = (
        zip(
            _STACK_KEYS,
            (e.bay, e.row, e.tiers, _tonnes(e.weight_kg), e.plugs, e.allows_45),
            strict=True,
        )
        for e in vessel.exceptions
    )
    return {
        "format": FORMAT,
        "name": vessel.name,
        "bays": vessel.bays,
        "rows": vessel.rows,
        "tiers": vessel.tiers,
        "stack_weight_t": _tonnes(vessel.stack_weight_kg),
        "fore_aft_limit_t": _tonnes(vessel.fore_aft_limit_kg),
        "port_starboard_limit_t": _tonnes(vessel.port_starboard_limit_kg),
        "plugs": vessel.plugs,
        "allows_45": vessel.allows_45,
        "stack": [{key: value for key, value in stack if value is not None} for stack in stacks],
    }


def vessel_toml(vessel: Vessel) -> str:
    table = vessel_to_dict(vessel)
    blocks = [table, *table.pop("stack")]
    texts = ("".join(f"{key} = {_toml(value)}\n" for key, value in b.items()) for b in blocks)
    return "\n[[stack]]\n".join(texts)


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def _tonnes(kg: int | None) -> float | None:
    if kg is None:
        return None
    return kg / 1000 if kg % 1000 else kg // 1000
