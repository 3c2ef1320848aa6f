"""Visits in an SQLite file, which outlasts the process and which the replicas on one machine can share."""

import hashlib
import os
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

FAULTS = (sqlite3.Error, OSError)

_BUSY_SECONDS = 5.0  # how long to wait for another replica's write
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
# Deleted rows are overwritten and their pages given back. A write-ahead log would keep copies, so there is none.
_OPENING = """
PRAGMA secure_delete = ON;
PRAGMA auto_vacuum = FULL;
PRAGMA temp_store = MEMORY;
PRAGMA foreign_keys = ON;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS visits (name TEXT PRIMARY KEY, browser TEXT, seen REAL, size INTEGER, document TEXT);
CREATE TABLE IF NOT EXISTS files (digest TEXT PRIMARY KEY, content BLOB);
CREATE TABLE IF NOT EXISTS holdings (
    visit TEXT REFERENCES visits ON DELETE CASCADE, digest TEXT, PRIMARY KEY (visit, digest)
);
"""


class Saved(NamedTuple):
    """A visit's work: a document, and the files that it names by their SHA-256 digests."""

    document: str
    files: Mapping[str, bytes]


class Bounds(NamedTuple):
    visits: int
    bytes: int
    idle_seconds: float


class Store:
    """Its methods raise one of FAULTS where the file is full, damaged or out of reach. A damaged one is then gone."""

    def __init__(self, folder: Path, bounds: Bounds) -> None:
        self.path, self._bounds = folder / "visits.sqlite", bounds
        self._lock = threading.Lock()

    def write(self, visit: str, browser: str, saved: Saved) -> None:
        size = len(saved.document) + sum(map(len, saved.files.values()))
        with self._transaction() as database:
            database.execute("DELETE FROM visits WHERE name = ?", (visit,))
            row = visit, _digest(browser), time.time(), size, saved.document
            database.execute("INSERT INTO visits VALUES (?, ?, ?, ?, ?)", row)
            for digest, content in saved.files.items():
                database.execute("INSERT INTO holdings VALUES (?, ?)", (visit, digest))
                if not database.execute("SELECT 1 FROM files WHERE digest = ?", (digest,)).fetchone():
                    database.execute("INSERT INTO files VALUES (?, ?)", (digest, content))
            self._make_room(database, visit)

    def read(self, visit: str, browsers: Iterable[str]) -> Saved | None:
        """The work, if it has not expired and one of these secrets is that of the browser that made it."""
        with self._transaction() as database:
            query = "SELECT browser, document FROM visits WHERE name = ? AND seen >= ?"
            row = database.execute(query, (visit, time.time() - self._bounds.idle_seconds)).fetchone()
            if row is None or row[0] not in map(_digest, browsers):
                return None
            query = "SELECT digest, content FROM holdings JOIN files USING (digest) WHERE visit = ?"
            return Saved(row[1], dict(database.execute(query, (visit,))))

    def delete(self, visit: str) -> None:
        with self._transaction() as database:
            database.execute("DELETE FROM visits WHERE name = ?", (visit,))
            _erase_unheld_files(database)

    def expire(self, still_open: Iterable[str]) -> set[str]:
        """Erase what has expired, sparing these visits. Returns those of them that the store has."""
        with self._transaction() as database:
            query = "UPDATE visits SET seen = ? WHERE name = ?"
            present = {name for name in still_open if database.execute(query, (time.time(), name)).rowcount}
            database.execute("DELETE FROM visits WHERE seen < ?", (time.time() - self._bounds.idle_seconds,))
            _erase_unheld_files(database)
            return present

    def _make_room(self, database: sqlite3.Connection, newest: str) -> None:
        """As in memory: the oldest make room in the count, and the largest in the bytes."""
        oldest = "SELECT name FROM visits WHERE name != ? ORDER BY seen DESC LIMIT -1 OFFSET ?"
        database.execute(f"DELETE FROM visits WHERE name IN ({oldest})", (newest, self._bounds.visits - 1))
        total = "SELECT (SELECT total(length(content)) FROM files) + (SELECT total(length(document)) FROM visits)"
        largest = "SELECT name FROM visits WHERE name != ? ORDER BY size DESC, seen LIMIT 1"
        _erase_unheld_files(database)
        while database.execute(total).fetchone()[0] > self._bounds.bytes:
            if not database.execute(f"DELETE FROM visits WHERE name IN ({largest})", (newest,)).rowcount:
                break
            _erase_unheld_files(database)

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        """On a connection of its own, so that a replica notices when another has replaced a damaged file."""
        with self._lock:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            _create_private(self.path)
            try:
                with closing(sqlite3.connect(self.path, _BUSY_SECONDS)) as database:
                    database.executescript(_OPENING)
                    yield database
                    database.commit()
            except sqlite3.DatabaseError as error:
                if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED:
                    # The uploads in it could never expire.
                    for path in (self.path, self.path.with_name(f"{self.path.name}-journal")):
                        path.unlink(missing_ok=True)
                raise


def _create_private(path: Path) -> None:
    """SQLite gives its journal the same permissions."""
    os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    path.chmod(0o600)


def _erase_unheld_files(database: sqlite3.Connection) -> None:
    database.execute("DELETE FROM files WHERE digest NOT IN (SELECT digest FROM holdings)")


def _digest(secret: str) -> str:
    """The store never holds a browser's secret itself."""
    return hashlib.sha256(secret.encode()).hexdigest()
