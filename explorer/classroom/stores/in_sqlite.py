"""Classes in one file, which several workers on a machine can share. It is made when the first class starts."""

import asyncio
import contextlib
import sqlite3
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from explorer.classroom.limits import KEPT_MS
from explorer.classroom.stores.base import Away, Changes, now

T = TypeVar("T")

VERSION = 1
TABLES = (
    "CREATE TABLE classes (code TEXT PRIMARY KEY, revision INTEGER NOT NULL, has_ended INTEGER NOT NULL)",
    """CREATE TABLE entries (
        code TEXT REFERENCES classes ON DELETE CASCADE, name TEXT, revision INTEGER NOT NULL, text TEXT NOT NULL,
        PRIMARY KEY (code, name))""",
    "CREATE INDEX by_revision ON entries (code, revision)",
)

LOOK_SECONDS = 0.03
"""Between looks for other workers' changes, since SQLite announces none."""
LOCK_SECONDS = 5
CLOSED = "the server is stopping"


@contextlib.contextmanager
def _transaction(database: sqlite3.Connection, kind: str) -> Iterator[None]:
    database.execute(f"BEGIN {kind}")
    with database:
        yield


def _opened(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    path.touch(mode=0o600)
    database = sqlite3.connect(path, timeout=LOCK_SECONDS, isolation_level=None)
    try:
        # A commit is on the disk before it is acknowledged, and what is deleted is overwritten.
        for setting in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON", "foreign_keys = ON"):
            database.execute(f"PRAGMA {setting}")
        with _transaction(database, "IMMEDIATE"):
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise sqlite3.DatabaseError("it was written by a later release of Ogive")
            if not version:
                for statement in (*TABLES, f"PRAGMA user_version = {VERSION}"):
                    database.execute(statement)
    except sqlite3.Error:
        database.close()
        raise
    return database


def _revision(database: sqlite3.Connection, code: str) -> int:
    row = database.execute("SELECT revision FROM classes WHERE code = ? AND revision > ?", (code, now() - KEPT_MS))
    return next((int(revision) for (revision,) in row.fetchall()), 0)


def _empty_log(database: sqlite3.Connection) -> None:
    """It still holds what has been deleted. Writers wait meanwhile, so a long reader leaves this to the next sweep."""
    database.execute(f"PRAGMA busy_timeout = {LOCK_SECONDS * 100:.0f}")
    try:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    finally:
        database.execute(f"PRAGMA busy_timeout = {LOCK_SECONDS * 1000:.0f}")


class SqliteStore:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._database: sqlite3.Connection | None = None
        self._thread = ThreadPoolExecutor(1, "ogive-classes")
        self._is_closed = False

    async def _use(self, work: Callable[[sqlite3.Connection], T], without_file: T | None) -> T:
        """On the store's own thread. If there is no file, that is the result, or with None the file is made."""

        def run() -> T:
            if self._is_closed:
                raise Away(CLOSED)
            if not self._database and without_file is not None and not self._path.exists():
                return without_file
            self._database = self._database or _opened(self._path)
            return work(self._database)

        if self._is_closed:
            raise Away(CLOSED)
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, run)
        except (sqlite3.Error, OSError) as error:
            raise Away(f"cannot use {self._path}: {error}") from None

    async def read(self, code: str, since: int) -> Changes:
        def work(database: sqlite3.Connection) -> Changes:
            with _transaction(database, "DEFERRED"):
                revision = _revision(database, code)
                rows = database.execute("SELECT name, text FROM entries WHERE code = ? AND revision > ?", (code, since))
                entries = dict(rows.fetchall())
            return Changes(revision, entries if revision else {})

        return await self._use(work, Changes(0, {}))

    async def commit(self, code: str, seen: int, changes: Changes, is_last: bool = False) -> bool:
        def work(database: sqlite3.Connection) -> bool:
            with _transaction(database, "IMMEDIATE"):
                if _revision(database, code) != seen:
                    return False
                if is_last or not seen:
                    database.execute("DELETE FROM classes WHERE code = ?", (code,))
                    database.execute("INSERT INTO classes VALUES (?, 0, ?)", (code, is_last))
                database.execute("UPDATE classes SET revision = ? WHERE code = ?", (changes.revision, code))
                rows = [(code, name, changes.revision, text) for name, text in changes.entries.items()]
                database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", rows)
            if is_last:
                _empty_log(database)
            return True

        return await self._use(work, None)

    async def _living(self) -> list[tuple[str, int, int]]:
        query = "SELECT code, revision, has_ended FROM classes WHERE revision > ?"
        return await self._use(lambda database: database.execute(query, (now() - KEPT_MS,)).fetchall(), [])

    async def count(self) -> int:
        return sum(not has_ended for _, _, has_ended in await self._living())

    async def watch(self, tell: Callable[[str | None], None]) -> None:
        known = set(await self._living())
        tell(None)
        while True:
            await asyncio.sleep(LOOK_SECONDS)
            before, known = known, set(await self._living())
            for code, _, _ in known - before:
                tell(code)

    async def sweep(self) -> None:
        def work(database: sqlite3.Connection) -> bool:
            database.execute("DELETE FROM classes WHERE revision <= ?", (now() - KEPT_MS,))
            _empty_log(database)
            return True

        await self._use(work, False)

    async def close(self) -> None:
        """Work that has not begun is refused, since each piece could wait for a lock."""

        def run() -> None:
            if self._database:
                self._database.close()

        self._is_closed = True
        await asyncio.get_running_loop().run_in_executor(self._thread, run)
        self._thread.shutdown()
