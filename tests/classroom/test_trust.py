"""What a student's browser cannot do, whatever it sends."""

import asyncio
import json

import pytest
from tornado.httpclient import HTTPClientError

from benchmarks.class_client import ClassClient, Refused
from explorer.classroom import classes, pacing, rules
from explorer.classroom.lecturer import BUTTONS

LECTURERS = (*BUTTONS, "move", "ask", "table", "answers", "piece", "data", "lead", "start", "join")


async def guessing(school):
    """At the chance of a shared birthday among 23, which is 0.507297."""
    url = school.worker()
    lecturer = await ClassClient.start(url)
    await lecturer.move("people=23", "/birthday")
    await lecturer.ask("guess", "people=23", "/birthday", hidden="1")
    return url, lecturer


async def test_a_student_can_give_none_of_the_lecturers_commands(school):
    url, lecturer = await guessing(school)
    student, store = await ClassClient.join(url, lecturer.code), school.store()
    before = await store.read(lecturer.code, 0)
    for command in LECTURERS:
        with pytest.raises(Refused, match="may not do that"):
            await student.request(command, value="1", route="/", query="", form={}, secret=lecturer.secret)
    assert await store.read(lecturer.code, 0) == before
    assert lecturer.secret not in str(before)
    assert student.token not in str(before)


async def test_a_secret_or_a_token_opens_only_its_own_class(school):
    url, lecturer = await guessing(school)
    other, student = await ClassClient.start(url), await ClassClient.join(url, lecturer.code)
    stored = json.loads((await school.store().read(lecturer.code, 0)).entries["class/settings"])["is"]["secret"]
    for secret in (other.secret, student.token, stored, "", None):
        with pytest.raises(Refused, match="did not start that class"):
            await ClassClient.lead(url, lecturer.code, secret)
    await other.request("door", value="0")
    with pytest.raises(Refused, match="shut the door"):
        await ClassClient.join(url, other.code, student.token)
    await other.request("end", code=lecturer.code)
    await student.answer(guess="0.5")


async def test_neither_the_result_nor_another_answer_reaches_a_student_or_the_projector_before_the_reveal(school):
    url, lecturer = await guessing(school)
    peer, prying = await ClassClient.join(url, lecturer.code), await ClassClient.connect(url)
    prying.heard, lecturer.heard = [], []
    await prying.request("join", code=lecturer.code, token="x" * 16)
    prying.notify("follow")
    await peer.answer(guess="0.3141")
    await prying.answer(guess="0.2")
    await lecturer.move("people=23&rooms=100", "/birthday")
    await prying.until(lambda: prying.picture)
    prying.notify("own", route="/birthday", query="people=23")
    items = [["hello", "build", ""], ["act", "veil", "0"]]
    prying.notify("request", text=json.dumps({"browser": "b", "id": 1, "items": items}))
    for question in ("data", "readout", "file"):
        assert (await prying.request("plot", question=question, plot="curves"))["text"] is None
    await lecturer.until(lambda: ">2 of " in lecturer.state["bar"])
    for heard in map(str, (prying.heard, lecturer.heard)):
        assert [text for text in ("0.507", "50.7", "0.314", "31.4") if text in heard] == []
    assert "controls rest" in str(prying.heard)

    await lecturer.request("reveal")
    await prying.until(lambda: "0.507" in prying.state["receipt"] and "0.507297" in str(prying.picture))
    await lecturer.until(lambda: "0.507" in str(lecturer.heard))
    assert "0.314" not in str(prying.heard)
    with pytest.raises(Refused, match="truth is out"):
        await lecturer.request("reopen")


async def test_an_answer_out_of_bounds_is_refused_in_words_and_the_earlier_one_stands(school):
    url, lecturer = await guessing(school)
    student = await ClassClient.join(url, lecturer.code)
    await student.answer(guess="0.25")
    for guess, words in (("1.5", "0.*1"), ("nan", "nan"), ("<b>hi</b>", "hi"), ("1" * 999, "too long"), ([], r"\w+")):
        with pytest.raises(Refused, match=words):
            await student.answer(guess=guess)
    assert (await lecturer.request("table"))["file"]["text"].split()[-1] == "0.25"


async def test_a_flood_of_answers_is_refused(school):
    url, lecturer = await guessing(school)
    student = await ClassClient.join(url, lecturer.code)
    outcomes = await asyncio.gather(*(student.answer(guess="0.5") for _ in range(18)), return_exceptions=True)
    assert outcomes[:10] == [None] * 10
    assert "too quick" in str(outcomes[10:])


async def test_nonsense_closes_only_its_own_socket(school):
    url, lecturer = await guessing(school)
    for text in ("", "[]", "3", '{"do": []}', '{"do": "seen"}', '{"do": "answer", "id": 1e999}', "[" * 5000, b"\xff"):
        student = await ClassClient.join(url, lecturer.code, "x" * 16)
        await student.until(lambda student=student: student.picture)
        await student.socket.write_message(text, binary=isinstance(text, bytes))
        await student.until(lambda student=student: student.is_closed)
    await (await ClassClient.join(url, lecturer.code)).answer(guess="0.5")


async def test_the_door_and_the_limit_keep_out_only_newcomers(school, monkeypatch):
    monkeypatch.setattr(rules, "MOST_MEMBERS", 3)
    urls = school.worker(), school.worker()
    lecturer = await ClassClient.start(urls[0])
    tries = (ClassClient.join(url, lecturer.code) for url in urls * 3)
    outcomes = await asyncio.gather(*tries, return_exceptions=True)
    members = [each for each in outcomes if isinstance(each, ClassClient)]
    assert (len(members), str(outcomes).count("This class is full")) == (3, 3)
    await lecturer.request("door", value="0")
    with pytest.raises(Refused, match="shut the door"):
        await ClassClient.join(urls[0], lecturer.code)
    await (await ClassClient.join(school.worker(), lecturer.code, members[0].token)).told(round=0)


async def test_a_server_has_a_limit_on_its_classes(school, monkeypatch):
    monkeypatch.setattr(classes, "MOST_CLASSES", 2)
    url = school.worker()
    first, _ = await ClassClient.start(url), await ClassClient.start(url)
    with pytest.raises(Refused, match="already has 2 classes"):
        await ClassClient.start(url)
    await first.request("end")
    assert (await ClassClient.start(url)).code != first.code


async def test_another_sites_page_gets_no_socket(school):
    with pytest.raises(HTTPClientError, match="403"):
        await ClassClient.connect(school.worker(), Origin="http://elsewhere.test")


async def test_wrong_codes_wait_in_line_and_a_right_one_passes_them(monkeypatch):
    """The clock stands still, except where the test moves it."""
    clock = [0.0]
    monkeypatch.setattr(pacing, "monotonic", lambda: clock[0])
    caller, tried = pacing.Callers().at("campus"), []

    async def attempt(code):
        async def look_up():
            tried.append(code)
            return code if code == "right" else None

        return await caller.try_code(look_up)

    assert await asyncio.gather(*(attempt("right") for _ in range(500))) == ["right"] * 500
    tried.clear()
    guesses = [asyncio.create_task(attempt("wrong")) for _ in range(200)]
    await asyncio.gather(*guesses[:30])
    students = asyncio.gather(*(attempt("right") for _ in range(50)))
    await asyncio.sleep(0.01)
    assert tried == ["wrong"] * 30
    clock[0] += 0.21
    assert await students == ["right"] * 50
    assert tried.count("wrong") <= 31
    for each in guesses:
        each.cancel()
