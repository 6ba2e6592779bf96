"""Records what a release gives, from the outside: python -m tests.released.record CHECKOUT VERSION

CHECKOUT is a copy of that release. Its links are opened in Chromium, its commands run, and its public names listed.
"""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from urllib.request import urlopen

from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.serving import announced_port

HERE = Path(__file__).parent
QUESTIONS = tomllib.loads((HERE / "questions.toml").read_text(encoding="utf-8"))

TEXT = """() => [...document.querySelectorAll('[data-slot]')].map(slot => slot.innerHTML).join(' ')"""
SURFACE = """
import inspect, json, engine
from engine.inference.power import Design

def parameters(thing):
    try:
        return [[one.name, one.kind.name, repr(one.default)] for one in inspect.signature(thing).parameters.values()]
    except (TypeError, ValueError):
        return None

names = {f"engine.{name}": getattr(engine, name) for name in engine.__all__} | {"engine.inference.power.Design": Design}
found = {}
for name, thing in names.items():
    members = [each for each in dir(thing) if each[0] != "_"] if inspect.isclass(thing) else []
    found[name] = {"": parameters(thing)} | {each: parameters(getattr(thing, each)) for each in members}
print(json.dumps(found))
"""


def numbers_in(html):
    """Those of four or more digits that a reader sees, in the text or in a box."""
    html = re.sub(r"<svg.*?</svg>", " ", html, flags=re.S)
    text = re.sub(r"<[^>]*>", " ", re.sub(r'<input\stype="text"[^>]*?\svalue="([^"]*)"[^>]*>', r" \1 ", html))
    found = re.findall(r"-?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?", text.replace("−", "-"))
    return sorted({each.rstrip(",") for each in found if len(re.sub(r"^[-0.]+|e.*|\D", "", each)) >= 4})


def surface(checkout):
    done = subprocess.run([sys.executable, "-c", SURFACE], cwd=checkout, capture_output=True, check=True, text=True)
    return json.loads(done.stdout)


def shown(page, url):
    """Once the page has stood still for a while, so that its slow parts are there."""
    page.goto(url)
    page.wait_for_selector("body[data-state=idle]")
    before = None
    while before != (before := page.evaluate(TEXT)) or page.query_selector("progress, [aria-busy]"):
        page.wait_for_timeout(1500)
    return numbers_in(before)


def record(checkout):
    ogive, options = [sys.executable, "-m", "explorer"], {"cwd": checkout, "env": os.environ | {"PYTHONPATH": checkout}}
    found = {"surface": surface(checkout), "commands": {}}
    for command in QUESTIONS["commands"]:
        output = subprocess.run([*ogive, *command.split()], capture_output=True, check=True, **options).stdout
        found["commands"][command] = json.loads(output)
    with announced_port([*ogive, "serve", "--port", "0", "--no-browser"], **options) as port, sync_playwright() as tool:
        page = tool.chromium.launch(executable_path=chromium.find(tool), args=chromium.FLAGS).new_page()
        found["links"] = {link: shown(page, f"http://127.0.0.1:{port}{link}") for link in QUESTIONS["links"]}
        found["files"] = {
            link: urlopen(f"http://127.0.0.1:{port}{link}").read().decode() for link in QUESTIONS["files"]
        }
    return found


if __name__ == "__main__":
    checkout, version = sys.argv[1:]
    lines = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for part, entries in record(checkout).items()
    )
    (HERE / f"{version}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
