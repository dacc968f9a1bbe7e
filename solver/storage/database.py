"""The SQLite file: where it is, its schema, and transactions that fail with a clear message."""

from __future__ import annotations

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from solver.domain import InputError, Problem, Source
from solver.text import Message, msg

FILE_NAME = "riverstow.sqlite3"
APPLICATION_ID = 0x52565354  # "RVST"
SCHEMA_VERSION = 3  # the tables of version 1, which may hold ships and voyages up to version 3
BUSY_SECONDS = 15.0  # how long to wait for another process's write

_SCHEMA = (
    """CREATE TABLE voyages (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, changed REAL NOT NULL,
        revision INTEGER NOT NULL, position INTEGER NOT NULL,
        vessel TEXT NOT NULL, first_port TEXT NOT NULL, last_port TEXT NOT NULL)""",
    """CREATE TABLE history (
        voyage TEXT NOT NULL REFERENCES voyages ON DELETE CASCADE,
        position INTEGER NOT NULL, digests TEXT NOT NULL,
        PRIMARY KEY (voyage, position))""",
    """CREATE TABLE parts (
        voyage TEXT NOT NULL REFERENCES voyages ON DELETE CASCADE,
        digest TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (voyage, digest))""",
    "CREATE TABLE vessels (name TEXT PRIMARY KEY, body TEXT NOT NULL)",
    "CREATE TABLE preferences (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_UNUSABLE = (
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_READONLY,
)


def data_folder() -> Path:
    """Return the folder for saved data: RIVERSTOW_HOME, or else this user's data folder."""
    home = os.environ.get("RIVERSTOW_HOME")
    return Path(home).expanduser() if home else user_data_path("riverstow", appauthor=False)


class Database:
    """Opens transactions on the file. It holds no connection, so any thread may use it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder.absolute() / FILE_NAME
        self._inspected = False

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Open a transaction that sees one consistent state."""
        with self._connection() as db:
            db.execute("BEGIN")
            self._check_version(db)
            yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Open a transaction that is committed at the end, or rolled back by any error."""
        with self._connection() as db:
            db.execute("BEGIN IMMEDIATE")
            self._check_version(db)
            # A write could spread damage that lies in pages which no query has read yet.
            if not self._inspected and db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise self._error(msg("storage.damaged_database"))
            self._inspected = True
            yield db
            db.execute("COMMIT")

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.path.exists():
                _create(self.path)
            connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
            with closing(connection) as db:
                # One garbled name must not stop the list; the digests guard the voyages.
                db.text_factory = lambda data: data.decode(errors="replace")
                db.execute("PRAGMA foreign_keys = ON")
                yield db
        except OSError as error:
            raise self._error(msg("storage.unusable", cause=error.strerror or "")) from None
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            raise self._error(_explain(error)) from None

    def _check_version(self, db: sqlite3.Connection) -> None:
        (owner,) = db.execute("PRAGMA application_id").fetchone()
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if owner != APPLICATION_ID or version < 1:
            raise self._error(msg("storage.damaged_database"))
        if version > SCHEMA_VERSION:
            raise self._error(msg("storage.newer", found=version, known=SCHEMA_VERSION))

    def _error(self, message: Message) -> InputError:
        return InputError(Problem(message, Source(str(self.path))))


def mark_current(db: sqlite3.Connection) -> None:
    """Raise the file's schema version to this release's.

    Call it with each record that an older release would take for damage.
    """
    db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _create(path: Path) -> None:
    """Put a new database in place whole, so that a file without a schema is always damage."""
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}.new")
    try:
        with closing(sqlite3.connect(draft, isolation_level=None)) as db:
            db.executescript(";".join(("BEGIN", *_SCHEMA, "COMMIT")))
        try:
            os.link(draft, path)
        except OSError:  # another process was quicker, or the file system has no links
            if not path.exists():
                draft.rename(path)
    finally:
        draft.unlink(missing_ok=True)


def _explain(error: Exception) -> Message:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in _BUSY:
        return msg("storage.busy")
    if code in _UNUSABLE:
        return msg("storage.unusable", cause=str(error))
    return msg("storage.damaged_database")
