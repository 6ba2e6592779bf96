"""Asking and answering, with the students spread over two workers."""

import asyncio
import csv

import pytest

from benchmarks.class_client import ClassClient, Refused
from explorer.classroom import rules

BIRTHDAY = {"route": "/birthday", "query": "people=23"}


async def lesson(school, students):
    urls = school.worker(), school.worker()
    lecturer = await ClassClient.start(urls[0])
    return lecturer, *await asyncio.gather(*(ClassClient.join(urls[~i % 2], lecturer.code) for i in range(students)))


async def start_round(lecturer, students, activity, **more):
    number = lecturer.state["round"] + 1
    await lecturer.ask(activity, **more)
    await asyncio.gather(*(each.told(round=number) for each in (lecturer, *students)))


async def guesses(lecturer, count):
    await lecturer.until(lambda: f">{count} of " in lecturer.state["bar"])
    text = (await lecturer.request("table"))["file"]["text"]
    return [float(row[-1]) for row in list(csv.reader(text.splitlines()))[1:]]


async def test_answers_at_once_on_two_workers_are_each_counted_once(school):
    lecturer, *students = await lesson(school, 60)
    await start_round(lecturer, students, "guess", **BIRTHDAY)

    async def waver(student, guess):
        await student.answer(guess=1)
        await student.answer("same press", guess=guess)
        await student.answer("same press", guess=guess)

    await asyncio.gather(*(waver(each, i / 64) for i, each in enumerate(students)))
    await lecturer.request("close")
    assert sorted(await guesses(lecturer, 60)) == [i / 64 for i in range(60)]


async def test_a_round_is_closed_reopened_pruned_reset_and_brought_back(school):
    lecturer, first, second = await lesson(school, 2)
    await start_round(lecturer, (first, second), "guess", **BIRTHDAY)
    await first.answer(guess="0.25")
    await lecturer.request("close")
    await first.told(is_open=False)
    with pytest.raises(Refused, match="closed, so your answer was not taken"):
        await first.answer(guess="0.5")
    await lecturer.request("reopen")
    await second.told(is_open=True)
    await second.answer(guess="0.999")
    assert await guesses(lecturer, 2) == [0.25, 0.999]

    stray = (await lecturer.request("answers"))["html"].split('value="')[-1].partition('"')[0]
    await lecturer.request("remove", value=stray)
    await second.told(has_answered=False)
    assert await guesses(lecturer, 1) == [0.25]

    await start_round(lecturer, (first, second), "birthdays")
    with pytest.raises(Refused, match="round is over"):
        await second.request("answer", round=1, press="", form={"guess": "0.5"})
    await lecturer.request("bring", value=1)
    await first.told(round=1, has_answered=True, is_open=False)
    await lecturer.told(round=1)
    await lecturer.request("reset")
    await first.told(attempt=2, has_answered=False, is_open=True)
    with pytest.raises(Refused, match="started this round afresh"):
        await first.request("answer", attempt=1, press="", form={"guess": "0.5"})
    with pytest.raises(Refused, match="Nobody has answered yet"):
        await lecturer.request("table")


async def test_a_press_that_is_sent_again_draws_the_same_sample_and_no_one_elses(school):
    lecturer, first, second = await lesson(school, 2)
    await start_round(lecturer, (first, second), "samples", query="dist=exponential")
    receipts = []
    for student, press in ((first, "a"), (first, "a"), (first, "b"), (second, "a")):
        await student.answer(press)
        receipts.append(student.state["receipt"])
    assert receipts[0] == receipts[1]
    assert len(set(receipts)) == 3


async def test_hidden_results_stay_hidden_through_other_rounds_until_a_guess_is_revealed(school):
    lecturer, student = await lesson(school, 1)
    await lecturer.request("veil", value="1")
    await start_round(lecturer, [student], "birthdays")
    await lecturer.request("close")
    await student.told(is_open=False, is_veiled=True)
    await start_round(lecturer, [student], "guess", **BIRTHDAY)
    with pytest.raises(Refused, match="The class is guessing"):
        await lecturer.request("veil", value="0")
    await lecturer.request("reveal")
    await student.told(is_veiled=False)


async def test_a_class_has_a_limit_on_its_rounds(school, monkeypatch):
    monkeypatch.setattr(rules, "MOST_ROUNDS", 2)
    (lecturer,) = await lesson(school, 0)
    for _ in range(2):
        await lecturer.ask("birthdays")
    with pytest.raises(Refused, match="at most 2 rounds"):
        await lecturer.ask("birthdays")


async def test_ending_a_class_deletes_it_and_tells_everyone(school):
    lecturer, student = await lesson(school, 1)
    await start_round(lecturer, [student], "birthdays")
    await student.answer(day=14, month=3)
    await lecturer.request("end")
    await student.told(has_ended=True)
    assert list((await school.store().read(lecturer.code, 0)).entries) == ["class/ended"]
    await (await ClassClient.join(school.worker(), lecturer.code)).told(has_ended=True)
    with pytest.raises(Refused, match="has ended"):
        await lecturer.move("mu=1")
