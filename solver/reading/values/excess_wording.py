"""Which side each figure of a text such as "OH 30, OW 20 each side" is about."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache

from solver.reading.values.words import meaning, plain, spellings

BOTH_SIDES = {"width": ("left", "right"), "length": ("front", "back")}
AXES = {"height": "height"} | {s: a for a, own in BOTH_SIDES.items() for s in (a, *own)}
_EXTENTS = ("each", "both", "total", "no", "plain")
_UNITS = ("m", "dm", "cm", "mm", "ft", "in")
_PAUSE = re.compile(r"[,;。、|)\]]|\. ")
_ROUGHLY = re.compile(r"(?<=[\dm米分])左右(?=$|[,;。 ])")  # after a figure, 左右 may mean "about"
_RUNS_ON = re.compile(r" ?[^\s,;.。、|(] ?")  # as between the figures of 2x20 and 20-30


@dataclass
class Figure:
    """An amount, or two as in 20/30, with the senses of the words before and after it."""

    amounts: tuple[str, ...]
    before: list[str]
    after: list[str] = field(default_factory=list)

    @property
    def axis(self) -> str:
        """Height, width or length; "" if the words before it name none."""
        known = self.before[::-1]
        return AXES.get(next((s for s in known if s not in _EXTENTS), ""), "")


@dataclass
class Wording:
    """What a text says of excesses."""

    figures: list[Figure]  # those that have a label
    stray: list[str]  # sides that are named with no figure
    unknown: bool  # it has words that are not understood
    unlabelled: bool  # a figure has no label
    runs_on: bool  # and that one seems to go on from a figure that has


def senses(text: str, remark: str = "") -> list[str]:
    """Return the sense of each word: a side, an extent, or "" where it is unknown.

    In a `remark`, a lone W, 高 or 前 is more often about something else.
    """
    found: list[str] = []
    for word in _words().findall(plain(text).replace("_", " ")):
        side = meaning("side", word)
        if remark and len(word) == 1 and word not in "左右" + "前后" * ("超长" in remark):
            side = None
        sense = side or meaning("extent", word) or ("plain" if meaning("length_unit", word) else "")
        denied = side and found[-1:] == ["no"]
        found[len(found) - bool(denied) :] = ["plain" if denied else sense]
    return ["" if sense == "no" else sense for sense in found]


def read_wording(text: str, remark: bool = False) -> Wording:
    """Give each figure its words. One between two figures that may bear on both goes to both."""
    text = _ROUGHLY.sub(" about ", plain(text))
    context, wording = text if remark else "", Wording([], [], False, False, False)
    at, last = 0, None
    for match in _figure().finditer(text):
        gap, at = text[at : match.start()], match.end()
        first, unit, second, its_unit = match.groups("")
        amounts = first + (unit or its_unit), second + (its_unit or unit)
        *earlier, label = _PAUSE.split(re.sub(r"[(\[]([^(\[]*)[)\]]\W*$", r" \1", gap))
        figure = Figure(amounts[: 1 + bool(second)], senses(label, context))
        rest = senses(" ".join(earlier), context)
        wording.unknown |= "" in rest + figure.before
        others = [
            n + 1 for n, s in enumerate(figure.before) if AXES.get(s, figure.axis) != figure.axis
        ]
        start = max(others, default=0) if figure.axis else len(figure.before)
        rest, figure.before = rest + figure.before[:start], figure.before[start:]
        joined = not label.isascii() and label.startswith(" ") and " " not in label.strip()
        if figure.axis == "height" or not (earlier or joined):
            rest += [sense for sense in figure.before if sense in ("each", "both")]
        _attach(rest, last, wording)
        if figure.axis:
            wording.figures.append(figure)
        else:
            wording.unlabelled = True
            wording.runs_on |= bool(last and _RUNS_ON.fullmatch(gap))
        last = figure if figure.axis else None
    rest = senses(text[at:], context)
    wording.unknown |= "" in rest
    _attach(rest, last, wording)
    return wording


def _attach(words: list[str], figure: Figure | None, wording: Wording) -> None:
    """Give a figure the words that follow it, apart from those about other sides."""
    for sense in words:
        if figure and AXES.get(sense, figure.axis) == figure.axis:
            figure.after.append(sense)
        elif sense in AXES:
            wording.stray.append(sense)


def _either(words: list[str]) -> str:
    """Return the pattern for any of these words, the longest first."""
    return "|".join(
        rf"(?<![a-z]){word.replace(' ', '[ -]?')}(?![a-z])" if word.isascii() else word
        for word in sorted(words, key=len, reverse=True)
    )


def _units() -> list[str]:
    return [word for unit in _UNITS for word in spellings("length_unit", unit)]


@cache
def _words() -> re.Pattern[str]:
    known = [word for side in AXES for word in spellings("side", side)]
    known += [word for extent in _EXTENTS for word in spellings("extent", extent)]
    return re.compile(rf"{_either(known + _units())}|[a-z]+|[^\W\d]|[<>≥≤?]")


@cache
def _figure() -> re.Pattern[str]:
    amount = rf"""(\d+(?:[.,]\d+)?)( ?(?!in (?:total|all))(?:{_either(_units())})|["'])?"""
    return re.compile(rf"{amount}(?: ?[/+] ?{amount})?")
