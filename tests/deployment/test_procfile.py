"""The Procfile's own line, on a host that has the dependencies and a checkout, and has not installed Ogive."""

import os
import re

import pytest

from tests.deployment.loopback import UPGRADE, free_ports, get
from tests.deployment.project import ENVIRONMENT, ROOT, Venv
from tests.serving import announced_port

PUBLIC = "ogive.test"


@pytest.mark.skipif(os.name != "posix", reason="a Procfile's line is for a POSIX shell")
def test_the_line_serves_behind_a_proxy_and_stops_on_sigterm(tmp_path):
    (line,) = re.findall(r"^web: (.+)$", (ROOT / "Procfile").read_text(), re.MULTILINE)
    host, (port,) = Venv(tmp_path), free_ports(1)
    host.borrow_dependencies()
    env = ENVIRONMENT | {"PATH": str(host.scripts), "PORT": str(port), "OGIVE_PUBLIC_HOST": f"other.test, {PUBLIC}"}
    # The signal goes to the shell alone, as a host's does.
    with announced_port(["/bin/sh", "-c", line], cwd=ROOT, env=env) as announced:
        assert announced == port
        proxied = {"Host": PUBLIC, "X-Forwarded-Proto": "https"}
        page = get(port, "/birthday?people=23&days=365", proxied)
        assert page.status == 200
        assert "0.507297" in page.text
        assert re.findall(r'(?:src|href)="http://[^"]*', page.text) == [], "an HTTPS page could not load these"

        # With the proxy's name for the server as Host, so that only the setting can admit this origin.
        token = re.search(r'"token":\s*"([^"]+)"', page.text)[1]
        handshake = UPGRADE | {"Origin": f"https://{PUBLIC}", "Sec-WebSocket-Protocol": f"bokeh, {token}"}
        assert get(port, "/birthday/ws", handshake).status == 101
        assert get(port, "/liveness").status == 200
