"""Whether words are a release and no more. Any word that is not known to be harmless is a doubt."""

from __future__ import annotations

import re
from functools import cache

from solver.reading.values.ports import known_port
from solver.reading.values.words import patterns, plain, spellings

BOX = "\ufffc"  # stands in a text for a box's number
_SIMPLIFIED = str.maketrans(
    "沒無暫驗關櫃別過開攔檢裝緩銷預計現經結嗎敗絕廢刪單話錯請謝號審異訊態狀這個剛畢運報對應為誤糾換發",
    "没无暂验关柜别过开拦检装缓销预计现经结吗败绝废删单话错请谢号审异讯态状这个刚毕运报对应为误纠换发",
)
_PUNCTUATION = re.compile(rf"[\s{BOX}.,;:!。、\-–—/|()\[\]【】*>\"'’“”「」•·&#=✓✔√☑✅👍\ufe0f]+")
_TIME = re.compile(
    r"(?:\b(?:at|on|om|um|am|op) )?(?<![a-z\d])\d{1,4}"
    r"(?:(?:[-/.:]\d{1,4})+(?: ?(?:am|pm|hrs|uhr|uur)\b)?|[年月日号点时分]| ?(?:am|pm)\b)"
)
_REFERENCE = re.compile(
    rf"\b(?:on|for|of|voor|van|fur|von) (?={BOX})"
    r"|(?<![a-z\d])(?:[24][05]'? ?(?:ft|gp|dv|dc|hc|hq|rf|rh|tk|ot|fr|尺)|[24l][0-9e][a-z]\d"
    r"|[a-z]*\d{4}[a-z\d]*|0*[1-9]\d*(?: ?kgs?)?)(?![a-z\d])"
)
# "Is … released" asks, with or without its question mark.
_VERB_FIRST = re.compile(
    rf"(?:^|[,:])\W*(?<!{BOX})(?:is|are|was|were|ha(?:s|ve)|ist|sind|wurden?|hat|zijn|heeft)\b"
    rf"[^,]*{BOX}|\b(?:is|was|has) it\b|\b(?:are|were|have) they\b"
)
_BROKEN_OFF = re.compile(r"(?:\b(?:but|and)|\s[-–—/])\s*$")


def simplified(text: str) -> str:
    """Return the `plain` text in simplified characters, which are all that the vocabulary has."""
    return plain(text).translate(_SIMPLIFIED)


def has_odd_sign(text: str) -> bool:
    """Say whether a text has a sign that may question or deny its words, such as ? or ✗."""
    return not all(map(str.isalnum, _PUNCTUATION.sub("", plain(text))))


def is_revoked(text: str) -> bool:
    """Say whether a text takes a release back, as "release revoked" and 撤销放行 do."""
    words = simplified(text)
    senses = patterns("message")
    return any(
        senses["release"].search(clause)
        and senses["revoked"].search(clause)
        and not senses["hold"].search(clause)  # it may be the hold that is over
        for clause in re.split("[,;。]", words)
    )


def only_releases(text: str) -> bool:
    """Say whether a text has nothing but words that go with a release which has been given."""
    words, senses = simplified(text), patterns("release")
    if _VERB_FIRST.search(words) or _BROKEN_OFF.search(words):
        return False
    ends_no_hold = senses["ended"].search(words) and not senses["stop"].search(words)
    if ends_no_hold or patterns("message")["revoked"].search(words):
        return False
    # A time or an earlier hold is history only beside words that put the release in the past.
    past = bool(senses["given"].search(words))
    if past:
        words = _TIME.sub(" ", words)
    elif _TIME.search(words):
        return False
    rest = _harmless(past).sub(" ", _REFERENCE.sub(" ", words))
    return all(map(known_port, _PUNCTUATION.sub(" ", rest).split()))


@cache
def _harmless(past: bool) -> re.Pattern[str]:
    """Return the pattern for the words that may stand in a release, the longest first."""
    senses = ("given", "words", "beside", *(("history",) if past else ()))
    words = sorted((w for s in senses for w in spellings("release", s)), key=len, reverse=True)
    return re.compile(
        "|".join(
            rf"(?<![a-z]){word.replace(' ', '[ -]?')}(?![a-z])" if word.isascii() else word
            for word in words
        )
    )
