"""The box numbers in a pasted message. What it asks for each is left to the planner."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

from solver.reading.cargo.pasted_words import Wording, wording
from solver.reading.report import listed
from solver.reading.values.containers import id_key, number_warning
from solver.reading.values.customs_phrases import CustomsAction
from solver.reading.values.release_wording import BOX
from solver.reading.values.words import tidy
from solver.text import Message, msg

_GAP = r"[ \-‐-―−_./]"
_NUMBER = re.compile(
    rf"[A-Z]{{4}}{_GAP}{{0,3}}(?:\d{_GAP}{{0,3}}){{5}}(?P<serial>\d)(?:{_GAP}{{0,3}}\(?\d\)?)?",
    re.ASCII | re.IGNORECASE,
)
_KEY = re.compile(r"[A-Z]{4}\d{6,7}", re.ASCII)
_WORD = re.compile(r"[^\W_](?:[\w\-/.]*[^\W_])?", re.ASCII)
# Digits by themselves, and no part of a date, a time, an amount or a longer number.
_DIGITS = re.compile(
    r"(?<!\d)(?<!\d[.:])(?<!\d-)(?P<digits>\d{6}[ -]\d|\d{3,7})"
    r"(?!\d|[-.:]\d|/\d\d?(?!\d)| ?(?:kgs?|t|tons?|hrs?|h|teu|eur|usd|rmb)\b"
    r"| ?(?:[年元吨点]|公斤|千克))",
    re.ASCII | re.IGNORECASE,
)
_OTHER_NUMBER = re.compile(
    r"(?:\+\d[\d ]*|\d\d?/\d\d?/|(?:tel|phone|call|mobile|\bext|\bref|booking|voyage|seal|\bat|\bby"
    r"|电话|手机|分机|航次|单号|封号|[$€¥])(?: ?no)?[.: ]*(?:\d[\d ]*)?)$",
    re.IGNORECASE,
)
_AS_ENDING = re.compile(r"(?i:尾号|尾数|结尾|ending(?: in| with)?|ends in|\*|\.\.)[: ]*$")
# What is left of a number that lost or gained a sign, or has a letter for a digit.
_SCRAP = re.compile(
    r"(?<![A-Z\d])[A-Z][A-Z\d]{2,4}[ -]?[\dOIL]{3,8}\d(?![A-Z\d])", re.ASCII | re.IGNORECASE
)
_ALIKE = 0.9  # as difflib rates two numbers that differ in one sign
_LOOK_BACK = 24  # characters before some digits that can say what they are
_FEWEST_DIGITS = 4  # unless the message calls them an ending


@dataclass(frozen=True)
class Mention:
    """One box number in a message."""

    text: str
    ids: tuple[str, ...]  # several if the digits fit them all; none for a box of another voyage
    action: CustomsAction = ""  # of the whole message, if its words are all of one kind
    exact: bool = True  # the whole number was written, without a fault
    note: Message | None = None
    doubtful: bool = False  # the message is neither a plain hold nor a plain release
    corrected: bool = False  # the message corrects itself somewhere, so this may be the wrong box


class Found(NamedTuple):
    """A mention, with its place in the message."""

    start: int
    end: int
    mention: Mention


class PastedMessage(NamedTuple):
    """A message as it is shown, the numbers in it in order, and what kinds of words it has."""

    text: str
    found: tuple[Found, ...]
    wording: Wording


def read_message(text: str, ids: Iterable[str]) -> PastedMessage:
    """Find the numbers in a message. `ids` are those of the boxes that may be meant."""
    text = unicodedata.normalize("NFKC", text.replace(BOX, " "))
    text, index = "\n".join(map(tidy, text.splitlines())), BoxIndex(ids)
    found, rest = list[Found](), text
    for search in (index.numbers, index.other_ids, index.endings, index.scraps):
        own = list(search(rest))
        found, rest = found + own, _masked(rest, own, keep_length=True)
    found.sort(key=lambda one: one.start)
    return PastedMessage(text, tuple(found), wording(_masked(text, found)))


def find_boxes(text: str, ids: Iterable[str]) -> tuple[Mention, ...]:
    """Return the boxes that a message names, each once.

    All have the same `action`, and none in a message that could both hold and release.
    """
    _, found, words = read_message(text, ids)
    mentions: dict[object, Mention] = {}
    for *_, mention in found:
        key = mention.ids or id_key(mention.text)
        if key not in mentions or not mentions[key].exact:
            mentions[key] = mention
    doubtful = words.action != "hold" and words.against["release"] is not None
    return tuple(
        replace(each, action=words.action, doubtful=doubtful, corrected=words.corrected)
        for each in mentions.values()
    )


def _masked(text: str, found: list[Found], keep_length: bool = False) -> str:
    """Return the text with `BOX` in place of each number that was found."""
    parts, at = [], 0
    for start, end, _ in found:
        parts += [text[at:start], BOX * (end - start if keep_length else 1)]
        at = end
    return "".join(parts) + text[at:]


class BoxIndex:
    """The voyage's ids, by the ways that people write them."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.whole = {id_key(name): name for name in sorted(ids)}
        self.parts: dict[str, list[str]] = defaultdict(list)  # without a check digit, and endings
        for key in filter(_KEY.fullmatch, self.whole):
            for part in {key[:10], key[4:10], *(key[-n:] for n in range(3, len(key) - 3))}:
                self.parts[part].append(self.whole[key])

    def numbers(self, text: str) -> Iterator[Found]:
        """Find container numbers, with or without their check digit."""
        for match in _NUMBER.finditer(text):
            key, short = re.sub(r"[\W_]", "", match[0]).upper(), text[match.start() : match.end(1)]
            whole, runs_on = match[0].rstrip(")"), text[match.end(1) :][:1].isdigit()
            end, serials = match.start() + len(whole), self.parts.get(key[:10], [])
            if key in self.whole:
                yield Found(match.start(), end, Mention(whole, (self.whole[key],)))
            elif serials and not runs_on:
                note = msg("pasted.no_check_digit")
                yield Found(match.start(), match.end(1), _inexact(short, serials, note))
            elif near := self._near(key):
                yield Found(match.start(), end, _inexact(whole, near, msg("pasted.mistyped")))
            elif key[4:] in self.parts and match[0][:4].islower() and number_warning(key):
                continue  # a word before the last digits of a number
            elif key[3] in "UJZ" and not text[end:][:1].isdigit():
                unknown = Mention(whole, (), note=msg("pasted.not_on_voyage"))
                yield Found(match.start(), end, unknown)

    def _near(self, key: str) -> list[str]:
        """Return the boxes one slip away from a number. A sound number is another box's."""
        if key[:10] in self.whole:
            return [self.whole[key[:10]]]
        if len(key) < 11 or not number_warning(key):
            return []
        signs = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
        slips = {key[:at] + sign + key[at + 1 :] for at in range(11) for sign in signs}
        slips |= {key[:at] + key[at + 1] + key[at] + key[at + 2 :] for at in range(10)}
        return [self.whole[slip] for slip in sorted(slips) if slip in self.whole]

    def other_ids(self, text: str) -> Iterator[Found]:
        """Find ids that are no container numbers: a whole line, or a word with a digit."""
        for line in re.finditer(".+", text):
            words = [line] if id_key(line[0]) in self.whole else _WORD.finditer(text, *line.span())
            for word in words:
                telling = word is line or (not word[0].isalpha() and len(word[0]) > 1)
                if telling and (name := self.whole.get(id_key(word[0]))):
                    yield Found(*word.span(), Mention(word[0], (name,)))

    def endings(self, text: str) -> Iterator[Found]:
        """Find the last digits of a number, alone or after its four letters."""
        for match in _DIGITS.finditer(text):
            before, digits = (
                text[max(match.start() - _LOOK_BACK, 0) : match.start()],
                id_key(match[0]),
            )
            fitting = self.parts.get(digits, [])
            owner = re.search(r"([A-Z]{3}[UJZ])[ .*…-]*$", before, re.IGNORECASE)
            owned = [name for name in fitting if owner and id_key(name)[:4] == owner[1].upper()]
            said = owned or _AS_ENDING.search(before)
            if fitting and (
                said or (len(digits) >= _FEWEST_DIGITS and not _is_other_number(before))
            ):
                note = msg("pasted.by_ending")
                yield Found(*match.span(), _inexact(match[0], owned or fitting, note))
            elif said:
                yield Found(*match.span(), Mention(match[0], (), note=msg("pasted.not_on_voyage")))

    def scraps(self, text: str) -> Iterator[Found]:
        """Find what was meant for a container number, and is too damaged to be one."""
        for match in _SCRAP.finditer(text):
            key = id_key(match[0])
            if near := get_close_matches(key, self.whole, cutoff=_ALIKE):
                boxes = sorted(self.whole[each] for each in near)
                yield Found(*match.span(), _inexact(match[0], boxes, msg("pasted.mistyped")))
            elif re.match(r"[A-Z]{3}U\d", key):
                yield Found(*match.span(), Mention(match[0], (), note=msg("pasted.no_number")))


def _is_other_number(before: str) -> bool:
    """Say whether the text before some digits makes them a phone number, a time or the like."""
    return bool(_OTHER_NUMBER.search(before) or re.search(r"[A-Z]{3}U$|\b[A-Z]{1,3}$", before))


def _inexact(text: str, ids: list[str], note: Message) -> Mention:
    several = msg("pasted.several", boxes=listed(ids, 6))
    return Mention(text, tuple(ids), exact=False, note=note if len(ids) == 1 else several)
