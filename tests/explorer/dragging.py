"""What the tests of the limits and power pages share: a drag, and a plot's CSV file."""

import csv

import numpy as np

from explorer.plotting.plot_csv import as_csv
from explorer.plotting.plot_words import describe
from tests.explorer.pages import do, drawings, open_page


def axes(page):
    return [(drawing.x, drawing.y) for drawing in drawings(page).values()]


def check_a_drag(view_type, query, key):
    """To both ends of the slider and back to a third of it. After that the page is as its link would open it."""
    page = open_page(view_type, query)
    before, last = axes(page), len(page.state.sliders[key].stops) - 1
    for position in (0, last, last // 3):
        do(page, "slide", key, position, live=True)
        assert axes(page) == before
        assert all(describe(drawing) for drawing in drawings(page).values())
    during = page.slots()
    do(page, "slide", key, last // 3)
    assert axes(page) == axes(open_page(view_type, page.link()))
    assert page.slots() == during


def saved(drawing):
    """The columns of each series in the file, by name. An empty cell is NaN."""
    series = {}
    for name, *cells in list(csv.reader(as_csv(drawing).splitlines()))[1:]:
        series.setdefault(name, []).append([float(cell or "nan") for cell in cells])
    return {name: np.array(rows).T for name, rows in series.items()}
