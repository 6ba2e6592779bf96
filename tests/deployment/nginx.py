"""Find nginx, or fetch Debian's package: python -m tests.deployment.nginx

The package is unpacked into the virtual environment. Installing it would start a service on port 80, now and at boot.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.browser.chromium import in_ci

MISSING = "nginx was not found and could not be installed, so THE TESTS OF deploy/nginx.conf CANNOT RUN."
UNPACKED = Path(sys.prefix) / "nginx"


def find():
    folders = [*os.get_exec_path(), "/usr/sbin", str(UNPACKED / "usr" / "sbin")]
    return shutil.which("nginx", path=os.pathsep.join(folders))


def unpack():
    if os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["apt-get", "download", "-qq", "nginx"], check=False, cwd=folder)
        for package in Path(folder).glob("*.deb"):
            subprocess.run(["dpkg-deb", "--extract", package, UNPACKED], check=False)


def main():
    if not find() and shutil.which("apt-get"):
        unpack()
    if find():
        return 0
    print(f"\n{'!' * len(MISSING)}\n{MISSING}\n{'!' * len(MISSING)}\n", file=sys.stderr)
    return int(in_ci())


if __name__ == "__main__":
    sys.exit(main())
