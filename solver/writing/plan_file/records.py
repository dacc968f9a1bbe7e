"""Records such as a box, to and from JSON. Their annotations lead, so a new field needs no code."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

from solver.domain import LENGTHS_FT
from solver.domain.limits import MAX_LIMIT_KG
from solver.writing.plan_file.json_object import REQUIRED, JsonObject

Record = TypeVar("Record")
_Reader = Callable[[JsonObject, str, Any], Any]  # takes the entry, the key and the default

_SIMPLE: Mapping[Any, _Reader] = {
    str: JsonObject.text,
    bool: JsonObject.flag,
    int: JsonObject.whole,
    float: JsonObject.number,
}
# The fields whose values are bounded otherwise than their type's.
_BY_NAME: Mapping[str, _Reader] = {
    "length_ft": lambda entry, key, default: entry.choice(key, LENGTHS_FT, default),
    "priority": partial(JsonObject.whole, low=-MAX_LIMIT_KG),
    "inspection_risk": JsonObject.chance,
}
_UNSIGNED = ("_m", "_t")  # lengths and weights; a temperature may be negative


class _Field(NamedTuple):
    name: str
    default: Any
    read: _Reader


def plain(value: Any) -> Any:
    """Turn a value into JSON's own types. A record leaves out the fields at their defaults."""
    kind: Any = type(value)
    if _is_record(kind):
        own = ((field, getattr(value, field.name)) for field in _fields(kind))
        return {field.name: plain(item) for field, item in own if item != field.default}
    return [plain(item) for item in value] if isinstance(value, tuple) else value


def record(kind: type[Record], entry: JsonObject) -> Record:
    """Read a dataclass or a named tuple. Faults go to the entry's list."""
    hashable: Any = kind
    given = (f for f in _fields(hashable) if f.default is REQUIRED or f.name in entry.values)
    return kind(**{field.name: field.read(entry, field.name, field.default) for field in given})


def _is_record(kind: Any) -> bool:
    return is_dataclass(kind) or hasattr(kind, "_field_defaults")


@cache
def _fields(kind: Any) -> list[_Field]:
    hints = get_type_hints(kind)
    if is_dataclass(kind):
        defaults = {f.name: f.default for f in fields(kind) if f.default is not MISSING}
    else:
        defaults = kind._field_defaults
    return [_Field(n, defaults.get(n, REQUIRED), _reader(n, hint)) for n, hint in hints.items()]


def _reader(name: str, hint: Any) -> _Reader:
    origin, options = get_origin(hint), get_args(hint)
    if name in _BY_NAME:
        return _BY_NAME[name]
    if origin in (Union, UnionType):
        (inner,) = (option for option in options if option is not NoneType)
        return _reader(name, inner)
    if origin is Literal:
        return lambda entry, key, default: entry.choice(key, options, default)
    if origin is tuple and options[0] is str:
        return JsonObject.texts
    if origin is tuple:
        return lambda entry, key, _: tuple(record(options[0], e) for e in entry.entries(key, ()))
    if _is_record(hint):
        return partial(_nested, hint)
    return JsonObject.signed if hint is float and not name.endswith(_UNSIGNED) else _SIMPLE[hint]


def _nested(kind: type[Any], entry: JsonObject, key: str, default: Any) -> Any:
    if entry.values.get(key) is None and default is not REQUIRED:
        return default
    return record(kind, entry.entry(key))
