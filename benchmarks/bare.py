"""The yardstick: a Bokeh page with one slider and Explore's two plots, and nothing else. It computes with SciPy."""

import asyncio
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure
from bokeh.server.server import Server
from bokeh.server.views.ws import WSHandler
from scipy import stats

from explorer.serving.sockets import raise_file_limit

X = np.linspace(-5, 9, 400)


def curves(family: str, value: float) -> dict[str, Any]:
    law, parameters = (stats.nct, (10, value)) if family == "noncentral_t" else (stats.norm, (value,))
    return {"x": X, "pdf": law.pdf(X, *parameters), "cdf": law.cdf(X, *parameters)}


def page(document: Document) -> None:
    family = document.session_context.request.arguments.get("dist", [b"normal"])[0].decode()
    slider = Slider(start=-5, end=5, step=0.1, value=2, name="slider")
    source = ColumnDataSource(curves(family, slider.value), name="curves")
    slider.on_change("value", lambda attr, old, new: source.update(data=curves(family, new)))
    plots = [figure(width=500, height=380) for _ in range(2)]
    for plot, name in zip(plots, ("pdf", "cdf"), strict=True):
        plot.line("x", name, source=source, line_width=3)
    document.add_root(column(slider, row(*plots)))


async def main() -> None:
    raise_file_limit()
    # As Ogive does. Without it the yardstick would be some 40 ms longer.
    opened = WSHandler.open
    WSHandler.open = lambda self: (self.set_nodelay(True), opened(self))[1]
    server = Server({"/": page}, address="127.0.0.1", port=0, allow_websocket_origin=["*"])
    server.start()
    print(f"http://127.0.0.1:{server.port}/", flush=True)
    await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(main())
