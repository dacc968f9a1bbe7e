"""The values of one block of a vessel file, each checked for its type."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from solver.domain.hydrostatic_checks import is_within
from solver.domain.limits import MAX_LIMIT_KG
from solver.reading.report import Report, listed, shown
from solver.reading.values.calls import MAX_NAME
from solver.reading.values.words import tidy
from solver.text import Message, msg

_LARGEST = 1e12  # keeps out infinity, and integers too large for a float


class VesselBlock:
    """One block of a vessel file. Each getter gives None for a key that is absent or bad."""

    def __init__(
        self,
        table: Mapping[str, Any],
        allowed: tuple[str, ...],
        required: tuple[str, ...],
        report: Report,
        place: Callable[[Message], Message] = lambda problem: problem,
    ) -> None:
        self.table, self.report, self._place = table, report, place
        for key in (shown(key) for key in table if key not in allowed):
            if close := get_close_matches(key.lower(), allowed, 1):
                self.fault(msg("reading.misspelt_key", key=key, close=close[0]))
            else:
                self.fault(msg("reading.unknown_key", key=key, keys=listed(allowed)))
        for key in required:
            if table.get(key) is None:
                self.fault(msg("reading.missing_key", key=key))

    def fault(self, message: Message) -> None:
        """Report a problem, with the block that it is in."""
        self.report.problem(self._place(message))

    def _refuse(self, message_key: str, key: str, **values: str | int) -> None:
        if (value := self.table.get(key)) is None:
            return
        if isinstance(value, int) and value.bit_length() > 200:
            written = "…"
        else:
            written = "[…]" if isinstance(value, list | dict) else shown(toml_value(value))
        self.fault(msg(message_key, key=key, value=written, **values))

    def whole(self, key: str, low: int, high: int) -> int | None:
        """Return a whole number from `low` to `high`."""
        if is_within(self.table.get(key), low, high) and float(self.table[key]).is_integer():
            return int(self.table[key])
        self._refuse("reading.key_not_whole", key, low=low, high=high)
        return None

    def kilograms(self, key: str, least_t: int) -> int | None:
        """Return a weight that the file gives in tonnes."""
        high = MAX_LIMIT_KG // 1000
        if is_within(self.table.get(key), least_t, high):
            return round(float(self.table[key]) * 1000)
        self._refuse("reading.key_not_tonnes", key, low=least_t, high=high)
        return None

    def number(self, key: str) -> float | None:
        """Return any finite number."""
        if is_within(self.table.get(key), -_LARGEST, _LARGEST):
            return float(self.table[key])
        self._refuse("vessel.not_a_number", key)
        return None

    def numbers(self, key: str, example: str) -> tuple[float, ...] | None:
        """Return a list of numbers. `example` shows one in the message for a bad value."""
        values = self.table.get(key)
        if isinstance(values, list | tuple) and all(
            is_within(value, -_LARGEST, _LARGEST) for value in values
        ):
            return tuple(map(float, values))
        self._refuse("vessel.not_a_list", key, example=example)
        return None

    def flag(self, key: str) -> bool | None:
        """Return true or false."""
        if isinstance(value := self.table.get(key), bool):
            return value
        self._refuse("reading.key_not_flag", key)
        return None

    def name(self, fault: str = "vessel.bad_name") -> str | None:
        """Return the block's name. `fault` is the key of the message for a bad one."""
        value = self.table.get("name")
        if isinstance(value, str) and 0 < len(tidy(value)) <= MAX_NAME:
            return tidy(value)
        self._refuse(fault, "name", limit=MAX_NAME)
        return None

    def blocks(
        self, path: str, allowed: tuple[str, ...], required: tuple[str, ...], place: str
    ) -> Iterator[VesselBlock]:
        """Yield each block headed [[path]]. `place` is the message that numbers their faults."""
        entries = self.table.get(path.rpartition(".")[2])
        if entries is None:
            return
        if not isinstance(entries, list | tuple) or not all(
            isinstance(entry, Mapping) for entry in entries
        ):
            self.report.problem(msg("vessel.not_blocks", key=path))
            return
        for number, entry in enumerate(entries, 1):
            yield VesselBlock(entry, allowed, required, self.report, _numbered(place, number))


def _numbered(place: str, number: int) -> Callable[[Message], Message]:
    return lambda problem: msg(place, number=number, problem=problem)


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the keys that have no value."""
    return {key: value for key, value in values.items() if value is not None}


def toml_value(value: object) -> str:
    """Write a value as TOML, with a list of tables one to a line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{k} = {toml_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        if value and isinstance(value[0], dict):
            return "[\n" + "".join(f"  {toml_value(row)},\n" for row in value) + "]"
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
