"""Typed access to a JSON object that somebody else may have written."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from solver.domain.limits import MAX_LIMIT_KG
from solver.text import Message, msg

REQUIRED: Any = object()
_UNPRINTABLE = re.compile("[\ud800-\udfff]")  # JSON can spell half a character


@dataclass(frozen=True)
class JsonObject:
    """Reads the fields of a JSON object, and checks the type of each.

    A bad field adds to `faults` and gives a harmless value, so that one pass finds them all. A
    missing or null field gives its `default`, or is a fault if that is `REQUIRED`.
    """

    values: dict[str, Any]
    faults: list[Message]
    path: str = ""

    def whole(self, key: str, default: Any = REQUIRED, low: int = 0) -> Any:
        """Read a whole number of at least `low`."""

        def fits(value: Any) -> bool:
            return _is_number(value, low) and value == int(value)

        wanted = msg("writing.want_whole", low=low, high=MAX_LIMIT_KG)
        value = self._get(key, default, fits, wanted, low)
        return None if value is None else int(value)

    def number(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a number that is not negative."""
        return self._get(key, default, _is_number, msg("writing.want_number"), 0)

    def signed(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a number of either sign."""
        wanted = msg("writing.want_signed")
        return self._get(key, default, lambda v: _is_number(v, -MAX_LIMIT_KG), wanted, 0)

    def chance(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a number from 0 to 1."""
        wanted = msg("writing.want_chance")
        return self._get(key, default, lambda v: _is_number(v) and v <= 1, wanted, 0)

    def text(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a string."""
        return self._get(key, default, _is_text, msg("writing.want_text"), "")

    def flag(self, key: str, default: Any = REQUIRED) -> Any:
        """Read true or false."""
        return self._get(key, default, lambda v: type(v) is bool, msg("writing.want_flag"), False)

    def choice(self, key: str, options: Collection[Any], default: Any = REQUIRED) -> Any:
        """Read one of these options."""
        allowed = list(options)
        wanted = msg("writing.want_choice", options=", ".join(map(str, allowed)))
        value = self._get(key, default, allowed.__contains__, wanted, allowed[0])
        return None if value is None else allowed[allowed.index(value)]  # 40.0 becomes 40

    def texts(self, key: str, default: Any = REQUIRED) -> tuple[str, ...]:
        """Read a list of strings."""
        wanted = msg("writing.want_texts")
        return tuple(self._get(key, default, _list_of(_is_text), wanted, ()))

    def entry(self, key: str) -> JsonObject:
        """Read a nested object. If it is missing, its own fields add no further faults."""
        values = self._get(key, REQUIRED, _is_object, msg("writing.want_object"), None)
        return (
            JsonObject({}, [])
            if values is None
            else JsonObject(values, self.faults, f"{self.path}{key}.")
        )

    def entries(self, key: str, default: Any = REQUIRED) -> list[JsonObject]:
        """Read a list of objects."""
        items = self._get(key, default, _list_of(_is_object), msg("writing.want_objects"), ())
        return [
            JsonObject(v, self.faults, f"{self.path}{key}[{at}].") for at, v in enumerate(items)
        ]

    def _get(
        self, key: str, default: Any, fits: Callable[[Any], bool], wanted: Message, harmless: Any
    ) -> Any:
        value = self.values.get(key)
        if value is None:
            if default is not REQUIRED:
                return default
            self.faults.append(msg("writing.field_missing", field=self.path + key, wanted=wanted))
        elif fits(value):
            return value
        else:
            field, found = self.path + key, _shown(value)
            self.faults.append(msg("writing.field_wrong", field=field, value=found, wanted=wanted))
        return harmless


def _is_number(value: Any, low: int = 0) -> bool:
    return type(value) in (int, float) and bool(low <= value <= MAX_LIMIT_KG)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and not _UNPRINTABLE.search(value)


def _is_object(value: Any) -> bool:
    return isinstance(value, dict)


def _list_of(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(fits, value))


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    return _UNPRINTABLE.sub("\ufffd", json.dumps(value, ensure_ascii=False))[:60]
