"""One visitor's plots: their figures, and which drawings the browser has."""

from collections.abc import Mapping

from bokeh.models import Column, Range1d

from explorer.components.plot import Plot
from explorer.components.plot_words import describe
from explorer.serving.figure import build_figure
from explorer.serving.packing import pack


class Gallery:
    def __init__(self, plots: Mapping[str, Plot]) -> None:
        self._plots = plots
        self._zoomed = Range1d()
        self._sent: dict[str, int] = {}
        self._described: dict[str, int] = {}
        # Bokeh's own models: Panel's panes would bring three more scripts, and triple the first load.
        self.holders = {name: Column(name=name, sizing_mode="stretch_both") for name in plots}
        """What the layout embeds. Each gets its figure with its first drawing."""

    def changes(self, live: bool) -> str:
        """The drawings that the browser lacks, as a JSON object by the plots' names."""
        packed = {name: pack(plot.drawing, live) for name, plot in self._plots.items() if plot.drawing}
        fresh = {name: text for name, text in packed.items() if self._sent.get(name) != hash(text)}
        for name, text in fresh.items():
            if name not in self._sent:
                self.holders[name].update(children=[build_figure(name, self._plots[name], self._zoomed)])
            self._sent[name] = hash(text)
        return "{" + ",".join(f'"{name}":{text}' for name, text in fresh.items()) + "}"

    def descriptions(self) -> dict[str, str]:
        """Of the drawings that have been sent since this was last asked."""
        fresh = [name for name, sent in self._sent.items() if self._described.get(name) != sent]
        self._described = dict(self._sent)
        return {name: describe(drawing) for name in fresh if (drawing := self._plots[name].drawing)}
