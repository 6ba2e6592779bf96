"""Whatever a release gave, later ones give too. Each JSON file here was made by record.py."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from explorer.cli import main
from explorer.page.component import view_of
from explorer.page.frames import file_for
from explorer.serving.server import PAGES
from tests.engine.cases import close
from tests.explorer.pages import open_page
from tests.released.record import HERE, numbers_in, surface

ROOT = Path(__file__).parents[2]
RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("*.json"))}

CORRECTED = {
    # An estimate is rounded to the second digit of its error.
    "/fit?data=federalist&dist=negative_binomial&curve=2&column=1&counts=2&separator=comma&decimal=point&sheet=1": {
        "0.64376",
        "1.1863",
    },
    "/fit?data=michelson_means&tab=line&x=1&y=2&errors=3&degree=2": {"-69.1468"},
    # A page's limits are in its doc, and in a refusal.
    "/monte-carlo?dist=gamma&tab=reject&tries=500&envelope=fitted&seed=2": {"1,000", "100,000"},
    "/monte-carlo?tab=race&target=gamma&setting=2.5&size=1000&runner=1": {"1,000"},
    "/multivariate?mu1=1&mu2=-2&sigma1=2&sigma2=0.5&rho=0.8&given=1.7&samples=500&seed=2": {"2,000", "100,000"},
    "/multivariate?tab=multinormal&cov=2+0.3:0.3+1": {"2,000", "100,000"},
}
"""By link, the numbers that a release showed and that are rightly gone."""


def recorded(part):
    cases = {f"{version} {key}": (key, each) for version, all in RELEASES.items() for key, each in all[part].items()}
    return pytest.mark.parametrize(("question", "answer"), cases.values(), ids=cases)


@pytest.fixture(scope="module")
def names():
    return surface(ROOT)


@recorded("surface")
def test_a_public_name_takes_what_it_took(question, answer, names):
    for member, before in answer.items():
        now = names[question][member]
        if before is not None:
            assert now[: len(before)] == before, member
            assert [
                name for name, kind, default in now[len(before) :] if "VAR" not in kind and "empty" in default
            ] == []


def holds(now, before):
    """Later releases may add keys."""
    if isinstance(before, dict):
        return all(key in now and holds(now[key], each) for key, each in before.items())
    if isinstance(before, list):
        return len(now) == len(before) and all(map(holds, now, before))
    return now == (close(before, 1e-7) if isinstance(before, float) else before)


@recorded("commands")
def test_a_command_gives_what_it_gave(question, answer, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    main(question.split())
    now = json.loads(capsys.readouterr().out)
    assert [key for key, each in answer.items() if not holds(now.get(key), each)] == []


@recorded("links")
def test_a_link_opens_on_the_numbers_that_it_showed(question, answer):
    route, _, query = question.partition("?")
    page = open_page(view_of(PAGES[route]), query)
    assert page.state.notes == ()
    assert set(answer) - set(numbers_in(" ".join(page.slots().values()))) == CORRECTED.get(question, set())


@recorded("files")
def test_a_file_is_what_it_was(question, answer):
    name, query = re.fullmatch(r"/(.*)\?(.*)", question).groups()
    view = next(view for view in map(view_of, PAGES.values()) if name in view.downloads)
    assert file_for(view, dict(parse_qsl(query)), name).text == answer
