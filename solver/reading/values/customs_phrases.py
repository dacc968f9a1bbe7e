"""Whether free text says that boxes are held or released."""

from __future__ import annotations

import re
from string import ascii_lowercase
from typing import Literal, NamedTuple

from solver.reading.values.release_wording import BOX, is_revoked, simplified
from solver.reading.values.remarks import HOLD_TOPICS, remark_topics
from solver.reading.values.words import meaning, patterns

CustomsAction = Literal["hold", "release", ""]
_REACH = 30  # characters within which one word bears on another
# A box, or a word such as "but", ends the reach of the words before it.
_TURN = re.compile(rf"{BOX}|\b(?:but|and|so|now)\b|但|现在|现已|已经?(?!取消|撤销)")
_ITS_BOXES = re.compile(rf"^ (?:of|for|on) (?:{BOX}|[ /&]|and)+")  # "release of … is refused"


class Phrase(NamedTuple):
    """Words that speak of a hold or a release, by where they start in their clause."""

    start: int
    action: CustomsAction  # "" for a question, or for a hold that is denied or over


def phrases(clause: str) -> list[Phrase]:
    """Return what a clause in lower case says of holds and releases, in order."""
    clause = simplified(clause)
    words, found, releases = patterns("message"), [], list[range]()
    asks = clause.endswith("?") or words["asking"].search(clause)
    revocations = [match.span() for match in words["revoked"].finditer(clause)]
    for match in words["release"].finditer(clause):
        before, after = _around(clause, match)
        denied = words["not_yet"].search(before) or words["not_yet_after"].search(after)
        revoked = any(first < match.end() and match.start() < last for first, last in revocations)
        waits = denied or revoked or words["revoked"].search(after)
        found.append(Phrase(match.start(), "hold" if waits else "" if asks else "release"))
        releases.append(range(*match.span()))
    for match in words["hold"].finditer(clause):
        before, after = _around(clause, match)
        if not any(match.start() in span for span in releases):
            ended = words["undone"].search(before) or words["over"].search(after)
            lifted = words["lifted"].search(after) and not (asks or words["not_yet"].search(before))
            found.append(Phrase(match.start(), "release" if lifted else "" if ended else "hold"))
    return sorted(found)


def _around(clause: str, match: re.Match[str]) -> tuple[str, str]:
    """Return the words before and after a match that can qualify it."""
    start, end = match.span()
    before, after = clause[max(start - _REACH, 0) : start], clause[end : end + 2 * _REACH]
    after = _ITS_BOXES.sub("", after.lstrip(ascii_lowercase)).lstrip(" :=")[:_REACH]
    before = patterns("message")["fine"].sub(" ", before)  # the 没 of 没问题 denies no release
    if match[0].startswith("已") or after.startswith("了"):  # 查验后已放行 is no longer to come
        before = before.removesuffix("后")
    return _TURN.split(before)[-1].strip(), _TURN.split(after)[0].strip()


def customs_meaning(text: str) -> str | None:
    """Return the status that a cell gives, as a key of words.toml's customs table.

    Only a whole known phrase is a release. Other words give a hold, or else None.
    """
    words = simplified(text)
    if sense := meaning("customs", words):
        return sense
    if is_revoked(words):
        return "stopped"
    said = [phrase.action for phrase in phrases(words) if phrase.action]
    if said[-1:] == ["release"]:
        return None
    if held := [sense for sense in HOLD_TOPICS if sense in remark_topics(words)]:
        return held[0]
    if not said:
        return None
    return "unreleased" if patterns("message")["release"].search(words) else "stopped"


def speaks_of_customs(text: str) -> bool:
    """Say whether a cell is about a hold or a release, however unclear."""
    return bool(customs_meaning(text) or phrases(text))
