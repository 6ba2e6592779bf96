"""Ogive and the bare page, each in a process of its own on the loopback address, and what they use."""

import contextlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

OGIVE = ("explorer", "serve", "--port", "0", "--no-browser")
BARE = ("benchmarks.bare",)


@dataclass
class Server:
    url: str
    process: psutil.Process
    log: Path

    def _family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]

    def cpu_seconds(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in self._family())

    def megabytes(self) -> float:
        """With its workers. On Linux, what they share counts once."""
        return sum(getattr(info := each.memory_full_info(), "pss", info.rss) for each in self._family()) / 1e6

    def errors(self) -> list[str]:
        return re.findall(r"ERROR.*|Traceback.*(?:\n .*)*\n.*", self.log.read_text())


@contextlib.contextmanager
def running(module: tuple[str, ...]) -> Iterator[Server]:
    with (
        tempfile.NamedTemporaryFile("w") as log,
        subprocess.Popen([sys.executable, "-m", *module], stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            yield Server(url, psutil.Process(process.pid), Path(log.name))
        finally:
            process.terminate()
