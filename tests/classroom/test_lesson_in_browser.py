"""The first lesson of docs/teaching.md, taught to three phones: from the QR code to the saved answers."""

import io
import os
import urllib.error
import urllib.request

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser import chromium
from tests.browser.test_accessibility import findings
from tests.browser.visitor import PHONE, PROJECTOR, Visitor
from tests.classroom.people import Lecturer, Student
from tests.serving import served

TRUTH = "0.507297"
"""1 − 365!/(342! 365²³)"""


@pytest.fixture(scope="module")
def browser():
    with chromium.launched() as launched:
        yield launched


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(env=os.environ | {"OGIVE_DATA_DIR": str(tmp_path_factory.mktemp("class")), "REDIS_URL": ""}) as url:
        yield url


def scanned(lecturer):
    [code] = zxingcpp.read_barcodes(Image.open(io.BytesIO(lecturer.page.screenshot())))
    return code.text


def check_header(lecturer):
    for width in (390, 1024, 1180, 1280, 1366):
        lecturer.page.set_viewport_size(PROJECTOR | {"width": width})
        assert lecturer.page.eval_on_selector(".top", "top => top.scrollWidth") == width
        expect(lecturer.page.locator("[data-class-code]")).to_be_visible()


def follow_and_stray(lecturer, follower, stray):
    lecturer.type("people", "30")
    stray.sees("people", "30")
    stray.type("people", "50")
    stray.reads("0.970374")
    lecturer.type("people", "23")
    follower.reads(TRUTH)
    assert stray.box("people") == "50"
    stray.page.get_by_role("button", name="Back to the lecturer").tap()
    stray.reads(TRUTH)


def guess(lecturer, students):
    lecturer.in_panel("Guess")
    students[0].send("7")
    students[0].reads("Your guess must be a number from 0 to 1")
    for student, text in zip(students, ("0.125", "0.25", "0.75"), strict=True):
        student.guess(text)
    lecturer.counts("3 of 3")
    lecturer.settle()
    for each in (lecturer, *students):
        assert TRUTH[:5] not in each.page.content()
    assert findings(students[0].page) == []

    lecturer.press("Reveal the truth")
    expect(lecturer.page.locator("#truth")).to_have_text(TRUTH)
    students[2].reads(f"The truth: {TRUTH}")
    assert findings(lecturer.page) == []
    assert lecturer.saved() == [["0.125"], ["0.25"], ["0.75"]]


def give_birthday(student, day):
    student.page.select_option("#asking [name=day]", day)
    student.page.select_option("#asking [name=month]", "1")
    student.page.get_by_role("button", name="Send", exact=True).tap()
    student.reads(f"Your birthday is {day} January")


def find_birthdays(lecturer, students):
    lecturer.in_panel("Birthdays")
    give_birthday(students[0], "3")
    lecturer.counts("1 of 3")

    # One double click is not two presses.
    lecturer.press("More")
    lecturer.page.get_by_role("button", name="Reset the round").dblclick()
    lecturer.page.keyboard.press("Escape")
    give_birthday(students[1], "3")
    give_birthday(students[2], "9")
    expect(lecturer.page.locator("#found")).to_have_text("3 people, 1 shared birthday")
    assert [row[0] for row in lecturer.saved()] == ["3", "3", "9"]


def open_in_fit(lecturer, student):
    lecturer.under_more("Open them in Fit")
    expect(lecturer.page.locator("#workspace")).to_contain_text("3 observations")
    student.reads("not shared with the class")
    plot, notice = (lecturer.page.locator(each).bounding_box() for each in ("[data-plot=main]", "#class-notice"))
    assert plot["y"] + plot["height"] <= notice["y"]
    lecturer.press("Show them to the class")
    student.reads("3 observations")
    lecturer.in_panel("Stop showing my data")
    expect(student.page.locator("body")).not_to_contain_text("3 observations")


def test_a_lesson_from_the_qr_code_to_the_saved_answers(browser, server):
    lecturer = Lecturer(browser.new_context(), server + "birthday?people=23")
    link = scanned(lecturer)
    assert link == f"{server}join?code={lecturer.code}"
    students = [Student(browser.new_context(viewport=PHONE, has_touch=True), link) for _ in range(3)]
    expect(lecturer.page.locator("#class-count")).to_have_text("3 have joined")
    assert findings(lecturer.page) == []
    lecturer.press("Close")
    check_header(lecturer)

    follow_and_stray(lecturer, *students[:2])
    guess(lecturer, students)
    find_birthdays(lecturer, students)

    second_tab = Visitor(lecturer.page.context.new_page(), server + "birthday")
    expect(second_tab.page.locator("#found")).to_have_text("3 people, 1 shared birthday")
    second_tab.page.close()

    open_in_fit(lecturer, students[0])
    lecturer.in_panel("End the class")
    lecturer.in_panel("Delete its answers?")
    for student in students:
        student.reads("This class has ended")
    expect(lecturer.page.get_by_role("button", name="Start a class")).to_be_visible()
    assert [each.complaints for each in (lecturer, second_tab, *students)] == [[]] * 5


def test_a_mistyped_code_is_asked_for_again(browser, server):
    with browser.new_context() as context:
        student = Student(context, server + "join")
        for code, refusal in (("AAAAAA", "There is no class with the code AAAAAA"), ("ABCDEF", "has “B” in it")):
            student.page.fill("#code", code)
            student.page.press("#code", "Enter")
            student.page.wait_for_url(f"**/join?code={code}")
            expect(student.page.locator("#refusal")).to_be_visible()
            student.reads(refusal)


def text_at(url):
    with urllib.request.urlopen(url) as response:
        return response.read().decode()


def test_without_classes_there_is_no_button_and_join_says_so(server):
    assert "Start a class" in text_at(server + "birthday")
    with served("--no-classes") as url:
        assert "Start a class" not in text_at(url + "birthday")
        with pytest.raises(urllib.error.HTTPError) as refusal:
            text_at(url + "join?code=ABCDEF")
        with refusal.value as response:
            assert (response.code, "This server has no classes" in response.read().decode()) == (404, True)
