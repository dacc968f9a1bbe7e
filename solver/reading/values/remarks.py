"""Free text that says something about a box: a hold, a hazard, power, gauge or cancellation."""

from __future__ import annotations

import re
from functools import lru_cache

from solver.reading.values.release_wording import is_revoked, only_releases
from solver.reading.values.words import any_word, meaning, patterns, plain

HOLD_TOPICS = ("stopped", "inspection", "unreleased")  # these hold a box; the gravest first
_CLAUSES = re.compile(r"[;，。|]|[,.] ")
_PARTS = re.compile(r"[;；，。|]|[,.] |,(?!\d)")  # of text as it is written
_PAUSES = re.compile(r"[;,。|]|\. ")
_DENIED = re.compile(
    r"(\b(no|non|not|anti|without|ex|geen|niet|keine?|nicht|ohne)\W*|[非无不未免防耐抗][需含]?)$"
)
_FREE_OF = re.compile("-(free|proof|resistant)")


@lru_cache(maxsize=4096)
def remark_topics(text: str) -> frozenset[str]:
    """Return what a remark says of its box, as keys of the remark table in words.toml.

    "DG, on hold" gives "dangerous" and "stopped". What is denied, as in "non DG", is left out.
    """
    words = plain(text)
    found = set()
    if len(text) > 1 and (sense := meaning("customs", text)) in HOLD_TOPICS:
        found.add(str(sense))
    if any_word("remark").search(words):
        for clause in _CLAUSES.split(words):
            for topic, pattern in patterns("remark").items():
                if any(not _is_denied(match) for match in pattern.finditer(clause)):
                    found.add(topic)
    over = "no_stop" in found or ("lifted" in found and _is_lifted(words))
    if over and "unreleased" not in found:
        found -= {"stopped", "inspection"}
    if "unreleased" in found:
        found.discard("pending")
    if is_revoked(words):
        found = found - {"cancelled"} | {"stopped"}
    if "reefer" in found:
        found.discard("cold")
    if "dangerous" in found:
        found.discard("hazard_class")
    return frozenset(found - {"lifted", "no_stop"})


def _is_denied(match: re.Match[str]) -> bool:
    text = match.string
    return bool(_DENIED.search(text, 0, match.start()) or _FREE_OF.match(text, match.end()))


def unknown_clauses(text: str) -> str:
    """Return the clauses of a remark in which no phrase is known."""
    clauses = (clause.strip() for clause in _PARTS.split(text))
    return ", ".join(c for c in clauses if any(map(str.isalpha, c)) and not remark_topics(c))


def _is_lifted(words: str) -> bool:
    """Say whether the last words about a hold plainly end it, and none after them cast doubt."""
    *_, lifted = patterns("remark")["lifted"].finditer(words)
    before = _PAUSES.split(words[: lifted.start()])[-1]
    after, *later = _PAUSES.split(words[lifted.end() :])
    doubts = (patterns("message")[sense] for sense in ("condition", "doubt", "revoked", "hold"))
    return only_releases(before + lifted[0] + after) and not any(
        doubt.search(",".join(later)) for doubt in doubts
    )
