"""Domain objects as JSON values and back, led by the dataclasses' own annotations.

Field names are therefore part of the stored format. A new field needs a default; a renamed one
needs a new version and a step in upgrades.py, and the committed fixtures fail until it has both.
"""

from __future__ import annotations

import json
import math
import reprlib
from dataclasses import MISSING, fields
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from solver.domain import LENGTHS_FT, Action, Box, Fact, Placement, Slot, limits
from solver.domain.plan import CraneMove
from solver.text import LANGUAGES, Message, msg

T = TypeVar("T")

_MAX_TEXT = 20_000  # characters in one string or message
_MAX_ITEMS = 2 * limits.MAX_BOXES  # in one list; an amended box is in the table more than once
_ACTIONS = {kind.__name__: kind for kind in get_args(Action)}
_LIMIT_KG = range(limits.MAX_LIMIT_KG + 1)
# What is allowed in a whole-number field of this name, whichever record holds it.
_ALLOWED: dict[str, range | tuple[int, ...]] = {
    "bays": range(1, limits.MAX_BAYS + 1),
    "rows": range(1, limits.MAX_ROWS + 1),
    "tiers": range(limits.MAX_TIERS + 1),
    "bay": range(1, 2 * limits.MAX_BAYS),
    "tier": range(2, 4 * limits.MAX_TIERS + 1, 2),
    "length_ft": LENGTHS_FT,
    "count": range(limits.MAX_BOXES + 1),
    "sailed": range(limits.MAX_PORTS + 1),
    "tolerance_kg": range(limits.MAX_BOX_KG + 1),
    "weight_kg": _LIMIT_KG,
    "stack_weight_kg": _LIMIT_KG,
    "fore_aft_limit_kg": _LIMIT_KG,
    "port_starboard_limit_kg": _LIMIT_KG,
}
_ANY_WHOLE = range(-(2**63), 2**64)


class Malformed(ValueError):
    """A stored value is not what its field takes. `path` leads to it from the top."""

    def __init__(self, value: object, *path: str | int) -> None:
        super().__init__(reprlib.repr(value))
        self.path = path

    @property
    def message(self) -> Message:
        """The fault for the user, with the path to the value."""
        where = "/" + "/".join(map(str, self.path))
        return msg("storage.bad_value", where=ascii(where[:200])[1:-1], value=str(self))


def dumps(value: object) -> str:
    """Write compact JSON that can always be encoded as UTF-8."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    # A file name in an unknown encoding can bring in lone surrogates, which UTF-8 can't hold.
    return text.encode(errors="replace").decode()


@cache
def _fields(kind: Any) -> dict[str, tuple[Any, Any]]:
    """A record's fields, each with its type and its default (MISSING if it has none)."""
    hints = get_type_hints(kind)
    if issubclass(kind, tuple):
        defaults = cast(Any, kind)._field_defaults
    else:
        defaults = {
            f.name: f.default if f.default_factory is MISSING else f.default_factory()
            for f in fields(kind)
        }
    return {name: (hint, defaults.get(name, MISSING)) for name, hint in hints.items()}


class Encoder:
    """Turns domain objects into JSON values. Boxes and messages go once each into a table."""

    def __init__(self) -> None:
        self._boxes: dict[Box, int] = {}
        self._messages: dict[Message, int] = {}
        # By identity, as hashing a box is slow. Holding the box keeps its id from being reused.
        self._seen: dict[int, tuple[int, Box]] = {}

    def boxes(self) -> list[dict[str, Any]]:
        """Return the table of the boxes encoded so far, without the fields at their defaults."""
        defaults = [(name, default) for name, (_, default) in _fields(Box).items()]
        return [
            {
                name: self.encode(value)
                for name, default in defaults
                if (value := getattr(box, name)) != default
            }
            for box in self._boxes
        ]

    def messages(self) -> list[dict[str, Any]]:
        """Return the table of the messages encoded so far, each with its English text."""
        return [_message_record(message) for message in self._messages]

    def encode(self, value: Any) -> Any:
        """Return a value as JSON's types, with an index for each box and message."""
        kind: Any = type(value)
        if kind is Placement:
            return [self._box(value.box), *value.slot]
        if kind in (CraneMove, Fact):
            return [value.id, *value.slot, *value[2:]]
        if value is None or isinstance(value, str | int | float):
            return value
        if kind is Box:
            return self._box(value)
        if kind is Message:
            return self._messages.setdefault(value, len(self._messages))
        if kind in (tuple, frozenset):
            return [self.encode(item) for item in (value if kind is tuple else sorted(value))]
        record = {name: self.encode(getattr(value, name)) for name in _fields(kind)}
        return {"action": kind.__name__, **record} if isinstance(value, Action) else record

    def _box(self, box: Box) -> int:
        if id(box) not in self._seen:
            self._seen[id(box)] = self._boxes.setdefault(box, len(self._boxes)), box
        return self._seen[id(box)][0]


def _message_record(message: Message) -> dict[str, Any]:
    values = {name: _message_value(value) for name, value in message.values}
    return {"key": message.key, "values": values, "en": message.text()}


def _message_value(value: str | float | Message) -> Any:
    if isinstance(value, Message):
        return _message_record(value)
    # JSON has no infinity, which an unbounded blind zone is.
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


class Decoder:
    """Builds domain objects from untrusted JSON values, or raises Malformed."""

    def __init__(self, tables: dict[str, Any]) -> None:
        self._tables: dict[type, list[Any]] = {Box: [], Message: []}
        self._placements: dict[tuple[int, ...], Placement] = {}
        self._rows: dict[str, Any] = {}
        for kind, name in ((Box, "boxes"), (Message, "messages")):
            for index, record in enumerate(_list(tables.get(name, []), name)):
                try:
                    item = self._record(Box, record) if kind is Box else self._message(record)
                except Malformed as error:
                    error.path = (name, index, *error.path)
                    raise
                self._tables[kind].append(item)

    @property
    def boxes(self) -> list[Box]:
        """Every box in the document's table."""
        return self._tables[Box]

    def decode(self, kind: type[T], value: object) -> T:
        """Build an object of this class from its JSON value."""
        return cast(T, self._value(kind, value, ""))

    def _at(self, step: str | int, hint: Any, value: Any) -> Any:
        """Decode a field or an item, and add its name or index to the path of any fault."""
        try:
            return self._value(hint, value, step)
        except Malformed as error:
            error.path = (step, *error.path)
            raise

    def _value(self, hint: Any, value: Any, name: str | int) -> Any:
        if hint is Placement:
            return self._placement(value)
        if hint is CraneMove or (hint is Fact and type(value) is list):  # a record up to version 2
            return self._row(hint, value)
        if hint in (str, int, float, bool):
            return _scalar(hint, value, name)
        if hint is Box or hint is Message:
            if type(value) is not int or not 0 <= value < len(self._tables[hint]):
                raise Malformed(value)
            return self._tables[hint][value]
        origin, args = get_origin(hint), get_args(hint)
        if origin is None:
            return self._record(hint, value)
        if origin is Literal:
            if value not in args:
                raise Malformed(value)
            return value
        if origin in (Union, UnionType):
            if NoneType not in args:
                return self._action(value)
            return None if value is None else self._value(args[0], value, name)
        items = _list(value)
        if args[0] is Placement:
            return origin(self._stowage(items))
        hints = args if origin is tuple and args[-1] is not ... else args[:1] * len(items)
        if len(items) != len(hints):
            raise Malformed(value)
        return origin([self._at(index, hints[index], item) for index, item in enumerate(items)])

    def _record(self, kind: Any, value: Any) -> Any:
        if type(value) is not dict:
            raise Malformed(value)
        known = _fields(kind)
        for name in value.keys() ^ known.keys():
            if name not in known or known[name][1] is MISSING:
                raise Malformed(value.get(name), name)
        return kind(**{name: self._at(name, known[name][0], item) for name, item in value.items()})

    def _action(self, value: Any) -> Any:
        name = value.get("action") if type(value) is dict else None
        if type(name) is not str or name not in _ACTIONS:
            raise Malformed(name, "action")
        return self._record(_ACTIONS[name], {k: v for k, v in value.items() if k != "action"})

    def _stowage(self, items: list[Any]) -> list[Placement]:
        # Most boxes keep their slot from stage to stage, so most are built only once.
        try:
            known = list(map(self._placements.get, map(tuple, items)))
        except TypeError:
            known = [None] * len(items)
        return [found or self._at(at, Placement, items[at]) for at, found in enumerate(known)]

    def _placement(self, value: Any) -> Placement:
        if len(_list(value)) != 4:
            raise Malformed(value)
        box = self._at(0, Box, value[0])
        slot = self._record(Slot, dict(zip(Slot._fields, value[1:], strict=True)))
        return self._placements.setdefault(tuple(value), Placement(box, slot))

    def _row(self, kind: Any, value: Any) -> Any:
        """Build a lift or a fact from a list of its id, its slot's numbers and its other fields."""
        if len(_list(value)) != len(kind._fields) + 2:
            raise Malformed(value)
        if (key := repr(value)) not in self._rows:  # each stage repeats most of the last one's
            cells = value[0], dict(zip(Slot._fields, value[1:4], strict=True)), *value[4:]
            self._rows[key] = self._record(kind, dict(zip(kind._fields, cells, strict=True)))
        return self._rows[key]

    def _message(self, record: Any) -> Message:
        if type(record) is not dict or type(record.get("values")) is not dict:
            raise Malformed(record)
        values = tuple(
            (name, self._message(v) if type(v) is dict else self._at("values", _plain_type(v), v))
            for name, v in record["values"].items()
        )
        message = Message(self._at("key", str, record.get("key")), values)
        english = self._at("en", str, record.get("en"))
        try:
            if all(len(message.text(language)) <= _MAX_TEXT for language in LANGUAGES):
                return message
        except (LookupError, ValueError, TypeError):
            pass  # The catalogue has lost this key, or its template now takes other values.
        return msg("common.verbatim", text=english)


def _plain_type(value: object) -> type:
    return type(value) if isinstance(value, int | float) else str


def _list(value: Any, *path: str) -> list[Any]:
    if type(value) is not list or len(value) > _MAX_ITEMS:
        raise Malformed(value, *path)
    return value


def _scalar(hint: type, value: Any, name: str | int) -> Any:
    kind = type(value)
    if kind is int:
        valid = hint in (int, float) and value in _ALLOWED.get(str(name), _ANY_WHOLE)
    elif kind is float:
        valid = hint is float and math.isfinite(value)
    elif kind is str:
        valid = hint is str and len(value) <= _MAX_TEXT and _is_unicode(value)
    else:
        valid = kind is hint
    if not valid:
        raise Malformed(value)
    return value


def _is_unicode(text: str) -> bool:
    return text.isascii() or text.encode(errors="replace").decode() == text
