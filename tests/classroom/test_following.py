"""Following, with the lecturer and the students on different workers."""

import asyncio
import base64
import json
import re

import pytest

from benchmarks.class_client import ClassClient, Refused
from explorer import pages
from explorer.classroom import stage


async def lesson(school, students=1, **options):
    lecturer, other = await ClassClient.start(school.worker()), school.worker(**options)
    return lecturer, *[await ClassClient.join(other, lecturer.code) for _ in range(students)]


def go_own_way(student, query, *items):
    student.heard = []
    student.notify("own", route="/", query=query)
    student.notify("request", text=json.dumps({"browser": "b", "id": 1, "items": [["hello", "adopt", ""], *items]}))


async def test_a_code_has_six_characters_that_cannot_be_mistaken_and_works_in_either_case(school):
    url = school.worker()
    lecturer = await ClassClient.start(url)
    assert re.fullmatch(r"[^0OQ1IL2Z5S68BGUVa-z\W]{6}", lecturer.code)
    student = await ClassClient.join(url, f" {lecturer.code[:3]} {lecturer.code[3:]}".lower())
    await student.told(code=lecturer.code)
    await lecturer.told(members=1)
    await ClassClient.join(url, lecturer.code, student.token)
    await ClassClient.join(url, lecturer.code)
    await lecturer.told(members=2)


async def test_students_follow_to_every_page_and_a_latecomer_gets_the_present_view(school):
    lecturer, student = await lesson(school)
    for route, view in pages.views().items():
        await lecturer.move("", route)
        await student.until(lambda view=view: student.picture.get("welcome", {}).get("name") == view.name)
        assert student.picture["slots"], route
    await lecturer.move("people=50", "/birthday")
    latecomer = await ClassClient.join(school.worker(), lecturer.code)
    await latecomer.until(lambda: latecomer.picture)
    # 1 − 365!/(315! 365⁵⁰)
    assert "0.970374" in latecomer.picture["slots"]["questions"]


async def test_a_view_is_computed_once_and_a_slow_phone_gets_only_the_latest(school, monkeypatch):
    lecturer, slow, *others = await lesson(school, 4)
    await lecturer.move("mu=1")
    await asyncio.gather(*(each.until(lambda each=each: "mu=1" in each.picture.get("query", "")) for each in others))
    slow.acknowledges, steps, step_from = False, [], stage.Stage._step_from
    monkeypatch.setattr(stage.Stage, "_step_from", lambda self, old: steps.append(old) or step_from(self, old))
    for mu in range(2, 8):
        await lecturer.move(f"mu={mu}")
        for each in others:
            await each.until(lambda each=each, mu=mu: f"mu={mu}" in each.picture["query"])
            await each.request("ping")
    assert len(steps) <= 7
    before = slow.pictures
    assert "mu=2" in slow.picture["query"]
    slow.notify("seen", picture=slow.picture["picture"])
    await slow.until(lambda: "mu=7" in slow.picture["query"])
    assert slow.pictures == before + 1


async def test_a_student_goes_their_own_way_alone_and_comes_back(school):
    lecturer, student, other = await lesson(school, 2)
    await lecturer.move("mu=1")
    await student.until(lambda: student.picture)
    go_own_way(student, "mu=1", ["enter", "sigma", "3"])
    await student.until(lambda: any("sigma=3" in each.get("query", "") for each in student.heard))
    await lecturer.move("mu=2")
    await other.until(lambda: "mu=2" in other.picture.get("query", ""))
    assert "mu=2" not in str(student.heard)
    assert "sigma=3" not in other.picture["query"]
    await lecturer.request("call")
    await student.told(calls=1)
    student.notify("follow")
    await student.until(lambda: "mu=2" in student.picture["query"])


async def test_following_takes_no_seat_and_a_page_of_ones_own_does(school):
    lecturer, first, second = await lesson(school, 2, seats=1)
    for student in (first, second):
        go_own_way(student, "")
        await student.until(lambda student=student: student.heard)
    assert "no room for one more page" in second.heard[0]["refusal"]
    await lecturer.move("mu=2")
    await second.until(lambda: "mu=2" in second.picture.get("query", ""))
    first.notify("follow")
    await first.request("ping")
    go_own_way(second, "mu=3")
    await second.until(lambda: any("mu=3" in each.get("query", "") for each in second.heard))


async def test_the_lecturers_own_data_stay_theirs_until_they_say_so(school):
    lecturer, student = await lesson(school)
    store, student.heard = school.store(), []
    await lecturer.move("mu=1")
    await lecturer.move("tab=groups&test=counts&cells=Quagga+731+9;Okapi+11+3", "/fit")
    await student.told(is_private=True)
    assert "Quagga" not in str(student.heard) + str(await store.read(lecturer.code, 0))

    place = {"route": "/fit", "query": "data=own&dist=normal", "file": "first"}
    await lecturer.request("piece", start=0, text=base64.b64encode(b"wombat\n1.5\n2.5\n5.75\n").decode() + " a.csv")
    await lecturer.request("data", **place)
    await student.until(lambda: "wombat" in str(student.heard) and "3.25" in str(student.heard))
    await lecturer.request("move", **place | {"file": "second"})
    await student.told(is_private=True)
    await lecturer.request("withdraw")
    assert "a.csv" not in str(await store.read(lecturer.code, 0))


async def test_a_file_too_large_for_a_class_is_refused(school):
    lecturer = await ClassClient.start(school.worker())
    for start in range(0, 2_600_000, 200_000):
        await lecturer.request("piece", start=start, text="A" * 200_000)
    with pytest.raises(Refused, match="at most 2 MB"):
        await lecturer.request("piece", start=2_600_000, text="A" * 200_000)
