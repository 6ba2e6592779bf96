"""The project as somebody else gets it: its declarations, its tracked files, and an environment without it."""

import os
import shutil
import subprocess
import sysconfig
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[2]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
DEPENDENCIES = [Requirement(text) for text in PYPROJECT["project"]["dependencies"]]

# Without what could lead Python back to the checkout, or git to its repository.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "GIT_"))}


def run(*command, cwd):
    """What the command prints. It must succeed."""
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_tracked_files(target):
    """As they are in the working tree, committed or not."""
    for name in run("git", "ls-files", "-z", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)
    return target


class Venv:
    """A fresh virtual environment, without even pip."""

    def __init__(self, home):
        venv.create(home, symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
        self.scripts, self.packages = Path(paths["scripts"]), Path(paths["purelib"])
        self.python = shutil.which("python", path=self.scripts)

    def borrow_dependencies(self):
        """A plain path does not run that folder's own .pth files, so an editable Ogive there stays out of reach."""
        folders = {sysconfig.get_path(kind) for kind in ("purelib", "platlib")}
        (self.packages / "borrowed.pth").write_text("".join(f"{folder}\n" for folder in folders))
