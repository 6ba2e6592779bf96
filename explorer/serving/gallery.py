"""One visitor's plots, and which of their drawings the browser has."""

from collections.abc import Mapping

from explorer.components.plot import Plot
from explorer.components.plot_words import describe
from explorer.serving.figure import figure_json
from explorer.serving.packing import pack


def _json_object(entries: Mapping[str, str]) -> str:
    return "{" + ",".join(f'"{name}":{text}' for name, text in entries.items()) + "}"


class Gallery:
    def __init__(self, plots: Mapping[str, Plot]) -> None:
        self._plots = plots
        self._sent: dict[str, int] = {}
        self._described: dict[str, int] = {}

    def figures(self) -> str:
        """As a JSON object by the plots' names."""
        return _json_object(
            {name: figure_json(name, plot.hover, plot.zoom, plot.strip) for name, plot in self._plots.items()}
        )

    def changes(self, live: bool) -> str:
        """The drawings that the browser lacks, in the same form."""
        packed = {name: pack(plot.drawing, live) for name, plot in self._plots.items() if plot.drawing}
        fresh = {name: text for name, text in packed.items() if self._sent.get(name) != hash(text)}
        self._sent |= {name: hash(text) for name, text in fresh.items()}
        return _json_object(fresh)

    def descriptions(self) -> dict[str, str]:
        """Of the drawings that have been sent since this was last asked."""
        fresh = [name for name, sent in self._sent.items() if self._described.get(name) != sent]
        self._described = dict(self._sent)
        return {name: describe(drawing) for name in fresh if (drawing := self._plots[name].drawing)}
