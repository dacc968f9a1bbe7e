"""The kinds of words in a pasted message, taken as a whole.

No word is matched to a number. A message that could mean two things is for the planner to read.
"""

from __future__ import annotations

import re
from string import ascii_lowercase
from typing import NamedTuple

from solver.reading.values.customs_phrases import CustomsAction
from solver.reading.values.release_wording import only_releases, simplified
from solver.reading.values.words import patterns

_NAMES = re.compile(
    r"^\W*(?:\[[\d/.:, -]+(?:[ap]m)?\] ?[a-z ]{1,24}:"  # a chat's time and sender
    r"|(?:hi|hello|dear|hallo|hoi|beste|good (?:morning|afternoon))(?: [a-z]+){1,2} ?[,:]"
    r"|@?(?:[^\W\d_]{1,2}(?:经理|船长|师傅|主管|老板)|[小老][^\W\d_]|[^\W\d_][总工姐哥])[,: ])",
    re.MULTILINE,
)
_COURTESIES = re.compile(
    r"\b(?:please|pls|kindly)(?= release)|(?<!申)请(?=放行)|\bgo ahead\b|^放(?=:)"
    r"|\b(?:thanks|(?:best |kind )?regards|cheers),\s*[a-z]+(?: [a-z]+)?[.\s]*\Z"
)


class Wording(NamedTuple):
    """What a message's words could mean."""

    # For "hold", "release" and "loaded": the words that could mean something else, or None if
    # there are none. A release is also doubted by any unknown word, which is not named.
    against: dict[str, tuple[str, ...] | None]
    action: CustomsAction  # the one action that it names, if nothing stands against that
    corrected: bool


def wording(text: str) -> Wording:
    """Sort the words of a message, in which `BOX` stands for each number."""
    whole = simplified(text)
    words = patterns("pasted")["harmless"].sub(" ", whole)

    def said(topic: str, *senses: str) -> tuple[str, ...]:
        found = (match for sense in senses for match in patterns(topic)[sense].finditer(words))
        return tuple(dict.fromkeys(map(_whole_word, found)))

    holding, releasing = said("message", "hold"), said("message", "release")
    corrections = said("pasted", "corrected")
    turning = said("pasted", "negation") + said("message", "revoked", "asking") + corrections
    if "?" in words:
        turning += ("?",)
    letting_go = releasing + said("message", "fine") + said("pasted", "letting_go")
    against = {
        "hold": turning + letting_go or None,
        "release": turning + holding + said("message", "doubt", "condition") or None,
        "loaded": turning + holding + said("message", "condition") + said("pasted", "due") or None,
    }
    if not (against["release"] or only_releases(_COURTESIES.sub("", _NAMES.sub("", whole)))):
        against["release"] = ()
    action: CustomsAction = ""
    if holding and against["hold"] is None:
        action = "hold"
    elif releasing and against["release"] is None:
        action = "release"
    return Wording(against, action, bool(corrections))


def _whole_word(match: re.Match[str]) -> str:
    """Return the word that a stem, such as "releas", was found in."""
    before, after = match.string[: match.start()], match.string[match.end() :]
    first, last = len(before.rstrip(ascii_lowercase)), len(after.lstrip(ascii_lowercase))
    return before[first:] + match[0] + after[: len(after) - last]
