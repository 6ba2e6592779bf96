"""A real nginx that runs deploy/nginx.conf, with only its ports and paths changed."""

import contextlib
import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.deployment.loopback import PATIENCE, until
from tests.deployment.project import ROOT

SITE = (ROOT / "deploy" / "nginx.conf").read_text()

# In place of Debian's /etc/nginx/nginx.conf. Relative paths lie in the test's folder.
MAIN = """
daemon off;
pid nginx.pid;
error_log stderr;
events {}
http {
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    log_format rows escape=json
        '{"uri": "$request_uri", "status": "$status", "cookie": "$cookie_ogive_visitor", "tried": "$upstream_addr"}';
    access_log access.log rows;
    include site.conf;
}
"""


@dataclass
class Proxy:
    folder: Path
    http: int
    https: int
    workers: list[int]
    prefix: str = "/"

    def site(self, certificate):
        text, workers = SITE, iter(self.workers)
        for pattern, replacement, count in [
            (r"(?<=server 127\.0\.0\.1:)\d+", lambda _: str(next(workers)), len(self.workers)),
            (r"listen 80\b", f"listen 127.0.0.1:{self.http}", 1),
            (r"listen 443\b", f"listen 127.0.0.1:{self.https}", 1),
            (r"listen \[::\].*", "", 2),
            (r"/etc/ssl/\S+\.(pem|key)", rf"{certificate}/site.\1", 2),
            (r"/var/lib/nginx/ogive", "cache", 1),
            (r"location /", f"location {self.prefix}", 2),
        ]:
            text, found = re.subn(pattern, replacement, text)
            assert found == count, pattern
        return text

    @contextlib.contextmanager
    def running(self, program, certificate):
        # Root's nginx would otherwise work as a user who may not enter the folder.
        (self.folder / "main.conf").write_text(("user root;" if os.geteuid() == 0 else "") + MAIN)
        (self.folder / "site.conf").write_text(self.site(certificate))
        with subprocess.Popen([program, "-p", self.folder, "-c", self.folder / "main.conf"]) as process:
            try:
                # It writes this file once it listens.
                until(lambda: process.poll() is not None or (self.folder / "nginx.pid").exists())
                assert process.poll() is None, "nginx did not start"
                yield self
            finally:
                process.terminate()
                process.wait(PATIENCE)

    def logged(self, **fields):
        """Waits for such a request to end, and gives the ports of the workers that it was sent to, in order."""

        def rows():
            lines = (self.folder / "access.log").read_text().split("\n")[:-1]
            return [row for row in map(json.loads, lines) if fields.items() <= row.items()]

        return [int(port) for port in re.findall(r":(\d+)", until(rows)[0]["tried"])]
