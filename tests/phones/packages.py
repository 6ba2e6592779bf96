"""Find Debian's Firefox and WebKit, or install them: python -m tests.phones.packages"""

import os
import shutil
import subprocess
import sys

PROGRAMS = {"firefox-esr": "firefox-esr", "webkit2gtk-driver": "WebKitWebDriver", "xvfb": "Xvfb"}
"""By package."""
INSTALL = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "fonts-dejavu-core"]


def missing():
    return [package for package, program in PROGRAMS.items() if not shutil.which(program)]


def main():
    if missing() and shutil.which("apt-get") and os.geteuid() == 0:
        for command in (["apt-get", "update", "-qq"], INSTALL + missing()):
            subprocess.run(command, check=False, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
    if missing():
        sys.exit(f"This run needs Debian's packages. Install them with: sudo apt-get install {' '.join(missing())}")


if __name__ == "__main__":
    main()
