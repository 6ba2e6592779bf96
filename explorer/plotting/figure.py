"""The empty Bokeh figure behind a plot. assets/static/page/plots.js embeds and fills it, and sets its type and margins.

It is the same for every visitor, so it is built once and is no part of a session's document. Building and walking its
models anew would be four fifths of what a new visitor costs.
"""

import json
from functools import cache

from bokeh import models
from bokeh.core.properties import field, value
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.models.glyph import Glyph
from bokeh.models.glyphs import Patches
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from explorer.plotting.drawing import FigureKind
from explorer.plotting.packing import COLUMNS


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
            text_font_style="bold",
        ),
    }


def _axis() -> models.LinearAxis:
    """With the ticks and labels that the server chooses."""
    axis = models.LinearAxis(axis_label_text_font_style="normal", axis_label_standoff=4, major_tick_in=0)
    axis.update(ticker=models.FixedTicker(ticks=[]), major_label_policy=models.NoOverlap(min_distance=4))
    return axis


@cache
def figure_json(kind: FigureKind) -> str:
    """For `Bokeh.embed.embed_item`."""
    figure = models.Plot(
        x_range=models.Range1d(),
        y_range=models.Range1d(),
        sizing_mode="stretch_both",
        toolbar_location=None,
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        min_border_top=8,
    )
    y_axis = _axis()
    renderers = [
        GlyphRenderer(glyph=glyph, data_source=models.ColumnDataSource({key: [] for key in COLUMNS[layer]}))
        for layer, glyph in _glyphs().items()
    ]
    tools: list[models.Tool] = []
    if kind.hover:
        readout = models.ColumnDataSource({"x": [], "y": []})
        renderers.append(GlyphRenderer(glyph=models.Line(x="x", y="y", line_alpha=0), data_source=readout))
        tools.append(
            models.HoverTool(renderers=[renderers[-1]], mode="vline", line_policy="nearest", attachment="horizontal")
        )
    if kind.zoom:
        tools.append(wheel := models.WheelZoomTool(dimensions="width", modifiers={"ctrl": True}))
        figure.toolbar.active_scroll = wheel
    figure.toolbar.update(tools=tools)
    figure.update(
        renderers=renderers,
        left=[y_axis],
        below=[] if kind.strip else [_axis()],
        center=[models.Grid(dimension=1, ticker=y_axis.ticker)],
    )
    # Without a document of its own it would get one with the callbacks of the visitor who is being served.
    document = Document()
    document.add_root(figure)
    item = json_item(figure)
    item["doc"].pop("defs", None)
    return json.dumps(item, separators=(",", ":"))
