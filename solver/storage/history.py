"""The states of a voyage in the database.

A state is a list of parts: the set-up, the boxes, the messages, then one part a plan. Parts are
named by their content, so one that a change leaves alone is stored once, and damage shows.
Each state has its own version, so an older one stays as it was written, and undo can reach it.
"""

from __future__ import annotations

import hashlib
import json
import sqlite3
from functools import lru_cache

from solver.domain import Voyage
from solver.storage.codec import dumps
from solver.storage.database import mark_current
from solver.storage.document import damaged, from_document, to_document, validated

UNDO_STEPS = 100  # older states are deleted
_PLANS_FROM = 3  # the index of the first plan among a state's parts


def write(db: sqlite3.Connection, id: str, position: int, voyage: Voyage) -> None:
    """Store a voyage's state at a position. Raise InputError if it could not be opened again."""
    document = to_document(voyage)
    setup = document["voyage"]
    head = setup | {"plans": [], "version": document["version"]}
    pieces = (head, document["boxes"], document["messages"], *setup["plans"])
    bodies = [dumps(piece) for piece in pieces]
    digests = [_digest(body) for body in bodies]
    validated(document, trusted_plans=_same_plans(_digests(db, id, position), digests))
    mark_current(db)
    db.executemany(
        "INSERT OR REPLACE INTO parts VALUES (?, ?, ?)",
        [
            (id, digest, body)
            for digest, body in zip(digests, bodies, strict=True)
            if _body(db, id, digest) != body
        ],
    )
    db.execute("INSERT OR REPLACE INTO history VALUES (?, ?, ?)", (id, position, " ".join(digests)))
    db.execute("DELETE FROM history WHERE voyage = ? AND position < ?", (id, position - UNDO_STEPS))
    _drop_unused_parts(db, id)


def read(db: sqlite3.Connection, id: str, position: int, name: str) -> Voyage:
    """Open the state at a position. Raise InputError, with this name, if it is damaged."""
    digests = _digests(db, id, position)
    bodies = tuple(_body(db, id, digest) for digest in digests)
    if len(digests) < _PLANS_FROM or [_digest(body) for body in bodies] != digests:
        raise damaged(name)
    return _assemble(bodies, name)


def exists(db: sqlite3.Connection, id: str, position: int) -> bool:
    """Say whether a state is stored at this position."""
    return bool(_digests(db, id, position))


def drop_after(db: sqlite3.Connection, id: str, position: int) -> None:
    """Delete the states that redo could reach from this position."""
    db.execute("DELETE FROM history WHERE voyage = ? AND position > ?", (id, position))


# Every click on a page opens its voyage again; a Voyage is immutable, so tabs can share one.
@lru_cache(maxsize=16)
def _assemble(bodies: tuple[str, ...], name: str) -> Voyage:
    try:
        setup, boxes, messages, *plans = map(json.loads, bodies)
        voyage = setup | {"plans": plans}
        version = voyage.pop("version", 1)
        document = {"version": version, "voyage": voyage, "boxes": boxes, "messages": messages}
    except (ValueError, TypeError, RecursionError):
        raise damaged(name) from None
    # Each plan passed the checker on its way in, and the digests show that it is still the same.
    return from_document(document, name, trusted_plans=len(plans))


def _same_plans(old: list[str], new: list[str]) -> int:
    """Count the plans that were checked when `old` was stored, so each is checked only once."""
    grew = old[:2] == new[:2] and old[_PLANS_FROM:] == new[_PLANS_FROM : len(old)]
    return len(old) - _PLANS_FROM if grew else 0


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()[:20]


def _digests(db: sqlite3.Connection, id: str, position: int) -> list[str]:
    query = "SELECT digests FROM history WHERE voyage = ? AND position = ?"
    row = db.execute(query, (id, position)).fetchone()
    return str(row[0]).split() if row else []


def _body(db: sqlite3.Connection, id: str, digest: str) -> str:
    query = "SELECT body FROM parts WHERE voyage = ? AND digest = ?"
    row = db.execute(query, (id, digest)).fetchone()
    return str(row[0]) if row else ""


def _drop_unused_parts(db: sqlite3.Connection, id: str) -> None:
    states = db.execute("SELECT digests FROM history WHERE voyage = ?", (id,))
    used = {digest for (digests,) in states for digest in str(digests).split()}
    stored = db.execute("SELECT digest FROM parts WHERE voyage = ?", (id,)).fetchall()
    db.executemany(
        "DELETE FROM parts WHERE voyage = ? AND digest = ?",
        [(id, digest) for (digest,) in stored if digest not in used],
    )
