"""The fields of each kind of table, and the field that a heading names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import zip_longest

from solver.reading.values.words import fold, hints, meaning, meanings, plain
from solver.text import Message, msg

FIELD_NAMES = {
    "port": msg("reading.field_port"),
    "stage": msg("reading.field_stage"),
    "action": msg("reading.field_action"),
    "change": msg("reading.field_change"),
    "container": msg("reading.field_container"),
    "origin": msg("reading.field_origin"),
    "destination": msg("reading.field_destination"),
    "weight": msg("reading.field_weight"),
    "unit": msg("reading.field_unit"),
    "vgm": msg("reading.field_vgm"),
    "cargo": msg("reading.field_cargo"),
    "tare": msg("reading.field_tare"),
    "weight_class": msg("reading.field_weight_class"),
    "count": msg("reading.field_count"),
    "size_type": msg("reading.field_size_type"),
    "size_type_2": msg("reading.field_size_type_2"),
    "length": msg("reading.field_length"),
    "teu": msg("reading.field_teu"),
    "height": msg("reading.field_height"),
    "priority": msg("reading.field_priority"),
    "reefer": msg("reading.field_reefer"),
    "temperature": msg("reading.field_temperature"),
    "temperature_unit": msg("reading.field_temperature_unit"),
    "min_temperature": msg("reading.field_min_temperature"),
    "max_temperature": msg("reading.field_max_temperature"),
    "dangerous": msg("reading.field_dangerous"),
    "un_number": msg("reading.field_un_number"),
    "subsidiary": msg("reading.field_subsidiary"),
    "packing_group": msg("reading.field_packing_group"),
    "out_of_gauge": msg("reading.field_out_of_gauge"),
    "over_height": msg("reading.field_over_height"),
    "over_width": msg("reading.field_over_width"),
    "over_left": msg("reading.field_over_left"),
    "over_right": msg("reading.field_over_right"),
    "over_length": msg("reading.field_over_length"),
    "over_front": msg("reading.field_over_front"),
    "over_back": msg("reading.field_over_back"),
    "no_overstow": msg("reading.field_no_overstow"),
    "stackable": msg("reading.field_stackable"),
    "trade": msg("reading.field_trade"),
    "empty": msg("reading.field_empty"),
    "hold": msg("reading.field_hold"),
    "released": msg("reading.field_released"),
    "customs": msg("reading.field_customs"),
    "inspection_risk": msg("reading.field_inspection_risk"),
    "carrier": msg("reading.field_carrier"),
    "origin_terminal": msg("reading.field_origin_terminal"),
    "destination_terminal": msg("reading.field_destination_terminal"),
    "attached": msg("reading.field_attached"),
    "position": msg("arrival.field_position"),
    "bay": msg("arrival.field_bay"),
    "row": msg("arrival.field_row"),
    "tier": msg("arrival.field_tier"),
    "max_tiers": msg("reading.field_max_tiers"),
    "max_cargo": msg("reading.field_max_cargo"),
    "max_draught": msg("reading.field_max_draught"),
    "max_air_draught": msg("reading.field_max_air_draught"),
    "tank": msg("reading.field_tank"),
}
PORT_FIELDS = ("port", "origin", "destination")
SIZE_FIELDS = ("size_type", "size_type_2", "length")
POSITION_FIELDS = ("position", "bay", "row", "tier")
WEIGHT_FIELDS = ("weight", "vgm", "cargo", "tare")
STATUS_FIELDS = ("customs", "hold", "released")
RANGE_FIELDS = ("min_temperature", "max_temperature")
# Several columns may hold one of these fields, and all of them count.
REPEATABLE = frozenset(
    (
        *SIZE_FIELDS,
        *("reefer", "dangerous", "un_number", "subsidiary", "hold", "released", "customs"),
        *(field for field in FIELD_NAMES if field.startswith("over_")),
        *("out_of_gauge", "no_overstow", "stackable"),
    )
)
PASS_THROUGH_FIELDS = ("carrier", "origin_terminal", "destination_terminal")  # these change no plan
_WEIGHED = (*WEIGHT_FIELDS, "max_cargo")
_MEASURED = ("max_draught", "max_air_draught", "height", *(f for f in REPEATABLE if "over_" in f))
_LONGEST_HEADING = 40  # characters; longer text is a title or a remark
_TANK = re.compile(
    r"(?:tank[\s_:：]+|液舱[\s_:：]*)(.+?)(?:[\s_]+(?:t|kg|%)|\s*[(（](?:t|kg|%|吨)[)）])?",
    re.IGNORECASE,
)
_TARE = re.compile(r"\btar+[ae]\b|皮重|自重")
_CARGO_WEIGHT = re.compile(
    r"\b(net|netto|cargo|payload|goods)\b|(?<!箱)货物?.?重|净重|(ex|excl|without|ohne)\W+tar"
)
_WITH_TARE = re.compile(r"incl|inkl|with\b|\+|含")
# 磅 is the pound only by itself: in 过磅, 地磅 and 磅重 it is the weighbridge.
_UNIT_WORDS = re.compile("[a-z]+|公斤|千克|[吨噸]|(?<![一-鿿])英?磅(?![一-鿿])")
_BRACKETS = re.compile(r"[(\[【].*?[)\]】]")


@dataclass(frozen=True)
class Schema:
    """A kind of table: its fields, and the groups of which it needs one field each."""

    fields: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]
    lists_boxes: bool = False  # every row describes boxes, as an EDI message does

    def unmet(self, columns: Mapping[str, object]) -> list[tuple[str, ...]]:
        """Return the needed groups that have none of their fields among these columns."""
        return [group for group in self.needs if not any(field in columns for field in group)]

    @property
    def names(self) -> dict[str, Message]:
        """Each field's name for the planner."""
        return {field: FIELD_NAMES[field] for field in self.fields}


_ALL = tuple(FIELD_NAMES)
_CARGO = _ALL[_ALL.index("container") : _ALL.index("position")]
_DESCRIBED = (("destination",), ("weight", "vgm", "weight_class", "cargo"))
BOOKINGS = Schema(_CARGO, (("origin",), *_DESCRIBED), lists_boxes=True)
ARRIVAL = Schema(
    (*POSITION_FIELDS, *_CARGO),
    (*(("position", part) for part in POSITION_FIELDS[1:]), *_DESCRIBED),
    lists_boxes=True,
)
CHANGES = Schema(
    ("port", "stage", "action", "change", *_CARGO),
    (
        ("change", "action", *STATUS_FIELDS),
        ("container", "destination"),
        ("port", "origin", "container"),
    ),
)
_LIMITS = _ALL[_ALL.index("max_tiers") :]
LEGS = Schema(("port", "origin", *_LIMITS), (("port", "origin"), _LIMITS))


@cache
def _ranks() -> dict[str, int]:
    return {word: rank for rank, word in enumerate(meanings("heading"))}


@lru_cache(maxsize=4096)
def _heading_word(heading: str) -> str | None:
    """Return the vocabulary's word for a heading, which may add a unit, remark or language."""
    text = plain(heading)
    bare = _BRACKETS.sub(" ", text)
    for form in (text, bare, re.sub("[ -~]", "", bare), re.sub("[^ -~]", "", bare)):
        key = fold(form)
        if key not in _ranks():
            key = _without_unit(key, "unit", _WEIGHED) or _without_unit(
                key, "length_unit", _MEASURED
            )
        if key:
            return _qualified(key, text) if meanings("heading")[key] in ("weight", "vgm") else key
    return _described_weight(text.replace("_", " "))


def _described_weight(heading: str) -> str | None:
    """Return the word for a heading such as "Cntr tare" or "Weight incl. tare", by its parts."""
    if len(heading) > _LONGEST_HEADING or any(
        hints(sense, heading) for sense in ("rating", "hazard", "other")
    ):
        return None
    weighs = hints("weight", heading) or re.search(r"\((t|mt|lbs?)\)", heading)
    gross_or_cargo = re.search("gross|brut", heading) or _CARGO_WEIGHT.search(heading)
    if _TARE.search(heading) or (weighs and gross_or_cargo):
        return _qualified("mass", heading)
    return None


def _qualified(word: str, heading: str) -> str | None:
    """Return the word for a weight whose heading may go on to say that it is not the gross."""
    if re.search(r"\bmax\b", heading):
        return None
    if _WITH_TARE.search(heading) and "不含" not in heading:
        return word
    if _CARGO_WEIGHT.search(heading) or "不含" in heading:
        return "cargoweight"
    return "tare" if _TARE.search(heading) else word


def _without_unit(key: str, units: str, fields: Sequence[str]) -> str:
    """Return the word for one of these fields that is left without a unit at the key's end."""
    stems = (key.removesuffix(unit).removesuffix("in") for unit in meanings(units))
    return next((stem for stem in stems if meanings("heading").get(stem) in fields), "")


def tank_name(heading: str) -> str:
    """Return the tank that a legs file's heading such as "tank Fore peak (t)" names, if any."""
    return found[1] if (found := _TANK.fullmatch(heading)) else ""


def heading_field(heading: str) -> str | None:
    """Return the field that a heading names, if any."""
    return meanings("heading")[word] if (word := _heading_word(heading)) else None


def heading_unit(heading: str) -> str | None:
    """Return the unit of weight that a heading states, if any."""
    words = _UNIT_WORDS.findall(plain(heading))
    # "to" is the German tonne only at the end, and not in "Weight to load".
    stated = [meaning("unit", w) for at, w in enumerate(words, 1) if w != "to" or at == len(words)]
    stated.append(meaning("unit", fold(heading).removeprefix(_heading_word(heading) or "")))
    return next(filter(None, stated), None)


def candidate_columns(headings: Sequence[str], schema: Schema) -> dict[str, list[int]]:
    """Return the columns whose headings name each field, the likeliest first."""
    known = sorted(
        (_ranks()[word], at) for at, h in enumerate(headings) if (word := _heading_word(h))
    )
    found: dict[str, list[int]] = {}
    for _, at in known:
        field = heading_field(headings[at])
        if field == "size_type" and field in found and "size_type_2" not in found:
            field = "size_type_2"
        if field in schema.fields:
            found.setdefault(field, []).append(at)
    weightless = "weight" in schema.fields and "weight" not in found
    if weightless and (units := _headed_by_unit(headings, found)):
        found["weight"] = units
    if schema is LEGS and (tanks := [at for at, h in enumerate(headings) if tank_name(h)]):
        found["tank"] = tanks[:1]  # stands for them all
    return found


def _headed_by_unit(headings: Sequence[str], found: Mapping[str, object]) -> list[int]:
    """Return the columns whose whole heading is a unit of weight.

    T and MT also stand for tier, tare or empty, so they count only where nothing else weighs.
    """
    units = [at for at, h in enumerate(headings) if meaning("unit", h) and not heading_field(h)]
    clear = [at for at in units if fold(headings[at]) not in ("t", "mt")]
    weighed = found.keys() & {"vgm", "cargo", "weight_class"}
    return clear or ([] if weighed else units)


def with_subheadings(headings: Sequence[str], below: Sequence[str]) -> tuple[str, ...] | None:
    """Join two header rows, or return None if the second is no header.

    A second row gives units, or splits Weight into Tare and Gross.
    """
    pairs = list(zip_longest(headings, below, fillvalue=""))
    if any(
        fold(low)[:1].isdigit() or (fold(low) and heading_field(top) in (*PORT_FIELDS, "container"))
        for top, low in pairs
    ) or not any(map(_is_subheading, below)):
        return None
    joined, above = [], ""
    for top, low in pairs:
        above = top or above
        if heading_field(low) and heading_field(above) in (None, heading_field(low), "weight"):
            unit = heading_unit(above) if heading_field(low) in _WEIGHED else None
            joined.append(f"{low} ({unit})" if unit and not heading_unit(low) else low)
        elif fold(low) and not (meaning("unit", low) and heading_unit(low) == heading_unit(top)):
            joined.append(f"{above} ({low.strip('()（）')})")
        else:
            joined.append(top)
    return tuple(joined)


def _is_subheading(text: str) -> bool:
    unit = meaning("unit", text) or meaning("length_unit", text)
    return bool(unit) or heading_field(text) in _WEIGHED


def same_heading(first: str, second: str) -> bool:
    """Say whether two headings are the same word, in the same unit."""
    return _heading_word(first) == _heading_word(second) and heading_unit(first) == heading_unit(
        second
    )
