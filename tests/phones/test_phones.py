"""A short class, in each browser."""

import math
from statistics import NormalDist

import pytest

from benchmarks.class_client import ClassClient
from tests.browser.visitor import PHONE, PROJECTOR
from tests.phones.person import ENTER, eventually

# Two of 50 people share a birthday.
SHARED = 1 - math.perm(365, 50) / 365**50


def sees_normal(person, mu, sigma):
    for x in (mu, mu + sigma):
        person.sees_curve("density", x, NormalDist(mu, sigma).pdf(x))


@pytest.fixture
def student(person, lecturer, url, wait):
    wait(lecturer.move("dist=normal&mu=1&sigma=2"))
    person.resize(**PHONE)
    person.open(f"{url}join")
    person.type("#code", lecturer.code.lower())
    person.fits("entrance")
    person.press("button", "Join")
    wait(lecturer.told(members=1))
    person.sees("mu", "1")
    return person


def test_a_student_follows_goes_their_own_way_and_comes_back(student, lecturer, wait):
    sees_normal(student, 1, 2)
    wait(lecturer.move("dist=normal&mu=-2&sigma=1.5"))
    student.sees("mu", "-2")
    sees_normal(student, -2, 1.5)
    student.fits("following")

    assert student.drag("mu", 0.8) > 4
    student.reads("On your own")
    own = float(student.box("mu"))
    assert own > 0
    wait(lecturer.move("dist=normal&mu=-1&sigma=1"))
    sees_normal(student, own, 1.5)
    student.fits("own")

    student.press("#back")
    student.sees("mu", "-1")
    sees_normal(student, -1, 1)

    wait(lecturer.move("people=50", "/birthday"))
    student.reads(f"{SHARED:.6f}")
    student.sees_curve("curves", 50, SHARED)
    student.fits("birthday")


def test_a_student_answers_and_still_counts_after_a_reload(student, lecturer, wait):
    def answers():
        rows = wait(lecturer.request("table"))["file"]["text"].splitlines()[1:]
        return [row.split(",") for row in rows]

    wait(lecturer.ask("guess", "people=50", "/birthday"))
    student.type("#guess", f"0.35{ENTER}")
    student.reads("Your answer counts")
    student.reload()
    student.reads("Your guess: 0.35")
    student.reads("Your answer counts")
    student.fits("guess")
    assert [row[-1] for row in answers()] == ["0.35"]
    assert lecturer.state["members"] == 1

    wait(lecturer.ask("rolls", dice="2"))
    student.press("label:has([name=die1][value='3'])")
    student.press("label:has([name=die2][value='6'])")
    student.press("button", "Send my dice")
    student.reads("All different")
    student.reads("Your answer counts")
    student.fits("dice")
    assert answers() == [["3", "throw 1"], ["6", "throw 1"]]


def test_rolling_for_a_student_needs_no_dice_chosen(student, lecturer, wait):
    """Only the button that was pressed tells the two kinds of answer apart."""
    wait(lecturer.ask("rolls", dice="2"))
    student.press("button", "Roll for me")
    student.reads("Your answer counts")


@pytest.mark.parametrize("size", [PHONE, PROJECTOR], ids=["phone", "projector"])
def test_a_plain_page_follows_a_drag(person, url, size):
    person.resize(**size)
    person.open(f"{url}?dist=normal")
    sees_normal(person, 0, 1)
    assert person.drag("mu", 0.7) > 4
    mu = person.box("mu")
    assert float(mu) > 0
    sees_normal(person, float(mu), 1)
    eventually(lambda: person.run("return new URLSearchParams(location.search).get('mu')"), lambda seen: seen == mu)
    person.fits("plain")


def test_a_lecturer_starts_a_class_leads_it_and_asks(person, url, client, wait):
    person.resize(**PROJECTOR)
    person.open(f"{url}?dist=normal")
    person.press("button", "Start a class")
    eventually(lambda: person.run("return document.querySelector('#class-invitation img')?.naturalWidth"))
    code = person.run("return document.querySelector('[data-class-code]').textContent")
    student = client(ClassClient.join(url, code))
    person.reads("1 has joined")
    person.fits("invitation")

    person.press("#class button", "Close")
    person.drag("mu", 0.7)
    moved = f"mu={person.box('mu')}"
    wait(student.until(lambda: moved in student.picture.get("query", "").split("&")))

    person.press("#open-class")
    person.press("#class [data-do=ask][value=rolls]")
    wait(student.told(activity="rolls"))
    wait(student.answer(how="roll"))
    person.reads("1 of 1 answered")
    person.fits("board")


def test_a_script_error_would_be_noticed(person, url):
    person.open(f"{url}join")
    person.run("document.head.append(Object.assign(document.createElement('script'), { text: 'notDefined()' }))")
    person.reload()
    (error,) = person.errors()
    assert "notDefined" in error
