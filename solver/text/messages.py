"""A message is a catalogue key and its values; it gets a language only when shown."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path

LANGUAGES = {"en": "English", "zh": "简体中文"}


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Load the templates by key and language. Entry `x` of `topic.toml` has the key `topic.x`."""
    return {
        f"{path.stem}.{name}": templates
        for path in sorted(Path(__file__).with_name("catalogue").glob("*.toml"))
        for name, templates in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


@dataclass(frozen=True, slots=True)
class Message:
    """A sentence for the user, as a catalogue key and the values for its template."""

    key: str
    values: tuple[tuple[str, str | int | float | Message], ...] = ()

    def text(self, language: str = "en") -> str:
        """Return plain text in a language. It may hold users' words: escape it for markup."""
        templates = catalogue()[self.key]
        values = {k: v.text(language) if isinstance(v, Message) else v for k, v in self.values}
        singular = templates.get(f"{language}_one") if values.get("count") == 1 else None
        return (singular or templates[language]).format(**values)

    def __str__(self) -> str:
        return self.text()


def msg(key: str, /, **values: str | int | float | Message) -> Message:
    """Make a message. A `count` of 1 chooses the template's singular, where it has one."""
    return Message(key, tuple(sorted(values.items())))


def chained(parts: Iterable[Message], key: str) -> Message:
    """Join one or more messages with a template that takes a `first` and a `second`."""
    return reduce(lambda first, second: msg(key, first=first, second=second), parts)


def tonnes(kg: float, decimals: int = 3) -> str:
    """Write a weight in tonnes, by default to the kilogram so that no small excess reads as 0."""
    whole, _, fraction = f"{kg / 1000:z,.{decimals}f}".partition(".")
    return f"{whole}.{fraction.rstrip('0')}".removesuffix(".")


def tonnes_up(kg: float) -> str:
    """Write a weight that must come off in tonnes, rounded up to a tenth."""
    return tonnes(100 * math.ceil(round(kg / 100, 6)))
