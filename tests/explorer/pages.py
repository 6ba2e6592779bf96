"""Driving a page without a browser."""

import pickle
from urllib.parse import parse_qsl


def as_in_a_worker(job):
    """Both the job and its result have to travel."""
    return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job))()))


def open_page(page_type, query, jobs=None):
    """Background jobs run at once, or wait in `jobs`."""
    link = query if isinstance(query, dict) else dict(parse_qsl(query))
    page = page_type(
        link, (lambda job, done: done(as_in_a_worker(job))) if jobs is None else lambda *job: jobs.append(job)
    )
    page.refresh(live=False)
    return page


def do(page, kind, key, value="", live=False):
    page.receive(kind, key, value)
    page.refresh(live)


def layer(plot, index, token):
    """The rows of one colour in a plot's areas (0), lines (1), dots (2) or texts (3)."""
    rows = getattr(plot.drawing, ("areas", "lines", "dots", "texts")[index])
    return [row for row in rows if row["color"] == token]
