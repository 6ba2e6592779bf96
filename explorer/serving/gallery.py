"""One visitor's plots: their figures, and which drawings the browser has."""

from collections.abc import Mapping

import panel as pn
from bokeh.models import Range1d

from explorer.components.plot import Plot
from explorer.serving.figure import build_figure
from explorer.serving.packing import pack


class Gallery:
    def __init__(self, plots: Mapping[str, Plot]) -> None:
        self._plots = plots
        self._zoomed = Range1d()
        self._sent: dict[str, int] = {}
        self.holders = {name: pn.pane.Bokeh(sizing_mode="stretch_both") for name in plots}
        """What the layout embeds. Each gets its figure with its first drawing."""

    def changes(self, live: bool) -> str:
        """The drawings that the browser lacks, as a JSON object by the plots' names."""
        entries = []
        for name, plot in self._plots.items():
            if plot.drawing is None:
                continue
            if name not in self._sent:
                self.holders[name].object = build_figure(name, plot, self._zoomed)
            packed = pack(plot.drawing, live)
            if self._sent.get(name) != hash(packed):
                self._sent[name] = hash(packed)
                entries.append(f'"{name}":{packed}')
        return f"{{{','.join(entries)}}}"
