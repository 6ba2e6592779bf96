"""The manual's page, put into a copy of the project, is served and is a component."""

import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest

from tests.serving import announced_port

ROOT = Path(__file__).parents[2]

SURVEY = """
import json, ogive
page = ogive.pages.Waiting(rate=3)
page.rate = 4
print(json.dumps([repr(page), "Waiting" in ogive.pages.__all__]))
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    for folder in ("engine", "ogive", "explorer", "assets"):
        shutil.copytree(ROOT / folder, root / folder)
    (root / "explorer/pages/waiting").mkdir()
    (root / "explorer/pages/waiting/__init__.py").touch()
    manual = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    for path, text in re.findall(r"(?s)```\w+\n\S+ (explorer/\S+)[^\n]*\n(.*?)```", manual):
        (root / path).write_text(text, encoding="utf-8")
    return root


def test_it_is_served_and_in_the_header(project):
    command = [sys.executable, "-m", "explorer", "serve", "--port", "0", "--no-browser"]
    with announced_port(command, cwd=project) as port:
        with urlopen(f"http://127.0.0.1:{port}/waiting?rate=4") as response:
            page = response.read().decode()
        with urlopen(f"http://127.0.0.1:{port}/dice") as response:
            other = response.read().decode()
    assert f"below {15 * math.log(2):.6g} minutes" in page
    assert 'href="waiting"' in other


def test_it_is_a_component(project):
    done = subprocess.run([sys.executable, "-c", SURVEY], cwd=project, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == ["Waiting(rate=4.0)", True]
