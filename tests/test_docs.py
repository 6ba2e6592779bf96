"""The manual's examples run, its links open, and its tables name what the code has."""

import doctest
import re
import textwrap
from pathlib import Path

import pytest

import engine
from explorer.cli import main
from explorer.pages.explore.state import ExploreState

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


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
        (page, name) for page in PAGES for name in re.findall(r"\]\((?!http|#)([^)#=]+)[)#]", page.read_text("utf-8"))
    ]
    assert len(links) > 10
    assert [name for page, name in links if not (page.parent / name).exists()] == []


def test_the_public_surface_is_documented():
    manual = read("engine.md")
    for name, family in engine.FAMILIES.items():
        parameters = ", ".join(f"`{each.name}`" for each in family.parameters)
        assert re.search(rf"`{name}`[^|]*\| {parameters} \|", manual)
        assert read("accuracy.md").count(f"`{name}`") >= 2
        members = {member for member in dir(family) if member[0] != "_"}
        assert [member for member in members if not re.search(rf"`{member}\b", manual)] == []
    assert [key for key in ExploreState.fields() if f"`{key}`" not in read("explore.md")] == []
