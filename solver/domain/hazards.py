"""Dangerous goods, and the text in which lists and planners write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

PACKING_GROUPS = {"1": "I", "2": "II", "3": "III"}
# Flash points, amounts and dates hold digits that are no class.
_OTHER_FIGURES = re.compile(
    r"(?:F\.?P\.?|FLASH ?POINT|闪点)[ :=]*[-+]?[\d.,]*\d|\d+[-/]\d+[-/]20\d\d|20\d\d-\d+-\d+"
    r"|\d+(?:\.\d+)? ?(?:°|%|公斤|千克|吨|桶|件|升|(?:KGS?|LTRS?|ML|DRUMS?|PKGS?|IBCS?|X)\b)"
    r"|(?<![\d.])\d+ ?[LTC]\b"
)
_TOKEN = re.compile(
    r"(?:(?:P\.?G|V\.?G|PACKING GROUP|包装[类等][别级])[ .:]*|(?<![A-Z])(?=I))"
    r"(?P<group>I{1,3}(?![A-Z])|[1-3](?!\d))"
    r"|(?<!\d)(?P<number>\d{4})(?:\.0\b)?(?!\d)"
    r"|(?P<aside>[(+] ?)?(?<!\d)(?:"
    r"(?P<division>1[.,][1-6](?: ?[A-HJ-LNS](?![A-Z]))?|[24][.,][1-3]|[56][.,][12])(?!\.?\d)"
    # Older and Chinese lists divide classes 3, 8 and 9 too.
    r"|(?P<whole>[1-9])(?:[.,]0+|(?<=[389])[.,][1-3](?!\.\d))?(?!\d))"
)


@dataclass(frozen=True, slots=True)
class Hazard:
    """One dangerous substance in a box. What the list doesn't say is blank."""

    imdg_class: str = ""  # such as 3, 5.1 or 1.4S
    un_number: str = ""  # four digits
    subsidiary: tuple[str, ...] = ()  # further classes
    packing_group: str = ""  # I, II or III
    flash_point_c: float | None = None
    ems: str = ""  # the emergency schedules
    name: str = ""  # the technical name
    adn_code: str = ""  # ADN's classification code, such as F1

    @property
    def classes(self) -> tuple[str, ...]:
        """The class and the subsidiary ones, without an explosive's compatibility letter."""
        return tuple(name[:3] for name in (self.imdg_class, *self.subsidiary) if name)

    @property
    def label(self) -> str:
        """The hazard as text that `parse_hazards` reads back, such as "3 (8) UN2924 PG II"."""
        parts = (
            self.imdg_class,
            *(f"({name})" if self.imdg_class else f"+{name}" for name in self.subsidiary),
            self.un_number and f"UN{self.un_number}",
            self.packing_group and f"PG {self.packing_group}",
        )
        return " ".join(filter(None, parts)) or "DG"


def hazards_label(hazards: Iterable[Hazard]) -> str:
    """Return the text for `Box.dangerous` that names these hazards."""
    return "; ".join(hazard.label for hazard in hazards)


@lru_cache(maxsize=1024)
def parse_hazards(text: str) -> tuple[Hazard, ...]:
    """Return the hazards that a text names. Text that names none is one unknown hazard."""
    text = _OTHER_FIGURES.sub(" ", unicodedata.normalize("NFKC", text).upper())
    parts = [part for part in text.split(";") if part.strip()]
    found = [_paired(list(_tokens(part))) or [Hazard()] * (part.strip() == "DG") for part in parts]
    return tuple(hazard for hazards in found for hazard in hazards) or (Hazard(),)


def _tokens(text: str) -> Iterator[tuple[str, str]]:
    """Yield each field of `Hazard` that the text fills, with its value."""
    classed, end = False, 0
    for found in _TOKEN.finditer(text):
        if group := found["group"]:
            yield "packing_group", PACKING_GROUPS.get(group, group)
        elif found["number"]:
            yield "un_number", found["number"]
        else:
            name = (found["division"] or found["whole"]).replace(",", ".").replace(" ", "")
            bracketed = text.rfind("(", 0, found.end()) > text.rfind(")", 0, found.end())
            added = "+" in (found["aside"] or "")
            # In "UN1203 (3), UN1789 (8)" the brackets hold the main classes.
            after_class = classed and not re.search(r"\d{4}\W*$", text[:end])
            yield "subsidiary" if added or (bracketed and after_class) else "imdg_class", name
            classed = True
        end = found.end()


def _paired(tokens: list[tuple[str, str]]) -> list[Hazard]:
    """Give each class its UN number, whether the two alternate or are listed apart."""
    kinds = [kind for kind, _ in tokens if kind in ("imdg_class", "un_number")]
    if len(kinds) < 3 or len(list(groupby(kinds))) != 2:
        return _in_turn(tokens)
    classes = _in_turn([token for token in tokens if token[0] in ("imdg_class", "subsidiary")])
    numbers, groups = ([v for k, v in tokens if k == key] for key in ("un_number", "packing_group"))
    if len(numbers) == 1:
        main, *others = (name for h in classes for name in (h.imdg_class, *h.subsidiary) if name)
        classes = [Hazard(main, subsidiary=tuple(others))]
    elif len(classes) == 1:
        classes *= len(numbers)
    if len(classes) != len(numbers):
        return [*classes, *(Hazard(un_number=number) for number in numbers)]
    if len(groups) != len(numbers):
        groups = [groups[0] if len(set(groups)) == 1 else ""] * len(numbers)
    return [
        replace(hazard, un_number=number, packing_group=group)
        for hazard, number, group in zip(classes, numbers, groups, strict=True)
    ]


def _in_turn(tokens: list[tuple[str, str]]) -> list[Hazard]:
    """Group fields into hazards, starting another whenever a field comes a second time."""
    records: list[tuple[dict[str, str], list[str]]] = []
    for kind, value in tokens:
        if not records or (kind in records[-1][0] and kind != "packing_group"):
            records.append(({}, []))
        if kind == "subsidiary":
            records[-1][1].append(value)
        else:
            records[-1][0].setdefault(kind, value)
    return [
        Hazard(
            own.get("imdg_class", ""),
            own.get("un_number", ""),
            tuple(subsidiary),
            own.get("packing_group", ""),
        )
        for own, subsidiary in records
    ]
