"""The link keys that every page has. They say how it is displayed, and the browser changes them on its own."""

from collections.abc import Mapping

from explorer.components.state import DISPLAY_KEYS, LinkedState, choice, switch


class Display(LinkedState):
    present = switch(False)
    embed = switch(False)
    theme = choice("auto", ("auto", "light", "dark"))

    def __init__(self, link: Mapping[str, str]) -> None:
        super().__init__({key: link[key] for key in DISPLAY_KEYS if key in link})
