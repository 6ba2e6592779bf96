"""A real `ogive serve` in a process of its own."""

import contextlib
import re
import subprocess
import sys
import tempfile


@contextlib.contextmanager
def served(*arguments, env=None):
    """Gives the server's URL. Afterwards it must stop cleanly, and must have logged no error."""
    command = [sys.executable, "-m", "explorer", "serve", "--port", "0", "--no-browser", *arguments]
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, env=env) as process,
    ):
        try:
            if announced := re.search(r"http://\S+", process.stdout.readline()):
                yield announced[0]
        finally:
            process.terminate()
            code = process.wait(20)
        log.seek(0)
        logged = log.read()
        assert (code, re.findall("ERROR.*|Traceback.*", logged)) == (0, []), logged
