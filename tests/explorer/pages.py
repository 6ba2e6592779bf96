"""Driving a page's view without Panel or a browser."""

import pickle
from urllib.parse import parse_qsl

from explorer.page.frames import Draft, Input
from explorer.page.jobs import Outcome


def as_in_a_worker(job):
    """Both the job and its result have to travel."""
    return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job))()))


def frame(page, *inputs):
    return Draft(page, inputs).finished()


def step(page):
    """Does the jobs that the page wants now, or a step of each. False if it wants none."""
    wants = frame(page).wants.values()
    for want in wants:
        progress, value = as_in_a_worker(want)
        frame(page, Input("outcome", want.name, Outcome(want.arguments, value, progress)))
    return bool(wants)


def finish(page):
    while step(page):
        pass
    return page


def open_page(view_type, query, jobs=True):
    """Without `jobs`, they wait for `step` or `finish`."""
    page = view_type()
    frame(page, Input("open", value=query if isinstance(query, dict) else dict(parse_qsl(query))))
    return finish(page) if jobs else page


def do(page, kind, key, value="", live=False, jobs=True):
    frame(page, Input("live", value=live), Input(kind, key, value))
    if jobs:
        finish(page)


def drawings(page):
    """By name, without those that are hidden."""
    return {name: drawing for name in page.plots if (drawing := page.drawing(name))}


def layer(drawing, index, token):
    """The rows of one colour in a drawing's areas (0), lines (1), dots (2) or texts (3)."""
    rows = getattr(drawing, ("areas", "lines", "dots", "texts")[index])
    return [row for row in rows if row["color"] == token]
