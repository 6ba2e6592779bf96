"""Older iPhones, as WebKit without a feature that they lack."""

import contextlib

import pytest

from tests.browser.visitor import PHONE
from tests.phones.browsers import WebKit


@pytest.fixture
def browser(without, tmp_path, monkeypatch):
    with contextlib.ExitStack() as stack:
        yield WebKit(stack, tmp_path, monkeypatch, without)


@pytest.mark.parametrize("without", ["PopoverAttribute"])
def test_ios_16_follows_with_no_menu_left_open(person, lecturer, url, wait):
    wait(lecturer.move("dist=normal&mu=1"))
    person.resize(**PHONE)
    for path in (f"join?code={lecturer.code}", "?dist=normal&mu=1"):
        person.open(url + path)
        person.sees("mu", "1")
        assert not person.run("return 'hidePopover' in document.body")
        person.run("scrollTo(0, 100)")
        assert person.drag("mu", 0.8) > 4
        assert not person.run("return [...document.querySelectorAll('[popover]')].some((each) => each.offsetHeight)")


@pytest.mark.parametrize("without", ["CompressionStream"])
def test_an_older_one_is_told_why_it_cannot_join(person, lecturer, url):
    person.resize(**PHONE)
    for path in ("join", f"join?code={lecturer.code}"):
        person.open(url + path)
        person.reads("This browser is too old")
        assert "Joining" not in person.run("return document.body.innerText")
