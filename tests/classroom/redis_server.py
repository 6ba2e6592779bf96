"""A real Redis on loopback, which can be killed and started again on the same port."""

import socket
import subprocess

from tests.debian import REDIS
from tests.deployment.loopback import PATIENCE, free_ports, until


class RedisServer:
    def __init__(self, folder):
        self._folder, (self._port,) = folder, free_ports(1)
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self, remembers=True):
        """As docs/deployment.md advises, or with nothing of what it had."""
        keeping = ["--appendonly", "yes" if remembers else "no", "--appendfsync", "always", "--save", ""]
        command = [REDIS.required(), "--bind", "127.0.0.1", "--port", str(self._port), *keeping]
        self._process = subprocess.Popen(command, cwd=self._folder, env=REDIS.environment(), stdout=subprocess.DEVNULL)
        until(self._answers)

    def _answers(self):
        assert self._process.poll() is None, "Redis did not start"
        try:
            with socket.create_connection(("127.0.0.1", self._port), PATIENCE) as connection:
                connection.sendall(b"PING\r\n")
                return connection.recv(16).startswith(b"+PONG")
        except OSError:
            return False

    def kill(self):
        self._process.kill()
        self._process.wait()
