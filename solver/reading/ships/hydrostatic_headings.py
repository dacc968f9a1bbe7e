"""What a heading of a hydrostatic table means, in English, Chinese, German or Dutch."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from solver.reading.values.words import plain

Origin = Literal["aft", "fore", "midships", "midships+forward", "midships+aft"]

_LIMIT = r"max|lim|allow|permi|zul|hochst|grenz|toel|toeg|crit|许用|极限|允许|最大|限|\[zg]"
_CENTRE = r"kg|vcg|zg|\bcog?\b|gravity|schwerpunkt|zwaartepunt|重心"
_LENGTHWISE = r"long|lang|纵"
_METACENTRE = r"metacent|metazent|稳心"
_BUOYANCY = r"buoyancy|verdrangungsschwerp|auftrieb|formschwerp|drukkingspunt|浮心"
_RADIUS = r"radius|straal|半径"


def _all(*parts: str) -> str:
    return "".join(f"(?=.*(?:{part}))" for part in parts)


# The first that fits decides. A column has its symbols, and a pattern for its name in words.
# "other" is a column that we don't use, and whose name is much like one that we do.
_MEANINGS = (
    ("mct_tm_cm", "mct mtc mct1 mtc1 mctc mt1 mcm etm", r"moment.*trim|trim.*moment|纵倾力矩"),
    ("other", "tpc tpcm tpi tcb", r"per cm|je cm|pro cm|每厘米|immersion|coeff|koeff|系数|面积"),
    ("other", "dwt", r"deadweight|tragfahig|laadverm|载重|air.?dra|kruip|freeboard|area|flache"),
    ("least_gm", "gmmin mingm gmreq gmerf", _all(r"\b(gm|mg)|初稳", r"min|req|erf|最小|许用|极限")),
    ("other", "gm gmt gml mg", r"metacentric height|metazentrische hohe|初稳"),
    ("max_cargo_kg_m", "", _all(r"cargo|ladung|lading|货物|箱重心", _CENTRE, _LIMIT)),
    ("max_kg_m", "", _all(_CENTRE, _LIMIT)),
    ("bml", "bml mlb", _all(_METACENTRE, _RADIUS, _LENGTHWISE)),
    ("bm", "bm bmt mb", _all(_METACENTRE, _RADIUS)),
    ("kml_m", "kml zml mlk lkm", _all(rf"\bkm\b|{_METACENTRE}", _LENGTHWISE)),
    ("km_m", "km kmt kmq kmb zm zmt mk tkm", _METACENTRE),
    ("kb", "kb vcb zb zc", _all(_BUOYANCY, r"vert|height|above|hohe|uber|hoogte|boven|垂向|高")),
    (
        "lcf_m",
        "lcf lca xf",
        r"flo[a]?tation|wasserlinienschwerp|zwaartepunt.*waterl|waterl.*punt|漂心",
    ),
    ("lcb_m", "lcb xb xc", _BUOYANCY),
    ("volume", "vol volm ∇ ▽", r"volum|体积"),
    (
        "displacement_t",
        "disp displ dispt depl δ ∆ △",
        r"displac|verdrangung|verdraengung|deplacement|verplaatsing|排水量",
    ),
    ("draught_m", "", r"draught|draft|tiefgang|diepgang|吃水"),
)
_UNMISTAKABLE = {"km", "kmt", "kml", "lcb", "lcf"}  # whatever words stand beside them
_LETTERS = {"t": "draught_m", "tm": "draught_m", "d": "d", "v": "volume"}  # D is told by its place

_LENGTHS = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "ft": 0.3048, "m": 1.0}
_UNIT_WORDS = {
    "mm": r"mm|毫米",
    "cm": r"cm|厘米",
    "dm": r"dm|分米",
    "ft": r"ft|feet|英尺",
    "m³": r"m\^?3|cbm|立方米",
    "m": r"m|met(?:er|re)s?|米",
    "kg": r"kg|千克|公斤",
    "kN": r"kn|千牛",
    "t": r"t|mt|tons?|tonnes?|tonnen|吨",
}
_GRAVITY = 9.80665
_MASSES = {"kg": 0.001, "kN": 1 / _GRAVITY, "m³": 1.0, "t": 1.0}
_MOMENTS = {"t·m/cm": 1.0, "t·m/m": 0.01, "kN·m/cm": 1 / _GRAVITY, "kN·m/m": 0.01 / _GRAVITY}
FACTORS = _LENGTHS | _MASSES | _MOMENTS  # to metres, tonnes, and tonne-metres a centimetre

_FORWARD = r"fwd|forward|fore|vorn?|voor|[舯中]前|向?[首艏]"
_AFT = r"aft|abaft|achtern?|hinter|hinten|[舯中]后|向?[尾艉]"
_MIDSHIPS = r"midship|\bmid\b|\bms\b|l(?:pp)?/2|mitte|mittschiff|hauptspant|midscheeps|舯|船中"
_FORE_END = (
    r"\bf\.?p\.?p?\b|for(?:e|ward) perp|\bvll?\b|vordere\w* lot|voorloodlijn|[首艏](?:垂线|柱)"
    r"|(?:from|vom|vanaf) (?:the |de )?(?:bow|bug|boeg)|距船?[首艏]"
)
_AFT_END = r"\ba\.?p\.?p?\b|aft perp|\bhl\b|hintere\w* lot|achterloodlijn|[尾艉](?:垂线|柱)"


class Heading(NamedTuple):
    """The heading of a column that the hydrostatics use."""

    meaning: str  # a field of Hydrostatics, or a figure from which one follows
    column: int
    text: str
    unit: str | None

    @property
    def salt_water(self) -> bool:
        """Whether the column is for sea water."""
        return bool(re.search(r"\bsw\b|salt|sea|see|salz|zout|zee|海水|1[.,]025", self._words))

    @property
    def rank(self) -> tuple[bool, ...]:
        """A sort key that puts the column to take first, of several with one meaning."""
        moulded = re.search(r"mou?ld|\bmld\b|spant|型", self._words)
        return self.salt_water, self.unit == "m³", bool(moulded)

    @property
    def _words(self) -> str:
        return plain(self.text).replace("_", " ")


def headings(cells: Sequence[str]) -> list[Heading]:
    """Give the columns of use among these headings."""
    meanings = {column: _meaning(cell) for column, cell in enumerate(cells) if cell}
    found = []
    for column, meaning in meanings.items():
        if meaning == "d":  # the draught in Chinese books, the displacement in German ones
            meaning = "displacement_t" if "draught_m" in meanings.values() else "draught_m"
            meanings[column] = meaning
        if meaning == "volume":
            found.append(Heading("displacement_t", column, cells[column], "m³"))
        elif meaning != "other":
            found.append(Heading(meaning, column, cells[column], _unit(meaning, cells[column])))
    return found


def _meaning(heading: str) -> str:
    text = plain(heading).replace("_", " ")
    words = re.findall(r"[a-z0-9]+|[δ∆△∇▽]", text.replace(".", ""))
    # A symbol may be written in pieces, as in "KM L" or "KM(T)".
    symbols = {*words, "".join(words[:2])}
    for meaning, own, pattern in _MEANINGS:
        if meaning == "other" and symbols & _UNMISTAKABLE:
            continue
        if symbols.intersection(own.split()) or re.search(pattern, text):
            return meaning
    alone = words and all(unit_named(word) for word in words[1:]) and text.startswith(words[0])
    return _LETTERS.get(words[0], "other") if alone else "other"


def _unit(meaning: str, heading: str) -> str | None:
    text = plain(heading).replace("_", " ")
    if meaning == "mct_tm_cm":
        force = "kN" if re.search(r"\bkn|千牛", text) else "t"
        return f"{force}·m/m" if re.search(r"/\s*[m米](?![a-z])", text) else f"{force}·m/cm"
    text = re.sub(r"t\s*/\s*m\^?3", "", text)  # the water's density
    allowed = _MASSES if meaning == "displacement_t" else _LENGTHS
    words = re.findall(r"m\^?3|[a-z]+|立方米|[毫厘分]?米|英尺|千克|公斤|千牛|吨", text)
    return next((unit for word in words if (unit := unit_named(word)) in allowed), None)


def unit_named(word: str) -> str | None:
    """Return the unit that a word names, if any."""
    return next((u for u, names in _UNIT_WORDS.items() if re.fullmatch(names, plain(word))), None)


def fits(unit: str, meaning: str) -> bool:
    """Say whether a figure of this column can have this unit."""
    return meaning != "mct_tm_cm" and unit in (_MASSES if meaning == "displacement_t" else _LENGTHS)


def origin_in(words: str) -> Origin | None:
    """Say where a heading or a remark measures lengths from, and which way is positive."""
    text = plain(words).replace("_", " ")
    if not re.search(_MIDSHIPS, text):
        fore, aft = re.search(_FORE_END, text), re.search(_AFT_END, text)
        return None if bool(fore) == bool(aft) else "fore" if fore else "aft"
    forward, backward = _is_positive(_FORWARD, text), _is_positive(_AFT, text)
    if forward == backward:
        return "midships"
    return "midships+forward" if forward else "midships+aft"


def _is_positive(side: str, text: str) -> bool:
    plus = r"\+(?:ve)?|positi\w+|为?正"
    between = r"[ =:]*(?:is |nach |naar )?"
    return bool(
        re.search(rf"(?:{plus}){between}(?:{side})|(?:{side}){between}(?:{plus})", text)
        or re.search(rf"\b(?:{side}) (?:of |der |dem |van )?(?:{_MIDSHIPS})", text)
    )
