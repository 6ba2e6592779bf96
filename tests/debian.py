"""A server for the tests, from Debian's packages.

They are unpacked into the virtual environment. Installing them would start a service, now and at boot.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest


def in_ci():
    return os.environ.get("CI", "").lower() == "true"


def complain(text):
    """The exit code for a tool that is missing."""
    print(f"\n{'!' * len(text)}\n{text}\n{'!' * len(text)}\n", file=sys.stderr)
    return int(in_ci())


class Program(NamedTuple):
    name: str
    packages: tuple[str, ...]
    needed_by: str

    @property
    def folder(self):
        return Path(sys.prefix) / self.name

    @property
    def missing(self):
        return f"{self.name} was not found and could not be installed, so THE TESTS OF {self.needed_by} CANNOT RUN."

    def find(self):
        folders = [*os.get_exec_path(), "/usr/sbin", *(str(self.folder / "usr" / each) for each in ("sbin", "bin"))]
        return shutil.which(self.name, path=os.pathsep.join(folders))

    def required(self):
        return self.find() or (pytest.fail if in_ci() else pytest.skip)(self.missing)

    def environment(self):
        """With the libraries that were unpacked beside it."""
        libraries = [*map(str, self.folder.glob("usr/lib/*-linux-*")), os.environ.get("LD_LIBRARY_PATH")]
        return os.environ | {"LD_LIBRARY_PATH": os.pathsep.join(filter(None, libraries))}

    def unpack(self):
        if os.geteuid() == 0:
            subprocess.run(["apt-get", "update", "-qq"], check=False)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["apt-get", "download", "-qq", *self.packages], check=False, cwd=folder)
            for package in Path(folder).glob("*.deb"):
                subprocess.run(["dpkg-deb", "--extract", package, self.folder], check=False)

    def provide(self):
        if not self.find() and shutil.which("apt-get"):
            self.unpack()
        return 0 if self.find() else complain(self.missing)


NGINX = Program("nginx", ("nginx",), "deploy/nginx.conf")
REDIS = Program("redis-server", ("redis-server", "redis-tools", "libjemalloc2", "liblzf1", "libatomic1"), "REDIS")

if __name__ == "__main__":
    sys.exit({"nginx": NGINX, "redis": REDIS}[sys.argv[1]].provide())
