"""Importing this makes the main page's first frame, for the process from which the helpers are forked.

That compiles the templates. Each helper would otherwise take a third of a second longer over its first frame, and the
page would then take its next one for slow too, and wait for another helper to do the same.
"""

import gc

from explorer.page.frames import Input, take
from explorer.page.view import macros_of
from explorer.pages.explore.view import ExploreView


def _rehearse() -> None:
    view = ExploreView()
    take(view, [Input("open", value={})])
    view.settle()
    for name in view.plots:
        view.drawing(name)
    # The formula's font takes 10 MB, and a view that comes to a helper has usually typeset its formula already.
    for name in macros_of(view.name).keys() - {"formula"}:
        view.slot(name)


_rehearse()
# Before the fork: a helper's first collection would write to every object, and so copy the memory that they share.
gc.collect()
gc.freeze()
