"""Find Chromium, or install it: python -m tests.browser.chromium"""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.debian import complain, in_ci

MISSING = "Chromium was not found and could not be installed, so THE BROWSER TESTS CANNOT RUN."
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Without a graphics card, imitating one is slower than drawing without.
FLAGS += ["--disable-gpu"]
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The shell is the same engine without the browser's windows, which cost more than the page does."""


def find(playwright):
    on_path = next(filter(None, map(shutil.which, NAMES)), None)
    own = playwright.chromium.executable_path
    return on_path or (own if Path(own).exists() else None)


@contextlib.contextmanager
def launched(flags=FLAGS):
    """A process can hold only one at a time."""
    with sync_playwright() as playwright:
        path = find(playwright) or (pytest.fail if in_ci() else pytest.skip)(MISSING)
        yield playwright.chromium.launch(executable_path=path, args=flags)


def installers():
    if hasattr(os, "geteuid") and os.geteuid() == 0 and shutil.which("apt-get"):
        yield [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", NAMES[0], "fonts-dejavu-core"]]
    yield [[sys.executable, "-m", "playwright", "install", "chromium"]]


def main():
    with sync_playwright() as playwright:
        for commands in installers():
            if find(playwright):
                break
            for command in commands:
                subprocess.run(command, check=False, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
        if find(playwright):
            return 0
    return complain(MISSING)


if __name__ == "__main__":
    sys.exit(main())
