"""The link keys that every served page has. They say how it is displayed, and the browser changes them on its own."""

from collections.abc import Mapping
from typing import Self

from explorer.page.fields import choice, switch
from explorer.page.state import DISPLAY_KEYS, State


class Display(State):
    present = switch(False, "Presentation mode.")
    embed = switch(False, "Without the header, for a frame.")
    theme = choice("auto", ("auto", "light", "dark"), "The colours.")

    @classmethod
    def of(cls, link: Mapping[str, str]) -> Self:
        display = cls()
        display.open({key: link[key] for key in DISPLAY_KEYS if key in link})
        return display
