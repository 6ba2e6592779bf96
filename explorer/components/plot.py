"""A Bokeh figure that is built once and then shows one Drawing after another."""

from html import escape

import numpy as np
import panel as pn
from bokeh import events, models
from bokeh.core.properties import field, value
from bokeh.models.glyph import Glyph
from bokeh.models.glyphs import Patches

from explorer.components.axes import Axis
from explorer.components.drawing import Drawing

LEFT_MARGIN = 66
"""The same on every plot, so that stacked plots line up."""


def _glyphs() -> dict[str, Glyph]:
    """One for each layer of a Drawing. A string names the column that a property comes from."""
    return {
        "areas": Patches(xs="xs", ys="ys", fill_color="color", fill_alpha="alpha", line_color=None),
        "lines": models.MultiLine(
            xs="xs",
            ys="ys",
            line_color="color",
            line_width="width",
            line_dash=field("dash"),
            line_alpha="alpha",
            line_cap=field("cap"),
            line_join="round",
        ),
        "dots": models.Scatter(x="x", y="y", size="size", marker="marker", fill_color="color", line_color=None),
        "texts": models.Text(
            x="x",
            y="y",
            text="text",
            text_color="color",
            text_align=field("align"),
            x_offset="dx",
            y_offset="dy",
            text_baseline="top",
            text_font=value("system-ui, sans-serif"),
            text_font_size="13px",
            text_font_style="bold",
        ),
    }


_COLUMNS = {
    "areas": ("xs", "ys", "color", "alpha"),
    "lines": ("xs", "ys", "color", "width", "dash", "alpha", "cap"),
    "dots": ("x", "y", "color", "size", "marker"),
    "texts": ("x", "y", "text", "color", "align", "dx", "dy"),
}


class _Ruler:
    """One axis of a figure, with the ticks that the server chose."""

    def __init__(self, extent: models.Range1d, most_ticks: int) -> None:
        self._extent, self._most_ticks = extent, most_ticks
        self._shown: Axis | None = None
        self.ticker = models.FixedTicker(ticks=[])
        self._labels = models.CustomJSTickFormatter(
            args={"at": [], "text": []}, code="return text[at.indexOf(tick)] ?? ''"
        )
        self.model = models.LinearAxis(
            major_label_text_font_size="13px",
            axis_label_text_font_size="14px",
            axis_label_text_font_style="normal",
            axis_label_standoff=4,
            major_tick_in=0,
        )
        self.model.update(ticker=self.ticker, formatter=self._labels)

    def show(self, axis: Axis, label: str) -> None:
        self.model.axis_label = label
        if axis != self._shown:
            self._shown, ticks = axis, axis.ticks(self._most_ticks)
            self._extent.update(start=axis.start, end=axis.end)
            self._labels.args = {"at": list(ticks), "text": list(ticks.values())}
            self.ticker.ticks = list(ticks)


class Plot:
    def __init__(self, x_range: models.Range1d | None = None, strip: bool = False) -> None:
        """A `strip` is a low plot that stands under another and borrows its x axis."""
        x_range, y_range = x_range or models.Range1d(), models.Range1d()
        self.figure = models.Plot(
            x_range=x_range,
            y_range=y_range,
            sizing_mode="stretch_both",
            toolbar_location=None,
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            min_border_left=LEFT_MARGIN,
            min_border_right=18,
            min_border_top=8,
        )
        self._x, self._y = _Ruler(x_range, 8), _Ruler(y_range, 7)
        self.figure.add_layout(self._y.model, "left")
        if not strip:
            self.figure.add_layout(self._x.model, "below")
        self._grid = models.Grid(dimension=1, ticker=self._y.ticker)
        self.figure.add_layout(self._grid)
        self._sources = {}
        for layer, glyph in _glyphs().items():
            self._sources[layer] = models.ColumnDataSource({column: [] for column in _COLUMNS[layer]})
            self.figure.add_glyph(self._sources[layer], glyph)
        self._readout: models.ColumnDataSource | None = None
        self.pane = pn.pane.Bokeh(self.figure, sizing_mode="stretch_both")

    def add_hover(self) -> None:
        """In a tooltip, @column{number} shows a number and @column{log} one that is given as its logarithm."""
        self._readout = models.ColumnDataSource({"x": [], "y": []})
        target = self.figure.add_glyph(self._readout, models.Line(x="x", y="y", line_alpha=0))
        self._hover = models.HoverTool(renderers=[target], mode="vline", line_policy="nearest", attachment="horizontal")
        self._hover_format = models.CustomJSHover(code="return Ogive.readout(value, format)")
        self.figure.add_tools(self._hover)

    def add_zoom(self) -> None:
        """Ctrl and the wheel zoom, and send the action `zoom` with the new ends."""
        wheel = models.WheelZoomTool(dimensions="width", modifiers={"ctrl": True})
        self.figure.add_tools(wheel)
        self.figure.toolbar.active_scroll = wheel
        report = models.CustomJS(code="Ogive.send('act', 'zoom', `${cb_obj.x0}:${cb_obj.x1}`)")
        self.figure.js_on_event(events.RangesUpdate, report)

    def show(self, drawing: Drawing) -> None:
        self._x.model.visible = self._y.model.visible = self._grid.visible = not drawing.bare
        self.figure.min_border_left = 18 if drawing.bare else LEFT_MARGIN
        self._x.show(drawing.x, drawing.x_label)
        self._y.show(drawing.y, drawing.y_label)
        for layer, source in self._sources.items():
            rows = getattr(drawing, layer)
            data = {column: [row[column] for row in rows] for column in source.data}
            if layer in ("areas", "lines") or data != source.data:
                source.data = data
        if self._readout is not None:
            self._readout.data = dict(drawing.readout or {"x": np.empty(0), "y": np.empty(0)})
            if drawing.tooltip and (tooltip := _tooltip(drawing.tooltip)) != self._hover.tooltips:
                self._hover.tooltips = tooltip
                self._hover.formatters = {f"@{column}": self._hover_format for column in drawing.readout}


def _tooltip(rows: list[tuple[str, str]]) -> str:
    """Styled in place, since the stylesheet does not reach into Bokeh's elements."""
    cells = "".join(
        f'<span style="color: #566170">{escape(label)}</span><span style="text-align: right">{column}</span>'
        for label, column in rows
    )
    return f'<div style="display: grid; grid: auto / auto auto; gap: 1px 10px; font-size: 13px">{cells}</div>'
