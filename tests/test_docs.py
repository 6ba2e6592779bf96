"""The manual's examples run, its links open, and its tables name what the code has."""

import doctest
import re
import textwrap
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import engine
from explorer.cli import main
from explorer.page.component import view_of
from explorer.page.display import Display
from explorer.serving.server import PAGES as SERVED
from tests.explorer.pages import open_page
from tests.pictures.scenes import SCENES

APP = "http://127.0.0.1:5006"
ROOT = Path(__file__).parent.parent
DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *DOCS]


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def section_of(view):
    """From the page's picture to the end of the section in which that stands."""
    picture = f"](pictures/{view.name.replace('_', '-')}.png)"
    found = [text.split(picture) for doc in DOCS if picture in (text := read(doc.name))]
    assert len(found) == 1, f"one section of the manual must open with ![…{picture}"
    [(before, after)] = found
    depth = len(re.findall(r"(?m)^#+(?= )", before)[-1])
    return re.split(rf"(?m)^#{{1,{depth}}} ", after)[0]


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda p: p.name)
def test_python_examples(page):
    result = doctest.testfile(str(page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert result.attempted > 0 == result.failed


def test_the_terminal_example(capsys):
    command, output = re.search(r"\$ ogive (.*)\n((?:(?:    .*)?\n)+)", read("command-line.md")).groups()
    main(command.split())
    assert capsys.readouterr().out.strip() == textwrap.dedent(output).strip()


def test_files_that_are_linked_exist():
    links = [
        (page, name) for page in PAGES for name in re.findall(r"\]\((?!<?http|#)([^)#=]+)[)#]", page.read_text("utf-8"))
    ]
    assert len(links) > 10
    assert [name for page, name in links if not (page.parent / name).exists()] == []


def test_the_readme_lists_every_doc():
    assert [doc.name for doc in DOCS if f"](docs/{doc.name}) |" not in read("../README.md")] == []


def test_the_readmes_figures_are_those_of_the_tables():
    readme = " ".join(read("../README.md").split())
    rows = re.findall(r"(?m)^\| [A-Z].* \| (\d+) \| (\d+) \| (\d+) \| (\d+) \|$", read("accuracy.md"))
    (*_, ordinary, ordinary_missed), *_, (values, missed, asked, all_missed) = ([*map(int, row)] for row in rows)
    assert (f"against {values:,} values" in readme, missed) == (True, 0)
    assert f"{ordinary_missed:,} of the {ordinary:,} ordinary values" in readme
    assert f"{all_missed - ordinary_missed:,} of {asked - ordinary:,} logarithms" in readme
    students = re.search(r"Plan for (\d+) students", readme)[1]
    assert re.search(rf"(?m)^\| {students} \| 1 \|", read("deployment.md"))


def test_every_picture_is_shown_and_can_be_taken_again():
    pictures = list((ROOT / "docs" / "pictures").iterdir())
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert sorted(each.stem for each in pictures) == sorted(SCENES)
    assert [each.name for each in pictures if f"pictures/{each.name})" not in manual] == []


def test_the_docs_that_the_source_names_exist():
    folders = ("benchmarks", "deploy", "engine", "explorer", "ogive", "tests")
    files = [
        each for name in folders for each in (ROOT / name).rglob("*") if each.suffix in (".py", ".conf", ".service")
    ]
    named = {name for each in files for name in re.findall(r"docs/([\w-]+\.md)", each.read_text("utf-8"))}
    assert named
    assert named - {doc.name for doc in DOCS} == set()


def test_the_public_surface_is_documented():
    manual = read("engine.md")
    for family in engine.FAMILIES.values():
        members = {member for member in dir(family) if member[0] != "_"}
        assert [member for member in members if not re.search(rf"`{member}\b", manual)] == []
    for family in (engine.Binormal, engine.Multinormal, engine.Multinomial, engine.MultivariateHypergeometric):
        members = {member for member in dir(family) if member[0] != "_"}
        assert [member for member in members if not re.search(rf"[`(,] ?{member}\b", manual)] == []


@pytest.mark.parametrize("page", [*map(view_of, SERVED.values())])
def test_every_link_key_is_documented(page):
    manual = section_of(page)
    assert [key for key in open_page(page, "").state.fields() if f"`{key}`" not in manual] == []


def test_links_into_the_app_open_without_a_note():
    links = [
        bracketed or plain
        for page in PAGES
        for bracketed, plain in re.findall(rf"<{APP}(/[^>]*)>|{APP}(/[^)\s\"]*)", page.read_text("utf-8"))
    ]
    assert len(links) >= len(SERVED)
    for route, _, query in (link.partition("?") for link in links):
        page = open_page(view_of(SERVED[route]), query)
        assert [*page.state.notes, *Display.of(dict(parse_qsl(query))).notes] == [], query
        assert page.slots()


def test_links_to_headings_find_them():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text("utf-8")):
            headings = re.findall(r"^#+ (.+)", (page.parent / name if name else page).read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], page.name
