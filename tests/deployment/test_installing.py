"""The installed `ogive`, from a wheel and from a git URL, far from the checkout."""

import html
import re
import shutil
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.version import Version

from explorer.pages.fit.sources import CLASSICS
from explorer.serving.server import PAGES
from tests.deployment.loopback import get
from tests.deployment.project import ENVIRONMENT, PYPROJECT, ROOT, Venv, copy_tracked_files, run
from tests.serving import announced_port

NAMED_FILE = re.compile(r'<(?:script|img|link)\b[^>]*?\s(?:src|href)="(?!data:)([^"]+)"')
SHOWN_BANNER = re.compile(r'<\w+(?![^>]*\shidden)[^>]*\sclass="banner[^>]*>')


def pip(python, command, *arguments, cwd):
    """It builds with the setuptools that is here, and so offline, unless that is too old to make a wheel."""
    recent = any(Version(each.version) >= Version("70.1") for each in distributions(name="setuptools"))
    options = ["--disable-pip-version-check", "--no-deps", *(["--no-build-isolation"] if recent else [])]
    run(python, "-m", "pip", command, *options, *arguments, cwd=cwd)


def wheel(source):
    pip(sys.executable, "wheel", source, cwd=source.parent)
    (built,) = source.parent.glob("ogive-*-py3-none-any.whl")
    return built


def git_url(source):
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@ogive.test", "-c", "commit.gpgsign=false")
    for step in (["init"], ["add", "--force", "."], ["commit", "--no-verify", "--message", "The working tree"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


def page(port, link):
    answer = get(port, link)
    assert (answer.status, SHOWN_BANNER.findall(answer.text)) == (200, []), link
    return answer.text


def check_pages(port):
    named = {html.unescape(url) for route in PAGES for url in NAMED_FILE.findall(page(port, route))}
    assert {Path(url.partition("?")[0]).suffix for url in named} >= {".js", ".css", ".svg"}
    assert [url for url in named if get(port, f"/{url}").status != 200] == []
    assert SHOWN_BANNER.search(get(port, "/?dist=nonsense").text), "a banner would go unnoticed"


def shows(port, link, text):
    """On a busy machine the first answers may come before their numbers."""
    return any(text in html.unescape(page(port, link)) for _ in range(20))


def check_data(port):
    for name, classic in CLASSICS.items():
        assert shows(port, f"/fit?data={name}", classic.about)
    for file in (ROOT / "assets" / "cards").glob("*.toml"):
        family, card = next(iter(tomllib.loads(file.read_text(encoding="utf-8")).items()))
        assert shows(port, f"/?dist={family}&tab=about", card["arises"]), family


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installation_works_by_itself(package, tmp_path):
    source, fresh = copy_tracked_files(tmp_path / "source"), Venv(tmp_path / "venv")
    folders = PYPROJECT["tool"]["setuptools"]["package-dir"]
    files = {name: files_in(source / folder) for name, folder in folders.items()}
    fresh.borrow_dependencies()
    # Or pip would take the Ogive among the borrowed packages for this one.
    pip(fresh.python, "install", "--ignore-installed", "--no-compile", package(source), cwd=tmp_path)
    source.rename(tmp_path / "gone")
    assert {name: files_in(fresh.packages / name) for name in folders} == files
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests", "benchmarks"} == {*folders.values()}

    where = "import engine, explorer.assets as a; print(engine.__file__, a.__file__, a.ROOT, sep='\\n')"
    places = run(fresh.python, "-c", where, cwd=tmp_path).splitlines()
    assert [Path(place).is_relative_to(fresh.packages) for place in places] == [True] * 3, places

    ogive = shutil.which("ogive", path=fresh.scripts)
    assert "0.791556" in run(ogive, "calc", "poisson", "mu=10", "--x", "12", cwd=tmp_path)
    with announced_port([ogive, "serve", "--port", "0", "--no-browser"], cwd=tmp_path, env=ENVIRONMENT) as port:
        check_pages(port)
        check_data(port)
