"""The samples that the lab does not have yet, in a SQLite file."""

import hashlib
import json
import sqlite3
import threading
from pathlib import Path

from blowerlab.feed.wire import Sample

# An exclusive lock keeps a second collector out, and ends with the process however that ends.
_SET_UP = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA auto_vacuum = FULL;
PRAGMA synchronous = FULL;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS samples (
    number INTEGER PRIMARY KEY AUTOINCREMENT, token TEXT NOT NULL, body TEXT NOT NULL, refusal TEXT
);
CREATE INDEX IF NOT EXISTS unrefused ON samples (number) WHERE refusal IS NULL;
CREATE TABLE IF NOT EXISTS tokens (token TEXT PRIMARY KEY, stand TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS bookmarks (source TEXT PRIMARY KEY, bookmark REAL NOT NULL);
UPDATE samples SET refusal = NULL WHERE refusal IS NOT NULL;
COMMIT;
"""


class SpoolError(Exception):
    """The spool cannot be opened."""


class Spool:
    """Safe to share between threads. What was set aside is offered again at the next start."""

    def __init__(self, folder: Path, token: str) -> None:
        self.path = folder / "samples.sqlite3"
        self.added = threading.Event()
        self._token = hashlib.sha256(token.encode()).hexdigest()[:16]
        self._lock = threading.Lock()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(self.path, timeout=1, check_same_thread=False)
            self._db.executescript(_SET_UP)
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise SpoolError(f"Another collector is using {folder}.") from None
            raise SpoolError(
                f"Cannot keep samples in {folder}: {error}. Name another folder with --spool."
            ) from None

    def add(self, samples: list[Sample], source: str = "", bookmark: float | None = None) -> None:
        """When this returns, the samples and the source's bookmark are both on disk."""
        rows = [(self._token, json.dumps(sample, separators=(",", ":"))) for sample in samples]
        with self._lock, self._db:
            self._db.executemany("INSERT INTO samples (token, body) VALUES (?, ?)", rows)
            if bookmark is not None:
                self._db.execute("REPLACE INTO bookmarks VALUES (?, ?)", (source, bookmark))
        self.added.set()

    def bookmark(self, source: str) -> float | None:
        with self._lock:
            query = "SELECT max(bookmark) FROM bookmarks WHERE source = ?"
            return self._db.execute(query, (source,)).fetchone()[0]

    def oldest(self, count: int) -> dict[int, str]:
        """The next samples to send, as JSON, by their numbers."""
        query = "SELECT number, body FROM samples WHERE refusal IS NULL ORDER BY number LIMIT ?"
        with self._lock:
            return dict(self._db.execute(query, (count,)))

    def remove(self, numbers: list[int]) -> None:
        with self._lock, self._db:
            self._db.executemany("DELETE FROM samples WHERE number = ?", [(n,) for n in numbers])

    def set_aside(self, number: int, refusal: str) -> None:
        with self._lock, self._db:
            self._db.execute("UPDATE samples SET refusal = ? WHERE number = ?", (refusal, number))

    def belongs_to(self, stand: str) -> int:
        """Note whose token this is. Sets aside, and counts, the samples read for other stands."""
        with self._lock, self._db:
            self._db.execute("REPLACE INTO tokens VALUES (?, ?)", (self._token, stand))
            return self._db.execute(
                "UPDATE samples SET refusal = 'Read for another stand.' WHERE refusal IS NULL"
                " AND token IN (SELECT token FROM tokens WHERE stand != ?)",
                (stand,),
            ).rowcount

    def __len__(self) -> int:
        with self._lock:
            return self._db.execute("SELECT count(*) FROM samples").fetchone()[0]

    def close(self) -> None:
        with self._lock:
            self._db.close()
