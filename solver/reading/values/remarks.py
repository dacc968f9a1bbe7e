"""Free text that says something about a box: a hold, a hazard, power, gauge or cancellation."""

from __future__ import annotations

import re
from functools import lru_cache

from solver.reading.values.words import any_word, meaning, patterns, plain

HOLD_TOPICS = ("stopped", "inspection", "unreleased")  # these hold a box; the gravest first
_CLAUSES = re.compile(r"[;，。|]|[,.] ")
_DENIED = re.compile(r"(\b(no|non|not|without|ex|geen|niet|keine?|nicht|ohne)\W*|[非无不未免]需?)$")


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
                starts = (match.start() for match in pattern.finditer(clause))
                if any(not _DENIED.search(clause, 0, start) for start in starts):
                    found.add(topic)
    if "lifted" in found and "unreleased" not in found:
        found -= {"stopped", "inspection"}
    if "dangerous" in found:
        found.discard("hazard_class")
    return frozenset(found - {"lifted"})
