"""One worker's copy of a class, kept in step with the store.

Changes that wait together go in one commit, which succeeds only if no other worker has written meanwhile. So rules run
as if one after the other. If the store comes back with less than it had, the copy puts back what is missing.
"""

import asyncio
import json
import logging
import random
from collections.abc import Callable, Collection, Mapping
from typing import Any

from explorer.classroom.limits import KEPT_MS
from explorer.classroom.record import VERSION, Record
from explorer.classroom.stores.base import Away, Changes, ClassStore, now
from explorer.text.parsing import InputError

log = logging.getLogger(__name__)

Rule = Callable[[Record], None]

ENDED = "This class has ended."
LAST_ENTRY = "class/ended"
RETRY_SECONDS = 0.5


def _text(stamp: int, value: Any) -> str:
    """The stamp is the revision that first wrote this value."""
    return json.dumps({"at": stamp, "is": value}, allow_nan=False, separators=(",", ":"))


class Ledger:
    def __init__(self, store: ClassStore, code: str, stored: Changes, tell: Callable[[Collection[str]], None]) -> None:
        """`tell` gets the names of the entries that have changed. It gets none if only `is_away` has."""
        self._store, self._code, self._listener = store, code, tell
        self.record, self.is_away = Record(), False
        self._revision = 0
        self._entries: dict[str, tuple[int, str]] = {}
        """Each with its stamp, the deleted ones too."""
        self._waiting: list[tuple[Rule, asyncio.Future[None]]] = []
        self._is_behind = self._has_doubts = False
        self._task: asyncio.Task[None] | None = None
        self._take(stored)
        if self.record.version > VERSION:
            raise InputError("This class was started by a later release of Ogive.")

    async def change(self, rule: Rule) -> None:
        """Returns once the store has it. Raises the rule's InputError, or Away."""
        if self.is_away:
            raise Away
        done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiting.append((rule, done))
        self._wake()
        await done

    def catch_up(self, has_doubts: bool = False) -> None:
        """With doubts, the store may have lost something."""
        self._is_behind, self._has_doubts = True, self._has_doubts or has_doubts
        self._wake()

    def close(self) -> None:
        if self._task:
            self._task.cancel()

    def _wake(self) -> None:
        if not self._task or self._task.done():
            self._task = asyncio.create_task(self._work())

    async def _work(self) -> None:
        while self._waiting or self._is_behind:
            try:
                if self._is_behind:
                    await self._read()
                if self._waiting and not self._is_behind:
                    await self._write()
            except Exception as error:
                if not isinstance(error, Away) and not self.is_away:
                    log.exception("could not keep a class in step with its store")
                self._is_behind = self._has_doubts = True
                self._set_away(True)
                self._settle([Away() for _ in self._waiting])
                await asyncio.sleep(RETRY_SECONDS)
            else:
                self._set_away(False)

    def _tell(self, names: Collection[str]) -> None:
        """What is stored is acknowledged, even if it cannot be shown."""
        try:
            self._listener(names)
        except Exception:
            log.exception("could not show a change of a class")

    def _set_away(self, is_away: bool) -> None:
        if is_away != self.is_away:
            self.is_away = is_away
            self._tell(())

    def _take(self, changes: Changes) -> list[str]:
        """Gives the names of those that were news."""
        record = Record() if LAST_ENTRY in changes.entries else self.record.copy()
        for name, text in changes.entries.items():
            if (known := self._entries.get(name)) and known[1] == text:
                continue
            entry = json.loads(text)
            if not known or entry["at"] >= known[0]:
                self._entries[name] = entry["at"], text
                record.put(name, entry["is"])
        self.record, self._revision = record, changes.revision
        return list(record.written)

    def _next_revision(self) -> int:
        return max(self._revision + 1, now())

    async def _read(self) -> None:
        has_doubts, self._is_behind, self._has_doubts = self._has_doubts, False, False
        if self.record.has_ended:
            if has_doubts:
                await self._keep_ended()
            return
        stored = await self._store.read(self._code, 0 if has_doubts else self._revision)
        if not stored.revision and now() - self._revision >= KEPT_MS:
            stored = Changes(0, {LAST_ENTRY: _text(now(), True)})
        elif stored.revision < self._revision and not has_doubts:
            self.catch_up(has_doubts=True)
            return
        elif has_doubts and LAST_ENTRY not in stored.entries and (lost := self._missing_from(stored.entries)):
            mended = Changes(max(self._next_revision(), stored.revision + 1), lost)
            await self._store.commit(self._code, stored.revision, mended)
            self.catch_up(has_doubts=True)
            return
        if names := self._take(stored):
            self._tell(names)

    async def _keep_ended(self) -> None:
        """The store may have come back with the class as it was before, or another worker may put that back."""
        while now() - self._revision < KEPT_MS:
            stored = await self._store.read(self._code, 0)
            if LAST_ENTRY in stored.entries:
                return
            last = Changes(max(self._next_revision(), stored.revision + 1), {LAST_ENTRY: self._entries[LAST_ENTRY][1]})
            await self._store.commit(self._code, stored.revision, last, is_last=True)

    def _missing_from(self, stored: Mapping[str, str]) -> dict[str, str]:
        return {
            name: text
            for name, (stamp, text) in self._entries.items()
            if name not in stored or (stored[name] != text and json.loads(stored[name])["at"] < stamp)
        }

    async def _write(self) -> None:
        trial = self.record.copy()
        outcomes = [self._outcome(rule, trial) for rule, _ in self._waiting]
        if trial.written:
            revision = self._next_revision()
            written = {LAST_ENTRY: True} if trial.has_ended else trial.written
            changes = Changes(revision, {name: _text(revision, value) for name, value in written.items()})
            if not await self._store.commit(self._code, self._revision, changes, is_last=trial.has_ended):
                # Workers that have collided try again at different times.
                await asyncio.sleep(random.uniform(0, 0.005))
                self._is_behind = True
                return
            self._tell(self._take(changes))
        self._settle(outcomes)

    @staticmethod
    def _outcome(rule: Rule, trial: Record) -> Exception | None:
        """A rule is tried on a copy, so that one that fails half-way spoils nothing for the others."""
        own = trial.copy()
        try:
            if trial.has_ended:
                raise InputError(ENDED)
            rule(own)
            _text(0, own.written)
        except Exception as error:
            return error
        for name, value in own.written.items():
            trial.put(name, value)
        return None

    def _settle(self, outcomes: Collection[Exception | None]) -> None:
        for (_, done), outcome in zip(self._waiting, outcomes, strict=False):
            if done.cancelled():
                continue
            if outcome:
                done.set_exception(outcome)
            else:
                done.set_result(None)
        del self._waiting[: len(outcomes)]


async def found(store: ClassStore, code: str, first: Record) -> bool:
    """Store a new class, unless the code is taken."""
    revision = now()
    return await store.commit(code, 0, Changes(revision, {k: _text(revision, v) for k, v in first.written.items()}))
