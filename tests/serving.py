"""A real `ogive serve` in a process of its own."""

import contextlib
import re
import subprocess
import sys
import tempfile

PATIENCE = 120
"""Seconds. Only a test that fails waits this long."""


@contextlib.contextmanager
def announced_port(command, seconds_to_stop=PATIENCE, **options):
    """Runs a command that serves Ogive, and gives its port. SIGTERM must then end it cleanly, with no error logged."""
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8", **options) as process,
    ):
        try:
            if announced := re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline()):
                yield int(announced[1])
        finally:
            process.terminate()
            code = process.wait(seconds_to_stop)
            log.seek(0)
            logged = log.read()
            print(logged)
        assert announced
        assert (code, re.findall("ERROR.*|Traceback.*", logged)) == (0, []), logged


@contextlib.contextmanager
def served(*arguments, env=None):
    """The same for the checkout's own `ogive serve`. Gives its URL."""
    command = [sys.executable, "-m", "explorer", "serve", "--port", "0", "--no-browser", *arguments]
    with announced_port(command, seconds_to_stop=20, env=env) as port:
        yield f"http://127.0.0.1:{port}/"
