"""Importing this makes the main page's first frame, for the process from which the helpers are forked.

That loads the templates and the font of the formulas. Each helper would otherwise take a third of a second longer over
its first frame, and the page would then take its next one for slow too, and wait for another helper to do the same.
"""

import gc

from explorer.page.frames import Draft, Input
from explorer.pages.explore.view import ExploreView

Draft(ExploreView(), [Input("open", value={})]).finished()
# Before the fork: a helper's first collection would write to every object, and so copy the memory that they share.
gc.freeze()
