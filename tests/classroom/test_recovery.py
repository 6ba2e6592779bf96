"""What a class does after its store, or the server itself, has gone wrong."""

import asyncio
import sqlite3
from contextlib import closing

import pytest

from benchmarks.class_client import ClassClient, Refused
from explorer.classroom import ledger, rules
from explorer.classroom.ledger import Ledger
from explorer.classroom.record import Record
from explorer.classroom.stores import in_sqlite
from explorer.classroom.stores.base import Away, Changes, now
from explorer.classroom.stores.in_sqlite import SqliteStore
from explorer.serving.seats import Seats


async def opened(store, tell):
    first = Record()
    first.add_member("someone")
    await ledger.found(store, "A", first)
    return Ledger(store, "A", await store.read("A", 0), tell)


async def test_a_change_is_acknowledged_and_made_once_though_showing_it_fails(tmp_path, caplog):
    with_fault = await opened(store := SqliteStore(tmp_path / "file"), lambda names: 1 / 0)
    for calls in (1, 2):
        await asyncio.wait_for(with_fault.change(rules.call_back), 5)
        assert with_fault.record.settings.calls == calls
    assert "ZeroDivisionError" in caplog.text
    await store.close()


async def test_an_entry_that_cannot_be_read_leaves_nobody_waiting(tmp_path, caplog):
    copy = await opened(store := SqliteStore(tmp_path / "file"), lambda names: None)
    seen = (await store.read("A", 0)).revision
    await store.commit("A", seen, Changes(seen + 1, {"members/other": "{"}))
    with pytest.raises(Away):
        await asyncio.wait_for(copy.change(rules.call_back), 5)
    assert "JSONDecodeError" in caplog.text
    copy.close()
    await store.close()


async def test_an_ended_class_stays_ended_when_the_store_comes_back_with_an_older_copy(school):
    copy = await opened(store := school.store(), lambda names: None)
    older = await store.read("A", 0)
    await copy.change(Record.end)
    # As a last commit, it takes the place of all that is there.
    await store.commit("A", (await store.read("A", 0)).revision, older, is_last=True)
    copy.catch_up(has_doubts=True)
    await copy._task
    assert list((await store.read("A", 0)).entries) == ["class/ended"]


async def test_an_answer_that_is_sent_again_after_the_round_closed_is_not_called_lost(school):
    lecturer = await ClassClient.start(url := school.worker())
    await lecturer.ask("birthdays")
    student = await ClassClient.join(url, lecturer.code)
    await student.answer("its reply is lost", day=14, month=3)
    await lecturer.request("close")
    await student.answer("its reply is lost", day=14, month=3)
    with pytest.raises(Refused, match="was not taken"):
        await student.answer(day=15, month=3)


async def test_a_locked_file_does_not_hold_up_the_shut_down_once_for_each_browser(tmp_path, monkeypatch):
    tries, open_file = [], in_sqlite._opened
    monkeypatch.setattr(in_sqlite, "LOCK_SECONDS", 0.05)
    monkeypatch.setattr(in_sqlite, "_opened", lambda path: tries.append(path) or open_file(path))
    with closing(open_file(tmp_path / "file")) as other:
        other.execute("BEGIN IMMEDIATE")
        store = SqliteStore(tmp_path / "file")
        reads = asyncio.gather(*(store.read("A", 0) for _ in range(30)), return_exceptions=True)
        await asyncio.sleep(0)
        await store.close()
        assert {type(each) for each in await reads} == {Away}
    assert len(tries) < 15
    with pytest.raises(Away):
        await store.count()


async def test_what_a_reader_kept_in_the_log_goes_with_the_next_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr(in_sqlite, "LOCK_SECONDS", 0.05)
    store, start = SqliteStore(tmp_path / "file"), now()
    await store.commit("A", 0, Changes(start, {"answer": "0.123456789"}))
    with closing(sqlite3.connect(tmp_path / "file", isolation_level=None)) as backup:
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM entries").fetchall()
        assert await store.commit("A", start, Changes(start + 1, {"ended": "1"}), is_last=True)
    await store.sweep()
    assert [path.name for path in tmp_path.iterdir() if b"0.123456789" in path.read_bytes()] == []
    await store.close()


async def test_a_student_who_came_before_the_first_page_is_told_of_it(school):
    lecturer = await ClassClient.start(url := school.worker())
    student = await ClassClient.join(url, lecturer.code)
    await student.told(has_page=False)
    await lecturer.move("mu=1")
    await student.request("ping")
    assert student.state["has_page"]


def test_pages_that_have_gone_keep_no_student_out():
    class Page:
        destroyed = False

    seats = Seats(10, 10)
    for _ in range(10):
        seats.take(Page(), "someone")
    assert not seats.has_room_for_class_socket()
    Page.destroyed = True
    assert seats.has_room_for_class_socket()
