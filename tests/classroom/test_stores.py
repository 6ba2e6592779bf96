"""One contract for SQLite and for Redis."""

import asyncio
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.class_client import ClassClient, Refused
from explorer.classroom.stores import chosen_store
from explorer.classroom.stores.base import Away, Changes, now
from explorer.classroom.stores.in_sqlite import SqliteStore
from explorer.text.parsing import InputError

DAY = 24 * 3600 * 1000


async def test_a_commit_needs_the_revision_that_it_builds_on(school):
    first, second, start = school.store(), school.store(), now()
    assert await first.read("A", 0) == (0, {})
    assert await first.commit("A", 0, Changes(start, {"x": "1", "y": "μ"}))
    assert not await second.commit("A", 0, Changes(start + 1, {"x": "2"}))
    assert await second.commit("A", start, Changes(start + 2, {"x": "3", "z": "4"}))
    assert not await first.commit("A", start, Changes(start + 3, {"y": "5"}))
    assert await first.read("A", 0) == (start + 2, {"x": "3", "y": "μ", "z": "4"})
    assert await first.read("A", start) == (start + 2, {"x": "3", "z": "4"})
    assert await first.read("B", 0) == (0, {})


async def test_the_last_commit_leaves_nothing_else(school, tmp_path):
    store, start = school.store(), now()
    await store.commit("A", 0, Changes(start, {"answer": "0.123456789"}))
    await store.commit("B", 0, Changes(start, {"answer": "2"}))
    assert await store.count() == 2
    assert await store.commit("A", start, Changes(start + 1, {"ended": "1"}), is_last=True)
    assert (await store.read("A", 0), await store.count()) == ((start + 1, {"ended": "1"}), 1)
    assert [path.name for path in tmp_path.glob("data/*") if b"0.123456789" in path.read_bytes()] == []


async def test_a_class_is_gone_a_day_after_its_last_change(school, tmp_path):
    store = school.store()
    await store.commit("OLD", 0, Changes(now() - DAY - 1000, {"answer": "0.123456789"}))
    await store.commit("NEW", 0, Changes(now() - DAY + 600_000, {"answer": "2"}))
    assert (await store.read("OLD", 0), await store.count()) == ((0, {}), 1)
    await store.sweep()
    assert (await store.read("NEW", 0)).entries == {"answer": "2"}
    assert [path.name for path in tmp_path.glob("data/*") if b"0.123456789" in path.read_bytes()] == []


async def test_a_watcher_hears_of_another_workers_commit(school):
    heard = asyncio.Queue()
    watching = asyncio.create_task(school.store().watch(heard.put_nowait))
    assert await heard.get() is None
    await school.store().commit("A", 0, Changes(now(), {"x": "1"}))
    assert await heard.get() == "A"
    watching.cancel()
    await asyncio.wait([watching])


async def test_no_file_is_made_until_a_class_starts(school, redis, tmp_path):
    url = school.worker()
    with pytest.raises(Refused, match="There is no class with the code ACDEFH"):
        await ClassClient.join(url, "ACDEFH")
    assert not (tmp_path / "data").exists()
    await ClassClient.start(url)
    assert (tmp_path / "data" / "classes.sqlite").exists() == (redis is None)


async def test_version_1_opens_whole(school):
    """version_1.json was stored by the first release that had classes. It must never be edited."""
    stored = json.loads((Path(__file__).parent / "version_1.json").read_text(encoding="utf-8"))
    revision = max(now(), *(json.loads(text)["at"] for text in stored["entries"].values()))
    await school.store().commit(stored["code"], 0, Changes(revision, stored["entries"]))
    url = school.worker()
    lecturer = await ClassClient.lead(url, stored["code"], stored["secret"])
    student = await ClassClient.join(url, stored["code"], stored["token"])
    await student.until(lambda: "Gamma" in student.picture.get("title", ""))
    assert lecturer.state["members"] == 2
    for number, table in enumerate(stored["tables"], 1):
        pictures = lecturer.pictures
        await lecturer.request("bring", value=number)
        await student.told(round=number, has_answered=True, is_open=False)
        await lecturer.until(lambda pictures=pictures: lecturer.pictures > pictures)
        assert not lecturer.picture["failure"]
        assert (await lecturer.request("table", round=number))["file"]["text"] == table


async def test_a_file_that_cannot_be_used_is_named_and_left_alone(tmp_path):
    later, damaged = tmp_path / "later.sqlite", tmp_path / "damaged.sqlite"
    with closing(sqlite3.connect(later)) as database:
        database.execute("PRAGMA user_version = 2")
    damaged.write_text("x" * 200)
    for path, cause in ((later, "a later release"), (damaged, "not a database")):
        store = SqliteStore(path)
        with pytest.raises(Away, match=f"{path.name}.*{cause}"):
            await store.count()
        await store.close()
    assert damaged.read_text() == "x" * 200


def test_a_bad_redis_url_is_refused_without_its_password(monkeypatch):
    monkeypatch.setenv("REDIS_URL", "http://user:hunter2@127.0.0.1")
    with pytest.raises(InputError, match=r"^REDIS_URL is not an address such as redis://localhost:6379/0$"):
        chosen_store()
