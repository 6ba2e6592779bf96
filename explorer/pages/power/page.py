"""The power page as a Panel component."""

from typing import Any

import param

from explorer.page.component import Page
from explorer.pages.power.state import PowerParameters
from explorer.pages.power.view import PowerView

__all__ = ["Power"]


class Power(PowerParameters, Page):
    """The power of a t, F or χ² test: its statistic under both hypotheses, and the power against the effect and n.

    `Power(test="paired_t", effect=0.4, n=20)` gives the power, and `Power(effect=0.4, solve="n", power=0.9)` the n
    that reaches a target. `solved` holds what is found.

    Setting `n` or `effect` while it is the unknown goes back to solving for the power.
    """

    solved = param.Parameter(
        None, constant=True, doc="The value found for the unknown: the power, n or the effect. None if out of reach."
    )

    _view_type = PowerView

    def _publish(self, values: dict[str, Any]) -> None:
        """A frame brings the solution with it. Settings from Python are solved at once."""
        if "solved" not in values:
            view = PowerView()
            view.state.set_all(values)
            values = view.published()
        with param.parameterized.batch_call_watchers(self):
            super()._publish({key: value for key, value in values.items() if key != "solved"})
            with param.parameterized.edit_constant(self):
                self.solved = values["solved"]


# Like the keys, it is not sent to the browser.
Power._rename = {**Power._rename, "solved": None}
