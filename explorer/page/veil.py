"""What a page shows while a class guesses its result: only what its headline.py allows, and without one nothing."""

from dataclasses import replace
from typing import Any, NamedTuple

from markupsafe import Markup

from explorer.page.headline import Shown, module_of
from explorer.page.templates import TEMPLATES
from explorer.page.view import View, macros_of
from explorer.plotting.drawing import Drawing
from explorer.plotting.packing import pack

DESCRIPTION = "The numbers of this plot are hidden for now."


class Veiled(NamedTuple):
    """Every plot and every slot is in it, so that each replaces what a browser has."""

    drawings: dict[str, bytes]
    slots: dict[str, str]
    descriptions: dict[str, str]
    title: str


def veiled(view: View[Any]) -> Veiled:
    module = module_of(view.name)
    shown: Shown = module.shown(view) if module else Shown()
    kept = {name: view.slot(name) for name in shown.slots} | dict(shown.instead)
    # Every layout has this slot. It brings the style that closes the gaps, which thus costs other frames nothing.
    notice = Markup(TEMPLATES.get_template("veil.html").render(slots=list(kept), plots=list(shown.drawings)))
    drawings = {name: _unlabelled(shown.drawings.get(name) or Drawing.blank()) for name in view.plots}
    return Veiled(
        {name: pack(drawing) for name, drawing in drawings.items()},
        dict.fromkeys(macros_of(view.name), "") | kept | {"notes": notice},
        {name: DESCRIPTION if name in shown.drawings else "" for name in view.plots},
        f"{view.heading} · Ogive",
    )


def _unlabelled(drawing: Drawing) -> Drawing:
    return replace(drawing, texts=[], readout={}, tooltip=[], series=[])
