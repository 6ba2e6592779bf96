"""Where the server listens, under which names it can be reached, and which pages may open a websocket to it."""

import ipaddress
import os
import re
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil

from explorer.text.parsing import InputError, refusal

EVERY_ADDRESS = ("0.0.0.0", "::", "")
PUBLIC_HOST = "OGIVE_PUBLIC_HOST"
"""The environment variable with the names, separated by commas, under which a proxy offers the app."""

VIRTUAL_INTERFACES = (
    "docker",
    "br-",
    "bridge",
    "veth",
    "virbr",
    "vmnet",
    "vmware",
    "vbox",
    "virtualbox",
    "tun",
    "utun",
)
"""How the names of those begin that a student's phone is unlikely to reach."""


def is_loopback(name: str) -> bool:
    """Whether a browser takes this name for its own computer."""
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses that others can reach, the likeliest first."""
    running = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(VIRTUAL_INTERFACES) or each.address.startswith("169.254."), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in running and each.family == socket.AF_INET and not is_loopback(each.address)
    ]
    return [address for _, address in sorted(found, key=lambda each: each[0])]


def _place(text: str) -> tuple[str, int | None]:
    """The name and port of an origin or of a Host header. The usual ports count as none."""
    parts = urlsplit(text if "//" in text else f"//{text}")
    return parts.hostname or "", None if parts.port in (80, 443) else parts.port


def read_prefix(text: str) -> str:
    """JupyterHub's hold the user's name, which may have an @, a dot or a percent sign."""
    steps = [step for step in text.split("/") if step]
    if not all(re.fullmatch(r"[A-Za-z0-9_.~@%-]+", step) and step.strip(".") for step in steps):
        raise refusal(
            "prefix", text, "is not allowed: it must be a path such as /courses/ogive, of letters, digits and _.~@%-"
        )
    return "".join(f"/{step}" for step in steps)


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    public: tuple[str, ...] = ()
    prefix: str = ""
    """Before every route, such as /user/ada/ogive. Empty, or with a slash at its start only."""

    @classmethod
    def claim(cls, host: str, port: int, prefix: str = "") -> "Address":
        """With a free port for 0, once it is known that the server can listen there."""
        public = tuple(filter(None, map(str.strip, os.environ.get(PUBLIC_HOST, "").split(","))))
        try:
            for name in public:
                _place(name)
        except ValueError:
            raise InputError(f"{PUBLIC_HOST} has “{name}”, which is not a host name or name:port") from None
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            with socket.create_server((host, port), family=family) as probe:
                return cls(host, probe.getsockname()[1], public, read_prefix(prefix))
        except OSError as error:
            cause = os.strerror(error.errno).lower() if error.errno and error.errno > 0 else "no such address"
            raise InputError(f"cannot listen on {host}, port {port}: {cause}. Try `ogive serve --port 0`") from None

    @property
    def is_private(self) -> bool:
        return self.host not in EVERY_ADDRESS and is_loopback(self.host)

    def _url(self, name: str) -> str:
        return f"http://{f'[{name}]' if ':' in name else name}:{self.port}{self.prefix}/"

    @property
    def own_url(self) -> str:
        return self._url({"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(self.host, self.host))

    def shared_urls(self) -> list[str]:
        """For other computers. They are looked up each time, since a laptop moves between networks."""
        if self.is_private:
            return []
        if self.host == "::":
            return [self._url(socket.gethostname())]
        return [self._url(name) for name in (network_addresses() if self.host in EVERY_ADDRESS else [self.host])]

    def admits(self, origin: str, requested_host: str) -> bool:
        """A page of this server's own, under whatever name it was reached, or one under a public name.

        A server on the loopback address answers only to this computer's names, so that another site cannot reach it
        by pointing a name of its own at 127.0.0.1.
        """
        try:
            name, port = _place(origin)
            is_own = (name, port) == _place(requested_host)
        except ValueError:
            return False
        for public_name, public_port in map(_place, self.public):
            if public_name == "*" or (_matches(name, public_name) and port == public_port):
                return True
        if is_loopback(name) and port == self.port:
            return True
        return is_own and (is_loopback(name) or not self.is_private)


def _matches(name: str, pattern: str) -> bool:
    """A star stands for one label of the name."""
    labels, wanted = name.split("."), pattern.split(".")
    return len(labels) == len(wanted) and all(b in (a, "*") for a, b in zip(labels, wanted, strict=True))
