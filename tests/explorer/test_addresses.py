"""Who may connect, and which address is shared. The network's addresses are made up, and nothing is sent to them."""

import asyncio
import re
import socket
from html import unescape
from types import SimpleNamespace

import psutil
import pytest

from explorer.cli import main
from explorer.serving.addresses import Address
from explorer.serving.server import announcement
from explorer.serving.sharing import share_panel

PRIVATE, CLASSROOM = Address("127.0.0.1", 5006), Address("0.0.0.0", 5006)
PROXIED = Address("127.0.0.1", 5006, ("stats.example.edu", "https://*.example.org:8443"))


@pytest.fixture
def interfaces(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.0.2.7", "eth0": "198.51.100.3"}
    addresses = lambda: {name: [SimpleNamespace(family=socket.AF_INET, address=each)] for name, each in found.items()}  # noqa: E731
    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {name: SimpleNamespace(isup=name != "eth0") for name in found})
    return found


@pytest.mark.parametrize(
    ("address", "origin", "host", "admitted"),
    [
        (PRIVATE, "http://localhost:5006", "localhost:5006", True),
        (PRIVATE, "http://localhost:8000", "localhost:8000", True),  # Through a tunnel.
        (PRIVATE, "http://[::1]:5006", "[::1]:5006", True),
        (PRIVATE, "http://localhost:8000", "localhost:5006", False),
        (PRIVATE, "http://elsewhere.example", "127.0.0.1:5006", False),
        (PRIVATE, "http://elsewhere.example:5006", "elsewhere.example:5006", False),
        (PRIVATE, "null", "127.0.0.1:5006", False),
        (CLASSROOM, "http://192.0.2.7:5006", "192.0.2.7:5006", True),
        (CLASSROOM, "http://Lectern.local:5006", "lectern.local:5006", True),
        (CLASSROOM, "https://app.example", "app.example", True),
        (CLASSROOM, "http://elsewhere.example:5006", "192.0.2.7:5006", False),
        (CLASSROOM, "http://192.0.2.7:8000", "192.0.2.7:5006", False),
        (CLASSROOM, "http://a:b", "a:b", False),
        (PROXIED, "https://stats.example.edu", "127.0.0.1:5006", True),
        (PROXIED, "https://stats.example.edu.elsewhere.example", "127.0.0.1:5006", False),
        (PROXIED, "https://stats.example.edu:8443", "127.0.0.1:5006", False),
        (PROXIED, "https://maths.example.org:8443", "127.0.0.1:5006", True),
    ],
)
def test_origins(address, origin, host, admitted):
    assert address.admits(origin, host) is admitted


def test_a_classroom_server_announces_the_likeliest_address_first(interfaces):
    assert re.findall(r"http\S+", announcement(PRIVATE)) == ["http://127.0.0.1:5006/"]
    hosts = re.findall(r"http://(\S+):5006/", announcement(CLASSROOM))
    assert hosts == ["127.0.0.1", "192.0.2.7", "172.17.0.1"]
    del interfaces["wlan0"], interfaces["docker0"]
    assert "on no network" in announcement(CLASSROOM)


@pytest.mark.parametrize(
    ("address", "page", "link", "warns"),
    [
        (PRIVATE, "http://127.0.0.1:5006/dice", "http://127.0.0.1:5006/dice?dice=3", True),
        (CLASSROOM, "http://127.0.0.1:5006/dice", "http://192.0.2.7:5006/dice?dice=3", False),
        (PROXIED, "https://stats.example.edu/ogive/dice", "https://stats.example.edu/ogive/dice?dice=3", False),
    ],
)
def test_the_shared_link_is_one_that_others_can_open(interfaces, address, page, link, warns):
    panel = asyncio.run(share_panel(page, "dice=3", "Dice", address))
    assert re.search(r'id="link"[^>]*>(.*?)<', panel)[1] == link
    assert f'<iframe src="{link}&amp;embed=1"' in unescape(panel)
    assert ("only on this computer" in panel) is warns


def test_markup_stays_text_and_a_long_link_gets_no_code():
    panel = asyncio.run(share_panel('http://a.example/"><b>', "levels=" + "0.5+" * 300, "<i>", PROXIED))
    assert not re.search("<b>|<i>|<img", panel)
    assert "too long for a QR code" in panel


def refusal(capsys, *words):
    with pytest.raises(SystemExit) as stop:
        main(["serve", "--no-browser", *words])
    assert stop.value.code == 2
    return capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: address already in use" in refusal(capsys, "--port", str(port))


def test_bad_settings_are_named(capsys, monkeypatch):
    assert "max-visitors = 0 is not allowed" in refusal(capsys, "--max-visitors", "0")
    monkeypatch.setenv("OGIVE_PUBLIC_HOST", "a.example,b.example:http")
    assert "OGIVE_PUBLIC_HOST has “b.example:http”" in refusal(capsys)
    monkeypatch.setenv("OGIVE_MAX_VISITORS", "many")
    assert "OGIVE_MAX_VISITORS = “many”" in refusal(capsys)
