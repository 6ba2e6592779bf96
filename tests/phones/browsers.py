"""Firefox and WebKit, behind the few commands that a person needs.

Playwright drives only its own builds of them. Selenium drives Debian's WebKit. Debian has no geckodriver, so Firefox is
driven by Mozilla's client for the protocol that geckodriver would speak to it.
"""

import contextlib
import gc
import io
import os
import shutil
import subprocess
import warnings
from pathlib import Path

from marionette_driver.marionette import Marionette
from PIL import Image, ImageGrab
from selenium import webdriver
from selenium.webdriver.remote.command import Command

from tests.deployment.loopback import free_ports
from tests.serving import PATIENCE


def own_home(folder):
    """The environment of a browser that keeps its files in this folder."""
    return {"HOME": str(folder), **{f"XDG_{kind}_HOME": str(folder / kind) for kind in ("CACHE", "CONFIG", "DATA")}}


class Firefox:
    pointer = "touch"

    def __init__(self, stack, folder, patch):
        # While it waits for the browser, Marionette's client leaves sockets to the garbage collector.
        with warnings.catch_warnings(action="ignore", category=ResourceWarning):
            self.start(stack, folder, patch)
            gc.collect()

    def start(self, stack, folder, patch):
        for name, value in (own_home(folder) | {"MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}).items():
            patch.setenv(name, value)
        self.driver = Marionette(
            host="127.0.0.1",
            port=free_ports(1)[0],
            bin=str(Path(shutil.which("firefox-esr")).resolve()),
            app="fxdesktop",
            headless=True,
            # Marionette's own preferences turn off updates and telemetry. Without names, nothing else gets out.
            prefs={"network.dns.disabled": True, "gfx.webrender.all": False},
            gecko_log="-",
            workspace=str(folder),
        )
        stack.callback(self.driver.cleanup)
        self.driver.start_session()
        # Its toolbar would keep the window wider than a phone.
        with self.driver.using_context("chrome"):
            self.driver.execute_script("document.documentElement.style.minWidth = '0'")

    def open(self, url):
        self.driver.navigate(url)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, arguments, sandbox=None)

    def perform(self, source):
        self.driver.actions.perform([source])

    def screenshot(self):
        return Image.open(io.BytesIO(self.driver.screenshot(format="binary", full=False)))


@contextlib.contextmanager
def virtual_screen():
    """Gives its DISPLAY."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1200x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield f":{int(process.stdout.readline())}"
        finally:
            process.terminate()


class WebKit:
    pointer = "mouse"
    """Its driver has no finger."""

    def __init__(self, stack, folder, patch, without=None):
        """Without one of its features, it stands for an older Safari."""
        # Selenium would send even its commands for this machine through a proxy.
        patch.setenv("no_proxy", "*")
        self.display = stack.enter_context(virtual_screen())
        screen = {"DISPLAY": self.display, "GDK_BACKEND": "x11", "NO_AT_BRIDGE": "1"}
        # Without a graphics card, imitating one is slower than drawing without.
        environment = os.environ | own_home(folder) | screen | {"WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        # Its toolbar would keep the window wider than a phone.
        style = Path(environment["XDG_CONFIG_HOME"], "gtk-3.0", "gtk.css")
        style.parent.mkdir(parents=True)
        style.write_text("button, entry { min-width: 0; padding: 0; margin: 0; }")
        options = webdriver.WebKitGTKOptions()
        options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser")))
        options.add_argument("--automation")
        if without:
            options.add_argument(f"--features=-{without}")
        # Given the driver's path, Selenium does not start its manager, which downloads drivers and reports their use.
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment)
        self.driver = stack.enter_context(webdriver.WebKitGTK(options, service))
        self.driver.command_executor.client_config.timeout = PATIENCE / 4

    def open(self, url):
        self.driver.get(url)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def perform(self, source):
        self.driver.execute(Command.W3C_ACTIONS, {"actions": [source]})

    def screenshot(self):
        """From the screen, since the driver's own command may never return. The window is in the top left corner."""
        box = self.run("return [0, outerHeight - innerHeight, innerWidth, outerHeight]")
        return ImageGrab.grab(box, xdisplay=self.display)
